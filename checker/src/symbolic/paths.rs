//! Fair paths of the product with a path formula's automaton, by the method of Emerson and Lei.

use certl_logic::NodeId;
use certl_model::circuit::{Gate, PathAutomaton, Signal, Wire};

use super::diagrams::{Bdd, Built};
use super::gates::build;
use super::relation::{Direction, Image, Part, cluster, literals};
use super::system::System;
use crate::options::Stop;

/// The search for the states of the product from which a fair path starts.
pub struct Paths {
    /// The state formulas that the automaton reads.
    pub leaves: Vec<NodeId>,
    start: Bdd,
    automaton_bits: Bdd,
    /// The predecessors under all steps, and under those that meet each constraint.
    any: Image,
    meeting: Vec<Image>,
    /// The states that are not yet known to have no fair path.
    pub invariant: Bdd,
    /// The invariant after each cut, and the constraint that the cut-off states could not meet.
    pub cuts: Vec<(Bdd, Option<u32>)>,
    /// For each constraint, the iterates of the last search for a way to meet it.
    pub chains: Vec<Vec<Bdd>>,
    /// The constraint whose turn it is, and whether its chain has been started.
    turn: (usize, bool),
    /// From one turn's constraint to the next: one forward or one back, round the list.
    stride: usize,
    /// How many constraints in a row the whole invariant has been able to meet.
    streak: usize,
}

/// The state formulas that an automaton reads.
pub fn leaves(automaton: &PathAutomaton) -> Vec<NodeId> {
    let leaf = |gate: &Gate<Signal>| match *gate {
        Gate::Source(Signal::Leaf(leaf)) => Some(leaf),
        _ => None,
    };
    automaton.gates.all().iter().filter_map(leaf).collect()
}

impl Paths {
    fn cut(&mut self, invariant: Bdd, constraint: Option<u32>) {
        self.cuts.push((invariant.clone(), constraint));
        self.invariant = invariant;
    }

    /// Takes one constraint's turn, and cuts off the states that cannot meet it.
    pub fn advance(&mut self, system: &System) -> Result<(), Stop> {
        let (diagrams, (constraint, is_started)) = (system.diagrams, self.turn);
        let chain = &mut self.chains[constraint];
        if !is_started {
            system.round()?;
            let able = self.meeting[constraint].of(diagrams, &self.invariant)?;
            *chain = vec![diagrams.and(&able, &self.invariant)?];
            self.turn.1 = true;
        }
        let mut last = chain[chain.len() - 1].clone();
        while last != self.invariant && !last.is_empty() {
            system.round()?;
            let frontier = match chain.len().checked_sub(2) {
                Some(before) => system.frontier(&last, &chain[before])?,
                None => last.clone(),
            };
            let able = diagrams.and(&self.any.of(diagrams, &frontier)?, &self.invariant)?;
            let next = diagrams.or(&last, &able)?;
            if next == last {
                break;
            }
            chain.push(next.clone());
            last = next;
        }
        let count = self.chains.len();
        self.streak += 1;
        if last != self.invariant {
            self.cut(last, Some(constraint as u32));
            // In a ring of parts one cut makes way for that of a neighbour. Go round the short way.
            if 2 * self.streak > count {
                self.stride = count - self.stride;
            }
            self.streak = 0;
        }
        self.turn = ((constraint + self.stride) % count, false);
        Ok(())
    }

    /// The states of the model that may start a fair path of the product.
    pub fn starting(&self, system: &System) -> Built {
        system.diagrams.and_exists(&self.start, &self.invariant, &self.automaton_bits)
    }

    /// Whether the whole invariant can meet each constraint.
    pub fn is_complete(&self) -> bool {
        self.streak >= self.chains.len()
    }

    /// Whether the last turn made a cut, or there has been no turn.
    pub fn has_just_shrunk(&self) -> bool {
        self.streak == 0
    }

    /// The product within `care`. `known` gives the states of each leaf and fairness formula.
    pub fn new(
        system: &System,
        automaton: &PathAutomaton,
        fairness: &[NodeId],
        care: &Bdd,
        known: impl Fn(NodeId) -> Bdd,
    ) -> Result<Paths, Stop> {
        let diagrams = system.diagrams;
        let wire = |bit: u32| (Wire::Now(system.circuit.bits() + bit), true);
        let of = |roots: &[_]| {
            build(diagrams, &automaton.gates, roots, |signal| match signal {
                Signal::Leaf(leaf) => Ok(known(leaf)),
                Signal::Bit(bit) => diagrams.cube(&[wire(bit)]),
            })
        };
        let (now, next): (Vec<_>, Vec<_>) = automaton.links.iter().copied().unzip();
        let (mut links, mut invariant) = (Vec::new(), care.clone());
        for (now, next) in of(&now)?.iter().zip(&of(&next)?) {
            // States with no step at all are cut off at once, and then their link says nothing.
            if next.is_empty() {
                invariant = diagrams.without(&invariant, now)?;
            } else {
                links.push(Part::new(
                    diagrams,
                    diagrams.or(&diagrams.not(now), &diagrams.partnered(next)?)?,
                ));
            }
        }
        let (links, _) = cluster(diagrams, links.iter())?;
        let mut constraints = literals(diagrams, system.circuit, system.circuit.fairness())?;
        constraints.extend(fairness.iter().map(|&constraint| known(constraint)));
        constraints.extend(of(&automaton.fairness)?);
        constraints.extend(constraints.is_empty().then(|| diagrams.constant(true)));
        let meeting = |constraint: Bdd| {
            let parts = [&[Part::new(diagrams, constraint)], &links[..]].concat();
            system.relation.image(diagrams, Direction::Backward, &parts)
        };
        Ok(Paths {
            leaves: leaves(automaton),
            start: of(&[automaton.start])?.remove(0),
            automaton_bits: diagrams.cube(&(0..automaton.bits).map(wire).collect::<Vec<_>>())?,
            any: system.relation.image(diagrams, Direction::Backward, &links)?,
            chains: vec![Vec::new(); constraints.len()],
            meeting: constraints.into_iter().map(meeting).collect::<Result<_, _>>()?,
            cuts: if invariant == *care { Vec::new() } else { vec![(invariant.clone(), None)] },
            invariant,
            turn: (0, false),
            stride: 1,
            streak: 0,
        })
    }
}
