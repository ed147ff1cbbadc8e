//! The rules for evidence that lists states.
//!
//! [`Claims`] is such evidence, decoded against a question. Tools that explain a verdict read it too.
//!
//! - `table`, `product` and `claims` decode the states, the layers and the sets.
//! - `rules` has the rules of CTL, and `paths` those of `E` and `A`. Each is about one state.
//! - `sweep` applies them to all states, which `block` looks up in the model.
//! - `lemmas` has the rules that list no states.
//! - `conclusions` leads from the claims to the verdicts.
//! - `witness` has the rules for a proof that brings its own path.

mod block;
mod claims;
mod conclusions;
mod lemmas;
mod paths;
mod product;
mod rules;
mod sweep;
mod table;
mod witness;

use certl_certificate::explicit::ExplicitProof;
use certl_certificate::{Conclusion, Witness};
use certl_model::{Findings, Question};

pub use claims::Claims;
pub use product::{Product, Transition};
pub use table::Table;

use crate::limits::Limits;
use crate::matching::Matching;
use crate::rejection::Rejection;

/// Checks that every lemma and claim of a proof is true, and then that the conclusions follow.
pub(crate) fn check(
    question: &Question,
    matching: Matching,
    proof: &ExplicitProof,
    conclusions: &[Conclusion],
    limits: &Limits,
    findings: &mut Findings,
) -> Result<(), Rejection> {
    let claims = Claims::within(question, matching, proof, limits)?;
    lemmas::check(&claims, matching, &proof.lemmas)?;
    sweep::check(&claims)?;
    conclusions::check(&claims, &proof.depths, conclusions, findings)
}

/// The same for a proof about one path of a circuit.
pub(crate) fn check_witness(
    question: &Question,
    matching: Matching,
    witness: &Witness,
    conclusions: &[Conclusion],
    limits: &Limits,
    findings: &mut Findings,
) -> Result<(), Rejection> {
    let claims = witness::claims(question, matching, witness, limits)?;
    witness::needs_only_some_path(&claims, witness, conclusions)?;
    sweep::check(&claims)?;
    conclusions::check(&claims, &witness.proof.depths, conclusions, findings)
}
