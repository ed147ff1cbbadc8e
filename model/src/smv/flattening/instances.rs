//! Expands `main` and the instances in it, and enters every name that they declare.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::evaluate::Program;
use super::names::{Definition, Entity, MAIN, Scope, ScopeId, join};
use crate::smv::limits::{MAX_DECLARATIONS, MAX_NESTING, Parsed, refuse, too_many_declarations};
use crate::smv::syntax::{Form, Instance, Item, Module, Type, not_a_type};
use crate::suggestion;

/// The items of all instances, each instance's in the place of its declaration.
pub type Items = Vec<(ScopeId, Arc<Item>)>;

/// A program whose variables are announced but have no types yet, and its items.
pub fn flatten(modules: &[Module]) -> Parsed<(Program, Items)> {
    let mut by_name = FxHashMap::default();
    for module in modules {
        if by_name.insert(module.name.as_str(), module).is_some() {
            return refuse(module.at, format!("the module `{}` is declared twice", module.name));
        }
    }
    let Some(&main) = by_name.get("main") else { return refuse(0, "there is no `MODULE main`") };
    if !main.parameters.is_empty() {
        return refuse(main.at, "`main` cannot have parameters");
    }
    let mut program = Program::default();
    program.names.scopes.push(Scope { path: String::new(), process: MAIN });
    program.names.enter(String::new(), Entity::Instance(MAIN), main.at)?;
    let mut expansion =
        Expansion { program, modules: by_name, open: Vec::new(), items: Vec::new() };
    expansion.expand(main, MAIN)?;

    // Definitions come last, since a name such as `left.ack` may lie in a later instance.
    let Expansion { mut program, items, .. } = expansion;
    for &(scope, ref item) in &items {
        if let Item::Define(name, body) = &**item {
            let path = program.declared_name(name, scope)?;
            let definition =
                Definition { name: path, body: body.clone(), scope, is_parameter: false };
            program.names.define(definition, name.at)?;
        }
    }
    Ok((program, items))
}

struct Expansion<'a> {
    program: Program,
    modules: FxHashMap<&'a str, &'a Module>,
    /// The modules that are being expanded, outermost first.
    open: Vec<&'a str>,
    items: Items,
}

impl<'a> Expansion<'a> {
    fn expand(&mut self, module: &'a Module, scope: ScopeId) -> Parsed<()> {
        self.open.push(&module.name);
        for item in &module.items {
            if self.items.len() == MAX_DECLARATIONS {
                return too_many_declarations(module.at);
            }
            self.items.push((scope, item.clone()));
            match &**item {
                Item::Variable { name, kind, .. } => {
                    let path = self.program.declared_name(name, scope)?;
                    self.program.names.enter(path, Entity::Announced, name.at)?;
                    self.program.names.constants.extend(symbols(kind));
                }
                Item::Constant(name) => _ = self.program.names.constants.insert(name.clone()),
                Item::Include { at, module } => self.expand(self.module(module, 0, *at)?, scope)?,
                Item::Instance(instance) => self.instantiate(instance, scope)?,
                _ => {}
            }
        }
        self.open.pop();
        Ok(())
    }

    fn instantiate(&mut self, instance: &Instance, outer: ScopeId) -> Parsed<()> {
        let at = instance.name.at;
        let module = self.module(&instance.module, instance.arguments.len(), at)?;
        let path = self.program.declared_name(&instance.name, outer)?;
        let names = &mut self.program.names;
        let inner = ScopeId(names.scopes.len());
        names.enter(path.clone(), Entity::Instance(inner), at)?;
        for (parameter, argument) in module.parameters.iter().zip(&instance.arguments) {
            let name = join(&path, parameter);
            let body = argument.clone();
            names.define(Definition { name, body, scope: outer, is_parameter: true }, module.at)?;
        }
        let process = if instance.is_process { inner } else { names.process(outer) };
        names.scopes.push(Scope { path, process });
        self.expand(module, inner)
    }

    /// The module with this name, if it can be expanded here with so many arguments.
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

/// The symbolic constants that a type lists.
fn symbols(kind: &Type) -> Vec<String> {
    let name = |form: &Form| if let Form::Name(name) = form { Some(name.clone()) } else { None };
    match kind {
        Type::Array(_, _, element) => symbols(element),
        Type::Enumeration(members) => {
            members.iter().filter_map(|member| name(&member.form)).collect()
        }
        _ => Vec::new(),
    }
}
