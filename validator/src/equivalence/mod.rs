//! The rules for questions about formulas alone, over all structures with no deadlock.

mod chain;
mod refutation;

use certl_certificate::Certificate;
use certl_certificate::equivalence::{EquivalenceCertificate, Outcome, State};
use certl_model::{
    Case, Conjecture, Error, KripkeBuilder, Property, Question, Settings, StateId, Verdict,
};

pub use chain::Law;

use crate::rejection::{Rejection, malformed};

/// Checks a certificate. Gives for each case whether it has a model, where that is proved.
pub fn validate(
    conjecture: &Conjecture,
    certificate: &Certificate,
) -> Result<Vec<Option<bool>>, Rejection> {
    use EquivalenceCertificate::{Cases, Chain};
    let cases = conjecture.cases();
    match certificate {
        Certificate::Equivalence(Chain(steps)) => {
            chain::chain(&cases[0].holds, steps, &cases[0].fails)?;
            Ok(vec![Some(false); cases.len()])
        }
        Certificate::Equivalence(Cases(outcomes)) if outcomes.len() == cases.len() => {
            cases.iter().zip(outcomes).map(|(case, outcome)| settles(outcome, case)).collect()
        }
        _ => Err(malformed("it answers another kind of question")),
    }
}

/// The two formulas as properties of a structure, whose first state is its only initial one.
pub fn question(case: &Case, states: &[State]) -> Result<Question, Error> {
    let (mut kripke, formulas) = (KripkeBuilder::new(), [&case.holds, &case.fails]);
    formulas.iter().flat_map(|f| f.atoms()).for_each(|atom| _ = kripke.atom(atom.text()));
    for (number, state) in states.iter().enumerate() {
        let from = kripke.state(&format!("s{number}"), state.labels.iter().map(|l| &l.0[..]));
        state.successors.iter().for_each(|&to| _ = kripke.edge(from, StateId(to)));
    }
    kripke.initial(StateId(0));
    let properties = formulas.map(|formula| Property::new("", formula.clone()));
    Question::new(kripke.build()?, properties.into(), Settings::default())
}

fn settles(outcome: &Outcome, case: &Case) -> Result<Option<bool>, Rejection> {
    match outcome {
        Outcome::Model(states, proofs) => {
            let question = question(case, states).map_err(|e| Rejection::new("model", e))?;
            let findings = crate::validate(&question, &Certificate::Check(proofs.clone()))?;
            let verdicts = [0, 1].map(|property| findings.verdict(&question, property));
            let unproved = Rejection::new("model", "it is not proved to be a model of the case");
            (verdicts == [Verdict::Holds, Verdict::Fails]).then_some(Some(true)).ok_or(unproved)
        }
        Outcome::Refuted(proof) => {
            let (normal, of_state, of_path) = case.facts();
            let facts = [&of_state[..], &of_path].concat();
            refutation::refutation(normal, &facts, proof).map(|()| Some(false))
        }
        _ => Ok(None),
    }
}
