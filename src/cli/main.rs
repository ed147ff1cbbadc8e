//! The `certl` command. Each subcommand has a file of its own.

#![deny(unsafe_code)]

#[cfg(target_os = "linux")]
mod allocator;
mod check;
mod classify;
mod compare;
mod convert;
mod crosscheck;
mod equiv;
mod generate;
mod info;
mod init;
mod inspect;
mod interrupt;
mod laws;
mod limits;
mod minimize;
mod normalize;
mod output;
mod progress;
mod project;
mod simulate;
mod usage;

use std::process::ExitCode;

use certl_report::Failure;
use certl_report::arguments::{EXIT_CODES, Posed};
use clap::{CommandFactory, Parser, Subcommand};

const EXAMPLES: &str = "\
Examples:
  certl check machine.kripke -f 'AG (select -> AF (coffee | tea))'
  certl check model.smv --certificate model.cert
  certl validate check model.smv --certificate model.cert
  certl equiv 'AF (p | q)' 'AF p | AF q'";

/// A model checker that proves every answer with a certificate
#[derive(Parser)]
#[command(name = "certl", version, after_help = format!("{EXAMPLES}\n\n{}", EXIT_CODES))]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Check(Box<check::Arguments>),
    /// Confirm verdicts from a stored certificate, as certl-validate does
    Validate(Box<certl_validator::cli::Invocation>),
    #[command(flatten)]
    Conjecture(Posed<equiv::Options>),
    Project(project::Arguments),
    Init(init::Arguments),
    Simulate(simulate::Arguments),
    Compare(compare::Arguments),
    Minimize(minimize::Arguments),
    Normalize(normalize::Arguments),
    Laws(laws::Arguments),
    Classify(classify::Arguments),
    Info(info::Arguments),
    Inspect(inspect::Arguments),
    Generate(Box<generate::Arguments>),
    Convert(convert::Arguments),
    Crosscheck(Box<crosscheck::Arguments>),
    Completions(usage::Completions),
    Man(usage::Man),
}

fn main() -> ExitCode {
    // OxiDD would reserve 1 GiB for a thread that we give no work, which `ulimit -v` may refuse.
    // SAFETY: no other thread runs yet.
    #[allow(unsafe_code)]
    unsafe {
        std::env::set_var("OXIDD_STACK_SIZE", "1048576");
    }
    let command = Arguments::parse().command;
    // If no handler can be set, an interrupt still leaves earlier files whole.
    _ = ctrlc::set_handler(|| {
        if crosscheck::interrupt() || interrupt::end_search() {
            return;
        }
        let _no_more_writes = certl_report::abandon_writes();
        std::process::exit(interrupt::EXIT_CODE.into());
    });
    let exit = Failure::conclude(match command {
        Command::Check(arguments) => arguments.run(),
        Command::Validate(command) => command.run("certl"),
        Command::Conjecture(posed) => equiv::run(posed),
        Command::Project(arguments) => arguments.run(),
        Command::Init(arguments) => arguments.run(),
        Command::Simulate(arguments) => arguments.run(),
        Command::Compare(arguments) => arguments.run(),
        Command::Minimize(arguments) => arguments.run(),
        Command::Normalize(arguments) => arguments.run(),
        Command::Laws(arguments) => arguments.run(),
        Command::Classify(arguments) => arguments.run(),
        Command::Info(arguments) => arguments.run(),
        Command::Inspect(arguments) => arguments.run(),
        Command::Generate(arguments) => arguments.run(),
        Command::Convert(arguments) => arguments.run(),
        Command::Crosscheck(arguments) => arguments.run(),
        Command::Completions(arguments) => arguments.run(Arguments::command()),
        Command::Man(arguments) => arguments.run(Arguments::command()),
    });
    if interrupt::has_come() { interrupt::EXIT_CODE.into() } else { exit }
}
