//! A project file: many questions, each with its certificate and the verdicts that are expected.

mod file;
mod summary;

use std::path::PathBuf;

use certl_model::{Error, Input, Position, Question, suggestion};

pub use file::Project;
pub use summary::{Run, Summary};

use crate::arguments::QuestionArguments;
use crate::{Answer, Expected, Report};

/// One `[[check]]` of a project file. Its paths lead from the present folder.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// Its `name`, or else its model as the file writes it.
    pub name: String,
    /// The question.
    pub question: QuestionArguments,
    /// Where its certificate is kept.
    pub certificate: PathBuf,
    /// The options of the search, which mean nothing to the validator.
    pub search: Vec<String>,
    /// Where the entry starts, or its `search` if it has one.
    pub position: Position,
    expectations: Vec<Expectation>,
    project: Input,
}

#[derive(Clone, Debug)]
struct Expectation {
    property: String,
    expected: Expected,
    position: Position,
}

impl Entry {
    /// Reads the question. An expectation that names none of its properties is an error.
    pub fn load(&self, report: &mut Report) -> Result<Question, Error> {
        let question = self.question.load(report)?;
        report.audit.inputs.push(self.project.clone());
        let names = || question.properties().iter().map(|property| &property.name);
        for Expectation { property, position, .. } in &self.expectations {
            if !names().any(|name| name == property) {
                let hint = suggestion(property, names());
                return Err(error_at(
                    position,
                    format!("`{}` has no property `{property}`{hint}", self.name),
                ));
            }
        }
        Ok(question)
    }

    /// Notes in each answer what the project expects of it. What it does not name must hold.
    pub fn expect(&self, answers: &mut [Answer]) {
        for answer in answers {
            let named =
                self.expectations.iter().find(|expectation| expectation.property == answer.name);
            answer.expected = Some(named.map_or(Expected::Holds, |named| named.expected.clone()));
        }
    }

    /// A fault in this entry.
    pub fn error(&self, message: impl Into<String>) -> Error {
        error_at(&self.position, message.into())
    }
}

fn error_at(position: &Position, message: String) -> Error {
    let mut error = Error::in_file(&position.file, message);
    error.position = Some((position.line, position.column));
    error
}
