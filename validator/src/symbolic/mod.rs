//! Checks proofs whose sets are decision diagrams: one or two images for each set, and no fixpoint.
//!
//! From the bottom up:
//!
//! - `level` gives each bit a variable for its value now, and one for its value after a step.
//! - `nodes` stores diagrams, and `bdd` has the operations on them.
//! - `gates` turns gates into diagrams.
//! - `relation` takes the image of a set under steps, and `system` has the steps of a circuit.
//! - `product` adds the automaton of a path formula.
//! - `claims` works out what is claimed for each formula, and `rules` checks each lemma against that.

mod bdd;
mod claims;
mod gates;
mod level;
mod nodes;
mod product;
mod relation;
mod rules;
mod system;

use certl_certificate::symbolic::SymbolicProof;
use certl_certificate::{Conclusion, Statement};
use certl_model::Question;

pub use bdd::Diagrams;
pub use claims::{Claims, Lemma};
pub use nodes::{Bdd, FALSE, TRUE};
pub use relation::Part;
use rules::Rules;

use crate::limits::{Exceeded, Limits};
use crate::matching::Matching;
use crate::rejection::{Rejection, malformed};

/// Room for a recursion through all levels, whatever the caller's stack.
const STACK_SIZE: usize = 128 << 20;

/// Checks that every lemma of a proof is true, and then that the conclusions follow.
pub(crate) fn check(
    question: &Question,
    matching: Matching,
    proof: &SymbolicProof,
    conclusions: &[Conclusion],
    limits: &Limits,
) -> Result<(), Rejection> {
    let Some(circuit) = question.model().circuit() else {
        return Err(malformed("symbolic evidence is about SMV programs only"));
    };
    with_deep_stack(|| {
        let (mut claims, lemmas) =
            Claims::within(question, circuit, matching, proof, conclusions, limits)?;
        let mut rules = Rules::new(&mut claims);
        for lemma in &lemmas {
            rules.lemma(lemma).map_err(|why| why.about(question.normal(), lemma.formula))?;
        }
        for &Conclusion { formula, statement } in conclusions {
            let outcome = match statement {
                Statement::Holds => rules.holds(formula),
                Statement::Fails => rules.fails(formula),
                Statement::Partition => Err(malformed("symbolic evidence lists no states")),
            };
            outcome.map_err(|why| why.about(question.normal(), formula))?;
        }
        Ok(())
    })
}

pub(crate) fn with_deep_stack(
    run: impl FnOnce() -> Result<(), Rejection> + Send,
) -> Result<(), Rejection> {
    std::thread::scope(|scope| {
        let builder = std::thread::Builder::new().stack_size(STACK_SIZE);
        let thread = builder.spawn_scoped(scope, run).map_err(|_| Exceeded::Memory)?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
