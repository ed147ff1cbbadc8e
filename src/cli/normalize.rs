//! `certl normalize`: a CTL formula in a normal form.

use std::path::PathBuf;

use certl::files::save_certificate;
use certl_explain::output::settlement::{chain_json, chain_lines};
use certl_logic::{Formula, Logic, Notation};
use certl_report::arguments::Formulas;
use certl_report::{Exit, Failure, Report, print, warn};
use certl_rewriter::Form;
use serde_json::json;

use crate::output::Plain;

/// Rewrite a CTL formula into a normal form
#[derive(clap::Args)]
#[command(after_help = "Examples:
  certl normalize '!AG (p -> AF q)' --form nnf --explain
  certl normalize 'A[p U q]' --form enf --certificate enf.cert")]
pub struct Arguments {
    /// A CTL formula, or @FILE to read one
    formula: String,
    /// nnf (negations on atoms only), enf (only EX, EU and EG) or simplest
    #[arg(long, default_value = "simplest")]
    form: Form,
    /// Print each step with its law
    #[arg(long)]
    explain: bool,
    /// Save the proof, for `certl-validate equiv FORMULA RESULT`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// The format of the result
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    output: Plain,
    /// How to print formulas: plain, unicode or latex
    #[arg(long, default_value = "plain")]
    notation: Notation,
}

impl Arguments {
    /// Rewrites the formula, validates the steps, and prints the result.
    pub fn run(self) -> Result<Exit, Failure> {
        let mut report = Report::new("certl");
        let mut formulas = Formulas::new(Logic::Ctl);
        let formula = formulas.read(&self.formula, &mut report.audit)?;
        formulas.warnings().iter().for_each(|warning| warn(warning));
        let typeset = |formula: &Formula| formula.excerpt_in(self.notation, usize::MAX);
        let chain = certl::normalize(&formula, self.form)?;
        let result = chain.result();
        if let Some(path) = &self.certificate {
            save_certificate(path, &chain.certificate(), &mut report.audit)?;
        }
        let text = if matches!(self.output, Plain::Json) {
            let mut object = json!({"formula": typeset(&formula), "result": typeset(&result)});
            if self.explain {
                object["steps"] = chain_json(&chain);
            }
            format!("{object:#}")
        } else if self.explain {
            chain_lines(&chain, self.notation).join("\n")
        } else {
            typeset(&result)
        };
        print(&format!("{}\n", certl_model::printable(&text)))?;
        Ok(Exit::Holds)
    }
}
