//! The page about a project: every verdict, and a trace for each that is not as expected.

use certl_model::Input;
use certl_report::escape_xml;
use certl_report::project::Summary;

use super::page::{Cell, Page};
use super::trace;
use crate::trace::Trace;

/// The page about a project's checks. `traces` has, for each check, the trace of each property.
pub fn of_project(summary: &Summary, traces: &[Vec<Option<Trace>>]) -> String {
    let mut page = Page::new("certl project");
    page.paragraph(&format!("{}.", summary.headline()));
    let rows = summary
        .runs
        .iter()
        .enumerate()
        .map(|(at, run)| vec![Cell::Exit(run.exit()), Cell::Link(&run.entry.name, at)]);
    page.table(&["Outcome", "Check"], rows);

    let mut inputs: Vec<Input> = Vec::new();
    let mut section = summary.runs.len();
    for (at, run) in summary.runs.iter().enumerate() {
        page.markup(&format!("<h2 id=\"section-{at}\">{}</h2>\n", escape_xml(&run.entry.name)));
        let report = match &run.outcome {
            Ok(report) => report,
            Err(failure) => {
                page.markup(&format!("<pre>{}</pre>\n", escape_xml(&failure.message)));
                continue;
            }
        };
        for input in &report.audit.inputs {
            inputs.extend((!inputs.contains(input)).then(|| input.clone()));
        }
        page.status(report);
        let expectations: Vec<String> = report
            .results
            .iter()
            .map(|answer| answer.expected.clone().unwrap_or_default().to_string())
            .collect();
        let rows = report.results.iter().zip(&expectations).map(|(answer, expected)| {
            vec![
                Cell::Verdict(answer),
                Cell::Code(expected),
                Cell::Code(&answer.name),
                Cell::Code(&answer.formula),
            ]
        });
        page.table(&["Verdict", "Expected", "Property", "Formula"], rows);
        for (index, answer) in report
            .results
            .iter()
            .enumerate()
            .filter(|(_, answer)| !answer.is_as_expected() || answer.suspect)
        {
            page.answer(section, answer);
            section += 1;
            if let Some(Some(trace)) = traces.get(at).and_then(|traces| traces.get(index)) {
                page.markup(&trace::markup(trace, None, ""));
            }
        }
    }
    page.finish(&inputs)
}
