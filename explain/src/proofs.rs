//! Opens the proofs of a validated certificate for reading.

use certl_certificate::{Certificate, CheckCertificate, Conclusion, Proof};
use certl_logic::NodeId;
use certl_validator::explicit::Claims;

use crate::evidence::Evidence;
use crate::explicit::Explicit;
use crate::intervals::Intervals;
use crate::symbolic::Symbolic;
use crate::words::Words;

/// Room for a recursion through all levels of a decision diagram.
const STACK_SIZE: usize = 128 << 20;

/// The proofs could not be read. The verdicts stand without their explanations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unexplained;

impl std::fmt::Display for Unexplained {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("the verdicts could not be explained")
    }
}

impl std::error::Error for Unexplained {}

/// Hands each wanted conclusion to `visit`, with its evidence. A proof is decoded once, and only if
/// one of its conclusions is wanted.
pub fn read_proofs(
    words: Words,
    certificate: &Certificate,
    is_wanted: impl Fn(&Conclusion) -> bool + Send,
    mut visit: impl FnMut(Conclusion, &dyn Evidence) + Send,
) -> Result<(), Unexplained> {
    let Certificate::Check(certificate @ CheckCertificate { proofs, .. }) = certificate else {
        return Err(Unexplained);
    };
    let work = move || {
        let ids = certificate.identify(words.question.normal());
        for proof in proofs {
            let ours = proof.conclusions.iter().filter_map(|theirs| {
                Some(Conclusion { formula: (*ids.get(theirs.formula.index())?)?, ..*theirs })
            });
            let wanted: Vec<Conclusion> = ours.filter(&is_wanted).collect();
            if !wanted.is_empty()
                && let Some(evidence) = decode(words, &ids, proof, &wanted)
            {
                wanted.into_iter().for_each(|conclusion| visit(conclusion, &*evidence));
            }
        }
    };
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, work);
        // The verdicts stand without their explanations, so not even a panic here may lose them.
        thread.map_err(|_| Unexplained)?.join().map_err(|_| Unexplained)
    })
}

fn decode<'a>(
    Words { question, semantics }: Words<'a>,
    ids: &[Option<NodeId>],
    proof: &'a Proof,
    conclusions: &[Conclusion],
) -> Option<Box<dyn Evidence + 'a>> {
    match (&proof.evidence, question.model().circuit()) {
        (certl_certificate::Evidence::Explicit(proof), _) => {
            let claims = Claims::new(question, ids, proof).ok()?;
            Some(Box::new(Explicit { question, claims }))
        }
        (certl_certificate::Evidence::Witness(witness), _) => {
            let claims = Claims::of_witness(question, ids, witness).ok()?;
            Some(Box::new(Explicit { question, claims }))
        }
        (certl_certificate::Evidence::Symbolic(proof), Some(circuit)) => {
            let claims =
                certl_validator::symbolic::Claims::new(question, circuit, ids, proof, conclusions);
            Some(Box::new(Symbolic::new(proof, claims.ok()?)))
        }
        (certl_certificate::Evidence::Intervals(proof), _) => {
            let claims = certl_validator::intervals::Claims::new(question, ids, proof, conclusions);
            Some(Box::new(Intervals::new(semantics, claims.ok()?)))
        }
        _ => None,
    }
}
