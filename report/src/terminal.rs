//! Standard output and standard error.

use std::fmt::Display;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::process::ExitCode;

use certl_model::{Position, printable};

use crate::Exit;

/// What ends a run without a report.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// The exit code.
    pub exit: Exit,
    /// The cause.
    pub message: String,
    /// Where in a file the cause is, if the message starts with that.
    pub position: Option<Position>,
}

impl Failure {
    /// The input or the usage is bad, or a file cannot be written.
    pub fn bad_input(cause: impl Display) -> Failure {
        Failure { exit: Exit::BadInput, message: cause.to_string(), position: None }
    }

    /// A certificate is rejected.
    pub fn rejected(cause: impl Display) -> Failure {
        Failure {
            exit: Exit::Rejected,
            message: format!("certificate rejected: {cause}"),
            position: None,
        }
    }

    /// The exit code of a run, after printing why it failed if it did.
    pub fn conclude(result: Result<Exit, Failure>) -> ExitCode {
        ExitCode::from(result.unwrap_or_else(|failure| {
            failure.tell();
            failure.exit
        }))
    }

    pub(crate) fn tell(&self) {
        // With standard error closed there is nobody left to tell.
        _ = writeln!(io::stderr(), "error: {}", harmless(&self.message));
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
        let position = error.origin.as_ref().zip(error.position);
        let position = position.map(|(file, (line, column))| Position::new(file, line, column));
        Failure { position, ..Failure::bad_input(error) }
    }
}

/// Text that commands neither a terminal nor a CI system. GitHub's runner obeys a line that starts
/// with `::`, and one that has `##[` anywhere.
pub(crate) fn harmless(text: &str) -> String {
    let line = |line: &str| match line.trim_start().starts_with("::") {
        true => line.replacen(':', "\\u{3a}", 1),
        false => line.to_owned(),
    };
    printable(text).split_inclusive('\n').map(line).collect::<String>().replace("##[", "##\\u{5b}")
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
    _ = writeln!(io::stderr(), "warning: {}", harmless(warning));
}

pub(crate) fn has_colour() -> bool {
    let setting = |name| std::env::var_os(name).unwrap_or_default();
    io::stdout().is_terminal() && setting("NO_COLOR").is_empty() && setting("TERM") != "dumb"
}
