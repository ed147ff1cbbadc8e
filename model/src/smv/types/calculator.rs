//! The circuit so far, and the conditions under which an expression has no value.
//!
//! As in NuSMV, a program is refused if such a fault can occur for any values of the variables,
//! reachable or not. An untaken branch of a `case` does not count, nor does an operand of `&`, `|`
//! or `->` when the other one settles the result.

use std::sync::Arc;

use super::domain::Declared;
use super::term::{FaultId, Risk, Term};
use super::value::Value;
use crate::circuit::{Circuit, Gates, Literal, MAX_GATES, Wire};
use crate::smv::limits::{MAX_WORK, Parsed, refuse};

/// The place in the text where a fault arises.
#[derive(Clone, Debug)]
pub struct Site {
    pub at: usize,
    /// In the message, `{}` stands for the value.
    pub message: String,
    pub value: Option<Arc<Value>>,
}

#[derive(Clone, Debug)]
enum Cause {
    Site(Site),
    /// Whenever this fault occurs, one of these does.
    Either(FaultId, FaultId),
}

#[derive(Clone, Debug)]
struct Fault {
    when: Literal,
    cause: Cause,
}

/// Makes terms from terms, and adds their gates to a circuit.
#[derive(Clone, Debug, Default)]
pub struct Calculator {
    pub circuit: Circuit,
    /// The program's variables, each with the same number as in the circuit.
    pub variables: Vec<Declared>,
    faults: Vec<Fault>,
    work: usize,
}

impl Calculator {
    pub fn gates(&mut self) -> &mut Gates<Wire> {
        &mut self.circuit.gates
    }

    /// Counts work, and stops a program that expands beyond the limits.
    pub fn spend(&mut self, work: usize, at: usize) -> Parsed<()> {
        self.work += work;
        if self.work > MAX_WORK || self.circuit.gates.all().len() > MAX_GATES {
            let limits = format!("{MAX_WORK} operations or {MAX_GATES} gates");
            return refuse(at, format!("the program expands to more than {limits}"));
        }
        Ok(())
    }

    /// The variable that a bit belongs to, unless it is a record.
    pub fn owner(&self, bit: u32) -> Option<usize> {
        let id = self.variables.partition_point(|variable| variable.bits.end <= bit);
        (id < self.variables.len()).then_some(id)
    }

    fn fault(&mut self, when: Literal, cause: Cause) -> Risk {
        if when == Literal::FALSE {
            return None;
        }
        self.faults.push(Fault { when, cause });
        Some(FaultId(self.faults.len() - 1))
    }

    /// A new fault at a place in the text.
    pub fn site(
        &mut self,
        when: Literal,
        at: usize,
        message: &str,
        value: Option<Arc<Value>>,
    ) -> Risk {
        self.fault(when, Cause::Site(Site { at, message: message.to_owned(), value }))
    }

    /// When a fault occurs.
    pub fn when(&self, risk: Risk) -> Literal {
        risk.map_or(Literal::FALSE, |id| self.faults[id.0].when)
    }

    /// The fault that occurs if one of the two does.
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
        let any = operands.iter().fold(None, |any, &(_, risk)| self.either(any, risk))?;
        let mut not_false = Vec::new();
        for &(holds, risk) in operands {
            not_false.push(self.circuit.gates.or(holds, self.when(risk)));
        }
        let none_is_false = self.circuit.gates.every(not_false);
        self.guarded(none_is_false, Some(any))
    }

    /// A value that has a fault whenever one of its operands has, besides its own.
    pub fn strictly<'a>(
        &mut self,
        value: Value,
        own: Risk,
        operands: impl IntoIterator<Item = &'a Term> + Copy,
    ) -> Term {
        let inherited = operands.into_iter().fold(None, |risk, term| self.either(risk, term.fault));
        Term::of(value, self.either(inherited, own), operands)
    }

    /// The fault at the root of one that occurs, given the value of each gate, with its site.
    pub fn origin(&self, mut id: FaultId, gates: &[bool]) -> (Literal, &Site) {
        loop {
            match &self.faults[id.0].cause {
                Cause::Site(site) => return (self.faults[id.0].when, site),
                &Cause::Either(a, b) => id = if self.when(Some(a)).value(gates) { a } else { b },
            }
        }
    }
}
