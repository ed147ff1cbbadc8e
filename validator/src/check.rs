//! Matches a certificate against a question, and hands each proof to its rules.

use certl_certificate::{Certificate, Conclusion, Evidence, Statement};
use certl_logic::NodeId;
use certl_model::{Findings, Question};

use crate::rejection::{Rejection, malformed};
use crate::{explicit, symbolic};

/// Checks a certificate against a question, and gives what it proves.
///
/// A proof with no conclusion about this question is passed over, so a property that the
/// certificate does not speak of comes out as unknown.
pub fn validate(question: &Question, certificate: &Certificate) -> Result<Findings, Rejection> {
    let Certificate::Check(certificate) = certificate else {
        return Err(malformed("this is no certificate of model checking"));
    };
    let ids = certificate.identify(question.normal());
    let roots = [question.roots(), question.side_goals()].concat();
    let is_asked = |conclusion: &Conclusion| match conclusion.statement {
        Statement::Holds | Statement::Fails => roots.contains(&conclusion.formula),
        Statement::Partition => {
            let mut goals = question.goals().iter().flatten();
            question.all_states() && goals.any(|goal| goal.formula == conclusion.formula)
        }
    };
    let mut findings = Findings::default();
    let mut seen = std::collections::HashSet::new();
    for proof in &certificate.proofs {
        let translated = proof.conclusions.iter().filter_map(|conclusion| {
            Some(Conclusion { formula: ours(&ids, conclusion.formula)?, ..*conclusion })
        });
        let conclusions: Vec<Conclusion> = translated.filter(is_asked).collect();
        // This bounds the number of proofs to check by the size of the question.
        let is_first =
            |c: &Conclusion| seen.insert((c.formula, c.statement == Statement::Partition));
        if !conclusions.iter().all(is_first) {
            return Err(malformed("two conclusions are about one formula"));
        }
        match &proof.evidence {
            _ if conclusions.is_empty() => continue,
            Evidence::Explicit(proof) => {
                explicit::check(question, &ids, proof, &conclusions, &mut findings)?;
            }
            Evidence::Symbolic(proof) => symbolic::check(question, &ids, proof, &conclusions)?,
            _ => return Err(malformed("this kind of evidence is not known")),
        }
        for verdict in conclusions.iter().filter(|c| c.statement != Statement::Partition) {
            findings.record(verdict.formula, (verdict.statement == Statement::Holds).into());
        }
    }
    Ok(findings)
}

/// The question's own id for a formula of the certificate, if the question has that formula.
pub(crate) fn ours(ids: &[Option<NodeId>], theirs: NodeId) -> Option<NodeId> {
    ids.get(theirs.index()).copied().flatten()
}
