//! Why a question has no result.

use certl_explain::Trace;
use certl_report::Failure;
use certl_validator::Rejection;

/// Why a question has no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CheckError {
    /// The options do not fit the question.
    #[error(transparent)]
    Input(#[from] certl_model::Error),
    /// The validator does not accept the certificate. If an engine made it, that is a bug.
    #[error("certificate rejected: {0}")]
    Rejected(#[from] Rejection),
    /// The question refuses deadlocks, and the model has one.
    #[error("{}", .0.message)]
    Deadlock(Box<Deadlock>),
}

/// A reachable state with no successor, where the question allows none.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Deadlock {
    /// The path to it, from a validated proof.
    pub trace: Option<Trace>,
    /// The same in words, with what to do about it.
    pub message: String,
}

impl From<CheckError> for Failure {
    fn from(error: CheckError) -> Failure {
        match error {
            CheckError::Rejected(rejection) => Failure::rejected(rejection),
            CheckError::Input(error) => error.into(),
            CheckError::Deadlock(_) => Failure::bad_input(error),
        }
    }
}
