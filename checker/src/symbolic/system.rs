//! A circuit as diagrams.

use std::cell::Cell;

use certl_model::circuit::Circuit;

use super::diagrams::{Bdd, Built, Diagrams};
use super::relation::{Direction, Image, Relation, intersection, literals};
use crate::options::Stop;

pub struct System<'a> {
    pub diagrams: &'a Diagrams,
    pub circuit: &'a Circuit,
    pub relation: Relation<'a>,
    pub initial: Bdd,
    pub forward: Image,
    pub backward: Image,
    /// The work at which a fixpoint gives way, between two of its rounds.
    pub pause: Cell<u64>,
}

impl<'a> System<'a> {
    pub fn new(
        diagrams: &'a Diagrams,
        circuit: &'a Circuit,
        has_loops: bool,
    ) -> Result<System<'a>, Stop> {
        let mut relation = Relation::new(diagrams, circuit, diagrams.order().len() as u32)?;
        if has_loops {
            relation.add_loops(diagrams)?;
        }
        Ok(System {
            diagrams,
            circuit,
            initial: intersection(diagrams, literals(diagrams, circuit, circuit.initial())?)?,
            forward: relation.image(diagrams, Direction::Forward, &[])?,
            backward: relation.image(diagrams, Direction::Backward, &[])?,
            relation,
            pause: Cell::new(u64::MAX),
        })
    }

    /// Called before each round of a fixpoint, which can be taken up again from there.
    pub fn round(&self) -> Result<(), Stop> {
        if self.diagrams.work() > self.pause.get() { Err(Stop::Fuel) } else { Ok(()) }
    }

    /// One state of a set that is not empty.
    pub fn pick(&self, set: &Bdd) -> Built {
        self.diagrams.pick(set, (0..self.circuit.bits()).filter(|&bit| !self.circuit.is_input(bit)))
    }

    /// Of the states that are new in a growing set and the whole of it, the smaller diagram.
    pub fn frontier(&self, set: &Bdd, before: &Bdd) -> Built {
        let new = self.diagrams.without(set, before)?;
        Ok(if self.diagrams.size(&new) <= self.diagrams.size(set) { new } else { set.clone() })
    }
}
