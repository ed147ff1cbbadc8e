//! Questions that an explanation raises itself. Their answers are validated like any other.

use certl_checker::{Engine, Options, Outcome};
use certl_logic::Formula;
use certl_model::{Kind, Property, Question, Settings};
use certl_report::Failure;

/// A question's validated outcome.
pub fn prove(question: &Question, options: &Options) -> Result<Outcome, Failure> {
    certl_checker::check(question, options)?.validated(question).map_err(Failure::rejected)
}

/// A certificate has only what its verdicts need. So a small model is checked again, for the value
/// in every state of some subformulas, each of which comes with the position of its property.
pub fn in_every_state(
    question: &Question,
    subformulas: impl Iterator<Item = (usize, Formula)>,
    options: &Options,
) -> Result<(Question, Outcome), Failure> {
    let mut settings = Settings::default().deadlocks(question.deadlocks()).all_states(true);
    settings.fairness = question.fairness().iter().map(|&f| question.normal().formula(f)).collect();
    let mut detailed = Question::new(question.model().clone(), Vec::new(), settings)?;
    for (at, subformula) in subformulas {
        let mut property = Property::new("", subformula);
        if question.properties()[at].kind == Kind::Invariant {
            property.kind = Kind::Invariant;
        }
        detailed.ask(property)?;
    }
    let outcome = prove(&detailed, &options.clone().engine(Engine::Explicit))?;
    Ok((detailed, outcome))
}
