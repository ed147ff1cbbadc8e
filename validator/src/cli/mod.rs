//! The command line of `certl-validate`. `certl` takes its questions with the same arguments.

mod question;

use std::path::{Path, PathBuf};

use certl_certificate::Certificate;
use certl_model::{Deadlocks, Findings, Input, Question};
use certl_report::{Exit, Failure, Report};

pub use question::{ModelArguments, QuestionArguments, formula_argument};

use crate::validate;

/// The end of `--help`.
pub const EXIT_CODES: &str = "Exit codes: 0 all hold, 1 one fails, 2 bad input or usage, \
    3 none fails but one is unknown, 4 the certificate is rejected.";

/// A question, with the certificate that should answer it.
#[derive(Debug, clap::Subcommand)]
#[non_exhaustive]
pub enum Command {
    /// Confirm the verdicts on a model's properties
    #[command(after_help = "Example:\n  certl-validate check model.smv --certificate model.cert")]
    Check {
        /// The question.
        #[command(flatten)]
        question: QuestionArguments,
        /// The certificate to read
        #[arg(long, value_name = "FILE")]
        certificate: PathBuf,
    },
    /// A question about formulas alone.
    #[command(flatten)]
    Conjecture(crate::equivalence::Posed<crate::equivalence::Stored>),
}

impl Command {
    /// Validates the certificate, and prints the verdicts in the name of `program`.
    pub fn run(self, program: &str) -> Result<Exit, Failure> {
        let mut report = Report::new(program);
        match self {
            Command::Check { question: arguments, certificate } => {
                let question = arguments.load(&mut report)?;
                let certificate = read_certificate(&certificate, &mut report)?;
                let findings = confirm(&question, &certificate, &mut report)?;
                refuse_deadlock(&question, &findings, "")?;
                report.answer(&question, &findings);
                report.print(arguments.output)
            }
            Command::Conjecture(posed) => posed.run(report),
        }
    }
}

/// Reads a certificate, and notes it in the audit record.
pub fn read_certificate(path: &Path, report: &mut Report) -> Result<Certificate, Failure> {
    let bytes = Input::bytes(path)?;
    report.audit.certificate = Some(Input::new(path.display().to_string(), &bytes));
    let malformed = |fault| Failure::rejected(format!("{}: {fault}", path.display()));
    report.audit.time("decode", || Certificate::from_bytes(&bytes)).map_err(malformed)
}

/// Validates a certificate for a report. A rejection says what the certificate was made for, if
/// that is something else.
pub fn confirm(
    question: &Question,
    certificate: &Certificate,
    report: &mut Report,
) -> Result<Findings, Failure> {
    let mut hints = Vec::new();
    if let Certificate::Check(made) = certificate {
        if report.audit.inputs.first().is_some_and(|model| model.sha256 != made.model_sha256) {
            hints.push("the model file has changed since the certificate was made".to_owned());
        }
        if made.deadlocks.0 != question.deadlocks().name() {
            hints.push(format!(
                "the certificate was made under `--deadlocks {:.20}`",
                made.deadlocks.0
            ));
        }
    }
    let findings = report.audit.time("validate", || validate(question, certificate));
    let notes: String = hints.iter().map(|hint| format!("\nnote: {hint}")).collect();
    let findings =
        findings.map_err(|rejection| Failure::rejected(format!("{rejection}{notes}")))?;
    if question.roots().iter().any(|&root| findings.holds(root).is_none()) {
        report.warnings.extend(hints);
    }
    report.validated = true;
    Ok(findings)
}

/// Under `--deadlocks refuse`, a proved deadlock is an error. `path` says how it is reached.
pub fn refuse_deadlock(
    question: &Question,
    findings: &Findings,
    path: &str,
) -> Result<(), Failure> {
    if question.deadlock_free().is_some_and(|goal| findings.holds(goal) == Some(false)) {
        let choices = Deadlocks::CHOICES;
        return Err(Failure::bad_input(format!(
            "deadlock: a reachable state has no successor{path}\n{choices}"
        )));
    }
    Ok(())
}
