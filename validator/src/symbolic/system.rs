//! A circuit as decision diagrams: its conditions, and images under its steps.

use std::collections::BTreeMap;

use certl_certificate::symbolic::Turn;
use certl_model::circuit::{Circuit, Literal, Role, Wire};

use super::bdd::{Built, Diagrams};
use super::gates::Translation;
use super::level::{Level, Order, Side};
use super::nodes::{Bdd, FALSE, TRUE};
use super::relation::{Part, Relation, image};
use crate::limits::{Exceeded, Limits};

/// A circuit, with diagrams over its bits.
pub struct System<'a> {
    pub bdd: Diagrams,
    pub circuit: &'a Circuit,
    pub order: Order<'a>,
    gates: Translation<'a, Wire>,
    /// A step of the system is a step of any one of these.
    relations: Vec<Relation>,
}

impl<'a> System<'a> {
    /// The circuit with its own steps. `turns` only says how to group and order their conditions.
    pub fn new(
        circuit: &'a Circuit,
        order: Order<'a>,
        turns: &[Turn],
        limits: &Limits,
    ) -> Result<Self, Exceeded> {
        let bdd = Diagrams::new(limits);
        let gates = Translation::new(circuit.gates());
        let mut system = System { bdd, circuit, order, gates, relations: Vec::new() };
        system.add_transition(turns)?;
        Ok(system)
    }

    /// Each conjunct of the circuit's transition condition goes into exactly one part.
    fn add_transition(&mut self, turns: &[Turn]) -> Result<(), Exceeded> {
        let mut clusters: BTreeMap<(u32, u32), Vec<Literal>> = BTreeMap::new();
        for (position, &conjunct) in self.circuit.transition().iter().enumerate() {
            let turn = turns.get(position).copied().unwrap_or_default();
            clusters.entry((turn.forward, turn.backward)).or_default().push(conjunct);
        }
        let mut forward = Vec::new();
        let mut backward = BTreeMap::new();
        for ((forward_turn, backward_turn), conjuncts) in clusters {
            let condition = self.all(&conjuncts)?;
            let part = self.part(condition)?;
            forward.push(part.clone());
            backward.insert((backward_turn, forward_turn), part);
        }
        self.relations.push(Relation { forward, backward: backward.into_values().collect() });
        Ok(())
    }

    /// Gives each deadlock the circuit's self-loop.
    pub fn add_loops(&mut self) -> Result<(), Exceeded> {
        let deadlocks = !self.predecessors(TRUE, TRUE, &[])?;
        let self_loop = self.all(self.circuit.self_loop())?;
        let parts = vec![self.part(deadlocks)?, self.part(self_loop)?];
        self.relations.push(Relation { forward: parts.clone(), backward: parts });
        Ok(())
    }

    /// The conjunction of some literals of the circuit.
    pub fn all(&mut self, literals: &[Literal]) -> Built {
        let variable = |bdd: &mut Diagrams, wire| match wire {
            Wire::Now(bit) => bdd.variable(self.order.level(bit, Side::Now)),
            Wire::Next(bit) => bdd.variable(self.order.level(bit, Side::Next)),
        };
        let mut conjuncts = Vec::new();
        for &literal in literals {
            conjuncts.push(self.gates.build(&mut self.bdd, literal, variable)?);
        }
        // From the bottom up, each conjunct adds little to what is there.
        conjuncts.sort_by_key(|&conjunct| self.bdd.level(conjunct));
        conjuncts.into_iter().rev().try_fold(TRUE, |all, conjunct| self.bdd.and(all, conjunct))
    }

    pub fn part(&mut self, condition: Bdd) -> Result<Part, Exceeded> {
        Part::new(&mut self.bdd, condition)
    }

    /// Where the steps from `set` lead, of those that also satisfy the `extra` parts.
    pub fn successors(&mut self, set: Bdd, extra: &[Part]) -> Built {
        let targets = self.across(set, Side::Now, extra)?;
        self.bdd.partnered(targets)
    }

    /// The states of `among` with a step into `set` that also satisfies the `extra` parts.
    pub fn predecessors(&mut self, set: Bdd, among: Bdd, extra: &[Part]) -> Built {
        let mut targets = self.bdd.partnered(set)?;
        // To start from a single state makes the image trivial. Any other set tends to enlarge it.
        if self.bdd.is_one_path(among) {
            targets = self.bdd.and(targets, among)?;
        }
        let sources = self.across(targets, Side::Next, extra)?;
        self.bdd.and(sources, among)
    }

    /// The other ends of the steps that have one end in `set`, which is on the side `from`.
    fn across(&mut self, set: Bdd, from: Side, extra: &[Part]) -> Built {
        let is_hidden =
            |level: Level| level.side() == from || self.circuit.is_input(self.order.bit(level));
        let mut union = FALSE;
        for relation in &self.relations {
            let parts: Vec<&Part> = extra.iter().chain(relation.parts_from(from)).collect();
            let ends = image(&mut self.bdd, &self.order, set, &parts, is_hidden)?;
            union = self.bdd.or(union, ends)?;
        }
        Ok(union)
    }

    /// The states of the circuit that are in both sets with the same values of the automaton's bits.
    pub fn in_both(&mut self, first: Bdd, second: Bdd) -> Built {
        self.bdd.spend(self.order.count() as usize)?;
        let is_automaton = |&level: &Level| self.order.bit(level) >= self.circuit.bits();
        let automaton = self.bdd.cube(self.order.levels().filter(is_automaton))?;
        self.bdd.and_exists(first, second, automaton)
    }

    /// One member of a set that is not empty, in the model's own terms.
    pub fn describe(&self, set: Bdd) -> String {
        let true_levels = self.bdd.example(set);
        let is_true = |bit| true_levels.binary_search(&self.order.level(bit, Side::Now)).is_ok();
        self.circuit.describe(Role::State, is_true)
    }
}
