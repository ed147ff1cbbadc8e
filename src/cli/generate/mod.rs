//! `certl generate`: structures, formulas, SMV programs and certified suites.

mod formula;
mod model;
mod plan;

use std::path::{Path, PathBuf};

use certl_generator::{Fault, Program, Random, Suite};
use certl_report::{Exit, Failure, print};
use clap::{Args, Subcommand};

pub use plan::PlanArguments;

const EXAMPLES: &str = "Examples:
  certl generate model --shape layers --states 1000 --seed 7 -o layers.kripke
  certl generate formula --count 20 --size 6 --weights EU=10,xor=0
  certl generate suite my-suite --cases 500";

/// Make random models, formulas and certified test suites
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    what: What,
    /// The same seed gives the same output, on every platform
    #[arg(long, global = true, default_value_t = 0)]
    seed: u64,
}

#[derive(Debug, Subcommand)]
enum What {
    /// Write a Kripke structure
    Model(model::Arguments),
    /// Print formulas, one a line
    Formula(formula::Arguments),
    /// Print an SMV program with specifications
    Program,
    /// Write models and formulas with their answers and certificates
    Suite {
        /// The folder to write
        folder: PathBuf,
        /// The number of cases
        #[arg(long, default_value_t = 100, conflicts_with = "exhaustive")]
        cases: usize,
        /// Keep only the small cases that it takes to catch the same faulty checkers
        #[arg(long, alias = "minimize")]
        minimise: bool,
        /// Keep only the cases that it takes to exercise the same operators, nestings and sizes
        #[arg(long, conflicts_with = "minimise")]
        cover: bool,
        #[command(flatten)]
        plan: PlanArguments,
    },
}

impl Arguments {
    /// Writes what was asked for.
    pub fn run(self) -> Result<Exit, Failure> {
        let seed = self.seed;
        match self.what {
            What::Model(arguments) => arguments.run(seed)?,
            What::Formula(arguments) => arguments.run(seed)?,
            What::Program => print(&Program::generate(&mut Random::new(seed)).to_string())?,
            What::Suite { folder, cases, minimise, cover, plan } => {
                let suite = Suite::new(&plan.cases(seed, cases)?)?;
                let suite = if minimise { suite.minimised()? } else { suite };
                let suite = if cover { suite.covering() } else { suite };
                if suite.queries().is_empty() {
                    return Err(Failure::bad_input("the suite would have no cases"));
                }
                suite.save(&folder)?;
                print(&strength(&suite, &folder))?;
            }
        }
        Ok(Exit::Holds)
    }
}

fn strength(suite: &Suite, folder: &Path) -> String {
    let (cases, missed, all) = (suite.queries().len(), suite.missed(), Fault::ALL.len());
    let mut text = format!(
        "{}: {cases} cases, which catch {} of {all} faulty CTL checkers\n",
        folder.display(),
        all - missed.len()
    );
    for fault in missed.iter().filter(|_| missed.len() < all) {
        text += &format!("  missed {}: {}\n", fault.name(), fault.description());
    }
    text
}
