//! `certl equiv`, `implies`, `valid` and `sat`.

use std::path::PathBuf;

use certl_report::arguments::Posed;
use certl_report::{Exit, Failure, Output, Report};
use certl_rewriter::settle;

use crate::html;
use crate::limits::FormulaLimits;
use crate::output::save_certificate;
use crate::settlement::{answer, save_model};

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
    let mut report = Report::new("certl");
    let (conjecture, options) = posed.read(&mut report)?;
    let mut settlement = report.audit.time("search", || settle(&conjecture, options.limits.into()));
    if !options.no_validate {
        let validated = report.audit.time("validate", || settlement.validated());
        settlement = validated.map_err(Failure::rejected)?;
        report.validated = true;
    }
    if let Some(path) = &options.certificate {
        save_certificate(path, &settlement.certificate, &mut report)?;
    }
    if let Some(path) = &options.model {
        save_model(path, &settlement, &mut report)?;
    }
    report.results.push(answer(&settlement));
    if let Some(path) = &options.report {
        html::save_settlement(path, &report, &settlement)?;
    }
    report.print(options.output)
}
