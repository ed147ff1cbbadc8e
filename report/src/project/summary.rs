//! The one summary of a project's checks.

use certl_model::Verdict;
use serde_json::{Value, json};

use super::Entry;
use crate::section::Section;
use crate::text::one_line;
use crate::{Exit, Failure, Output, Report, github, json, junit, markdown, sarif, terminal, text};

/// What became of one check.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// The check.
    pub entry: Entry,
    /// Its answers, each with what is expected of it, or why there are none.
    pub outcome: Result<Report, Failure>,
    /// Whether the answers come from a stored certificate, with no search.
    pub is_reused: bool,
}

impl Run {
    /// A check with its outcome. An answer that is as expected needs no explanation, and loses it.
    pub fn new(entry: Entry, mut outcome: Result<Report, Failure>, is_reused: bool) -> Run {
        if let Ok(report) = &mut outcome {
            entry.expect(&mut report.results);
            let is_fine = |answer: &&mut crate::Answer| answer.is_as_expected() && !answer.suspect;
            report.results.iter_mut().filter(is_fine).for_each(|answer| answer.details.clear());
        }
        Run { entry, outcome, is_reused }
    }

    /// The exit code that this check alone would give.
    pub fn exit(&self) -> Exit {
        self.outcome.as_ref().map_or_else(|failure| failure.exit, Report::exit)
    }

    fn section(&self) -> Section<'_> {
        let model = self.entry.question.model.model.display().to_string();
        Section { name: &self.entry.name, model, outcome: self.outcome.as_ref() }
    }

    fn json(&self) -> Value {
        let mut object = json!({
            "name": self.entry.name,
            "model": self.section().model,
            "certificate": self.entry.certificate.display().to_string(),
            "reused": self.is_reused,
            "exit": self.exit() as u8,
        });
        match &self.outcome {
            Ok(report) => object["audit"] = report.audit.json(),
            Err(failure) => object["error"] = failure.message.as_str().into(),
        }
        object
    }
}

/// What became of a project's checks.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// The checks that were chosen, in the order of the file.
    pub runs: Vec<Run>,
}

impl Summary {
    /// The summary of these runs.
    pub fn new(runs: Vec<Run>) -> Summary {
        Summary { runs }
    }

    /// The gravest exit code of any check: bad input, a rejection, an unexpected verdict, an unknown one.
    pub fn exit(&self) -> Exit {
        let by_gravity = [Exit::BadInput, Exit::Rejected, Exit::Fails, Exit::Unknown];
        by_gravity
            .into_iter()
            .find(|&exit| self.runs.iter().any(|run| run.exit() == exit))
            .unwrap_or(Exit::Holds)
    }

    /// How many checks there were, and how they went, in a line.
    pub fn headline(&self) -> String {
        let answers = || {
            self.reports()
                .flat_map(|(_, report)| report.results.iter().map(move |answer| (report, answer)))
        };
        let unknown =
            answers().filter(|(_, answer)| matches!(answer.verdict, Verdict::Unknown(_))).count();
        let unexpected = answers().filter(|(report, answer)| report.is_failure(answer)).count();
        let counted = |count: usize, noun: &str| {
            format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
        };
        let mut line = format!(
            "{}: {} as expected",
            counted(self.runs.len(), "check"),
            counted(answers().count() - unexpected - unknown, "verdict")
        );
        let denied = self.reports().filter(|(_, report)| report.is_denied()).count();
        let broken = self.runs.len() - self.reports().count();
        for (count, words) in [
            (unexpected, "not"),
            (unknown, "unknown"),
            (denied, "with denied warnings"),
            (broken, "with an error"),
        ] {
            if count > 0 {
                line += &format!(", {count} {words}");
            }
        }
        let reused = self.runs.iter().filter(|run| run.is_reused).count();
        let validated = counted(self.reports().count(), "certificate");
        line + &format!("; {validated} validated, {reused} of them stored")
    }

    fn reports(&self) -> impl Iterator<Item = (&Run, &Report)> {
        self.runs.iter().filter_map(|run| Some((run, run.outcome.as_ref().ok()?)))
    }

    fn warnings(&self) -> Vec<String> {
        let of_run = |(run, report): (&Run, &Report)| {
            report
                .all_warnings()
                .iter()
                .map(|warning| format!("{}: {warning}", run.entry.name))
                .collect::<Vec<_>>()
        };
        self.reports().flat_map(of_run).collect()
    }

    fn sections(&self) -> Vec<Section<'_>> {
        self.runs.iter().map(Run::section).collect()
    }

    fn text(&self, colour: bool) -> String {
        let mut lines = String::new();
        for run in &self.runs {
            lines += &format!("{}\n", one_line(&run.entry.name));
            let body = match &run.outcome {
                Ok(report) => text::answers(&report.typeset(), colour),
                Err(failure) => format!("error: {}", terminal::harmless(&failure.message)),
            };
            lines.extend(body.lines().map(|line| format!("  {line}\n")));
        }
        lines + &self.headline() + "\n"
    }

    fn json(&self) -> String {
        let mut results = Vec::new();
        for (run, report) in self.reports() {
            for answer in &report.typeset().results {
                let mut result = json::result(answer);
                result["check"] = run.entry.name.as_str().into();
                results.push(result);
            }
        }
        let object = json!({
            "results": results,
            "validated": self.runs.iter().all(|run| run.outcome.as_ref().is_ok_and(|report| report.validated)),
            "warnings": self.warnings(),
            "checks": self.runs.iter().map(Run::json).collect::<Value>(),
        });
        format!("{object:#}\n")
    }

    /// The summary in a format, with no colour.
    pub fn render(&self, output: Output) -> String {
        match output {
            Output::Text => self.text(false),
            Output::Json => self.json(),
            Output::Junit => junit::render(&self.sections()),
            Output::Mcc => self.reports().map(|(_, report)| report.render(Output::Mcc)).collect(),
            Output::Github => github::annotations(&self.sections()) + &self.headline() + "\n",
            Output::Markdown => markdown::render(&self.sections(), &self.headline()),
            Output::Sarif => sarif::render(&self.sections()),
        }
    }

    /// Prints the warnings and the summary, and gives the exit code.
    pub fn print(&self, output: Output) -> Result<Exit, Failure> {
        if output == Output::Github {
            github::print(&self.render(output), &self.render(Output::Markdown))?;
            return Ok(self.exit());
        }
        self.warnings().iter().for_each(|warning| terminal::warn(warning));
        // What a program reads may go to a file, and a person should still learn of an error.
        for failure in self
            .runs
            .iter()
            .filter_map(|run| run.outcome.as_ref().err())
            .filter(|_| output != Output::Text)
        {
            failure.tell();
        }
        let is_coloured = output == Output::Text && terminal::has_colour();
        terminal::print(&if is_coloured { self.text(true) } else { self.render(output) })?;
        Ok(self.exit())
    }
}
