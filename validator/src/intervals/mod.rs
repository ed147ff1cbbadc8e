//! Checks proofs about nets and asynchronous networks whose sets are interval diagrams.
//!
//! - `claims` rebuilds the sets, and works out what is claimed for each formula.
//! - `plans` follows the plans that prove an `EU`.
//! - `rules` checks each lemma.

mod claims;
mod plans;
mod rules;

use std::cell::Cell;

use certl_certificate::intervals::IntervalProof;
use certl_certificate::{Conclusion, Statement};
use certl_model::Question;
use certl_model::intervals::{Diagrams, Halt};

pub use claims::Claims;
use rules::Rules;

use crate::limits::{Budget, Exceeded, Limits};
use crate::matching::Matching;
use crate::rejection::{Rejection, limit, malformed};
use crate::symbolic::with_deep_stack;

impl From<Halt> for Rejection {
    fn from(halt: Halt) -> Rejection {
        limit(halt)
    }
}

/// Checks that every lemma of a proof is true, and then that the conclusions follow.
pub(crate) fn check(
    question: &Question,
    matching: Matching,
    proof: &IntervalProof,
    conclusions: &[Conclusion],
    limits: &Limits,
) -> Result<(), Rejection> {
    with_deep_stack(|| {
        let (budget, exceeded) = (Budget::new(limits), Cell::new(None));
        let mut steps = 0;
        let meter = Box::new(|bytes| {
            steps += Diagrams::STRIDE;
            exceeded.set(charge(&budget, steps, bytes).err());
            exceeded.get().is_none()
        });
        let outcome = Claims::within(question, matching, proof, conclusions, meter)
            .and_then(|claims| check_claims(question, claims, proof, conclusions));
        exceeded.get().map_or(outcome, |exceeded| Err(exceeded.into()))
    })
}

/// Counts one more stride of the diagrams, which have now taken so many steps and bytes.
fn charge(budget: &Budget, steps: u64, bytes: usize) -> Result<(), Exceeded> {
    /// About what a node with two branches takes.
    const BYTES_PER_NODE: usize = 64;
    let limits = &budget.limits;
    if steps > limits.diagram_steps || bytes / BYTES_PER_NODE > limits.diagram_nodes {
        return Err(Exceeded::Diagrams);
    }
    budget.has_room(bytes)?;
    budget.spend(Diagrams::STRIDE as usize)
}

fn check_claims(
    question: &Question,
    claims: Claims,
    proof: &IntervalProof,
    conclusions: &[Conclusion],
) -> Result<(), Rejection> {
    let lemmas = claims.lemmas.clone();
    let mut rules = Rules::new(question, claims, proof)?;
    for (formula, claim) in lemmas {
        rules.lemma(formula, claim).map_err(|why| why.about(question.normal(), formula))?;
    }
    for &Conclusion { formula, statement } in conclusions {
        let outcome = match statement {
            Statement::Holds => rules.holds(formula),
            Statement::Fails => rules.fails(formula),
            Statement::Partition => Err(malformed("interval evidence lists no states")),
        };
        outcome.map_err(|why| why.about(question.normal(), formula))?;
    }
    Ok(())
}
