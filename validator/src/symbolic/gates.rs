//! Turns gates into diagrams.

use std::hash::Hash;

use certl_model::circuit::{Gate, Gates, Literal};

use super::bdd::{Built, Diagrams};
use super::nodes::{Bdd, FALSE};

/// Some gates, with the diagram of each that has been needed so far.
pub struct Translation<'a, S> {
    gates: &'a Gates<S>,
    diagrams: Vec<Option<Bdd>>,
}

impl<'a, S: Copy + Eq + Hash> Translation<'a, S> {
    pub fn new(gates: &'a Gates<S>) -> Self {
        Translation { gates, diagrams: vec![None; gates.all().len()] }
    }

    /// The diagram of a literal, given those of the sources. Gates may nest too deeply to recurse.
    pub fn build(
        &mut self,
        bdd: &mut Diagrams,
        root: Literal,
        source: impl Fn(&mut Diagrams, S) -> Built,
    ) -> Built {
        let mut waiting = Vec::new();
        let mut wanted = root;
        loop {
            if let Some(built) = self.known(wanted) {
                let Some(parent) = waiting.pop() else { return Ok(built) };
                wanted = parent;
                continue;
            }
            let built = match self.gates.all()[wanted.gate()] {
                Gate::False => FALSE,
                Gate::Source(signal) => source(bdd, signal)?,
                Gate::And(a, b) => match (self.known(a), self.known(b)) {
                    (Some(a), Some(b)) => bdd.and(a, b)?,
                    (left, _) => {
                        waiting.push(wanted);
                        wanted = if left.is_none() { a } else { b };
                        continue;
                    }
                },
            };
            self.diagrams[wanted.gate()] = Some(built);
        }
    }

    fn known(&self, literal: Literal) -> Option<Bdd> {
        Some(self.diagrams[literal.gate()]?.negated_if(literal.is_negated()))
    }
}
