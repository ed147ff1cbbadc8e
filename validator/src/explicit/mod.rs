//! The rules for evidence that lists states.
//!
//! [`Claims`] is such evidence, decoded against a question. Tools that explain a verdict read it too.

mod block;
mod claims;
mod conclusions;
mod lemmas;
mod paths;
mod rules;
mod sweep;
mod table;

use certl_certificate::Conclusion;
use certl_certificate::explicit::{ExplicitProof, Position, Ranked};
use certl_logic::NodeId;
use certl_model::{Findings, Question};

pub use claims::Claims;
pub use paths::{Product, Transition};
pub(crate) use rules::rule_for;
pub use table::Table;

use crate::rejection::{Rejection, limit, malformed};

/// Checks that every lemma and claim of a proof is true, and then that the conclusions follow.
pub(crate) fn check(
    question: &Question,
    ids: &[Option<NodeId>],
    proof: &ExplicitProof,
    conclusions: &[Conclusion],
    findings: &mut Findings,
) -> Result<(), Rejection> {
    let claims = Claims::new(question, ids, proof)?;
    lemmas::check(&claims, ids, &proof.lemmas)?;
    sweep::check(&claims)?;
    conclusions::check(&claims, &proof.depths, conclusions, findings)
}
