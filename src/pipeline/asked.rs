//! A question, with the record of where it came from.

use certl_model::comparison::{Comparison, Viewpoint};
use certl_model::{Conjecture, Error, Question};
use certl_report::Report;
use certl_report::arguments::{
    ComparisonArguments, ModelArguments, Posed, QuestionArguments, load_comparison,
};

/// The name of this program in audit records.
pub(super) const PROGRAM: &str = "certl";

/// A [`Question`], a [`Conjecture`] or a [`Comparison`], with a report that has no answers yet: the files that were
/// read, the options, and the warnings of the readers. A question built in memory converts into one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Asked<Q = Question> {
    /// What is asked.
    pub question: Q,
    /// Where it came from.
    pub report: Report,
}

impl Asked<Question> {
    /// Reads the files that a command line names.
    pub fn load(arguments: &QuestionArguments) -> Result<Self, Error> {
        let mut report = Report::new(PROGRAM);
        Ok(Asked { question: arguments.load(&mut report)?, report })
    }
}

impl Asked<Conjecture> {
    /// Reads the formulas of a command line, and gives back its other options.
    pub fn pose<Options: clap::Args>(posed: Posed<Options>) -> Result<(Self, Options), Error> {
        let mut report = Report::new(PROGRAM);
        let (question, options) = posed.read(&mut report)?;
        Ok((Asked { question, report }, options))
    }
}

impl Asked<Comparison> {
    /// Reads the two models that a command line names.
    pub fn list(arguments: &ComparisonArguments) -> Result<Self, Error> {
        let mut report = Report::new(PROGRAM);
        Ok(Asked { question: arguments.load(&mut report)?, report })
    }

    /// Reads two models, each with options of its own.
    pub fn pair(models: [&ModelArguments; 2], viewpoint: &Viewpoint) -> Result<Self, Error> {
        let mut report = Report::new(PROGRAM);
        Ok(Asked { question: load_comparison(models, viewpoint, &mut report)?, report })
    }
}

impl From<Comparison> for Asked<Comparison> {
    fn from(question: Comparison) -> Self {
        Asked { question, report: Report::new(PROGRAM) }
    }
}

impl From<Question> for Asked<Question> {
    fn from(question: Question) -> Self {
        let mut report = Report::new(PROGRAM);
        report.audit.note("deadlocks", question.deadlocks().name());
        report.audit.note("all_states", question.all_states());
        Asked { question, report }
    }
}

impl From<Conjecture> for Asked<Conjecture> {
    fn from(question: Conjecture) -> Self {
        Asked { question, report: Report::new(PROGRAM) }
    }
}
