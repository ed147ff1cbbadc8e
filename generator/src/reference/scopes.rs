//! The instances of a program, and what each name in them stands for.

use super::system::Fault;
use crate::program::tree::{Declaration, Expression, Item, Module, Storage, Tree};
use crate::program::types::Domain;

/// An instance, by its number. `main` is 0.
pub(super) type Scope = usize;

pub(super) struct Instance<'a> {
    pub name: &'a str,
    pub module: &'a Module,
    /// The arguments, which are expressions of `main`.
    pub arguments: &'a [Expression],
    /// The process that it is or belongs to.
    pub process: Scope,
    /// Its variables, each with its first slot among the states' or the inputs'.
    pub variables: Vec<(&'a Declaration, usize)>,
}

pub(super) struct Scopes<'a> {
    pub instances: Vec<Instance<'a>>,
    /// A slot for each scalar of a state, in the order of declaration, `main`'s first.
    pub slots: Vec<&'a Declaration>,
    pub inputs: Vec<Domain>,
}

/// What a name stands for.
pub(super) enum Binding<'a> {
    Variable(&'a Declaration, usize),
    /// A definition or an argument, with the instance whose names it uses.
    Expression(&'a Expression, Scope),
    Instance(Scope),
    /// Whether this process takes the step.
    Running(Scope),
}

impl<'a> Scopes<'a> {
    pub fn new(Tree(modules): &'a Tree) -> Scopes<'a> {
        let module =
            |name: &str| modules.iter().find(|module| module.name == name).expect("declared");
        let mut scopes = Scopes { instances: Vec::new(), slots: Vec::new(), inputs: Vec::new() };
        scopes.add("main", module("main"), &[], 0);
        for item in &module("main").items {
            if let Item::Instance { name, module: of, is_process, arguments } = item {
                let process = if *is_process { scopes.instances.len() } else { 0 };
                scopes.add(name, module(of), arguments, process);
            }
        }
        scopes
    }

    fn add(
        &mut self,
        name: &'a str,
        module: &'a Module,
        arguments: &'a [Expression],
        process: Scope,
    ) {
        let mut variables = Vec::new();
        for item in &module.items {
            let Item::Variable(variable) = item else { continue };
            if variable.storage == Storage::Input {
                variables.push((variable, self.inputs.len()));
                self.inputs.push(variable.domain);
            } else {
                variables.push((variable, self.slots.len()));
                let scalars: i128 =
                    variable.bounds.iter().map(|(low, high)| high - low + 1).product();
                self.slots.extend((0..scalars).map(|_| variable));
            }
        }
        self.instances.push(Instance { name, module, arguments, process, variables });
    }

    /// `main`, and each instance that is declared as a process.
    pub fn processes(&self) -> impl Iterator<Item = Scope> {
        (0..self.instances.len()).filter(|&scope| self.instances[scope].process == scope)
    }

    /// Each item of each instance.
    pub fn items(&self) -> impl Iterator<Item = (Scope, &'a Item)> {
        let instances = self.instances.iter().enumerate();
        instances.flat_map(|(scope, one)| one.module.items.iter().map(move |item| (scope, item)))
    }

    pub fn find(&self, scope: Scope, path: &str) -> Result<Binding<'a>, Fault> {
        if let Some((outer, rest)) = path.split_once('.') {
            let Binding::Instance(inner) = self.find(scope, outer)? else {
                return Err(Fault::Invalid);
            };
            return self.find(inner, rest);
        }
        let here = &self.instances[scope];
        if let Some(&(variable, slot)) = here.variables.iter().find(|known| known.0.name == path) {
            return Ok(Binding::Variable(variable, slot));
        }
        if let Some(position) = here.module.parameters.iter().position(|&name| name == path) {
            // An argument that is just a name stands for whatever that does, and may be assigned.
            return match &here.arguments[position] {
                Expression::Name(name) if name.indexes.is_empty() => self.find(0, &name.path),
                argument => Ok(Binding::Expression(argument, 0)),
            };
        }
        for item in &here.module.items {
            if let Item::Define(name, body) = item
                && *name == path
            {
                return Ok(Binding::Expression(body, scope));
            }
        }
        match path {
            "self" => Ok(Binding::Instance(scope)),
            "running" if here.process == scope && self.processes().count() > 1 => {
                Ok(Binding::Running(scope))
            }
            _ => {
                let instance = self.instances.iter().position(|instance| instance.name == path);
                instance.map(Binding::Instance).ok_or(Fault::Invalid)
            }
        }
    }
}
