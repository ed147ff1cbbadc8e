//! `certl equiv`, `implies`, `valid` and `sat`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use certl_certificate::Certificate;
use certl_logic::Formula;
use certl_model::Input;
use certl_report::arguments::Posed;
use certl_report::{Answer, Exit, Failure, Output, Report, write_atomically};
use certl_rewriter::{Chain, Conjecture, Limits, Settlement, Witness, settle};
use serde_json::{Value, json};

use crate::limits::{seconds, size};

/// A model with more states is folded in the text; the JSON and `--model` have all of it.
const SHOWN_STATES: usize = 24;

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
    /// The format of the result: text, json or junit
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    output: Output,
    /// Print the verdict without validating its certificate
    #[arg(long)]
    no_validate: bool,
    #[command(flatten)]
    limits: LimitArguments,
}

#[derive(Clone, Copy, Debug, clap::Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitArguments {
    /// The time for each question, after which it is unknown
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// The memory for the search, such as 500M or 4G [default: 1G]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_memory: Option<u64>,
}

impl From<LimitArguments> for Limits {
    fn from(arguments: LimitArguments) -> Limits {
        let mut limits = Limits::default();
        limits.time = arguments.timeout;
        if let Some(bytes) = arguments.max_memory {
            limits.memory = bytes.try_into().unwrap_or(usize::MAX);
        }
        limits
    }
}

/// Answers the question, and proves the answer.
pub fn run(posed: Posed<Options>) -> Result<Exit, Failure> {
    let mut report = Report::new("certl");
    let (conjecture, options) = posed.load(&mut report.audit)?;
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
    report.print(options.output)
}

/// Writes a certificate, and notes it in the audit record.
pub fn save_certificate(
    path: &Path,
    certificate: &Certificate,
    report: &mut Report,
) -> Result<(), Failure> {
    let bytes = certificate.to_bytes();
    report.audit.certificate = Some(Input::new(path.display().to_string(), &bytes));
    write_atomically(path, &bytes)
}

/// Writes the smallest model with the formulas as its properties, so that `certl check` can run on it.
pub fn save_model(
    path: &Path,
    settlement: &Settlement,
    report: &mut Report,
) -> Result<(), Failure> {
    let Some(witness) = settlement.model() else {
        report.warnings.push(format!("there is no model to write to {}", path.display()));
        return Ok(());
    };
    let mut text = witness.to_string();
    for (is_satisfied, formula) in witness.formulas() {
        text +=
            &format!("spec {}: {formula}\n", if is_satisfied { "satisfied" } else { "violated" });
    }
    write_atomically(path, text.as_bytes())
}

/// The verdict, with its model or its chain.
pub fn answer(settlement: &Settlement) -> Answer {
    let mut answer = settlement.answer();
    if let Some(witness) = settlement.model() {
        answer.details.push(describe(&settlement.conjecture, witness));
        answer.details.extend(listing(witness));
        answer.fields.insert("model".into(), witness.to_string().into());
        answer.fields.insert("states".into(), witness.states.len().into());
        answer.fields.insert("smallest".into(), settlement.is_smallest().into());
        answer.fields.insert("proof".into(), "model".into());
    } else if let Some(chain) = &settlement.chain {
        answer.details.extend(chain_lines(chain));
        answer.fields.insert("steps".into(), chain_json(chain));
        answer.fields.insert("proof".into(), "chain".into());
    } else if !settlement.has_model.contains(&None) {
        answer.fields.insert("proof".into(), "refutation".into());
    }
    answer
}

/// What a witness shows, in a line.
pub fn describe(conjecture: &Conjecture, witness: &Witness) -> String {
    let kind = if matches!(conjecture, Conjecture::Sat(_)) { "model" } else { "countermodel" };
    let size = match witness.states.len() {
        1 => "1 state".to_owned(),
        states => format!("{states} states"),
    };
    let fact = |(is_satisfied, formula): (bool, &Formula)| {
        format!("`{}` {}", formula.excerpt(60), if is_satisfied { "holds" } else { "fails" })
    };
    let facts: Vec<String> = witness.formulas().map(fact).collect();
    format!("{kind} of {size}, where {}:", facts.join(" and "))
}

/// A witness in the Kripke format, indented.
pub fn listing(witness: &Witness) -> Vec<String> {
    let mut lines: Vec<String> =
        witness.to_string().lines().map(|line| format!("  {line}")).collect();
    if let Some(folded @ 1..) = witness.states.len().checked_sub(SHOWN_STATES) {
        lines.truncate(lines.len() - folded);
        lines.push(format!("  # {folded} more; `--model FILE` saves them all"));
    }
    lines
}

/// Each formula of a chain, with the law that leads to it.
pub fn chain_lines(chain: &Chain) -> Vec<String> {
    const ALIGNED: usize = 60;
    let steps: Vec<_> =
        chain.steps().map(|step| (step.result.to_string(), step.law, step.reversed)).collect();
    let widths = steps.iter().map(|step| step.0.chars().count());
    let width = widths.filter(|&width| width <= ALIGNED).max().unwrap_or(0);
    let line = |(formula, law, reversed): &(String, String, bool)| {
        format!("= {formula:width$}   by {law}{}", if *reversed { ", reversed" } else { "" })
    };
    [format!("  {}", chain.first())].into_iter().chain(steps.iter().map(line)).collect()
}

/// The same for JSON.
pub fn chain_json(chain: &Chain) -> Value {
    let steps = chain.steps();
    steps
        .map(|s| json!({"law": s.law, "reversed": s.reversed, "formula": s.result.to_string()}))
        .collect()
}
