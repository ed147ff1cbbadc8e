//! The search for the reachable states: breadth first, and by saturation once that is slow.
//!
//! Where parts of a model move on their own, the states within so many steps make a far larger
//! diagram than all reachable ones. Saturation avoids those sets. It takes the steps that change
//! only the lowest bits until they find nothing, and goes back to them after each wider step.

use super::diagrams::{Bdd, Built};
use super::relation::Image;
use super::system::System;
use crate::options::Stop;

/// The work of the breadth-first search, in steps, after which saturation begins.
const PATIENCE: u64 = 1 << 19;

/// The most ways to cut the order in two.
const MAX_RUNGS: usize = 32;

/// The steps that keep all bits above some place in the order.
struct Rung {
    image: Image,
    /// The states whose successors by these steps are known.
    done: Bdd,
    /// How often it has been tried, unless it has ever found a state.
    failures: Option<u32>,
}

pub struct Reachable {
    /// The states found so far.
    pub states: Bdd,
    /// Those whose successors are all known.
    done: Bdd,
    /// From the fewest steps to the most. `None` while the search is breadth first.
    rungs: Option<Vec<Rung>>,
    /// The images taken under all steps.
    rounds: u64,
    work: u64,
    /// The cube of the bits that may have any value, if there are some.
    forgotten: Option<Bdd>,
}

impl Reachable {
    pub fn new(system: &System) -> Reachable {
        let (states, done) = (system.initial.clone(), system.diagrams.constant(false));
        Reachable { states, done, rungs: None, rounds: 0, work: 0, forgotten: None }
    }

    /// The search for a larger set, which no step leaves either, and in which the bits of a cube
    /// may have any value. It is breadth first to the end.
    pub fn forgetting(system: &System, cube: Bdd) -> Result<Reachable, Stop> {
        let (rungs, forgotten) = (Some(Vec::new()), Some(cube));
        let mut reachable = Reachable { rungs, forgotten, ..Reachable::new(system) };
        reachable.states = reachable.widened(system, system.initial.clone())?;
        Ok(reachable)
    }

    fn widened(&self, system: &System, states: Bdd) -> Built {
        match &self.forgotten {
            Some(cube) => system.diagrams.and_exists(&states, &states, cube),
            None => Ok(states),
        }
    }

    /// Whether a rung has found a state.
    pub fn has_saturated(&self) -> bool {
        self.rungs.iter().flatten().any(|rung| rung.failures.is_none())
    }

    /// Goes on to the end, or to a stop.
    pub fn complete(&mut self, system: &System) -> Result<(), Stop> {
        while self.states != self.done {
            system.round()?;
            if self.rungs.is_none() && self.work > PATIENCE {
                let rungs = match ladder(system) {
                    Err(Stop::Memory) => Vec::new(),
                    rungs => rungs?,
                };
                // The set so far has just the shape that saturation is to avoid.
                if !rungs.is_empty() {
                    *self = Reachable::new(system);
                }
                self.rungs = Some(rungs);
            }
            let before = system.diagrams.work();
            self.advance(system)?;
            self.work += system.diagrams.work() - before;
        }
        Ok(())
    }

    /// Takes one image, under the fewest steps that may still find a state.
    fn advance(&mut self, system: &System) -> Result<(), Stop> {
        let (diagrams, states) = (system.diagrams, self.states.clone());
        // In a synchronous model no rung ever finds a state, so such a rung is tried ever less often.
        let is_due = |rung: &&mut Rung| {
            rung.done != states && rung.failures.is_none_or(|n| self.rounds + 1 >= 1 << n.min(63))
        };
        match self.rungs.iter_mut().flatten().find(is_due) {
            Some(rung) => {
                self.states = diagrams.or(&states, &rung.image.of(diagrams, &states)?)?;
                rung.failures = rung.failures.filter(|_| self.states == states).map(|n| n + 1);
                rung.done = states;
            }
            None => {
                let frontier = system.frontier(&states, &self.done)?;
                let found = self.widened(system, system.forward.of(diagrams, &frontier)?)?;
                self.states = diagrams.or(&states, &found)?;
                (self.done, self.rounds) = (states, self.rounds + 1);
            }
        }
        Ok(())
    }
}

/// The rungs from the bottom of the order up, as far as the steps of each fit in one diagram.
fn ladder(system: &System) -> Result<Vec<Rung>, Stop> {
    let (diagrams, circuit, relation) = (system.diagrams, system.circuit, &system.relation);
    let mut bits = diagrams.order();
    bits.retain(|&bit| bit < circuit.bits() && !circuit.is_input(bit));
    let (mut rungs, mut covered) = (Vec::new(), relation.unchanged(diagrams, &bits)?);
    for place in (1..bits.len()).rev().step_by(bits.len().div_ceil(MAX_RUNGS).max(1)) {
        let Some(steps) = relation.keeping(diagrams, &bits[..place])? else { break };
        if !diagrams.without(&steps, &covered)?.is_empty() {
            covered = diagrams.or(&covered, &steps)?;
            let image = relation.successors_by(diagrams, steps)?;
            rungs.push(Rung { image, done: diagrams.constant(false), failures: Some(0) });
        }
    }
    Ok(rungs)
}
