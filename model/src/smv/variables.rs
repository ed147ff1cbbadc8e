//! Gives variables their types and their bits.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use super::evaluate::{Definition, Term};
use super::integer::Integer;
use super::names::{Entity, Items, MAIN, ScopeId, join, too_many_declarations};
use super::syntax::{Form, Item, Operator, Type};
use super::value::{Scalar, Value, Word};
use super::{MAX_BITS, MAX_DECLARATIONS, Parsed, Program, refuse};
use crate::circuit::{Encoding, Literal, Role, Wire, arithmetic};

/// NuSMV's name for the input that says which process runs.
const SELECTOR: &str = "_process_selector_";

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Constant {
    Number(i64),
    Symbol(Arc<str>),
}

/// A type whose bounds have been worked out.
#[derive(Clone, Debug)]
pub enum Domain {
    Boolean,
    Range(i64, i64),
    Enumeration(Arc<[Constant]>),
    Word { signed: bool, width: u32 },
    Array(i64, i64, Box<Domain>),
}

/// A variable that is no array. It has the same number as in the circuit.
#[derive(Clone, Debug)]
pub struct Declared {
    pub domain: Domain,
    pub role: Role,
    pub is_frozen: bool,
    pub bits: Range<u32>,
    /// The value now and next.
    pub values: [Arc<Value>; 2],
    /// Whether the code stands for a value, now and next.
    pub valid: [Literal; 2],
}

impl Program {
    pub fn declare_constants(&mut self, mut kind: &Type) {
        while let Type::Array(_, _, element) = kind {
            kind = element;
        }
        if let Type::Enumeration(members) = kind {
            for member in members {
                if let Form::Name(name) = &member.form {
                    self.constants.insert(name.clone());
                }
            }
        }
    }

    pub fn declare_variables(&mut self, items: &Items) -> Parsed<()> {
        self.declare_selector()?;
        for (scope, item) in items {
            if let Item::Variable { name, role, is_frozen, kind } = &**item {
                let (path, domain) =
                    (self.declared_name(name, *scope)?, self.domain(kind, *scope)?);
                self.entities.remove(&path);
                self.allocate(path, &domain, *role, *is_frozen, name.at)?;
            }
        }
        Ok(())
    }

    /// Where there are processes, an input chooses one at each step, `main` among them.
    fn declare_selector(&mut self) -> Parsed<()> {
        let is_process = |id: &ScopeId| self.scopes[id.0].process == *id;
        let processes: Vec<ScopeId> =
            (0..self.scopes.len()).map(ScopeId).filter(is_process).collect();
        if processes == [MAIN] {
            return Ok(());
        }
        let names = processes.iter().map(|id| Constant::Symbol(self.process_name(*id)));
        self.allocate(
            SELECTOR.into(),
            &Domain::Enumeration(names.collect()),
            Role::Input,
            false,
            0,
        )?;
        for process in processes {
            let path = self.scopes[process.0].path.clone();
            let mut instance = Form::Itself.at(0);
            if process != MAIN {
                instance = Form::Field(instance, path.clone()).at(0);
            }
            let body = Form::Chain(
                Form::Name(SELECTOR.into()).at(0),
                vec![(Operator::Equal, 0, instance)],
            );
            self.define(Definition::new(join(&path, "running"), body.at(0), MAIN, false), 0)?;
        }
        Ok(())
    }

    /// The selector's value for an instance that is a process.
    pub fn process_name(&self, process: ScopeId) -> Arc<str> {
        if process == MAIN { "main".into() } else { self.scopes[process.0].path[..].into() }
    }

    /// Whether it is the turn of an instance's process.
    pub fn running(&self, scope: ScopeId) -> Literal {
        let name = self.process_name(self.scopes[scope.0].process);
        match (self.entities.get(SELECTOR), self.variables.first().map(|v| &*v.values[0])) {
            (Some(Entity::Variable(0)), Some(Value::Scalar(selector))) => {
                selector.symbols.get(&name).copied().unwrap_or(Literal::TRUE)
            }
            _ => Literal::TRUE,
        }
    }

    fn domain(&mut self, kind: &Type, scope: ScopeId) -> Parsed<Domain> {
        match kind {
            Type::Boolean => Ok(Domain::Boolean),
            Type::Range(low, high) | Type::Array(low, high, _) => {
                let (first, last) = (self.bound(low, scope)?, self.bound(high, scope)?);
                match kind {
                    _ if first > last => {
                        refuse(low.at, format!("the range {first}..{last} is empty"))
                    }
                    Type::Array(_, _, element) => {
                        Ok(Domain::Array(first, last, Box::new(self.domain(element, scope)?)))
                    }
                    _ => Ok(Domain::Range(first, last)),
                }
            }
            Type::Word { signed, width: tree } => match self.bound(tree, scope)? {
                width @ 1..=64 => Ok(Domain::Word { signed: *signed, width: width as u32 }),
                width => refuse(tree.at, format!("a word has 1 to 64 bits, not {width}")),
            },
            Type::Enumeration(members) => {
                let (mut constants, mut seen) = (Vec::new(), BTreeSet::new());
                for member in members {
                    let constant = match &member.form {
                        Form::Name(name) => Constant::Symbol(name[..].into()),
                        _ => Constant::Number(self.bound(member, scope)?),
                    };
                    if !seen.insert(constant.clone()) {
                        return refuse(member.at, format!("`{constant}` is listed twice"));
                    }
                    constants.push(constant);
                }
                Ok(Domain::Enumeration(constants.into()))
            }
        }
    }

    fn allocate(
        &mut self,
        path: String,
        domain: &Domain,
        role: Role,
        is_frozen: bool,
        at: usize,
    ) -> Parsed<()> {
        let (count, encoding) = match *domain {
            Domain::Array(low, high, _) if high - low >= MAX_DECLARATIONS as i64 => {
                return too_many_declarations(at);
            }
            Domain::Array(low, high, ref element) => {
                self.enter(path.clone(), Entity::Array(low, high), at)?;
                let element =
                    |index| self.allocate(format!("{path}[{index}]"), element, role, is_frozen, at);
                return (low..=high).try_for_each(element);
            }
            Domain::Boolean => (2, Encoding::Names(vec!["FALSE".into(), "TRUE".into()])),
            Domain::Range(low, high) => (i128::from(high - low) + 1, Encoding::From(low)),
            Domain::Enumeration(ref all) => {
                (all.len() as i128, Encoding::Names(all.iter().map(Constant::to_string).collect()))
            }
            Domain::Word { signed, width } => (1 << width, Encoding::Word { signed }),
        };
        let width = (count as u128).next_power_of_two().ilog2();
        if self.circuit.bits() + width > MAX_BITS {
            return refuse(at, format!("the variables need more than {MAX_BITS} bits"));
        }
        self.enter(path.clone(), Entity::Variable(self.variables.len()), at)?;
        let bits = self.circuit.declare(path, role, width, encoding);
        let later: fn(u32) -> Wire = if role == Role::Input { Wire::Now } else { Wire::Next };
        let [now, next] = [Wire::Now, later].map(|wire| {
            let code: Vec<Literal> =
                bits.clone().map(|bit| self.circuit.gates.source(wire(bit))).collect();
            let largest = arithmetic::constant(count - 1, code.len());
            (Arc::new(self.decode(domain, &code)), !self.circuit.gates.less(&largest, &code, false))
        });
        let (values, valid) = ([now.0, next.0], [now.1, next.1]);
        self.variables.push(Declared {
            domain: domain.clone(),
            role,
            is_frozen,
            bits,
            values,
            valid,
        });
        self.spend(1, at)
    }

    fn decode(&mut self, domain: &Domain, code: &[Literal]) -> Value {
        let gates = &mut self.circuit.gates;
        match *domain {
            Domain::Boolean | Domain::Array(..) => Value::Boolean(code[0]),
            Domain::Word { signed, .. } => Value::Word(Word { signed, bits: code.to_vec() }),
            Domain::Range(low, high) => {
                let offset =
                    Integer::new(&arithmetic::resized(code, 34, false), 0, (high - low).into());
                offset.plus(&Integer::constant(low), gates).into()
            }
            Domain::Enumeration(ref constants) => {
                let member = |(constant, number): (&Constant, i128)| {
                    (
                        gates.equal(code, &arithmetic::constant(number, code.len())),
                        Scalar::from(constant),
                    )
                };
                let members: Vec<_> = constants.iter().zip(0..).map(member).collect();
                let branches: Vec<_> =
                    members.iter().map(|(is, scalar)| (*is, *is, scalar)).collect();
                Value::Scalar(Scalar::merge(&branches, gates))
            }
        }
    }

    /// The value of a variable.
    pub fn variable(&self, id: usize, next: bool) -> Term {
        let Declared { values, role, .. } = &self.variables[id];
        let value = values[usize::from(next)].clone();
        Term { value, fault: None, reads_input: *role == Role::Input, reads_next: false }
    }

    /// The variable that a bit belongs to, unless it is a record.
    pub fn owner(&self, bit: u32) -> Option<usize> {
        let id = self.variables.partition_point(|variable| variable.bits.end <= bit);
        (id < self.variables.len()).then_some(id)
    }
}

impl std::fmt::Display for Constant {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Constant::Number(number) => number.fmt(f),
            Constant::Symbol(symbol) => symbol.fmt(f),
        }
    }
}
