//! Bounded model checking: a SAT solver looks for ever longer paths and lassos that refute a goal.
//!
//! | module | job |
//! |---|---|
//! | `sat` | the solver, with its work counted |
//! | `clauses` | gates as clauses, made once and copied for each position of a path |
//! | `unrolling` | the paths of some length on which a formula holds |
//!
//! The explicit engine then proves the goal's negation on just the path that was found.

mod clauses;
mod sat;
mod unrolling;

use certl_certificate::{Evidence, Proof, Statement, Witness};
use certl_logic::{Nnf, NodeId};
use certl_model::circuit::Excerpt;
use certl_model::{Model, Question};

use crate::options::Stop;
use crate::schedule::{Agenda, Budget};
use crate::{Technique, explicit};
use clauses::Template;
use unrolling::Unrolling;

/// The work that a goal gets before the next has its turn.
const SLICE: u64 = 5_000_000;

/// The most fairness constraints that an explicit proof can speak of.
const MAX_CONSTRAINTS: usize = 64;

/// The length of its turns at first, and once a goal has resisted so much work. Most goals that no
/// short path refutes do hold, and only another engine can prove that.
const SHARES: [u64; 2] = [70, 25];
const PATIENCE: u64 = 8_000_000_000;

pub(crate) fn suits(question: &Question) -> bool {
    let is_synchronous = |model: &Model| {
        let circuit = model.circuit();
        circuit.is_some_and(|c| c.interleaving().is_none() && c.fairness().len() <= MAX_CONSTRAINTS)
    };
    !question.all_states() && is_synchronous(question.model())
}

/// Whether one path could refute a goal.
fn is_universal(question: &Question, goal: NodeId) -> bool {
    let normal = question.normal();
    let is_about_all =
        |part| matches!(normal.node(part), Nnf::AX(_) | Nnf::AU(..) | Nnf::AR(..) | Nnf::A(_));
    !normal.subformulas([!goal]).into_iter().any(is_about_all)
}

pub(crate) fn search(agenda: &mut Agenda) -> Result<(), Stop> {
    let (question, budget) = (agenda.question, agenda.budget.clone());
    let circuit = question.model().circuit().ok_or(Stop::Unsuited)?;
    for goal in agenda.open().into_iter().filter(|&goal| !is_universal(question, goal)) {
        agenda.abandon(goal, Stop::Unsuited);
    }
    let initial = Template::new(circuit, circuit.initial(), &[], &budget)?;
    let step = Template::new(circuit, circuit.transition(), circuit.fairness(), &budget)?;
    let mut unrollings: Vec<Unrolling> = Vec::new();
    for round in 0.. {
        let goals = agenda.pressing();
        if goals.is_empty() {
            break;
        }
        budget.set_share(SHARES[usize::from(round * SLICE * goals.len() as u64 > PATIENCE)]);
        unrollings.retain(|unrolling| goals.contains(&!unrolling.formula));
        for goal in goals {
            let at = match unrollings.iter().position(|unrolling| unrolling.formula == !goal) {
                Some(at) => at,
                None => {
                    unrollings.push(Unrolling::new(question, !goal, &initial, &step, &budget)?);
                    unrollings.len() - 1
                }
            };
            let found = unrollings[at].advance(SLICE).and_then(|frames| {
                budget.check(unrollings.iter().map(Unrolling::bytes).sum())?;
                frames.map(|frames| prove(question, goal, &frames, &budget)).transpose()
            });
            match found {
                Ok(None) => continue,
                Ok(Some(proof)) => agenda.settle(proof, &[Technique::BoundedModelChecking]),
                Err(stop) if stop.is_final() => return Err(stop),
                Err(stop) => agenda.abandon(goal, stop),
            }
            unrollings.swap_remove(at);
        }
    }
    Ok(())
}

/// The proof that a goal fails on a path.
fn prove(
    question: &Question,
    goal: NodeId,
    frames: &[Vec<bool>],
    budget: &Budget,
) -> Result<Proof, Stop> {
    let unfit = |cause: &str| Stop::Limit(cause.to_owned());
    let mut excerpt = Excerpt::start(question, frames[0].clone()).map_err(unfit)?;
    frames[1..].iter().try_for_each(|frame| excerpt.extend(frame.clone())).map_err(unfit)?;
    let found = explicit::prove_of(Box::new(excerpt), question, goal, &budget.for_proof())?;
    // The clauses let the past reach back before a quantifier, and so a path can be a false alarm.
    match found {
        Some(Proof { conclusions, evidence: Evidence::Explicit(proof) })
            if conclusions.iter().all(|conclusion| conclusion.statement == Statement::Fails) =>
        {
            Ok(Proof { conclusions, evidence: Evidence::Witness(Witness::new(frames, proof)) })
        }
        _ => Err(Stop::Unsuited),
    }
}
