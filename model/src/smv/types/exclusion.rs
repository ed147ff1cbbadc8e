//! Shows that a fault cannot occur, or refuses the program with values for which it does.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::calculator::Calculator;
use super::term::Risk;
use crate::circuit::solver::{Solution, solve};
use crate::circuit::{Gate, Literal, Wire};
use crate::smv::limits::{Parsed, refuse};

/// The most variables that a message gives the values of.
const SHOWN: usize = 8;

/// A variable on one side of a step. Present values sort first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Read {
    is_next: bool,
    variable: usize,
}

impl Calculator {
    /// Refuses the program if the fault can occur for any values of the variables' types.
    pub fn exclude(&mut self, risk: Risk) -> Parsed<()> {
        let Some(fault) = risk else { return Ok(()) };
        let when = self.when(risk);
        let is_valid = |read: Read| self.variables[read.variable].reading(read.is_next).is_valid;
        let conditions: Vec<Literal> = self.support(when).into_iter().map(is_valid).collect();
        let goal = self.circuit.gates.every(conditions.into_iter().chain([when]));
        match solve(&self.circuit.gates, goal) {
            Solution::Impossible => Ok(()),
            Solution::TooHard => {
                let (_, site) = self.origin(fault, &self.circuit.gates.evaluate(|_| false));
                let message = site.message.replace("{}", "some value");
                let advice = "add a plain guard";
                refuse(site.at, format!("it is too hard to rule this out: {message}; {advice}"))
            }
            Solution::Found(wires) => {
                let true_wires: FxHashSet<Wire> = wires.into_iter().collect();
                let gates = self.circuit.gates.evaluate(|wire| true_wires.contains(&wire));
                let (when, site) = self.origin(fault, &gates);
                let value = site.value.as_ref().and_then(|value| value.scalar()?.shown(&gates));
                let message = site.message.replace("{}", &value.unwrap_or_default());
                refuse(site.at, message + &self.example(when, &true_wires))
            }
        }
    }

    /// The variables that a literal depends on.
    fn support(&self, literal: Literal) -> BTreeSet<Read> {
        let gates = &self.circuit.gates;
        let read = |gate: usize| {
            let Gate::Source(wire) = gates.all()[gate] else { return None };
            Some(Read { is_next: matches!(wire, Wire::Next(_)), variable: self.owner(wire.bit())? })
        };
        gates.cone([literal]).into_iter().filter_map(read).collect()
    }

    /// The end of a message: the values of the variables that make `when` true.
    fn example(&self, when: Literal, true_wires: &FxHashSet<Wire>) -> String {
        let equation = |read: &Read| {
            let variable = &self.circuit.variables()[read.variable];
            let side = if read.is_next { Wire::Next } else { Wire::Now };
            let value = variable.value(|bit| true_wires.contains(&side(bit)));
            match read.is_next {
                true => format!("next({}) = {value}", variable.name),
                false => format!("{} = {value}", variable.name),
            }
        };
        let support = self.support(when);
        let mut equations: Vec<String> = support.iter().take(SHOWN).map(equation).collect();
        if support.len() > SHOWN {
            equations.push("...".to_owned());
        }
        if equations.is_empty() {
            String::new()
        } else {
            format!(", as when {}", equations.join(", "))
        }
    }
}
