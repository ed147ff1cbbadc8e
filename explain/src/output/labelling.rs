//! A labelling, as lines and as JSON.

use certl_model::Model;
use certl_report::Answer;
use serde_json::{Value, json};

use crate::labelling::{Labelled, Labelling};
use crate::words::Words;

/// A subformula is cut off after so many characters.
const FORMULA_WIDTH: usize = 120;

pub fn add(words: Words, labelling: &Labelling, answer: &mut Answer) {
    let names: Vec<String> =
        labelling.states.iter().map(|state| words.semantics.state_name(state)).collect();
    // The name of a marking or a valuation is too long for a set, so those get numbers.
    let is_graph = matches!(words.question.model(), Model::Kripke(_));
    let short = |&state: &usize| if is_graph { names[state].clone() } else { format!("#{state}") };
    let set = |members: &[usize]| {
        format!("{{{}}}", members.iter().map(short).collect::<Vec<_>>().join(", "))
    };

    let mut lines = vec!["labelling:".to_owned()];
    let legend = names.iter().enumerate().filter(|_| !is_graph);
    lines.extend(legend.map(|(state, name)| format!("  #{state} is {name}")));
    for Labelled { formula, rounds, satisfying } in &labelling.subformulas {
        let formula = formula.excerpt(FORMULA_WIDTH);
        match rounds.first() {
            None => lines.push(format!("  {formula}: {}", set(satisfying))),
            Some(first) => {
                let kind = if first.is_empty() { "least" } else { "greatest" };
                lines.push(format!("  {formula}, a {kind} fixpoint:"));
                lines.extend(
                    rounds
                        .iter()
                        .enumerate()
                        .map(|(round, members)| format!("    round {round}: {}", set(members))),
                );
            }
        }
    }
    answer.details.extend(lines.iter().map(|line| line.replace('\n', "\\n")));

    let named = |members: &Vec<usize>| {
        members.iter().map(|&state| names[state].as_str()).collect::<Value>()
    };
    let entry = |labelled: &Labelled| {
        json!({
            "formula": labelled.formula.excerpt(FORMULA_WIDTH),
            "rounds": labelled.rounds.iter().map(named).collect::<Value>(),
            "satisfying": named(&labelled.satisfying),
        })
    };
    answer.fields.insert("labelling".into(), labelling.subformulas.iter().map(entry).collect());
}
