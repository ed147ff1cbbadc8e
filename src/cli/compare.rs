//! `certl compare`: whether two models behave alike.

use std::path::PathBuf;

use certl::files::Files;
use certl::{Asked, Compare};
use certl_report::arguments::ComparisonArguments;
use certl_report::{Exit, Failure, write_atomically};

use crate::limits::ModelLimits;

const EXAMPLES: &str = "\
Examples:
  certl compare before.smv after.smv --relation stutter --observe critical
  certl compare implementation.pnml specification.kripke --relation simulation
  certl compare late.kripke early.kripke --report machines.html";

/// Prove that two models behave alike, or find a formula that tells them apart
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    comparison: ComparisonArguments,
    /// Save the certificate
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Write a page that draws the two models side by side
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    #[command(flatten)]
    limits: ModelLimits,
}

impl Arguments {
    pub fn run(self) -> Result<Exit, Failure> {
        let asked = Asked::list(&self.comparison)?;
        Files::reading(&asked.report.audit.inputs)
            .certificate(self.certificate.as_deref())?
            .output(self.report.as_deref())?;

        let mut compared = Compare::new(self.limits.options()).run(asked)?;

        if let Some(path) = &self.certificate {
            compared.save_certificate(path)?;
        }
        if let Some(path) = &self.report {
            write_atomically(path, compared.html()?.as_bytes())?;
        }
        compared.report().print(self.comparison.output)
    }
}
