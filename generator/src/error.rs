//! What can go wrong.

use std::io;
use std::path::{Path, PathBuf};

use certl_report::Failure;

/// Why something could not be generated, written or compared.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The request makes no sense, or is beyond a limit.
    #[error("{0}")]
    Usage(String),
    /// A file could not be read or written, or has the wrong content.
    #[error("{}: {cause}", path.display())]
    File {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: io::Error,
    },
    /// A file could not be written.
    #[error(transparent)]
    Write(#[from] Failure),
    /// A model or a formula is not valid.
    #[error(transparent)]
    Model(#[from] certl_model::Error),
    /// certl has no validated answer for a case.
    #[error("no certified answer: {0}")]
    Uncertified(String),
    /// A stored certificate does not prove what it should.
    #[error("{0}")]
    Rejected(String),
    /// The tool to compare with cannot be run.
    #[error("{0}")]
    MissingTool(String),
    /// The caller asked for a stop.
    #[error("interrupted")]
    Interrupted,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        match error {
            Error::Rejected(cause) => Failure::rejected(cause),
            other => Failure::bad_input(other),
        }
    }
}

impl Error {
    pub(crate) fn at<E: Into<io::Error>>(path: &Path) -> impl FnOnce(E) -> Error {
        move |cause| Error::File { path: path.to_owned(), cause: cause.into() }
    }

    pub(crate) fn in_file(path: &Path, message: impl Into<String>) -> Error {
        Error::at(path)(io::Error::other(message.into()))
    }
}
