//! The answers of one run.

use std::borrow::Cow;

use certl_logic::Notation;
use certl_model::{Deadlocks, Findings, Question, Settled, Verdict};

use crate::answer::{Answer, MAX_TEXT};
use crate::section::Section;
use crate::{
    Audit, Exit, Failure, Output, github, json, junit, markdown, sarif, terminal, text, warnings,
};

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
        let is_settled = !matches!(answer.verdict, Verdict::Unknown(_));
        (is_settled && !answer.is_as_expected()) || (self.strict && answer.suspect)
    }

    /// Whether the run fails for its warnings alone.
    pub fn is_denied(&self) -> bool {
        let passes = |answer: &Answer| answer.is_as_expected() && !self.is_failure(answer);
        self.deny_warnings && self.results.iter().all(passes) && !self.all_warnings().is_empty()
    }

    /// The exit code that goes with the answers.
    pub fn exit(&self) -> Exit {
        if self.is_denied() || self.results.iter().any(|answer| self.is_failure(answer)) {
            Exit::Fails
        } else if self.results.iter().all(Answer::is_as_expected) {
            Exit::Holds
        } else {
            Exit::Unknown
        }
    }

    /// The report with the answers' formulas in its notation.
    pub(crate) fn typeset(&self) -> Cow<'_, Report> {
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
        let sections = [Section::of(&report)];
        match output {
            Output::Text => text::render(&report, false),
            Output::Json => json::render(&report),
            Output::Junit => junit::render(&sections),
            Output::Github => github::annotations(&sections) + &text::summary(&report),
            Output::Markdown => markdown::render(&sections, text::summary(&report).trim_end()),
            Output::Sarif => sarif::render(&sections),
            Output::Mcc => text::render_contest(&report),
        }
    }

    /// Prints the warnings and the report, and gives the exit code.
    pub fn print(&self, output: Output) -> Result<Exit, Failure> {
        if output == Output::Github {
            github::print(&self.render(output), &self.render(Output::Markdown))?;
            return Ok(self.exit());
        }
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
