//! All work in one order of the variables: attempts with a bound on their steps, and the proof.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use certl_certificate::{Conclusion, Evidence, Proof};
use certl_logic::NodeId;
use certl_model::intervals::{Diagrams, Halt, Set, System};
use certl_model::{Model, Question};
use rustc_hash::FxHashMap;

use super::influence::Influence;
use super::probe::Probe;
use super::proof::Draft;
use super::solver::Solver;
use super::space::Space;
use crate::Technique;
use crate::options::Stop;
use crate::schedule::{Agenda, Budget};
use crate::walk::Random;

/// The scheduler's units of work, about a nanosecond each, for one step of the diagrams.
pub const WORK_PER_STEP: u64 = 40;

/// How to go about a goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tactic {
    /// Fixpoints within the reachable states, which are known.
    Reachable,
    /// Fixpoints within what is reachable of the variables that bear on the goal.
    Cone,
    /// Fixpoints within a hull of the initial states.
    Hull,
    /// Walks, with this seed.
    Probe(u64),
}

pub struct Workshop<'a> {
    solver: Solver<'a>,
    order: Vec<u32>,
    /// The reachable states, once they are known, and the size of their diagram.
    pub reachable: Option<(Set, usize)>,
    /// The universes of earlier attempts.
    universes: FxHashMap<(NodeId, Tactic), Set>,
    draft: Draft,
    conclusions: Vec<Conclusion>,
    /// Why the budget has refused, if it has.
    refusal: Rc<RefCell<Option<Stop>>>,
    /// The bytes that the engine holds outside this workshop.
    pub elsewhere: Rc<Cell<usize>>,
}

fn stop(halt: Halt, refusal: &RefCell<Option<Stop>>) -> Stop {
    match halt {
        Halt::Refused => refusal.take().unwrap_or(Stop::Fuel),
        Halt::Full => Stop::Memory,
        halt => Stop::Limit(halt.to_string()),
    }
}

impl<'a> Workshop<'a> {
    pub fn new(
        question: &'a Question,
        order: Vec<u32>,
        budget: &Budget,
        elsewhere: usize,
    ) -> Result<Self, Stop> {
        let (refusal, elsewhere) = (Rc::new(RefCell::new(None)), Rc::new(Cell::new(elsewhere)));
        let (budget, cause, others) = (budget.clone(), refusal.clone(), elsewhere.clone());
        let meter = Box::new(move |bytes: usize| {
            let spent = budget.spend(Diagrams::STRIDE * WORK_PER_STEP);
            cause.replace(spent.and_then(|()| budget.check(bytes + others.get())).err());
            cause.borrow().is_none()
        });
        let system = System::new(question, &order, meter).map_err(|halt| stop(halt, &refusal))?;
        let is_boolean = !matches!(question.model(), Model::Net(_));
        let space = Space::new(system.ok_or(Stop::Unsuited)?, is_boolean);
        Ok(Workshop {
            solver: Solver::new(question, space.map_err(|halt| stop(halt, &refusal))?),
            order,
            reachable: None,
            universes: FxHashMap::default(),
            draft: Draft::default(),
            conclusions: Vec::new(),
            refusal,
            elsewhere,
        })
    }

    pub fn bytes(&self) -> usize {
        self.solver.space.system.diagrams.bytes()
    }

    pub fn steps(&self) -> u64 {
        self.solver.space.system.diagrams.steps()
    }

    /// Does some work within so many steps. It is started again whenever it has paused for garbage.
    fn within<T>(
        &mut self,
        steps: u64,
        mut work: impl FnMut(&mut Self) -> Result<T, Halt>,
    ) -> Result<T, Stop> {
        let end = self.steps().saturating_add(steps);
        loop {
            if self.solver.is_cluttered() {
                self.collect_garbage();
            }
            self.solver.space.system.diagrams.allowed_steps = end;
            let outcome = work(self).map_err(|halt| stop(halt, &self.refusal));
            self.solver.space.system.diagrams.allowed_steps = u64::MAX;
            match outcome {
                Err(Stop::Fuel) if self.steps() < end && self.solver.is_cluttered() => {}
                Err(Stop::Memory) => {
                    self.collect_garbage();
                    return outcome;
                }
                outcome => return outcome,
            }
        }
    }

    fn collect_garbage(&mut self) {
        let reachable = self.reachable.map(|reachable| reachable.0);
        let mut roots = self.draft.sets();
        roots.extend(self.universes.values().chain(&reachable));
        self.solver.collect_garbage(roots, reachable);
    }

    /// Looks for the reachable states.
    pub fn explore(&mut self, steps: u64) -> Result<(), Stop> {
        let explore =
            |this: &mut Self| this.solver.space.reachable(this.solver.space.system.initial);
        let states = self.within(steps, explore)?;
        self.reachable = Some((states, self.solver.space.size(states)));
        Ok(())
    }

    /// Works on a goal for so many steps, and settles it on the agenda if that is enough.
    pub fn attempt(
        &mut self,
        agenda: &mut Agenda,
        influence: &Influence,
        goal: NodeId,
        tactic: Tactic,
        steps: u64,
    ) -> Result<(), Stop> {
        let outcome = self.within(steps, |this| this.pursue(influence, goal, tactic));
        let holds = match (outcome, self.within(steps, |this| this.solver.verdict(goal))) {
            (_, Ok(Some(holds))) => holds,
            (outcome, verdict) => return outcome.and(verdict.map(drop)),
        };
        if holds && agenda.is_side(goal) {
            agenda.dismiss(goal);
            return Ok(());
        }
        self.within(u64::MAX, |this| this.draft.prove(&mut this.solver, goal, holds))?;
        self.conclusions.push(Conclusion::verdict(goal, holds));
        let walked = matches!(tactic, Tactic::Probe(_)).then_some(Technique::LocalSearch);
        let techniques = [Technique::DecisionDiagrams, walked.unwrap_or(Technique::Saturation)];
        agenda.promise(goal, holds, &techniques);
        Ok(())
    }

    /// Makes the next attempts take the operands of connectives in the other order.
    pub fn turn_round(&mut self) {
        self.solver.is_contrary ^= true;
    }

    fn pursue(&mut self, influence: &Influence, goal: NodeId, tactic: Tactic) -> Result<(), Halt> {
        let initial = self.solver.space.system.initial;
        let seed = if let Tactic::Probe(seed) = tactic { seed } else { 0 };
        let is_boolean = self.solver.space.is_boolean;
        let is_rough = tactic == Tactic::Hull || (is_boolean && seed % 3 == 2);
        let mut probe =
            Probe { solver: &mut self.solver, influence, random: Random(seed), is_rough };
        let universe = match (tactic, self.reachable, self.universes.get(&(goal, tactic))) {
            (Tactic::Probe(_), ..) => return probe.try_goal(goal, seed),
            (Tactic::Reachable, Some((states, _)), _) | (_, _, Some(&states)) => states,
            _ => probe.universe(goal, initial)?,
        };
        self.universes.insert((goal, tactic), universe);
        self.solver.settle(goal, initial, universe)
    }

    /// Brings the proof of the verdicts that were promised.
    pub fn finish(self, agenda: &mut Agenda) {
        if !self.conclusions.is_empty() {
            let evidence = Evidence::Intervals(self.draft.finish(&self.solver.space, self.order));
            agenda.prove(Proof { conclusions: self.conclusions, evidence });
        }
    }
}
