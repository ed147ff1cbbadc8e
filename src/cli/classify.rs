//! `certl classify`: the logics that a formula is in, and whether LTL can say it.

use std::path::PathBuf;

use certl::files::{Files, save_certificate, save_model};
use certl_explain::output::settlement::{describe, listing};
use certl_logic::{Formula, Logic};
use certl_model::{Verdict, printable};
use certl_report::arguments::Formulas;
use certl_report::{Exit, Failure, Report, print, warn};
use certl_rewriter::{Comparison, Settlement, classify, compare_with_ltl};
use serde_json::{Value, json};

use crate::limits::FormulaLimits;
use crate::output::Plain;

/// Say which logics a formula is in, and whether LTL can say it
#[derive(clap::Args)]
#[command(after_help = "Examples:
  certl classify 'AG AF a'
  certl classify 'AF AG a' --model separating.kripke --certificate differ.cert")]
pub struct Arguments {
    /// A formula, or @FILE to read one
    formula: String,
    /// Save the proof, for `certl-validate equiv` on the two formulas that are compared
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Save the structure that tells them apart, if there is one
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    /// The format of the result
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    output: Plain,
    #[command(flatten)]
    limits: FormulaLimits,
}

impl Arguments {
    /// Classifies the formula. Yes and no are both answers, so both exit with 0.
    pub fn run(self) -> Result<Exit, Failure> {
        let mut report = Report::new("certl");
        let mut formulas = Formulas::new(Logic::CtlStar);
        let formula = formulas.read(&self.formula, &mut report.audit)?;
        report.warnings.extend(formulas.warnings());
        Files::reading(&report.audit.inputs)
            .certificate(self.certificate.as_deref())?
            .output(self.model.as_deref())?;
        let comparison =
            compare_with_ltl(&formula, self.limits.into()).map_err(Failure::rejected)?;
        let Settlement { conjecture, certificate, .. } = &comparison.settlement;
        report.warnings.extend(certl_validator::equivalence::warnings(conjecture, certificate));
        if let Some(path) = &self.certificate {
            save_certificate(path, certificate, &mut report.audit)?;
        }
        if let Some(path) = &self.model {
            save_model(path, &comparison.settlement, &mut report.warnings)?;
        }
        report.warnings.iter().for_each(|warning| warn(warning));
        print(&match self.output {
            Plain::Json => format!("{:#}\n", object(&formula, &comparison)),
            Plain::Text => format!("{}\n", printable(&lines(&formula, &comparison).join("\n"))),
        })?;
        let is_open = matches!(comparison.settlement.verdict(), Verdict::Unknown(_));
        Ok(if is_open { Exit::Unknown } else { Exit::Holds })
    }
}

fn logics(formula: &Formula) -> Vec<&'static str> {
    let is = classify(formula);
    let all =
        [(is.ctl, "CTL"), (is.actl, "ACTL"), (is.ectl, "ECTL"), (is.ltl, "LTL"), (true, "CTL*")];
    all.into_iter().filter_map(|(is_in, name)| is_in.then_some(name)).collect()
}

fn lines(formula: &Formula, comparison: &Comparison) -> Vec<String> {
    let Comparison { ltl, settlement, .. } = comparison;
    let mut lines =
        vec![format!("formula: {formula}"), format!("logics:  {}", logics(formula).join(", "))];
    if comparison.formula != *formula {
        lines.push(format!("same as: {}", comparison.formula));
    }
    lines.push(match settlement.verdict() {
        Verdict::Holds => format!("in LTL:  yes, as {ltl}"),
        Verdict::Fails => format!("in LTL:  no, since it differs from {ltl}"),
        Verdict::Unknown(reason) => format!("in LTL:  unknown; it could only be {ltl} ({reason})"),
    });
    if let Some(witness) = settlement.model() {
        lines.push(describe(&settlement.conjecture, witness));
        lines.extend(listing(witness));
    }
    lines
}

fn object(formula: &Formula, comparison: &Comparison) -> Value {
    let verdict = comparison.settlement.verdict();
    json!({
        "formula": formula.to_string(),
        "logics": logics(formula),
        "in_ltl": match verdict {
            Verdict::Holds => "yes",
            Verdict::Fails => "no",
            Verdict::Unknown(_) => "unknown",
        },
        "compared": [comparison.formula.to_string(), comparison.ltl.to_string()],
        "model": comparison.settlement.model().map(ToString::to_string),
    })
}
