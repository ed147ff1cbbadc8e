//! Search and validation in one call.

use certl_checker::{Options, Outcome};
use certl_model::Question;
use certl_validator::Rejection;

/// Why [`check`] has no outcome.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CheckError {
    /// The options do not fit the question.
    #[error(transparent)]
    Input(#[from] certl_model::Error),
    /// The validator does not accept the engine's certificate, which is a bug in the engine.
    #[error("certificate rejected: {0}")]
    Rejected(#[from] Rejection),
}

/// Answers a question. The findings are the validator's, and so hold whatever the engines did.
pub fn check(question: &Question, options: &Options) -> Result<Outcome, CheckError> {
    let mut outcome = certl_checker::check(question, options)?;
    let mut confirmed = certl_validator::validate(question, &outcome.certificate)?;
    confirmed.adopt_reasons(&outcome.findings);
    outcome.findings = confirmed;
    Ok(outcome)
}
