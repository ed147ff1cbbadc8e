//! The answers of one run.

use std::borrow::Cow;
use std::process::ExitCode;
use std::str::FromStr;

use certl_logic::{Formula, Notation};
use certl_model::{Deadlocks, Findings, Kind, Position, Question, Settled, Verdict};
use serde_json::{Map, Value};

use crate::{Audit, Failure, json, junit, terminal, text, warnings};

/// The most characters of a formula that are printed.
const MAX_TEXT: usize = 10_000_000;

/// The exit codes of both binaries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// All properties hold.
    Holds = 0,
    /// One fails.
    Fails = 1,
    /// The input or the usage is bad.
    BadInput = 2,
    /// None fails, but one is unknown.
    Unknown = 3,
    /// A certificate is rejected.
    Rejected = 4,
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> ExitCode {
        ExitCode::from(exit as u8)
    }
}

/// A format of reports.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Output {
    /// For people.
    #[default]
    Text,
    /// One JSON object.
    Json,
    /// JUnit XML, for CI systems.
    Junit,
    /// The result lines of the Model Checking Contest.
    Mcc,
}

impl FromStr for Output {
    type Err = String;

    fn from_str(name: &str) -> Result<Output, String> {
        match name {
            "text" => Ok(Output::Text),
            "json" => Ok(Output::Json),
            "junit" => Ok(Output::Junit),
            "mcc" => Ok(Output::Mcc),
            _ => Err("the formats are text, json, junit and mcc".to_owned()),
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
    syntax: Option<Formula>,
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
}

/// The answers of one run.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// An answer for each property, in order.
    pub results: Vec<Answer>,
    /// What the user should know besides.
    pub warnings: Vec<String>,
    /// Whether the validator has confirmed the verdicts.
    pub validated: bool,
    /// Whether a suspect answer counts as a failure.
    pub strict: bool,
    /// Whether a warning makes the run fail where it would pass.
    pub deny_warnings: bool,
    /// How the answers' formulas are printed.
    pub notation: Notation,
    /// What the verdicts are about, and how they came to be.
    pub audit: Audit,
}

impl Report {
    /// A report by this program, with no answers yet.
    pub fn new(program: &str) -> Report {
        Report {
            results: Vec::new(),
            warnings: Vec::new(),
            validated: false,
            strict: false,
            deny_warnings: false,
            notation: Notation::Plain,
            audit: Audit::new(program),
        }
    }

    /// Adds the answer for each of a question's properties, and the warnings that go with them.
    pub fn answer(&mut self, question: &Question, findings: &Findings) {
        self.answer_with_path(question, findings, "");
    }

    /// As [`Report::answer`]. If `prune` hides a deadlock, `path` says how it is reached.
    pub fn answer_with_path(&mut self, question: &Question, findings: &Findings, path: &str) {
        for (index, property) in question.properties().iter().enumerate() {
            let verdict = findings.verdict(question, index);
            let is_settled = !matches!(verdict, Verdict::Unknown(_));
            let vacuous = verdict == Verdict::Holds && findings.is_vacuous(question, index);
            let satisfying = findings.satisfying(question, index).filter(|_| is_settled);
            let (value, breach) = match findings.settled(index).filter(|_| is_settled) {
                Some(&Settled::Value(value)) => (Some(value), None),
                Some(Settled::Breach(breach)) => (None, Some(breach.clone())),
                _ => (None, None),
            };
            self.results.push(Answer {
                position: property.position.clone(),
                value,
                breach,
                vacuous,
                syntax: property.formula.clone().ok().filter(|_| self.notation != Notation::Plain),
                suspect: vacuous,
                satisfying: satisfying.map(<[_]>::to_vec),
                ..Answer::new(&property.name, property.kind, &property.text, verdict)
            });
        }
        self.warnings.extend_from_slice(question.warnings());
        self.warnings.extend(warnings::of_initial_states(question, findings, &self.results));
        self.warnings.extend(warnings::of_deadlocks(question, findings, path));
        self.deny_warnings |= question.denies_warnings();
    }

    /// The warnings, after those about how the files were decoded.
    pub fn all_warnings(&self) -> Vec<String> {
        let guess = |input: &certl_model::Input| {
            let (path, line) = (&input.path, input.legacy_line?);
            Some(format!(
                "{path}:{line}: not UTF-8, so read as Windows-1252; if names look wrong, save it as UTF-8"
            ))
        };
        self.audit.inputs.iter().filter_map(guess).chain(self.warnings.iter().cloned()).collect()
    }

    /// Whether an answer makes the run fail.
    pub(crate) fn is_failure(&self, answer: &Answer) -> bool {
        answer.verdict == Verdict::Fails || (self.strict && answer.suspect)
    }

    /// Whether the run fails for its warnings alone.
    pub fn is_denied(&self) -> bool {
        let passes = |answer: &Answer| answer.verdict == Verdict::Holds && !self.is_failure(answer);
        self.deny_warnings && self.results.iter().all(passes) && !self.all_warnings().is_empty()
    }

    /// The exit code that goes with the answers.
    pub fn exit(&self) -> Exit {
        if self.is_denied() || self.results.iter().any(|answer| self.is_failure(answer)) {
            Exit::Fails
        } else if self.results.iter().all(|answer| answer.verdict == Verdict::Holds) {
            Exit::Holds
        } else {
            Exit::Unknown
        }
    }

    /// The report with the answers' formulas in its notation.
    fn typeset(&self) -> Cow<'_, Report> {
        let mut report = Cow::Borrowed(self);
        if self.notation != Notation::Plain {
            for answer in &mut report.to_mut().results {
                if let Some(formula) = &answer.syntax {
                    answer.formula = formula.excerpt_in(self.notation, MAX_TEXT);
                }
            }
        }
        report
    }

    /// The report in a format, with no colour.
    pub fn render(&self, output: Output) -> String {
        let report = self.typeset();
        match output {
            Output::Text => text::render(&report, false),
            Output::Json => json::render(&report),
            Output::Junit => junit::render(&report),
            Output::Mcc => text::render_contest(&report),
        }
    }

    /// Prints the warnings and the report, and gives the exit code.
    pub fn print(&self, output: Output) -> Result<Exit, Failure> {
        self.all_warnings().iter().for_each(|warning| terminal::warn(warning));
        let is_coloured = output == Output::Text && terminal::has_colour();
        terminal::print(&if is_coloured {
            text::render(&self.typeset(), true)
        } else {
            self.render(output)
        })?;
        Ok(self.exit())
    }
}

/// Under `--deadlocks refuse`, a proved deadlock is an error. `path` says how it is reached.
pub fn refuse_deadlock(
    question: &Question,
    findings: &Findings,
    path: &str,
) -> Result<(), Failure> {
    if question.deadlock_free().is_some_and(|goal| findings.holds(goal) == Some(false)) {
        let choices = Deadlocks::CHOICES;
        return Err(Failure::bad_input(format!(
            "deadlock: a reachable state has no successor{path}\n{choices}"
        )));
    }
    Ok(())
}
