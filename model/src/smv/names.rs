//! Expands the instances of modules, and finds what a name refers to.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::evaluate::{Context, Definition, Term};
use super::sections::not_a_type;
use super::syntax::{Expression, Form, Item, Module};
use super::{MAX_DECLARATIONS, MAX_NAME_BYTES, MAX_NESTING, Parsed, Program, refuse};
use crate::suggestion;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ScopeId(pub usize);

pub const MAIN: ScopeId = ScopeId(0);

/// An instance of a module.
#[derive(Clone, Debug)]
pub struct Scope {
    /// The full name, which is empty for `main`.
    pub path: String,
    /// The process whose turn it must be for this instance's `next` assignments to apply.
    pub process: ScopeId,
}

#[derive(Clone, Copy, Debug)]
pub enum Entity {
    /// A variable whose type has not been worked out yet.
    Announced,
    Variable(usize),
    /// An array with these bounds. Its elements are entities of their own.
    Array(i64, i64),
    Instance(ScopeId),
    /// A `DEFINE` or a parameter.
    Definition(usize),
}

/// What an expression such as `a.b[i]` stands for.
pub enum Reference {
    /// A full name, which need not be declared.
    Path(String),
    Computed(Term),
}

/// The items of all instances, each instance's in the place of its declaration.
pub type Items = Vec<(ScopeId, Arc<Item>)>;

pub fn join(owner: &str, name: &str) -> String {
    if owner.is_empty() { name.to_owned() } else { format!("{owner}.{name}") }
}

/// The expansion of `main`.
struct Expansion<'a> {
    modules: FxHashMap<&'a str, &'a Module>,
    /// The modules that are being expanded, outermost first.
    open: Vec<&'a str>,
    items: Items,
}

impl<'a> Expansion<'a> {
    fn module(&self, name: &str, arguments: usize, at: usize) -> Parsed<&'a Module> {
        let Some(&module) = self.modules.get(name) else {
            let mut known: Vec<_> = self.modules.keys().collect();
            known.sort();
            let why = format!("there is no such module{}", suggestion(name, known));
            return refuse(at, not_a_type(name, &why));
        };
        if self.open.contains(&name) {
            return refuse(at, format!("the module `{name}` contains itself"));
        }
        if self.open.len() == MAX_NESTING {
            return refuse(at, format!("instances nest more than {MAX_NESTING} deep"));
        }
        match module.parameters.len() {
            wanted if wanted == arguments => Ok(module),
            wanted => refuse(at, format!("`{name}` takes {wanted} arguments, not {arguments}")),
        }
    }
}

impl Program {
    /// Declares every name of every instance.
    pub fn instantiate(&mut self, modules: &[Module]) -> Parsed<Items> {
        let mut expansion =
            Expansion { modules: FxHashMap::default(), open: Vec::new(), items: Vec::new() };
        for module in modules {
            if expansion.modules.insert(&module.name, module).is_some() {
                return refuse(
                    module.at,
                    format!("the module `{}` is declared twice", module.name),
                );
            }
        }
        let Some(main) = expansion.modules.get("main").copied() else {
            return refuse(0, "there is no `MODULE main`");
        };
        if !main.parameters.is_empty() {
            return refuse(main.at, "`main` cannot have parameters");
        }
        self.scopes.push(Scope { path: String::new(), process: MAIN });
        self.enter(String::new(), Entity::Instance(MAIN), main.at)?;
        self.expand(main, MAIN, &mut expansion)?;
        // A name such as `left.ack` may lie in an instance that is declared later.
        for (scope, item) in &expansion.items {
            if let Item::Define(name, body) = &**item {
                let path = self.declared_name(name, *scope)?;
                self.define(Definition::new(path, body.clone(), *scope, false), name.at)?;
            }
        }
        Ok(expansion.items)
    }

    fn expand<'a>(
        &mut self,
        module: &'a Module,
        scope: ScopeId,
        all: &mut Expansion<'a>,
    ) -> Parsed<()> {
        all.open.push(&module.name);
        for item in &module.items {
            if all.items.len() == MAX_DECLARATIONS {
                return too_many_declarations(module.at);
            }
            all.items.push((scope, item.clone()));
            match &**item {
                Item::Variable { name, kind, .. } => {
                    let path = self.declared_name(name, scope)?;
                    self.enter(path, Entity::Announced, name.at)?;
                    self.declare_constants(kind);
                }
                Item::Constant(name) => _ = self.constants.insert(name.clone()),
                Item::Include { at, module } => {
                    self.expand(all.module(module, 0, *at)?, scope, all)?
                }
                Item::Instance { name, module, arguments, is_process } => {
                    let module = all.module(module, arguments.len(), name.at)?;
                    let (inner, path) =
                        (ScopeId(self.scopes.len()), self.declared_name(name, scope)?);
                    self.enter(path.clone(), Entity::Instance(inner), name.at)?;
                    for (parameter, argument) in module.parameters.iter().zip(arguments) {
                        let path = join(&path, parameter);
                        self.define(
                            Definition::new(path, argument.clone(), scope, true),
                            module.at,
                        )?;
                    }
                    let process = if *is_process { inner } else { self.scopes[scope.0].process };
                    self.scopes.push(Scope { path, process });
                    self.expand(module, inner, all)?;
                }
                _ => {}
            }
        }
        all.open.pop();
        Ok(())
    }

    /// Adds a full name.
    pub fn enter(&mut self, path: String, entity: Entity, at: usize) -> Parsed<()> {
        self.name_bytes += path.len();
        if self.entities.len() >= MAX_DECLARATIONS || self.name_bytes > MAX_NAME_BYTES {
            return too_many_declarations(at);
        }
        if self.entities.contains_key(&path) {
            return refuse(at, format!("`{path}` is declared twice"));
        }
        self.entities.insert(path, entity);
        Ok(())
    }

    pub fn define(&mut self, definition: Definition, at: usize) -> Parsed<()> {
        self.enter(definition.name.clone(), Entity::Definition(self.definitions.len()), at)?;
        self.definitions.push(definition);
        Ok(())
    }

    /// The full name that a declaration gives. Its last part is not looked up.
    pub fn declared_name(&mut self, name: &Expression, scope: ScopeId) -> Parsed<String> {
        match &name.form {
            Form::Name(name) => Ok(join(&self.scopes[scope.0].path, name)),
            Form::Field(owner, field) => Ok(join(&self.path(owner, scope)?, field)),
            _ => self.path(name, scope),
        }
    }

    /// The full name of something that must not depend on the state.
    pub fn path(&mut self, name: &Expression, scope: ScopeId) -> Parsed<String> {
        match self.settled(|program| program.reference(name, Context::now(scope)))? {
            Reference::Path(path) => Ok(path),
            Reference::Computed(_) => {
                refuse(name.at, "expected a name, with only constant indexes")
            }
        }
    }

    pub fn reference(&mut self, expression: &Expression, context: Context) -> Parsed<Reference> {
        let own = &self.scopes[context.scope.0].path;
        let path = match &expression.form {
            Form::Itself => own.clone(),
            Form::Name(name) => self.local(name, context.scope, expression.at)?,
            Form::Field(owner, field) => match self.deeper(owner, context, Self::reference)? {
                Reference::Path(owner) => join(&owner, field),
                Reference::Computed(_) => {
                    return refuse(owner.at, format!("only an instance can have a part `{field}`"));
                }
            },
            Form::Index(array, index) => return self.element(array, index, context),
            _ => return self.evaluate(expression, context).map(Reference::Computed),
        };
        self.through_parameter(path).map(Reference::Path)
    }

    fn local(&self, name: &str, scope: ScopeId, at: usize) -> Parsed<String> {
        let own = &self.scopes[scope.0].path;
        let path = join(own, name);
        let is_constant = self.constants.contains(name);
        match self.entities.get(&path) {
            None if name.starts_with('"') && !is_constant => Ok(join(own, name.trim_matches('"'))),
            None | Some(Entity::Instance(_)) => Ok(path),
            Some(_) if !is_constant => Ok(path),
            Some(_) => refuse(at, format!("`{name}` is ambiguous: it is also a symbolic constant")),
        }
    }

    /// A parameter whose argument is a declared name is another name for the same thing.
    fn through_parameter(&mut self, path: String) -> Parsed<String> {
        let Some(&Entity::Definition(id)) = self.entities.get(&path) else { return Ok(path) };
        let Definition { body, scope, alias, .. } = self.definitions[id].clone();
        if let Some(alias) = alias {
            return Ok(alias);
        }
        if self.depth > 2 * MAX_NESTING {
            return refuse(
                body.at,
                format!("the parameter `{path}` is circular, or nests too deep"),
            );
        }
        let is_name =
            matches!(body.form, Form::Name(_) | Form::Itself | Form::Field(..) | Form::Index(..));
        let target = is_name.then(|| self.deeper(&body, Context::now(scope), Self::reference));
        let alias = match target.transpose()? {
            Some(Reference::Path(target)) if self.entities.contains_key(&target) => target,
            _ => path,
        };
        Ok(self.definitions[id].alias.insert(alias).clone())
    }

    fn element(
        &mut self,
        array: &Expression,
        index: &Expression,
        context: Context,
    ) -> Parsed<Reference> {
        let whole = self.deeper(array, context, Self::reference)?;
        let chosen = self.evaluate(index, context)?;
        if let (Reference::Path(path), Some(number)) = (&whole, chosen.constant()) {
            match self.entities.get(path) {
                Some(&Entity::Array(low, high)) if !(low..=high).contains(&number) => {
                    let message = format!("the index {number} is outside the bounds {low}..{high}");
                    return refuse(index.at, message);
                }
                None | Some(Entity::Array(..)) => {
                    return Ok(Reference::Path(format!("{path}[{number}]")));
                }
                Some(_) => {}
            }
        }
        let whole = self.dereference(whole, array.at, context)?;
        self.index(&whole, &chosen, index.at).map(Reference::Computed)
    }

    /// Why a full name has no value, with a suggestion from the same instance.
    pub fn undeclared(&self, path: &str, scope: ScopeId) -> String {
        let prefix = join(&self.scopes[scope.0].path, "");
        let name = path.strip_prefix(&prefix).unwrap_or(path);
        if name.contains('-') && !name.contains('"') {
            let first = format!("{prefix}{}", &name[..name.find('-').unwrap_or(0)]);
            if self.entities.contains_key(&first) {
                return format!(
                    "`{name}` is not declared; `-` is part of a name, so put spaces around it"
                );
            }
        }
        let near = self.entities.keys().filter_map(|other| other.strip_prefix(&prefix));
        let mut known: Vec<&str> = near.chain(self.constants.iter().map(|c| &c[..])).collect();
        known.retain(|other| !other.is_empty());
        known.sort_unstable();
        format!("`{name}` is not declared{}", suggestion(name, known))
    }
}

pub fn too_many_declarations<T>(at: usize) -> Parsed<T> {
    let mebibytes = MAX_NAME_BYTES >> 20;
    refuse(
        at,
        format!(
            "the program expands to over {MAX_DECLARATIONS} declarations or {mebibytes} MiB of names"
        ),
    )
}
