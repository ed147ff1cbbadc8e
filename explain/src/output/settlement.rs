//! Models and chains of laws, as the commands about formulas show them.

use certl_logic::{Formula, Notation};
use certl_report::Answer;
use certl_rewriter::{Chain, Conjecture, Settlement, Witness};
use serde_json::{Value, json};

/// A model with more states is folded in the text; the JSON and `--model` have all of it.
const SHOWN_STATES: usize = 24;

/// A witness in the Kripke format, with the formulas as its properties, for `certl check` to run on.
pub fn model_file(witness: &Witness) -> String {
    let mut text = witness.to_string();
    for (is_satisfied, formula) in witness.formulas() {
        text +=
            &format!("spec {}: {formula}\n", if is_satisfied { "satisfied" } else { "violated" });
    }
    text
}

/// The verdict, with its model or its chain.
pub fn answer(settlement: &Settlement) -> Answer {
    answer_in(settlement, Notation::Plain)
}

/// The same, with the chain's formulas in any notation.
pub fn answer_in(settlement: &Settlement, notation: Notation) -> Answer {
    let mut answer = settlement.answer();
    if let Some(witness) = settlement.model() {
        answer.details.push(describe(&settlement.conjecture, witness));
        answer.details.extend(listing(witness));
        answer.fields.insert("model".into(), witness.to_string().into());
        answer.fields.insert("states".into(), witness.states.len().into());
        answer.fields.insert("smallest".into(), settlement.is_smallest().into());
        answer.fields.insert("proof".into(), "model".into());
    } else if let Some(chain) = &settlement.chain {
        answer.details.extend(chain_lines(chain, notation));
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
pub fn chain_lines(chain: &Chain, notation: Notation) -> Vec<String> {
    const ALIGNED: usize = 60;
    let text = |formula: &Formula| formula.excerpt_in(notation, usize::MAX);
    let steps: Vec<_> =
        chain.steps().map(|step| (text(&step.result), step.law, step.reversed)).collect();
    let widths = steps.iter().map(|step| step.0.chars().count());
    let width = widths.filter(|&width| width <= ALIGNED).max().unwrap_or(0);
    let line = |(formula, law, reversed): &(String, String, bool)| {
        format!("= {formula:width$}   by {law}{}", if *reversed { ", reversed" } else { "" })
    };
    [format!("  {}", text(&chain.first()))].into_iter().chain(steps.iter().map(line)).collect()
}

/// The same for JSON.
pub fn chain_json(chain: &Chain) -> Value {
    let steps = chain.steps();
    steps
        .map(|s| json!({"law": s.law, "reversed": s.reversed, "formula": s.result.to_string()}))
        .collect()
}
