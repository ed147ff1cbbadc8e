//! Decides goals one after the other, and shares the work between them.

use certl_logic::NodeId;
use certl_model::Question;

use super::lemmas::Draft;
use super::reachable::Reachable;
use super::solver::Solver;
use super::system::System;
use crate::options::Stop;

/// The steps in the first turn of a search. Each later turn has twice as many.
const FIRST_TURN: u64 = 1 << 16;

/// The state of the engine between goals.
///
/// Fixpoints within the reachable states are mostly far easier, but those states can be out of
/// reach when the answer is not. So the search for them takes turns with a solver for all states.
pub struct Search<'a> {
    system: &'a System<'a>,
    solver: Solver<'a>,
    /// `None` once the search for them has ended, one way or the other.
    reachable: Option<Reachable>,
    pub draft: Draft,
}

impl<'a> Search<'a> {
    pub fn new(system: &'a System<'a>, question: &'a Question) -> Search<'a> {
        let solver = Solver::new(system, question, system.diagrams.constant(true));
        Search { system, solver, reachable: Some(Reachable::new(system)), draft: Draft::default() }
    }

    /// Whether the goal holds. The lemmas that prove it go into the draft.
    pub fn decide(&mut self, goal: NodeId) -> Result<bool, Stop> {
        let (system, mut turn) = (self.system, FIRST_TURN);
        loop {
            self.explore(turn)?;
            let is_racing = self.reachable.is_some();
            let share = if is_racing { turn / 8 } else { turn };
            match self
                .take_turn(share, is_racing, |search| search.solver.settle(goal, &system.initial))
            {
                Ok(()) | Err(Stop::Fuel) => {}
                Err(Stop::Memory) if is_racing => {}
                Err(stop) => {
                    // The time is up, and most of it went to the reachable states.
                    self.reachable = None;
                    return Err(stop);
                }
            }
            if let Some(holds) = self.solver.verdict(goal)? {
                return self.solver.prove(goal, holds, &mut self.draft).map(|()| holds);
            }
            turn = turn.saturating_mul(2);
        }
    }

    /// Looks for the reachable states, and moves to them once they are found.
    fn explore(&mut self, turn: u64) -> Result<(), Stop> {
        let (system, Some(mut reachable)) = (self.system, self.reachable.take()) else {
            return Ok(());
        };
        match self.take_turn(turn, true, |_| reachable.complete(system)) {
            Ok(()) => {
                self.solver = Solver::new(system, self.solver.question, reachable.states);
            }
            Err(Stop::Fuel) => self.reachable = Some(reachable),
            Err(Stop::Memory) => {}
            Err(stop) => return Err(stop),
        }
        Ok(())
    }

    /// Works until a round ends after so many steps. In a race, a round is cut off at twice as many.
    fn take_turn(
        &mut self,
        steps: u64,
        is_racing: bool,
        work: impl FnOnce(&mut Self) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let (system, now) = (self.system, self.system.diagrams.work());
        system.pause.set(now.saturating_add(steps));
        system.diagrams.fuel.set(if is_racing {
            system.pause.get().saturating_add(steps)
        } else {
            u64::MAX
        });
        let outcome = work(self);
        system.diagrams.fuel.set(u64::MAX);
        outcome
    }
}
