//! The rules for a proof that brings its own path through a circuit.
//!
//! Its claims are checked against that path alone. A claim that needs only some steps is then true
//! of the circuit too, which has those steps and perhaps more.

use certl_certificate::{Conclusion, Statement, Witness};
use certl_logic::{Nnf, NodeId};
use certl_model::Question;
use certl_model::circuit::Excerpt;

use super::claims::Claims;
use crate::limits::{Budget, Limits};
use crate::matching::Matching;
use crate::rejection::{Rejection, malformed};

/// What a step takes, besides the numbers of its two states.
const BYTES_PER_STEP: usize = 256;

/// The claims of a witness, about its path.
pub(super) fn claims<'a>(
    question: &'a Question,
    matching: Matching,
    witness: &Witness,
    limits: &Limits,
) -> Result<Claims<'a>, Rejection> {
    let excerpt = path(question, witness, &Budget::new(limits))?;
    Claims::about(Box::new(excerpt), question, matching, &witness.proof, limits)
}

/// Rule `path`: the first frame's state is initial, and each frame steps to the state of the next.
fn path<'a>(
    question: &'a Question,
    witness: &Witness,
    budget: &Budget,
) -> Result<Excerpt<'a>, Rejection> {
    let circuit = question.model().circuit();
    let circuit = circuit.ok_or_else(|| malformed("a witness is about a program or a network"))?;
    let broken = |cause| Rejection::new("path", cause);
    let mut frames = witness.unpacked(circuit.bits() as usize);
    let first = frames.next().ok_or_else(|| broken("it has no frame"))?;
    let mut excerpt = Excerpt::start(question, first).map_err(broken)?;
    for frame in frames {
        budget.spend(circuit.gates().all().len() + circuit.variables().len())?;
        budget.reserve(BYTES_PER_STEP + 2 * size_of::<u32>() * frame.len())?;
        excerpt.extend(frame).map_err(broken)?;
    }
    Ok(excerpt)
}

/// Rule `witness`: nothing rests on the steps or the initial states that the path leaves out.
pub(super) fn needs_only_some_path(
    claims: &Claims,
    witness: &Witness,
    conclusions: &[Conclusion],
) -> Result<(), Rejection> {
    let broken = |cause| Err(Rejection::new("witness", cause));
    if conclusions.iter().any(|conclusion| conclusion.statement != Statement::Fails) {
        return broken("one path can only show that a goal fails");
    }
    if !witness.proof.lemmas.is_empty() {
        return broken("it has a lemma");
    }
    let mut has_release = false;
    for (formula, node) in (0..).map(NodeId::new).zip(claims.question.normal().nodes()) {
        match node {
            _ if claims.set(formula).is_unclaimed() && claims.product(formula).is_none() => {}
            Nnf::True | Nnf::Atom(_) | Nnf::NotAtom(_) | Nnf::And(..) | Nnf::Or(..) => {}
            Nnf::EX(_) | Nnf::EU(..) | Nnf::E(_) => {}
            Nnf::ER(..) => has_release = true,
            _ => return broken("a claim is about all successors or all paths"),
        }
    }
    // The rule of `ER` would take the end of the path for a deadlock.
    let mut steps = certl_model::Steps::default();
    for state in claims.table.positions().filter(|_| has_release) {
        let found = claims.semantics.steps(&claims.table.values(state), &mut steps);
        if found.is_err() || steps.is_empty() {
            return broken("it claims a release, and lists a state that the path does not leave");
        }
    }
    Ok(())
}
