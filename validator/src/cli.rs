//! The command line of `certl-validate`. `certl` takes its questions with the same arguments.

use std::path::{Path, PathBuf};

use certl_certificate::Certificate;
use certl_model::{Findings, Input, Question};
use certl_report::arguments::{Posed, QuestionArguments};
use certl_report::{Answer, Exit, Failure, Output, Report, refuse_deadlock};

use crate::{equivalence, validate};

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
    Conjecture(Posed<Stored>),
}

// clap would show a doc comment here as each command's description.
#[allow(missing_docs)]
#[derive(Debug, clap::Args)]
pub struct Stored {
    /// The certificate to read
    #[arg(long, value_name = "FILE")]
    certificate: PathBuf,
    /// The format of the result: text, json or junit
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    output: Output,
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
            Command::Conjecture(posed) => {
                let (conjecture, options) = posed.read(&mut report)?;
                let certificate = read_certificate(&options.certificate, &mut report)?;
                let validate = || equivalence::validate(&conjecture, &certificate);
                let cases = report.audit.time("validate", validate).map_err(Failure::rejected)?;
                report.results.push(Answer::of_conjecture(&conjecture, &cases));
                report.validated = true;
                report.print(options.output)
            }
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
            let mode = &made.deadlocks.0;
            hints.push(format!("the certificate was made under `--deadlocks {mode:.20}`"));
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
