//! The table of full names.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::smv::limits::{MAX_DECLARATIONS, MAX_NAME_BYTES, Parsed, refuse, too_many_declarations};
use crate::smv::syntax::Tree;
use crate::suggestion;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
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

/// A `DEFINE`, or a parameter with its argument.
#[derive(Clone, Debug)]
pub struct Definition {
    pub name: String,
    pub body: Tree,
    /// The instance in which the body is written.
    pub scope: ScopeId,
    pub is_parameter: bool,
}

pub fn join(owner: &str, name: &str) -> String {
    if owner.is_empty() { name.to_owned() } else { format!("{owner}.{name}") }
}

/// Everything that a program declares.
#[derive(Clone, Debug, Default)]
pub struct Names {
    pub scopes: Vec<Scope>,
    pub definitions: Vec<Definition>,
    /// The symbolic constants, which belong to no instance.
    pub constants: FxHashSet<String>,
    entities: FxHashMap<String, Entity>,
    bytes: usize,
}

impl Names {
    pub fn entity(&self, path: &str) -> Option<Entity> {
        self.entities.get(path).copied()
    }

    /// The full name of an instance.
    pub fn path(&self, scope: ScopeId) -> &str {
        &self.scopes[scope.0].path
    }

    /// The process that an instance belongs to, which may be the instance itself.
    pub fn process(&self, scope: ScopeId) -> ScopeId {
        self.scopes[scope.0].process
    }

    /// The symbolic constant that stands for an instance that is a process.
    pub fn process_name(&self, process: ScopeId) -> Arc<str> {
        if process == MAIN { "main".into() } else { self.path(process).into() }
    }

    /// Adds a full name.
    pub fn enter(&mut self, path: String, entity: Entity, at: usize) -> Parsed<()> {
        self.bytes += path.len();
        if self.entities.len() >= MAX_DECLARATIONS || self.bytes > MAX_NAME_BYTES {
            return too_many_declarations(at);
        }
        if self.entities.contains_key(&path) {
            return refuse(at, format!("`{path}` is declared twice"));
        }
        self.entities.insert(path, entity);
        Ok(())
    }

    /// Takes back a name that was only announced, so that it can be entered with its type.
    pub fn withdraw(&mut self, path: &str) {
        self.entities.remove(path);
    }

    pub fn define(&mut self, definition: Definition, at: usize) -> Parsed<()> {
        self.enter(definition.name.clone(), Entity::Definition(self.definitions.len()), at)?;
        self.definitions.push(definition);
        Ok(())
    }

    /// The full name that a plain name has in an instance. It need not be declared.
    pub fn local(&self, name: &str, scope: ScopeId, at: usize) -> Parsed<String> {
        let path = join(self.path(scope), name);
        let is_constant = self.constants.contains(name);
        match self.entity(&path) {
            // A formula may put any name in quotes.
            None if name.starts_with('"') && !is_constant => {
                Ok(join(self.path(scope), name.trim_matches('"')))
            }
            None | Some(Entity::Instance(_)) => Ok(path),
            Some(_) if !is_constant => Ok(path),
            Some(_) => refuse(at, format!("`{name}` is ambiguous: it is also a symbolic constant")),
        }
    }

    /// A full name as it is written in an instance.
    pub fn relative<'a>(&self, path: &'a str, scope: ScopeId) -> &'a str {
        let inner = path.strip_prefix(self.path(scope)).and_then(|rest| rest.strip_prefix('.'));
        inner.unwrap_or(path)
    }

    /// Why a full name has no value, with a suggestion from the same instance.
    pub fn undeclared(&self, path: &str, scope: ScopeId) -> String {
        let prefix = join(self.path(scope), "");
        let name = self.relative(path, scope);
        if let Some((first, _)) = name.split_once('-')
            && !name.contains('"')
            && self.entities.contains_key(&format!("{prefix}{first}"))
        {
            return format!(
                "`{name}` is not declared; `-` is part of a name, so put spaces around it"
            );
        }
        let near = self.entities.keys().filter_map(|other| other.strip_prefix(&prefix));
        let mut known: Vec<&str> = near.chain(self.constants.iter().map(String::as_str)).collect();
        known.retain(|other| !other.is_empty());
        known.sort_unstable();
        format!("`{name}` is not declared{}", suggestion(name, known))
    }
}
