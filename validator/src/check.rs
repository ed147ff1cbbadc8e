//! Matches a certificate against a question, and hands each proof to its rules.

use std::collections::HashSet;

use certl_certificate::{Certificate, Conclusion, Evidence, Proof, Statement};
use certl_logic::NodeId;
use certl_model::{Findings, Question};

use crate::limits::Limits;
use crate::matching::Matching;
use crate::offers::Extended;
use crate::rejection::{Rejection, malformed};
use crate::{explicit, intervals, symbolic};

/// Checks a certificate against a question, and gives what it proves.
///
/// A proof with no conclusion about this question is passed over, so a property that the
/// certificate does not speak of comes out as unknown.
pub fn validate(question: &Question, certificate: &Certificate) -> Result<Findings, Rejection> {
    validate_within(question, certificate, &Limits::default())
}

/// [`validate`], with limits of the caller's choice.
pub fn validate_within(
    question: &Question,
    certificate: &Certificate,
    limits: &Limits,
) -> Result<Findings, Rejection> {
    let Certificate::Check(certificate) = certificate else {
        return Err(malformed("this is no certificate of model checking"));
    };
    let extended = Extended::new(question, certificate)?;
    let question = &*extended.question;
    let ids = certificate.identify(question.normal());
    let matching = Matching(&ids);
    let mut open = Open::new(question);
    let mut findings = Findings::default();
    for proof in &certificate.proofs {
        let conclusions = open.take(proof, matching)?;
        if conclusions.is_empty() {
            continue;
        }
        match &proof.evidence {
            Evidence::Explicit(proof) => {
                explicit::check(question, matching, proof, &conclusions, limits, &mut findings)?;
            }
            Evidence::Symbolic(proof) => {
                symbolic::check(question, matching, proof, &conclusions, limits)?;
            }
            Evidence::Intervals(proof) => {
                intervals::check(question, matching, proof, &conclusions, limits)?;
            }
            Evidence::Witness(witness) => {
                let findings = &mut findings;
                explicit::check_witness(
                    question,
                    matching,
                    witness,
                    &conclusions,
                    limits,
                    findings,
                )?;
            }
            _ => return Err(malformed("this kind of evidence is not known")),
        }
        for &Conclusion { formula, statement } in &conclusions {
            if statement != Statement::Partition {
                findings.record(formula, (statement == Statement::Holds).into());
            }
        }
    }
    extended.conclude(&mut findings);
    Ok(findings)
}

/// What the question asks. Each part may be answered once, so the size of the question bounds the
/// number of proofs to check.
struct Open {
    verdicts: Asked,
    partitions: Asked,
}

struct Asked {
    formulas: HashSet<NodeId>,
    answered: HashSet<NodeId>,
}

impl Asked {
    fn new(formulas: impl IntoIterator<Item = NodeId>) -> Asked {
        Asked { formulas: formulas.into_iter().collect(), answered: HashSet::new() }
    }
}

impl Open {
    fn new(question: &Question) -> Open {
        let listed = question.goals().iter().flatten().filter(|_| question.all_states());
        Open {
            verdicts: Asked::new([question.roots(), question.side_goals()].concat()),
            partitions: Asked::new(listed.map(|goal| goal.formula)),
        }
    }

    /// The conclusions of a proof that the question asks for, with the question's ids.
    fn take(&mut self, proof: &Proof, matching: Matching) -> Result<Vec<Conclusion>, Rejection> {
        let mut taken = Vec::new();
        for &Conclusion { formula, statement } in &proof.conclusions {
            let asked = match statement {
                Statement::Holds | Statement::Fails => &mut self.verdicts,
                Statement::Partition => &mut self.partitions,
            };
            let formula = matching.ours(formula).filter(|ours| asked.formulas.contains(ours));
            let Some(formula) = formula else { continue };
            if !asked.answered.insert(formula) {
                return Err(malformed("two conclusions are about one formula"));
            }
            taken.push(Conclusion { formula, statement });
        }
        Ok(taken)
    }
}
