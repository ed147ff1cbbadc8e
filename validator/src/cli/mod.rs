//! The command line of `certl-validate`. `certl` takes its questions with the same arguments.

mod project;
mod watch;

use std::path::{Path, PathBuf};
use std::time::Duration;

use certl_certificate::Certificate;
use certl_model::{Findings, Input, Question};
use certl_report::arguments::{
    ComparisonArguments, EXIT_CODES, Posed, ProjectArguments, QuestionArguments, seconds, size,
};
use certl_report::project::Summary;
use certl_report::{Answer, Exit, Failure, Output, Report, refuse_deadlock};

use crate::check::validate_within;
use crate::limits::Limits;
use crate::{comparison, equivalence};

/// Confirms the verdicts of certl from a certificate, with no search of its own
#[derive(Debug, clap::Parser)]
#[command(name = "certl-validate", version, after_help = EXIT_CODES)]
#[non_exhaustive]
pub struct Program {
    /// The command, and its limits.
    #[command(flatten)]
    pub invocation: Invocation,
}

// clap would show a doc comment here as the command's description.
#[allow(missing_docs)]
#[derive(Debug, clap::Args)]
pub struct Invocation {
    #[command(subcommand)]
    command: Command,
    /// The time for the whole run, after which the certificate is rejected
    #[arg(long, global = true, help_heading = "Limits", value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// The memory for the whole run, such as 500M or 4G
    #[arg(long, global = true, help_heading = "Limits", value_name = "SIZE", value_parser = size)]
    max_memory: Option<u64>,
    /// The steps of work for each proof, which are the same on every machine
    #[arg(long, global = true, help_heading = "Limits", value_name = "N")]
    max_steps: Option<u64>,
}

impl Invocation {
    /// Runs the command within its limits, in the name of `program`. Past a limit the work may go
    /// on in the background, so the process should end after an error.
    pub fn run(self, program: &str) -> Result<Exit, Failure> {
        let mut limits = Limits::default();
        limits = self.timeout.map_or(limits, |time| limits.timeout(time));
        limits = self.max_memory.map_or(limits, |bytes| limits.max_memory(bytes));
        limits = self.max_steps.map_or(limits, |steps| limits.max_steps(steps));
        let needs_watching = self.timeout.is_some() || self.max_memory.is_some();
        let report = Report::new(program);
        let work = move || self.command.answer(report, &limits);
        if needs_watching { watch::watched(&limits, work) } else { work() }?.print()
    }
}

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
    /// Confirm every check of a project file from its stored certificate
    #[command(after_help = "Example:\n  certl-validate project --output github")]
    Project(ProjectArguments),
    /// Confirm that two models are related, or the formula that tells them apart
    #[command(
        after_help = "Example:\n  certl-validate compare old.smv new.smv --certificate same.cert"
    )]
    Compare {
        /// The question.
        #[command(flatten)]
        comparison: ComparisonArguments,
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

/// Verdicts, and the format to print them in.
#[allow(clippy::large_enum_variant, reason = "a run makes just one")]
enum Answered {
    One(Report, Output),
    Project(Summary, Output),
}

impl Answered {
    fn print(&self) -> Result<Exit, Failure> {
        match self {
            Answered::One(report, output) => report.print(*output),
            Answered::Project(summary, output) => summary.print(*output),
        }
    }
}

impl Command {
    /// Validates the certificate, and prints the verdicts in the name of `program`.
    pub fn run(self, program: &str) -> Result<Exit, Failure> {
        self.answer(Report::new(program), &Limits::default())?.print()
    }

    fn answer(self, mut report: Report, limits: &Limits) -> Result<Answered, Failure> {
        match self {
            Command::Check { question: arguments, certificate } => {
                let question = arguments.load(&mut report)?;
                answer_check(&question, &certificate, limits, &mut report)?;
                Ok(Answered::One(report, arguments.output))
            }
            Command::Project(arguments) => {
                let summary = project::confirm(&arguments, &report.audit.program, limits)?;
                Ok(Answered::Project(summary, arguments.output))
            }
            Command::Compare { comparison: arguments, certificate } => {
                let question = arguments.load(&mut report)?;
                let certificate = read_certificate(&certificate, &mut report)?;
                let validate =
                    || comparison::validate(&question, &certificate, &attainable(limits));
                let likeness =
                    report.audit.time("validate", validate).map_err(Failure::rejected)?;
                report.answer_comparison(&question, &likeness);
                report.validated = true;
                Ok(Answered::One(report, arguments.output))
            }
            Command::Conjecture(posed) => {
                let (conjecture, options) = posed.read(&mut report)?;
                let certificate = read_certificate(&options.certificate, &mut report)?;
                let limits = attainable(limits);
                let validate = || equivalence::validate_within(&conjecture, &certificate, &limits);
                let cases = report.audit.time("validate", validate).map_err(Failure::rejected)?;
                report.warnings.extend(equivalence::warnings(&conjecture, &certificate));
                report.results.push(Answer::of_conjecture(&conjecture, &cases));
                report.validated = true;
                Ok(Answered::One(report, options.output))
            }
        }
    }
}

/// Adds to a report what the certificate in a file proves of a question.
fn answer_check(
    question: &Question,
    certificate: &Path,
    limits: &Limits,
    report: &mut Report,
) -> Result<(), Failure> {
    let certificate = read_certificate(certificate, report)?;
    let findings = confirm_within(question, &certificate, &attainable(limits), report)?;
    refuse_deadlock(question, &findings, "")?;
    report.answer(question, &findings);
    Ok(())
}

/// The same limits, with no more memory than the process can still get.
fn attainable(limits: &Limits) -> Limits {
    limits.max_memory(limits.memory.min(watch::room_in_address_space().unwrap_or(u64::MAX)))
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
    confirm_within(question, certificate, &Limits::default(), report)
}

/// [`confirm`], with limits of the caller's choice.
pub fn confirm_within(
    question: &Question,
    certificate: &Certificate,
    limits: &Limits,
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
    let findings = report.audit.time("validate", || validate_within(question, certificate, limits));
    let notes: String = hints.iter().map(|hint| format!("\nnote: {hint}")).collect();
    let findings =
        findings.map_err(|rejection| Failure::rejected(format!("{rejection}{notes}")))?;
    if question.roots().iter().any(|&root| findings.holds(root).is_none()) {
        report.warnings.extend(hints);
    }
    report.validated = true;
    Ok(findings)
}
