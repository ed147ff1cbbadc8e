//! `certl equiv`, `implies`, `valid` and `sat`.

use std::path::PathBuf;

use certl::files::Files;
use certl::{Asked, Decide};
use certl_report::arguments::Posed;
use certl_report::{Exit, Failure, Output, write_atomically};

use crate::limits::FormulaLimits;

#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  certl equiv 'AF (p | q)' 'AF p | AF q' --model counter.kripke
  certl implies 'AG AF p' 'G F p' --certificate proof.cert
  certl valid 'AG p -> AF p'
  certl sat 'EG p & EF !p & AG EF p' --report model.html")]
pub struct Options {
    /// Save the certificate
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Save the model or the countermodel, if there is one, in the Kripke format
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    /// Write a page that draws the models
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// The format of the result: text, json or junit
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    output: Output,
    /// Print the verdict without validating its certificate
    #[arg(long)]
    no_validate: bool,
    #[command(flatten)]
    limits: FormulaLimits,
}

/// Answers the question, and proves the answer.
pub fn run(posed: Posed<Options>) -> Result<Exit, Failure> {
    let (asked, options) = Asked::pose(posed)?;
    Files::reading(&asked.report.audit.inputs)
        .certificate(options.certificate.as_deref())?
        .output(options.model.as_deref())?
        .output(options.report.as_deref())?;
    let mut decide = Decide::new(options.limits.into());
    decide.validate = !options.no_validate;

    let mut decided = decide.run(asked)?;

    if let Some(path) = &options.certificate {
        decided.save_certificate(path)?;
    }
    if let Some(path) = &options.model {
        decided.save_model(path)?;
    }
    if let Some(path) = &options.report {
        write_atomically(path, decided.html()?.as_bytes())?;
    }
    decided.report().print(options.output)
}
