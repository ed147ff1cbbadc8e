//! The rules for questions about formulas alone, over all structures with no deadlock.

mod chain;
mod refutation;

use certl_certificate::Certificate;
use certl_certificate::equivalence::{EquivalenceCertificate, Outcome, State};
use certl_model::{
    Case, Conjecture, Error, KripkeBuilder, Property, Question, Settings, StateId, Verdict,
};

pub use chain::Law;

use crate::check::validate_within as validate_check;
use crate::limits::{Budget, Limits};
use crate::rejection::{Rejection, malformed};

/// Checks a certificate. Gives for each case whether it has a model, where that is proved.
pub fn validate(
    conjecture: &Conjecture,
    certificate: &Certificate,
) -> Result<Vec<Option<bool>>, Rejection> {
    validate_within(conjecture, certificate, &Limits::default())
}

/// [`validate`], with limits of the caller's choice.
pub fn validate_within(
    conjecture: &Conjecture,
    certificate: &Certificate,
    limits: &Limits,
) -> Result<Vec<Option<bool>>, Rejection> {
    use EquivalenceCertificate::{Cases, Chain};
    let cases = conjecture.cases();
    match certificate {
        Certificate::Equivalence(Chain(steps)) => {
            chain::chain(&cases[0].holds, steps, &cases[0].fails, &Budget::new(limits))?;
            Ok(vec![Some(false); cases.len()])
        }
        Certificate::Equivalence(Cases(outcomes)) if outcomes.len() == cases.len() => {
            let pairs = cases.iter().zip(outcomes);
            pairs.map(|(case, outcome)| has_model(case, outcome, limits)).collect()
        }
        _ => Err(malformed("it answers another kind of question")),
    }
}

/// What the user should know about the models in a certificate.
pub fn warnings(conjecture: &Conjecture, certificate: &Certificate) -> Vec<String> {
    let Certificate::Equivalence(EquivalenceCertificate::Cases(outcomes)) = certificate else {
        return Vec::new();
    };
    let doubt = |(case, outcome): (&Case, &Outcome)| {
        let Outcome::Model(states, _) = outcome else { return None };
        case.doubt(states.iter().map(|state| state.labels.iter().map(|l| &l.0[..]).collect()))
    };
    let mut warnings: Vec<String> =
        conjecture.cases().iter().zip(outcomes).filter_map(doubt).collect();
    warnings.dedup();
    warnings
}

/// The two formulas as properties of a structure, whose first state is its only initial one.
pub fn question(case: &Case, states: &[State]) -> Result<Question, Error> {
    let formulas = [&case.holds, &case.fails];
    let mut kripke = KripkeBuilder::new();
    for atom in formulas.iter().flat_map(|formula| formula.atoms()) {
        kripke.atom(atom.text());
    }
    for (number, state) in states.iter().enumerate() {
        let labels = state.labels.iter().map(|label| &label.0[..]);
        let source = kripke.state(&format!("s{number}"), labels);
        for &target in &state.successors {
            kripke.edge(source, StateId(target));
        }
    }
    kripke.initial(StateId(0));
    let properties = formulas.map(|formula| Property::new("", formula.clone()));
    Question::new(kripke.build()?, properties.into(), Settings::default())
}

/// Whether a case has a model, if the certificate says.
fn has_model(case: &Case, outcome: &Outcome, limits: &Limits) -> Result<Option<bool>, Rejection> {
    match outcome {
        Outcome::Model(states, proofs) => {
            let question = question(case, states).map_err(|e| Rejection::new("model", e))?;
            let findings = validate_check(&question, &Certificate::Check(proofs.clone()), limits)?;
            let verdicts = [0, 1].map(|property| findings.verdict(&question, property));
            if verdicts != [Verdict::Holds, Verdict::Fails] {
                return Err(Rejection::new("model", "it is not proved to be a model of the case"));
            }
            Ok(Some(true))
        }
        Outcome::Refuted(proof) => {
            let (normal, of_state, of_path) = case.facts();
            let facts = [&of_state[..], &of_path].concat();
            refutation::refutation(normal, &facts, proof, &Budget::new(limits))?;
            Ok(Some(false))
        }
        _ => Ok(None),
    }
}
