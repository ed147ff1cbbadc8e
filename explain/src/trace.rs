//! A path in the model's own terms: named variables, and their values step by step.

use std::collections::HashMap;
use std::fmt::{self, Display, Formatter};

use certl_model::{Error, Kripke, Model, Question, StateId};

use crate::paths::{End, Path};
use crate::words::Words;

/// The value of a variable, a place or an atom.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Value {
    /// True or false.
    Boolean(bool),
    /// A number, such as a place's tokens, or a word.
    Integer(i128),
    /// Anything else, as the model writes it: a constant, or the name of a graph's state.
    Symbol(String),
}

impl Value {
    fn read(text: String) -> Value {
        match text.as_str() {
            "TRUE" => Value::Boolean(true),
            "FALSE" => Value::Boolean(false),
            _ => {
                // A word is written as `0ud8_200` or `-0sd8_3`.
                let digits = text.trim_start_matches('-');
                let word = digits.strip_prefix("0ud").or(digits.strip_prefix("0sd"));
                let magnitude = word.map_or(Some(digits), |word| Some(word.split_once('_')?.1));
                match magnitude.and_then(|digits| digits.parse::<i128>().ok()) {
                    Some(number) => Value::Integer(if digits == text { number } else { -number }),
                    None => Value::Symbol(text),
                }
            }
        }
    }
}

impl Display for Value {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Value::Boolean(value) => f.write_str(if *value { "TRUE" } else { "FALSE" }),
            Value::Integer(value) => write!(f, "{value}"),
            Value::Symbol(name) => f.write_str(name),
        }
    }
}

/// One position of a trace.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// The transition or process that led here, if the model has a name for it.
    pub step: Option<String>,
    /// The variables that have a new value, by their number. At the first position, all have.
    pub changes: Vec<(usize, Value)>,
}

/// A path, with names.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trace {
    /// A program's variables, a net's places, or for a graph `state` and then its atoms.
    pub variables: Vec<String>,
    /// The initial state, and the state after each step.
    pub positions: Vec<Position>,
    /// How the path goes on.
    pub end: End,
}

impl Trace {
    /// Names the states and steps of a path of the question's model.
    pub fn new(question: &Question, path: &Path) -> Result<Trace, Error> {
        if let Model::Kripke(kripke) = question.model() {
            return Ok(Trace::in_graph(kripke, path));
        }
        let words = Words { question, semantics: &*question.semantics()? };
        let first = words.values(&path.start);
        let variables: Vec<String> = first.iter().map(|(name, _)| name.clone()).collect();
        let numbers: HashMap<&str, usize> = variables.iter().map(String::as_str).zip(0..).collect();
        let numbered = |values: Vec<(String, String)>| {
            let entry = |(name, value): (String, String)| {
                Some((*numbers.get(name.as_str())?, Value::read(value)))
            };
            values.into_iter().filter_map(entry).collect()
        };
        let mut positions = vec![Position { step: None, changes: numbered(first) }];
        for (before, hop) in path.hops.iter().enumerate() {
            let changes = words.changes(path.state(before), &hop.state).unwrap_or_default();
            positions.push(Position { step: words.step(hop.label), changes: numbered(changes) });
        }
        Ok(Trace { variables, positions, end: path.end })
    }

    fn in_graph(kripke: &Kripke, path: &Path) -> Trace {
        let mut name = "state".to_owned();
        while kripke.atoms().contains(&name) {
            name.push('_');
        }
        let mut before = Vec::new();
        let position = |at: usize| {
            let state = StateId(path.state(at)[0]);
            let mut values = vec![Value::Boolean(false); 1 + kripke.atoms().len()];
            values[0] = Value::Symbol(kripke.name(state).into_owned());
            for &atom in kripke.labels(state) {
                values[1 + atom as usize] = Value::Boolean(true);
            }
            let is_new = |(variable, value): &(usize, Value)| before.get(*variable) != Some(value);
            let changes = values.iter().cloned().enumerate().filter(is_new).collect();
            before = values;
            Position { step: None, changes }
        };
        Trace {
            positions: (0..=path.hops.len()).map(position).collect(),
            variables: [name].into_iter().chain(kripke.atoms().iter().cloned()).collect(),
            end: path.end,
        }
    }

    /// For each position, the value of each variable.
    pub fn states(&self) -> impl Iterator<Item = Vec<Value>> {
        let mut values = vec![Value::Boolean(false); self.variables.len()];
        self.positions.iter().map(move |position| {
            for (variable, value) in &position.changes {
                values[*variable] = value.clone();
            }
            values.clone()
        })
    }
}
