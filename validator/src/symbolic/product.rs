//! The product of the model with the automaton of a path formula.

use certl_logic::{Nnf, NodeId};
use certl_model::Question;
use certl_model::circuit::{PathAutomaton, Signal};

use super::bdd::Diagrams;
use super::gates::Translation;
use super::level::Side;
use super::nodes::{Bdd, TRUE};
use super::relation::Part;
use super::system::System;
use crate::rejection::{Rejection, malformed};

/// What the automaton of a path formula adds to the model.
#[derive(Default)]
pub struct Product {
    /// Where a run starts.
    pub start: Bdd,
    /// What the automaton demands of a step.
    pub links: Vec<Part>,
    /// The fairness constraints of the circuit, the question and the automaton, or else just `TRUE`.
    pub constraints: Vec<Part>,
}

impl Product {
    /// The product for `E p` with the automaton of `p`, or for `A p` with that of `!p`. That of any
    /// other formula is empty. `claimed` has the states that are claimed for each subformula.
    pub fn new(
        system: &mut System,
        question: &Question,
        claimed: &[Bdd],
        formula: NodeId,
    ) -> Result<Product, Rejection> {
        let normal = question.normal();
        let of = |formula: NodeId| claimed[formula.index()];
        // A run that is shown under `E` must exist, so a leaf holds only where it is claimed. Under
        // `A` no run may be overlooked, so a leaf may hold wherever its negation is not claimed.
        let (automaton, leaf): (_, &dyn Fn(NodeId) -> Bdd) = match normal.node(formula) {
            Nnf::E(path) => (PathAutomaton::new(normal, path), &of),
            Nnf::A(path) => (PathAutomaton::new(normal, !path), &|leaf| !of(!leaf)),
            _ => return Ok(Product::default()),
        };
        let first_bit = system.circuit.bits();
        if automaton.bits > system.order.count() - first_bit {
            return Err(malformed("the order lacks a bit"));
        }
        let mut gates = Translation::new(&automaton.gates);
        let mut build = |system: &mut System, literal| {
            let source = |bdd: &mut Diagrams, signal| match signal {
                Signal::Leaf(formula) => Ok(leaf(formula)),
                Signal::Bit(bit) => bdd.variable(system.order.level(first_bit + bit, Side::Now)),
            };
            gates.build(&mut system.bdd, literal, source)
        };

        let start = build(system, automaton.start)?;

        let mut links = Vec::new();
        for &(if_now, then_next) in &automaton.links {
            let premise = build(system, if_now)?;
            let consequence = build(system, then_next)?;
            let consequence = system.bdd.partnered(consequence)?;
            let link = system.bdd.or(!premise, consequence)?;
            links.push(system.part(link)?);
        }

        let mut conditions = Vec::new();
        for &constraint in system.circuit.fairness() {
            conditions.push(system.all(&[constraint])?);
        }
        conditions.extend(question.fairness().iter().map(|&constraint| of(constraint)));
        for &constraint in &automaton.fairness {
            conditions.push(build(system, constraint)?);
        }
        if conditions.is_empty() {
            conditions.push(TRUE);
        }
        let constraints = conditions.into_iter().map(|condition| system.part(condition));
        Ok(Product { start, links, constraints: constraints.collect::<Result<_, _>>()? })
    }
}
