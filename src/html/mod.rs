//! `--report`: one self-contained page with verdicts and drawings.
//!
//! [`figure`] reads values, ranks and paths from validated proofs, for the states that [`graph`]
//! picks. [`svg`] lays those out, and [`page`] puts it all together.

mod figure;
mod graph;
mod page;
mod svg;

use std::path::Path;

use certl_certificate::Certificate;
use certl_checker::Options;
use certl_model::{Format, Model, Property, Question, Settings, Source};
use certl_report::{Failure, Report};
use certl_rewriter::laws::Distribution;
use certl_rewriter::{Settlement, Witness};

use crate::settlement::describe;
use figure::Figure;
use page::{Cell, Page};

/// The most properties that get a drawing.
const MAX_FIGURES: usize = 100;

/// Writes the page of `certl check`. Only a validated certificate is drawn.
pub fn save_check(
    path: &Path,
    report: &Report,
    (question, certificate): (&Question, &Certificate),
    options: &Options,
) -> Result<(), Failure> {
    let answers = &report.results;
    let settled = (0..answers.len()).filter(|&at| answers[at].word() != "unknown");
    let drawn: Vec<usize> = settled.filter(|_| report.validated).take(MAX_FIGURES).collect();
    let figures = figure::draw(question, certificate, &drawn, options)?;

    let mut page = Page::new(report.audit.inputs.first().map_or("certl", |model| &model.path));
    page.status(report);
    let rows = answers.iter().enumerate().map(|(at, answer)| {
        vec![Cell::Verdict(answer), Cell::Link(&answer.name, at), Cell::Code(&answer.formula)]
    });
    page.table(&["Verdict", "Property", "Formula"], rows);
    for (at, answer) in answers.iter().enumerate() {
        page.answer(at, answer);
        figures.get(&at).into_iter().for_each(|figure| page.figure(figure));
    }
    page.save(path, &report.audit.inputs)
}

/// Writes the page of `equiv`, `implies`, `valid` or `sat`.
pub fn save_settlement(
    path: &Path,
    report: &Report,
    settlement: &Settlement,
) -> Result<(), Failure> {
    let mut page = Page::new(&format!("certl {}", report.results[0].name));
    page.status(report);
    page.answer(0, &report.results[0]);
    for (at, witness) in settlement.witnesses.iter().enumerate() {
        draw_witness(&mut page, at + 1, settlement, witness)?;
    }
    page.save(path, &report.audit.inputs)
}

/// Writes the page of `laws --distributive`.
pub fn save_distributions(path: &Path, table: &[Distribution]) -> Result<(), Failure> {
    let mut page = Page::new("The distributive laws of CTL");
    page.paragraph(
        "Every relation is validated. Where a direction fails, the sign leads to a countermodel.",
    );
    let texts: Vec<[String; 2]> =
        table.iter().map(|row| [row.inside.to_string(), row.outside.to_string()]).collect();
    let rows = table.iter().zip(&texts).enumerate().map(|(at, (row, [inside, outside]))| {
        let sign = match &row.settlement.witnesses[..] {
            [] => Cell::Code(row.relation().symbol()),
            _ => Cell::Link(row.relation().symbol(), 2 * at),
        };
        vec![Cell::Code(inside), sign, Cell::Code(outside)]
    });
    page.table(&["Connective inside", "Relation", "Connective outside"], rows);
    for (at, row) in table.iter().enumerate() {
        for (direction, witness) in row.settlement.witnesses.iter().enumerate() {
            draw_witness(&mut page, 2 * at + direction, &row.settlement, witness)?;
        }
    }
    page.save(path, &[])
}

/// Checks a model of a formula as any other structure, and draws that.
fn draw_witness(
    page: &mut Page,
    section: usize,
    settlement: &Settlement,
    witness: &Witness,
) -> Result<(), Failure> {
    let model = Model::parse(&Source::new("model", witness.to_string()), Format::Kripke)?;
    let properties = witness.formulas().map(|(_, formula)| Property::new("", formula.clone()));
    let question = Question::new(model, properties.collect(), Settings::default())?;
    let options = Options::default().threads(1);
    let outcome = certl::check(&question, &options).map_err(figure::failure)?;
    let all: Vec<usize> = (0..question.properties().len()).collect();
    page.heading(section, describe(&settlement.conjecture, witness).trim_end_matches(':'));
    let figures = figure::draw(&question, &outcome.certificate, &all, &options)?;
    Figure::merged(figures.into_values()).iter().for_each(|figure| page.figure(figure));
    Ok(())
}
