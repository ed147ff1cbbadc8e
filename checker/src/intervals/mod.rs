//! The symbolic engine for nets and asynchronous Boolean networks: interval diagrams and saturation.
//!
//! | module | job |
//! |---|---|
//! | `influence`, `invariants`, `order` | which variables belong together, and orders from that |
//! | `rungs`, `forward`, `backward`, `space` | saturation in both directions |
//! | `knowledge`, `solver` | facts about formulas, and the fixpoints that give them |
//! | `probe` | facts from walks, where the reachable states are out of reach |
//! | `proof` | from facts to lemmas |
//! | `workshop` | all of that for one order |
//!
//! The search goes in rounds, each with twice the steps of the one before. A round tries other
//! orders too, and moves to one in which the reachable states have a much smaller diagram.

mod backward;
mod forward;
mod influence;
mod invariants;
mod knowledge;
mod order;
mod probe;
mod proof;
mod rungs;
mod solver;
mod space;
mod workshop;

use certl_logic::{Nnf, NodeId};
use certl_model::intervals::System;
use certl_model::{Model, Question};

use crate::options::Stop;
use crate::schedule::Agenda;
use influence::Influence;
use order::Orders;
use workshop::{Tactic, Workshop};

/// The steps of the diagrams that the first round has for each of its tasks.
const FIRST_ROUND: u64 = 100_000;

/// The orders that are made before the first is chosen, and before each later one.
const FIRST_ORDERS: usize = 6;
const LATER_ORDERS: usize = 2;

/// The other orders in which each round looks for the reachable states.
const RIVALS: usize = 2;

/// The engine gives up on a goal after so many rounds in which each attempt ended at a limit.
const STRIKES: u32 = 3;

pub(crate) fn suits(question: &Question) -> bool {
    !question.all_states() && System::variables(question.model()).is_some()
}

pub(crate) fn search(agenda: &mut Agenda) -> Result<(), Stop> {
    let (question, budget) = (agenda.question, agenda.budget.clone());
    for goal in agenda.open().into_iter().filter(|&goal| has_path_formula(question, goal)) {
        agenda.abandon(goal, Stop::Unsuited);
    }
    if agenda.open().is_empty() {
        return Ok(());
    }
    let variables = System::variables(question.model()).ok_or(Stop::Unsuited)?;
    let influence = Influence::new(question);
    let mut orders = Orders::new(question.model(), variables, &influence.touched, &budget)?;
    let workshop = Workshop::new(question, orders.next(FIRST_ORDERS, &budget)?, &budget, 0)?;
    let mut search = Search { influence, orders, workshop, probes: 0, strikes: Default::default() };
    let outcome = search.run(agenda);
    search.workshop.finish(agenda);
    outcome
}

fn has_path_formula(question: &Question, goal: NodeId) -> bool {
    let normal = question.normal();
    normal.subformulas([goal]).into_iter().any(|f| matches!(normal.node(f), Nnf::E(_) | Nnf::A(_)))
}

struct Search<'a> {
    influence: Influence,
    orders: Orders,
    workshop: Workshop<'a>,
    /// The number of probes so far, which seeds the next.
    probes: u64,
    strikes: rustc_hash::FxHashMap<NodeId, u32>,
}

/// Passes on a stop that ends the engine. Any other just ends one task.
fn unless_final(outcome: Result<(), Stop>) -> Result<Option<Stop>, Stop> {
    match outcome {
        Err(stop) if stop.is_final() => Err(stop),
        outcome => Ok(outcome.err()),
    }
}

impl<'a> Search<'a> {
    fn run(&mut self, agenda: &mut Agenda<'a>) -> Result<(), Stop> {
        let mut steps = FIRST_ROUND;
        while !agenda.pressing().is_empty() {
            let mut limit = None;
            if self.workshop.reachable.is_none() {
                limit =
                    unless_final(self.workshop.explore(steps))?.filter(|stop| *stop != Stop::Fuel);
            }
            if steps > FIRST_ROUND {
                self.try_other_orders(agenda, steps)?;
            }
            let goals = agenda.pressing();
            for &goal in &goals {
                self.work_on(agenda, goal, steps, goals.len() as u64, limit.clone())?;
            }
            self.workshop.turn_round();
            steps = steps.saturating_mul(2);
        }
        Ok(())
    }

    /// Looks for the reachable states in other orders, and moves to one that is much better.
    fn try_other_orders(&mut self, agenda: &mut Agenda<'a>, steps: u64) -> Result<(), Stop> {
        for _ in 0..RIVALS {
            let best = self.workshop.reachable.map(|reachable| reachable.1);
            let order = self.orders.next(LATER_ORDERS, &agenda.budget)?;
            let bytes = self.workshop.bytes();
            let rival = Workshop::new(agenda.question, order, &agenda.budget, bytes).and_then(
                |mut rival| {
                    rival.explore(if best.is_some() { steps / 8 } else { steps / 2 })?;
                    Ok(rival)
                },
            );
            match rival {
                Ok(rival)
                    if rival
                        .reachable
                        .is_some_and(|own| best.is_none_or(|best| 3 * own.1 < 2 * best)) =>
                {
                    rival.elsewhere.set(0);
                    std::mem::replace(&mut self.workshop, rival).finish(agenda);
                }
                Err(stop) if stop.is_final() => return Err(stop),
                _ => {}
            }
        }
        Ok(())
    }

    /// One round's attempts at one of so many goals. `limit` has stopped the reachable states.
    fn work_on(
        &mut self,
        agenda: &mut Agenda,
        goal: NodeId,
        steps: u64,
        goals: u64,
        mut limit: Option<Stop>,
    ) -> Result<(), Stop> {
        let is_net = matches!(agenda.question.model(), Model::Net(_));
        let share = steps / goals.isqrt();
        let mut attempts = Vec::new();
        if self.workshop.reachable.is_some() {
            attempts.push((Tactic::Reachable, 2 * share));
        }
        if !is_net && self.influence.cone(agenda.question.normal(), goal).is_some() {
            attempts.push((Tactic::Cone, share / 2));
        }
        if !is_net || self.workshop.reachable.is_none() {
            attempts.push((Tactic::Hull, if is_net { share / 8 } else { share / 2 }));
        }
        // A few long probes and many short ones, with as many steps for each length.
        let probing = if is_net { share / 8 } else { share / 2 };
        for count in [16, 4, 1].into_iter().filter(|count| probing / count >= FIRST_ROUND / 8) {
            for _ in 0..count {
                attempts.push((Tactic::Probe(self.probes), probing / count));
                self.probes += 1;
            }
        }
        for (tactic, steps) in attempts {
            if !agenda.is_open(goal) {
                return Ok(());
            }
            let tactic = match tactic {
                Tactic::Probe(number) => Tactic::Probe(crate::walk::Random(number).next()),
                tactic => tactic,
            };
            let stop =
                unless_final(self.workshop.attempt(agenda, &self.influence, goal, tactic, steps))?;
            if tactic == Tactic::Reachable {
                limit = stop.filter(|stop| *stop != Stop::Fuel);
            }
        }
        if let Some(limit) = limit.filter(|_| agenda.is_open(goal)) {
            let strikes = self.strikes.entry(goal).or_default();
            *strikes += 1;
            if *strikes == STRIKES {
                agenda.abandon(goal, limit);
            }
        }
        Ok(())
    }
}
