//! Runs certl beside a plain baseline, NuSMV, Storm and AEON, and prints a table of times and ratios.
//!
//! ```sh
//! cargo build --release --workspace && target/release/certl-bench
//! ```

#![forbid(unsafe_code)]

mod baseline;
mod bisimulation;
mod measure;
mod models;
mod table;

use std::path::{Path, PathBuf};

use certl_report::arguments::QuestionArguments;
use clap::{Parser, Subcommand, ValueEnum};

use measure::{Peer, Problem};
use table::Table;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// Runs certl beside a plain baseline, NuSMV, Storm and AEON, on models that it generates
#[derive(Parser)]
#[command(args_conflicts_with_subcommands = true)]
struct Arguments {
    /// The families of models [default: all]
    families: Vec<Family>,
    /// Only the smaller model of each family
    #[arg(long)]
    small: bool,
    /// Run on these folders of the Model Checking Contest, and not on generated models
    #[arg(long, value_name = "DIR", num_args = 1.., conflicts_with = "families")]
    contest: Vec<PathBuf>,
    /// Time bisimulation on graphs and chains of 10^5 and 10^6 states, and nothing else
    #[arg(long, conflicts_with_all = ["families", "contest"])]
    bisimulation: bool,
    /// Run each program so many times, and keep its fastest run
    #[arg(long, value_name = "N", default_value = "1")]
    runs: std::num::NonZeroUsize,
    #[command(subcommand)]
    inner: Option<Inner>,
}

#[derive(Subcommand)]
enum Inner {
    /// Answer a question as the plain baseline does
    Baseline(QuestionArguments),
}

#[derive(Clone, Copy, ValueEnum)]
enum Family {
    /// Petri nets, beside the baseline
    Nets,
    /// Chains of 1 and 10 million states
    Chains,
    /// Random graphs, beside Storm
    Graphs,
    /// SMV programs, beside NuSMV
    Programs,
    /// Petri nets of up to 10^30 markings
    Markings,
    /// Boolean networks, beside AEON
    Networks,
}

impl Family {
    /// Writes the family's smaller or larger models into a folder.
    fn generate(self, is_large: bool, folder: &Path) -> Outcome<Vec<Problem>> {
        let size = |small, large| if is_large { large } else { small };
        Ok(match self {
            Family::Nets => vec![models::rings(size(5, 6), folder)?],
            Family::Chains => vec![models::chain(size(1_000_000, 10_000_000), folder)?],
            Family::Graphs => vec![models::graph(size(200_000, 2_000_000), folder)?],
            Family::Programs => vec![
                models::arbiter(size(8, 80), folder)?,
                models::philosophers(size(3, 30), folder)?,
            ],
            Family::Markings => vec![models::table(size(31, 63), folder)?],
            Family::Networks => vec![models::network(size(20, 40), folder)?],
        })
    }
}

/// A folder of the contest, with its two files of CTL properties.
fn contest(folder: &Path) -> Problem {
    let file = |name: &str| folder.join(name).display().to_string();
    let specs = ["CTLCardinality.xml", "CTLFireability.xml"].map(|n| ["--spec".into(), file(n)]);
    Problem {
        name: folder.file_name().unwrap_or_default().to_string_lossy().into_owned(),
        model: folder.join("model.pnml"),
        properties: specs.concat(),
        peer: Some(Peer::Baseline),
        states: None,
    }
}

fn run(arguments: Arguments) -> Outcome {
    if let Some(Inner::Baseline(question)) = arguments.inner {
        return baseline::run(&question);
    }
    let (scratch, runs) = (tempfile::tempdir()?, arguments.runs.get());
    if arguments.bisimulation {
        let sizes = &[100_000, 1_000_000][..if arguments.small { 1 } else { 2 }];
        return bisimulation::run(sizes, scratch.path(), runs);
    }
    let mut table = Table::start();
    for folder in &arguments.contest {
        table.row(contest(folder).measure(scratch.path(), runs)?);
    }
    if !arguments.contest.is_empty() {
        table.total();
        return Ok(());
    }
    let families = match &arguments.families[..] {
        [] => Family::value_variants(),
        chosen => chosen,
    };
    for family in families {
        for is_large in [false, true].into_iter().filter(|&large| !(large && arguments.small)) {
            for problem in family.generate(is_large, scratch.path())? {
                table.row(problem.measure(scratch.path(), runs)?);
            }
        }
    }
    Ok(())
}

fn main() -> std::process::ExitCode {
    run(Arguments::parse()).map_or_else(
        |error| {
            eprintln!("error: {error}");
            std::process::ExitCode::FAILURE
        },
        |()| std::process::ExitCode::SUCCESS,
    )
}
