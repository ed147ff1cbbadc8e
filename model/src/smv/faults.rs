//! The conditions under which an expression has no value.
//!
//! As in NuSMV, a program is refused if such a condition can hold for any values of the variables,
//! reachable or not. An untaken branch of a `case` does not count, nor does an operand of `&`, `|`
//! or `->` when the other one settles the result.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::value::Value;
use super::{Parsed, Program, refuse};
use crate::circuit::solver::{Solution, solve};
use crate::circuit::{Gate, Literal, Wire};

/// The most variables that a message gives the values of.
const SHOWN: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FaultId(usize);

/// A fault, or `None` for an expression that always has a value.
pub type Risk = Option<FaultId>;

#[derive(Clone, Debug)]
pub struct Fault {
    when: Literal,
    cause: Cause,
}

#[derive(Clone, Debug)]
enum Cause {
    /// In the message, `{}` stands for the value.
    Site { at: usize, message: String, value: Option<Arc<Value>> },
    /// Whenever this fault occurs, one of these does.
    Either(FaultId, FaultId),
}

impl Program {
    fn fault(&mut self, when: Literal, cause: Cause) -> Risk {
        (when != Literal::FALSE).then(|| {
            self.faults.push(Fault { when, cause });
            FaultId(self.faults.len() - 1)
        })
    }

    /// A new fault at a place in the text.
    pub fn site(
        &mut self,
        when: Literal,
        at: usize,
        message: &str,
        value: Option<&Arc<Value>>,
    ) -> Risk {
        self.fault(when, Cause::Site { at, message: message.to_owned(), value: value.cloned() })
    }

    pub fn when(&self, risk: Risk) -> Literal {
        risk.map_or(Literal::FALSE, |id| self.faults[id.0].when)
    }

    pub fn either(&mut self, a: Risk, b: Risk) -> Risk {
        let (Some(first), Some(second)) = (a, b) else { return a.or(b) };
        let when = self.circuit.gates.or(self.when(a), self.when(b));
        self.fault(when, Cause::Either(first, second))
    }

    /// The same fault, where it counts only under a condition.
    pub fn guarded(&mut self, condition: Literal, risk: Risk) -> Risk {
        let id = risk?;
        let when = self.circuit.gates.and(condition, self.when(risk));
        self.fault(when, Cause::Either(id, id))
    }

    /// The fault of a conjunction: an operand has one, and none is plainly false.
    pub fn unless_false(&mut self, operands: &[(Literal, Risk)]) -> Risk {
        let any = operands.iter().fold(None, |any, operand| self.either(any, operand.1));
        any?;
        let open: Vec<_> = operands
            .iter()
            .map(|&(holds, risk)| self.circuit.gates.or(holds, self.when(risk)))
            .collect();
        let open = self.circuit.gates.every(open);
        self.guarded(open, any)
    }

    /// The variables that a literal depends on, each with whether it is the next value.
    fn support(&self, literal: Literal) -> BTreeSet<(bool, usize)> {
        let gates = &self.circuit.gates;
        let variable = |gate: usize| match gates.all()[gate] {
            Gate::Source(wire) => Some((matches!(wire, Wire::Next(_)), self.owner(wire.bit())?)),
            _ => None,
        };
        gates.cone([literal]).into_iter().filter_map(variable).collect()
    }

    /// Refuses the program if the fault can occur.
    pub fn exclude(&mut self, risk: Risk) -> Parsed<()> {
        let Some(mut id) = risk else { return Ok(()) };
        let support = self.support(self.when(risk));
        let valid = support.iter().map(|&(next, id)| self.variables[id].valid[usize::from(next)]);
        let goal = self.circuit.gates.every(valid.chain([self.faults[id.0].when]));
        let wires = match solve(&self.circuit.gates, goal) {
            Solution::Impossible => return Ok(()),
            Solution::Found(wires) => Some(wires.into_iter().collect::<rustc_hash::FxHashSet<_>>()),
            Solution::TooHard => None,
        };
        let is_set = |wire| wires.as_ref().is_some_and(|wires| wires.contains(&wire));
        let gates = self.circuit.gates.evaluate(is_set);
        let (at, message, value) = loop {
            match &self.faults[id.0].cause {
                &Cause::Either(a, b) => id = if self.when(Some(a)).value(&gates) { a } else { b },
                Cause::Site { at, message, value } => break (*at, message, value),
            }
        };
        if wires.is_none() {
            let message = message.replace("{}", "some value");
            return refuse(
                at,
                format!("it is too hard to rule this out: {message}; add a plain guard"),
            );
        }
        let value = value.as_ref().and_then(|value| value.shown(&gates)).unwrap_or_default();
        let mut message = message.replace("{}", &value);
        for (count, (next, variable)) in self.support(self.when(Some(id))).into_iter().enumerate() {
            if count == SHOWN {
                message += ", ...";
                break;
            }
            let variable = &self.circuit.variables()[variable];
            let value =
                variable.value(|bit| is_set(if next { Wire::Next(bit) } else { Wire::Now(bit) }));
            let name = if next { &format!("next({})", variable.name) } else { &variable.name };
            message += &format!("{}{name} = {value}", if count == 0 { ", as when " } else { ", " });
        }
        refuse(at, message)
    }
}
