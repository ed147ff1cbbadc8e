//! The `certl-verified` command.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use certl_certificate::Certificate;
use certl_model::Input;
use certl_report::arguments::{EXIT_CODES, QuestionArguments, seconds, size};
use certl_report::{Exit, Failure, Report};
use certl_verified::Checker;
use clap::Parser;

/// The checker's program, which `verified/build` puts beside this one.
const CHECKER: &str = "certl-verified-checker";

/// Confirms the verdicts of certl on graphs and nets, with a checker that is proved in Coq
#[derive(Parser)]
#[command(name = "certl-verified", version, after_help = EXIT_CODES)]
enum Command {
    /// Confirm the verdicts on a model's properties
    Check(Arguments),
}

#[derive(clap::Args)]
struct Arguments {
    #[command(flatten)]
    question: QuestionArguments,
    /// The certificate to read
    #[arg(long, value_name = "FILE")]
    certificate: PathBuf,
    /// The time after which the checker is stopped, and the certificate is rejected
    #[arg(long, help_heading = "Limits", value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// The memory for the checker, such as 500M or 4G
    #[arg(long, help_heading = "Limits", value_name = "SIZE", value_parser = size)]
    max_memory: Option<u64>,
}

fn check(arguments: Arguments) -> Result<Exit, Failure> {
    let this_program = std::env::current_exe().map_err(Failure::bad_input)?;
    let checker = Checker {
        program: this_program.with_file_name(CHECKER),
        deadline: arguments.timeout.and_then(|time| Instant::now().checked_add(time)),
        memory: arguments.max_memory,
    };
    let mut report = Report::new("certl-verified");
    let question = arguments.question.load(&mut report)?;

    let name = arguments.certificate.display().to_string();
    let bytes = Input::bytes(&arguments.certificate)?;
    let certificate = Certificate::from_bytes(&bytes);
    let certificate = certificate.map_err(|fault| Failure::rejected(format!("{name}: {fault}")))?;
    report.audit.certificate = Some(Input::new(name, &bytes));

    let reply = report.audit.time("validate", || checker.confirm(&question, certificate))?;
    reply.answer(&question, &mut report)?;
    report.print(arguments.question.output)
}

fn main() -> std::process::ExitCode {
    let Command::Check(arguments) = Command::parse();
    Failure::conclude(check(arguments))
}
