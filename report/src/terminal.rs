//! Standard output and standard error.

use std::fmt::Display;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::process::ExitCode;

use certl_model::printable;

use crate::Exit;

/// What ends a run without a report.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// The exit code.
    pub exit: Exit,
    /// The cause.
    pub message: String,
}

impl Failure {
    /// The input or the usage is bad, or a file cannot be written.
    pub fn bad_input(cause: impl Display) -> Failure {
        Failure { exit: Exit::BadInput, message: cause.to_string() }
    }

    /// A certificate is rejected.
    pub fn rejected(cause: impl Display) -> Failure {
        Failure { exit: Exit::Rejected, message: format!("certificate rejected: {cause}") }
    }

    /// The exit code of a run, after printing why it failed if it did.
    pub fn conclude(result: Result<Exit, Failure>) -> ExitCode {
        ExitCode::from(result.unwrap_or_else(|failure| {
            // With standard error closed there is nobody left to tell.
            _ = writeln!(io::stderr(), "error: {}", printable(&failure.message));
            failure.exit
        }))
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Failure {}

impl From<certl_model::Error> for Failure {
    fn from(error: certl_model::Error) -> Failure {
        Failure::bad_input(error)
    }
}

/// Writes to standard output. A reader that has gone away is no error, and the exit code stands.
pub fn print(text: &str) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::bad_input(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes a warning to standard error.
pub fn warn(warning: &str) {
    _ = writeln!(io::stderr(), "warning: {}", printable(warning));
}

pub(crate) fn has_colour() -> bool {
    let setting = |name| std::env::var_os(name).unwrap_or_default();
    io::stdout().is_terminal() && setting("NO_COLOR").is_empty() && setting("TERM") != "dumb"
}
