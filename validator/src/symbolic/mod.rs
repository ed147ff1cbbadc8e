//! Checks proofs whose sets are decision diagrams: one or two images for each set, and no fixpoint.
//!
//! `claims` works out what is claimed for each formula, and `rules` checks each lemma against that.

mod bdd;
mod claims;
mod rules;
mod system;

use certl_certificate::symbolic::SymbolicProof;
use certl_certificate::{Conclusion, Statement};
use certl_logic::NodeId;
use certl_model::{Model, Question};

use crate::rejection::{Rejection, limit, malformed};
use bdd::TooLarge;
pub use bdd::{Bdd, FALSE, TRUE};
pub use claims::{Claims, Lemma};
pub use system::Part;

/// The most bits, those of automata included.
const MAX_BITS: usize = 1 << 15;

/// Room for a recursion through all levels, whatever the caller's stack.
const STACK_SIZE: usize = 128 << 20;

impl From<TooLarge> for Rejection {
    fn from(_: TooLarge) -> Rejection {
        limit("its diagrams take more work or memory than a proof may ask")
    }
}

pub(crate) fn check(
    question: &Question,
    ids: &[Option<NodeId>],
    proof: &SymbolicProof,
    conclusions: &[Conclusion],
) -> Result<(), Rejection> {
    let Model::Smv(program) = question.model() else {
        return Err(malformed("symbolic evidence is about SMV programs only"));
    };
    let (circuit, mut bits) = (program.circuit(), proof.order.clone());
    bits.sort_unstable();
    let fits = (circuit.bits() as usize..=MAX_BITS).contains(&bits.len());
    if !fits || bits.iter().zip(0..).any(|(&bit, expected)| bit != expected) {
        return Err(malformed("the order does not list each of the model's bits once"));
    }
    let run = || {
        let (mut claims, lemmas) = Claims::new(question, circuit, ids, proof, conclusions)?;
        for lemma in &lemmas {
            claims.check(lemma).map_err(|why| why.about(question.normal(), lemma.formula))?;
        }
        conclusions.iter().try_for_each(|&Conclusion { formula, statement }| {
            let outcome = match statement {
                Statement::Holds => claims.holds(formula),
                Statement::Fails => claims.fails(formula),
                Statement::Partition => Err(malformed("symbolic evidence lists no states")),
            };
            outcome.map_err(|why| why.about(question.normal(), formula))
        })
    };
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, run);
        let joined = thread.map_err(|_| TooLarge)?.join();
        joined.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
