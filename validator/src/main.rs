//! The `certl-validate` command.

use certl_report::Failure;
use certl_report::arguments::EXIT_CODES;
use certl_validator::cli::Invocation;
use clap::Parser;

/// Confirms the verdicts of certl from a certificate, with no search of its own
#[derive(Parser)]
#[command(name = "certl-validate", version, after_help = EXIT_CODES)]
struct Arguments {
    #[command(flatten)]
    invocation: Invocation,
}

fn main() -> std::process::ExitCode {
    Failure::conclude(Arguments::parse().invocation.run("certl-validate"))
}
