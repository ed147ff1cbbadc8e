//! Decides goals in turns, and shares the work between them.

use certl_certificate::Conclusion;
use certl_logic::NodeId;
use certl_model::Question;

use super::cone;
use super::lemmas::Draft;
use super::reachable::Reachable;
use super::solver::Solver;
use super::system::System;
use crate::Technique;
use crate::options::Stop;
use crate::schedule::Agenda;

/// The steps in the first turn of a search. Each later turn has twice as many.
const FIRST_TURN: u64 = 1 << 16;

/// The turn in which the search within the cone of influence joins in.
const CONE_TURN: u64 = FIRST_TURN << 6;

/// The state of the engine between goals.
///
/// Fixpoints within the reachable states are mostly far easier, but those states can be out of
/// reach when the answer is not. So the search for them takes turns with a solver for all states.
/// Where both are slow, the states that are reachable but for the bits outside the goals' cone of
/// influence may do.
pub struct Search<'a> {
    system: &'a System<'a>,
    solver: Solver<'a>,
    /// `None` once the search for them has ended, one way or the other.
    reachable: Option<Reachable>,
    /// The search within the cone, while it goes on.
    cone: Option<Reachable>,
    techniques: Vec<Technique>,
    pub draft: Draft,
}

impl<'a> Search<'a> {
    pub fn new(system: &'a System<'a>, question: &'a Question) -> Search<'a> {
        let solver = Solver::new(system, question, system.diagrams.constant(true));
        Search {
            system,
            solver,
            reachable: Some(Reachable::new(system)),
            cone: None,
            techniques: vec![Technique::DecisionDiagrams],
            draft: Draft::default(),
        }
    }

    /// Works on the agenda's goals. The lemmas behind the conclusions go into the draft.
    pub fn run(
        &mut self,
        agenda: &mut Agenda,
        conclusions: &mut Vec<Conclusion>,
    ) -> Result<(), Stop> {
        let mut turn = FIRST_TURN;
        loop {
            let goals = agenda.pressing();
            if goals.is_empty() {
                return Ok(());
            }
            if !self.explore_cone(turn, &goals)? {
                self.explore(turn)?;
            }
            let share = match self.reachable {
                Some(_) => turn / (2 * goals.len() as u64).max(8),
                None => turn,
            };
            for goal in goals {
                if !agenda.is_open(goal) {
                    continue;
                }
                match self.attempt(goal, share, agenda.is_side(goal)) {
                    Ok(None) => {}
                    Ok(Some(true)) if agenda.is_side(goal) => agenda.dismiss(goal),
                    Ok(Some(holds)) => {
                        conclusions.push(Conclusion::verdict(goal, holds));
                        agenda.promise(goal, holds, &self.techniques);
                    }
                    Err(stop) if stop.is_final() => return Err(stop),
                    Err(stop) => agenda.abandon(goal, stop),
                }
            }
            turn = turn.saturating_mul(2);
        }
    }

    /// Whether the goal holds, if about so many more steps tell.
    fn attempt(&mut self, goal: NodeId, steps: u64, is_side: bool) -> Result<Option<bool>, Stop> {
        let (system, is_racing) = (self.system, self.reachable.is_some());
        let settle = |search: &mut Self| search.solver.settle(goal, &system.initial);
        match self.take_turn(steps, is_racing, settle) {
            Ok(()) | Err(Stop::Fuel) => {}
            // Within the reachable states the fixpoint may still fit.
            Err(Stop::Memory) if is_racing => {}
            Err(stop) => return Err(stop),
        }
        let verdict = self.solver.verdict(goal)?;
        if let Some(holds) = verdict.filter(|&holds| !(holds && is_side)) {
            self.solver.prove(goal, holds, &mut self.draft)?;
        }
        Ok(verdict)
    }

    /// Looks for the reachable states, and moves to them once they are found.
    fn explore(&mut self, turn: u64) -> Result<(), Stop> {
        let (system, Some(mut reachable)) = (self.system, self.reachable.take()) else {
            return Ok(());
        };
        match self.take_turn(turn, true, |_| reachable.complete(system)) {
            Ok(()) => {
                self.techniques.extend(reachable.has_saturated().then_some(Technique::Saturation));
                self.solver = Solver::new(system, self.solver.question, reachable.states);
                self.cone = None;
            }
            Err(Stop::Fuel) => self.reachable = Some(reachable),
            Err(Stop::Memory) => {}
            Err(stop) => return Err(stop),
        }
        Ok(())
    }

    /// The same within the cone of influence of some goals, with half the steps. Tells
    /// whether it has just moved.
    fn explore_cone(&mut self, turn: u64, goals: &[NodeId]) -> Result<bool, Stop> {
        let (system, question) = (self.system, self.solver.question);
        let mut cone = self.cone.take();
        let is_due = turn == CONE_TURN && self.reachable.is_some();
        let outcome = self.take_turn(turn / 2, true, |_| {
            if is_due && let Some(cube) = cone::outside(system, question.normal(), goals)? {
                cone = Some(Reachable::forgetting(system, cube)?);
            }
            cone.as_mut().map_or(Ok(()), |cone| cone.complete(system))
        });
        match (outcome, cone) {
            (Ok(()), Some(cone)) => {
                self.solver = Solver::new(system, question, cone.states);
                return Ok(true);
            }
            (Err(Stop::Fuel), cone) => self.cone = cone,
            (Ok(()) | Err(Stop::Memory), _) => {}
            (Err(stop), _) => return Err(stop),
        }
        Ok(false)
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
