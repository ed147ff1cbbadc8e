//! The library's errors as the exceptions of `certl.errors`.

use certl::CheckError;
use certl::report::{Exit, Failure};
use pyo3::prelude::*;

pyo3::import_exception!(certl.errors, InputError);
pyo3::import_exception!(certl.errors, RejectedError);

/// Why a call has no result. Unlike an exception, it needs no GIL.
pub enum Error {
    Input(certl::model::Error),
    Rejected(String),
}

impl Error {
    pub fn of_option(option: &str, cause: impl ToString) -> Error {
        Error::Input(certl::model::Error::new(format!("`{option}`: {}", cause.to_string())))
    }
}

impl From<certl::model::Error> for Error {
    fn from(error: certl::model::Error) -> Error {
        Error::Input(error)
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Error {
        match failure.exit {
            Exit::Rejected => Error::Rejected(failure.message),
            _ => Error::Input(certl::model::Error::new(failure.message)),
        }
    }
}

impl From<CheckError> for Error {
    fn from(error: CheckError) -> Error {
        match error {
            CheckError::Input(error) => Error::Input(error),
            other => Failure::from(other).into(),
        }
    }
}

impl From<certl::generator::Error> for Error {
    fn from(error: certl::generator::Error) -> Error {
        Failure::from(error).into()
    }
}

impl From<Error> for PyErr {
    fn from(error: Error) -> PyErr {
        match error {
            Error::Rejected(message) => RejectedError::new_err((message,)),
            Error::Input(error) => {
                let (line, column) = error.position.unzip();
                InputError::new_err((error.message, error.origin, line, column))
            }
        }
    }
}
