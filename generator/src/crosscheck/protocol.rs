//! The protocol of `--command`, which the Python adapters speak too.

use std::path::Path;

use certl_logic::{Formula, FormulaId, Node};
use serde_json::{Value, json};

use super::answer::Answer;
use crate::files::VERSION;
use crate::{Error, Format, Operator, Query};

/// The placeholders that stand for a file with one case.
pub(super) const FILES: [(&str, Format); 8] = [
    ("{kripke}", Format::Kripke),
    ("{json}", Format::Json),
    ("{smv}", Format::Smv),
    ("{pnml}", Format::Pnml),
    ("{xml}", Format::Xml),
    ("{tra}", Format::Tra),
    ("{lab}", Format::Lab),
    ("{spec}", Format::Spec),
];

/// Writes a scratch file. Nobody reads one that is cut short, so it need not be atomic.
pub(super) fn write(folder: &Path, name: &str, text: &str) -> Result<(), Error> {
    let path = folder.join(name);
    std::fs::write(&path, text).map_err(Error::at(&path))
}

/// Writes a query as `ID.EXTENSION`, and gives that name.
pub(super) fn write_query(
    folder: &Path,
    id: usize,
    query: &Query,
    format: Format,
) -> Result<String, Error> {
    let name = format!("{id}.{}", format.extension());
    write(folder, &name, &query.text(format).map_err(Error::at(Path::new(&name)))?)?;
    Ok(name)
}

/// Writes `batch.json`, and gives that name.
pub(super) fn write_batch(folder: &Path, queries: &[&Query]) -> Result<&'static str, Error> {
    let case = |(id, query): (usize, &&Query)| {
        let (structure, states) = (&query.structure, &query.structure.states);
        let names = |labels: &[usize]| -> Value {
            labels.iter().map(|&atom| structure.atoms[atom].as_str()).collect()
        };
        json!({
            "id": id,
            "atoms": structure.atoms,
            "initial": (0..states.len()).filter(|&state| states[state].initial).collect::<Value>(),
            "labels": states.iter().map(|state| names(&state.labels)).collect::<Value>(),
            "successors": states.iter().map(|state| state.successors.clone()).collect::<Value>(),
            "fair": structure.fairness.iter().map(|constraint| tree(constraint, constraint.root())).collect::<Value>(),
            "deadlocks": query.deadlocks.name(),
            "formula": query.formula.to_string(),
            "tree": tree(&query.formula, query.formula.root()),
        })
    };
    let batch = json!({"version": VERSION, "cases": queries.iter().enumerate().map(case).collect::<Value>()});
    write(folder, "batch.json", &format!("{batch}\n")).map(|()| "batch.json")
}

/// `["AU", ["atom", "p"], ["true"]]`, so that a tool needs no parser.
fn tree(formula: &Formula, id: FormulaId) -> Value {
    match formula.node(id) {
        Node::Constant(value) => json!([value.to_string()]),
        Node::Atom(atom) => json!(["atom", atom.text()]),
        node => {
            let operator = Operator::of(node).map(|op| Value::from(op.to_string()));
            operator.into_iter().chain(node.operands().map(|a| tree(formula, a))).collect()
        }
    }
}

/// The answers in lines of the form `ID ANSWER`. With `is_whole` unset, the tool may have been
/// stopped within its last line.
pub(super) fn read_batch(output: &str, queries: &[&Query], is_whole: bool) -> Vec<Option<Answer>> {
    let mut answers = vec![None; queries.len()];
    for line in output.split_inclusive('\n').filter(|line| is_whole || line.ends_with('\n')) {
        if let Some((id, text)) = line.trim().split_once(char::is_whitespace)
            && let Ok(id) = id.parse::<usize>()
            && let Some(answer) =
                queries.get(id).and_then(|query| Answer::read(text, query.structure.states.len()))
        {
            answers[id] = Some(answer);
        }
    }
    answers
}
