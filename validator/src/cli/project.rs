//! `certl-validate project`: confirms each check of a project file from its stored certificate.

use certl_report::arguments::ProjectArguments;
use certl_report::project::{Entry, Run, Summary};
use certl_report::{Failure, Report};

use super::answer_check;
use crate::limits::Limits;

/// A fault in one check is part of the summary, and keeps no other from being confirmed.
pub(super) fn confirm(
    arguments: &ProjectArguments,
    program: &str,
    limits: &Limits,
) -> Result<Summary, Failure> {
    let answer = |entry: &Entry| {
        let mut report = Report::new(program);
        let question = entry.load(&mut report)?;
        answer_check(&question, &entry.certificate, limits, &mut report)?;
        Ok(report)
    };
    let run = |entry: Entry| {
        let outcome = answer(&entry);
        let is_stored = outcome.is_ok();
        Run::new(entry, outcome, is_stored)
    };
    Ok(Summary::new(arguments.load()?.into_iter().map(run).collect()))
}
