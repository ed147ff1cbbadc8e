//! The result for one property.

use std::fmt::{self, Display, Formatter};

use certl_logic::Formula;
use certl_model::{Kind, Position, Verdict};
use serde_json::{Map, Value};

/// The most characters of a formula that are printed.
pub(crate) const MAX_TEXT: usize = 10_000_000;

/// What a project expects of a property.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expected {
    /// That it holds, or has any value.
    #[default]
    Holds,
    /// That it fails.
    Fails,
    /// That it has this value.
    Value(certl_model::Value),
}

impl Display for Expected {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Expected::Holds => f.write_str("holds"),
            Expected::Fails => f.write_str("fails"),
            Expected::Value(value) => write!(f, "{value}"),
        }
    }
}

/// The result for one property.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// The property's name.
    pub name: String,
    /// Its logic.
    pub kind: Kind,
    /// Its formula.
    pub formula: String,
    /// Where the property is written, if that is in a file.
    pub position: Option<Position>,
    /// The verdict.
    pub verdict: Verdict,
    /// What a project expects of it.
    pub expected: Option<Expected>,
    /// The number that the property asks for.
    pub value: Option<certl_model::Value>,
    /// The condition of an examination that is broken, with its place or transition.
    pub breach: Option<String>,
    /// Whether it holds only because no initial state counts.
    pub vacuous: bool,
    /// Whether a strict report counts it as a failure although it holds.
    pub suspect: bool,
    /// The states that satisfy it, if they were asked for.
    pub satisfying: Option<Vec<String>>,
    /// Lines for people, below the verdict: a counterexample, for instance.
    pub details: Vec<String>,
    /// More fields for the JSON.
    pub fields: Map<String, Value>,
    /// The formula itself, for printing it in another notation.
    pub(crate) syntax: Option<Formula>,
    /// The Model Checking Contest's words for how it was found. None if it was only confirmed.
    pub techniques: Vec<&'static str>,
}

impl Answer {
    /// An answer that is just a verdict.
    pub fn new(name: &str, kind: Kind, formula: &str, verdict: Verdict) -> Answer {
        Answer {
            name: name.to_owned(),
            kind,
            formula: formula.to_owned(),
            verdict,
            position: None,
            expected: None,
            value: None,
            breach: None,
            vacuous: false,
            suspect: false,
            satisfying: None,
            details: Vec::new(),
            fields: Map::new(),
            syntax: None,
            techniques: Vec::new(),
        }
    }

    /// The same, for a formula that a report can print in its own notation.
    pub fn of_formula(name: &str, kind: Kind, formula: Formula, verdict: Verdict) -> Answer {
        let text = formula.excerpt(MAX_TEXT);
        Answer { syntax: Some(formula), ..Answer::new(name, kind, &text, verdict) }
    }

    /// `holds`, `fails` or `unknown`.
    pub fn word(&self) -> &'static str {
        match self.verdict {
            Verdict::Holds => "holds",
            Verdict::Fails => "fails",
            Verdict::Unknown(_) => "unknown",
        }
    }

    /// Whether it is settled as expected. Outside a project, a property is expected to hold.
    pub fn is_as_expected(&self) -> bool {
        match self.expected.as_ref().unwrap_or(&Expected::Holds) {
            Expected::Holds => self.verdict == Verdict::Holds,
            Expected::Fails => self.verdict == Verdict::Fails,
            Expected::Value(value) => self.value == Some(*value),
        }
    }

    /// The formula and all that is said of it, as lines.
    pub(crate) fn in_full(&self) -> String {
        let value = self.value.map(|value| format!("= {value}"));
        let lines =
            [&self.formula].into_iter().chain(&value).chain(&self.breach).chain(&self.details);
        lines.map(String::as_str).collect::<Vec<_>>().join("\n")
    }
}
