//! The `certl-validate` command.

use certl_report::Failure;
use certl_validator::cli::Program;
use clap::Parser;

fn main() -> std::process::ExitCode {
    Failure::conclude(Program::parse().invocation.run("certl-validate"))
}
