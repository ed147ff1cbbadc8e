//! What the formats for CI systems say of one question, and where in the user's files they say it.

use certl_model::{Position, Verdict};

use crate::{Answer, Expected, Failure, Report};

/// One question's part of an output.
pub(crate) struct Section<'a> {
    pub name: &'a str,
    /// The file that stands for whatever has no position of its own.
    pub model: String,
    pub outcome: Result<&'a Report, &'a Failure>,
}

/// Something that a reviewer should see.
pub(crate) struct Remark {
    pub topic: Topic,
    /// Whether it keeps the run from passing.
    pub is_error: bool,
    pub title: String,
    pub message: String,
    pub file: String,
    /// The line and the column.
    pub place: Option<(usize, usize)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Topic {
    Unexpected,
    Vacuous,
    Unknown,
    Warning,
    NoAnswer,
}

impl<'a> Section<'a> {
    pub fn of(report: &'a Report) -> Section<'a> {
        let name = report.audit.inputs.first().map_or(&report.audit.program, |input| &input.path);
        Section { name, model: name.clone(), outcome: Ok(report) }
    }

    pub fn remarks(&self) -> Vec<Remark> {
        let remark =
            |topic, is_error, title: String, message: String, position: &Option<Position>| Remark {
                topic,
                is_error,
                title,
                message,
                file: position.as_ref().map_or(&self.model, |position| &position.file).clone(),
                place: position.as_ref().map(|position| (position.line, position.column)),
            };
        let report = match self.outcome {
            Ok(report) => report,
            Err(Failure { message, position, .. }) => {
                return vec![remark(
                    Topic::NoAnswer,
                    true,
                    format!("{} has no verdicts", self.name),
                    message.clone(),
                    position,
                )];
            }
        };
        let mut remarks = Vec::new();
        for answer in &report.results {
            let topic = match answer.verdict {
                Verdict::Unknown(_) => Topic::Unknown,
                _ if !answer.is_as_expected() => Topic::Unexpected,
                _ if answer.suspect => Topic::Vacuous,
                _ => continue,
            };
            let is_error = topic == Topic::Unknown || report.is_failure(answer);
            let title = format!("{} {}", answer.name, statement(answer));
            remarks.push(remark(topic, is_error, title, answer.in_full(), &answer.position));
        }
        for warning in report.all_warnings() {
            remarks.push(remark(
                Topic::Warning,
                report.deny_warnings,
                format!("A warning about {}", self.name),
                warning,
                &None,
            ));
        }
        remarks
    }
}

/// The verdict as the rest of a sentence, with what is wrong about it.
pub(crate) fn statement(answer: &Answer) -> String {
    let found = match (&answer.verdict, answer.value) {
        (Verdict::Unknown(reason), _) => return format!("is unknown: {reason}"),
        (_, Some(value)) => format!("is {value}"),
        (Verdict::Holds, None) if answer.suspect => "holds vacuously".to_owned(),
        (_, None) => answer.word().to_owned(),
    };
    expectation(answer).map_or(found.clone(), |note| format!("{found}, {note}"))
}

/// What a project expects of an answer, if that is settled and need not just hold.
pub(crate) fn expectation(answer: &Answer) -> Option<String> {
    match answer.expected.as_ref()? {
        _ if matches!(answer.verdict, Verdict::Unknown(_)) => None,
        Expected::Holds => None,
        _ if answer.is_as_expected() => Some("as expected".to_owned()),
        Expected::Fails => Some("but is expected to fail".to_owned()),
        Expected::Value(value) => Some(format!("but is expected to be {value}")),
    }
}
