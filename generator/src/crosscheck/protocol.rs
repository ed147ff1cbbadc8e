//! The protocol of `--command`, which the Python adapters speak too.

use std::path::Path;

use certl_logic::{Formula, FormulaId, Node};
use serde_json::{Value, json};

use super::answer::Answer;
use crate::files::VERSION;
use crate::files::create_folder;
use crate::{Case, Error, Format, Operator, Query};

/// The placeholders that stand for a file or a folder with one case's model.
pub(super) const FILES: [&str; 10] = [
    "{kripke}",
    "{json}",
    "{smv}",
    "{pnml}",
    "{xml}",
    "{tra}",
    "{lab}",
    "{spec}",
    "{bnet}",
    "{contest}",
];

/// The placeholders that stand for a word about one case.
pub(super) const WORDS: [&str; 3] = ["{deadlocks}", "{examination}", "{formula}"];

/// What a placeholder stands for.
pub(super) enum Input {
    Word(String),
    /// A file's extension and its text.
    File(&'static str, String),
    /// The names and texts of a folder's files.
    Folder(Vec<(String, String)>),
}

impl Input {
    /// What a placeholder stands for in a case, or else what the tool would have to have.
    pub fn of(placeholder: &'static str, case: &Case) -> Result<Input, String> {
        let name = placeholder.trim_matches(['{', '}']);
        let text = |placeholder| match Input::of(placeholder, case)? {
            Input::Word(text) | Input::File(_, text) => Ok::<_, String>(text),
            Input::Folder(_) => unreachable!("a folder holds only files"),
        };
        Ok(match (name, case) {
            ("deadlocks", _) => Input::Word(case.deadlocks().to_string()),
            ("formula", Case::Net(query)) => Input::Word(query.formula_text()),
            ("formula", _) if let Some(formula) = case.formula() => {
                Input::Word(formula.to_string())
            }
            ("pnml", Case::Net(query)) => Input::File(name, query.pnml()),
            ("xml", Case::Net(query)) => {
                Input::File(name, query.xml().map_err(|error| error.to_string())?)
            }
            ("examination", Case::Net(query)) => Input::Word(query.examination()),
            ("examination", _) if let Some(formula) = case.formula() => Input::Word(
                if formula.is_ctl() { "CTLCardinality" } else { "LTLCardinality" }.into(),
            ),
            ("contest", _) => Input::Folder(vec![
                ("model.pnml".into(), text("{pnml}")?),
                (text("{examination}")? + ".xml", text("{xml}")?),
                ("iscolored".into(), "FALSE\n".into()),
            ]),
            ("bnet", Case::Network(query)) => Input::File(name, query.bnet()),
            _ if let (Some(query), Some(format)) =
                (case.query(), Format::of(&Path::new("case").with_extension(name))) =>
            {
                Input::File(name, query.text(format).map_err(|error| error.to_string())?)
            }
            _ => return Err(format!("{} with {placeholder}", kind(case))),
        })
    }

    /// Writes what there is to write for case `id`, and gives the word or the path.
    pub fn write(self, folder: &Path, id: usize) -> Result<String, Error> {
        let path = match self {
            Input::Word(word) => return Ok(word),
            Input::File(extension, text) => {
                let name = format!("{id}.{extension}");
                write(folder, &name, &text)?;
                folder.join(name)
            }
            Input::Folder(files) => {
                let folder = folder.join(id.to_string());
                create_folder(&folder)?;
                files.iter().try_for_each(|(name, text)| write(&folder, name, text))?;
                folder
            }
        };
        Ok(path.to_string_lossy().into_owned())
    }
}

/// The kind of a case, as something that a tool may lack.
pub(super) fn kind(case: &Case) -> &'static str {
    match case {
        Case::Query(_) => "graphs",
        Case::Program(_) => "SMV programs",
        Case::Net(_) => "nets",
        Case::Network(_) => "Boolean networks",
        Case::Formula(_) => "formulas alone",
    }
}

/// Writes a scratch file. Nobody reads one that is cut short, so it need not be atomic.
pub(super) fn write(folder: &Path, name: &str, text: &str) -> Result<(), Error> {
    let path = folder.join(name);
    std::fs::write(&path, text).map_err(Error::at(&path))
}

/// Writes the file that a placeholder stands for in case `id`, and gives its path.
pub(super) fn write_input(
    folder: &Path,
    id: usize,
    placeholder: &'static str,
    case: &Case,
) -> Result<String, Error> {
    Input::of(placeholder, case).map_err(|why| Error::in_file(folder, why))?.write(folder, id)
}

/// Writes `batch.json` with the files that it names, and gives that name.
pub(super) fn write_batch(folder: &Path, cases: &[&Case]) -> Result<&'static str, Error> {
    let mut entries = Vec::new();
    for (id, &case) in cases.iter().enumerate() {
        let mut entry = entry(case);
        entry["id"] = id.into();
        let files: &[&str] = match case {
            Case::Net(_) => &["{pnml}", "{xml}"],
            Case::Network(_) => &["{bnet}"],
            _ => &[],
        };
        for placeholder in files {
            write_input(folder, id, placeholder, case)?;
            let extension = placeholder.trim_matches(['{', '}']);
            entry[extension] = format!("{id}.{extension}").into();
        }
        entries.push(entry.to_string());
    }
    let batch = format!("{{\"version\":{VERSION},\"cases\":[{}]}}\n", entries.join(","));
    write(folder, "batch.json", &batch).map(|()| "batch.json")
}

impl Case {
    /// The case as the JSON object that a batch has for it, without its `id` and its files.
    pub fn json(&self) -> String {
        entry(self).to_string()
    }
}

fn entry(case: &Case) -> Value {
    let mut entry = json!({"deadlocks": case.deadlocks().name()});
    if let Some(query) = case.query() {
        add_structure(&mut entry, &query);
    }
    if let Some(formula) = case.formula() {
        entry["formula"] = formula.to_string().into();
        entry["tree"] = tree(formula, formula.root());
    }
    match case {
        Case::Net(query) => {
            entry["examination"] = query.examination().into();
            entry["formula"] = query.formula_text().into();
        }
        Case::Formula(query) => entry["task"] = json!(query.task),
        _ => {}
    }
    entry
}

fn add_structure(entry: &mut Value, Query { structure, .. }: &Query) {
    let states = &structure.states;
    let names = |labels: &[usize]| -> Value {
        labels.iter().map(|&atom| structure.atoms[atom].as_str()).collect()
    };
    entry["atoms"] = json!(structure.atoms);
    entry["initial"] = (0..states.len()).filter(|&state| states[state].initial).collect();
    entry["labels"] = states.iter().map(|state| names(&state.labels)).collect();
    entry["successors"] = states.iter().map(|state| state.successors.clone()).collect();
    entry["fair"] = structure.fairness.iter().map(|fair| tree(fair, fair.root())).collect();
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
pub(super) fn read_batch(output: &str, cases: &[&Case], is_whole: bool) -> Vec<Option<Answer>> {
    let mut answers = vec![None; cases.len()];
    for line in output.split_inclusive('\n').filter(|line| is_whole || line.ends_with('\n')) {
        if let Some((id, text)) = line.trim().split_once(char::is_whitespace)
            && let Ok(id) = id.parse::<usize>()
            && let Some(answer) = cases.get(id).and_then(|case| Answer::read(text, case))
        {
            answers[id] = Some(answer);
        }
    }
    answers
}
