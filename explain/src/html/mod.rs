//! Self-contained pages with verdicts and drawings.

// `figure` reads values, ranks and paths from validated proofs, for the states that `graph` picks.
// `svg` lays those out, and `page` puts it all together.
mod comparison;
mod figure;
mod graph;
mod model;
mod net;
mod page;
mod project;
mod svg;
mod trace;

use certl_certificate::Certificate;
use certl_checker::Options;
use certl_model::{Format, Model, Property, Question, Settings, Source};
use certl_report::{Failure, Report};
use certl_rewriter::laws::Distribution;
use certl_rewriter::{Settlement, Witness};

use crate::labelling::Labelling;
use crate::output::settlement::describe;
use crate::recheck::prove;
use crate::trace::Trace;
pub use comparison::of_comparison;
use figure::Figure;
pub use model::of_model;
use page::{Cell, Page};
pub use project::of_project;

/// The most properties that get a drawing.
const MAX_FIGURES: usize = 100;

/// What a page shows of one property besides its proof.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Illustration<'a> {
    /// The counterexample or the witness.
    pub trace: Option<Trace>,
    /// The rounds to step through.
    pub labelling: Option<&'a Labelling>,
    /// Whether the page says nothing of this property.
    pub is_left_out: bool,
}

/// The page about a model's properties. Only a validated certificate is drawn; a small model is
/// checked again, within `options`, for the value of each subformula in each state.
pub fn of_check(
    report: &Report,
    question: &Question,
    certificate: &Certificate,
    illustrations: &[Illustration],
    options: &Options,
) -> Result<String, Failure> {
    let answers = &report.results;
    let is_shown = |&at: &usize| !illustrations.get(at).is_some_and(|one| one.is_left_out);
    let shown: Vec<usize> = (0..answers.len()).filter(is_shown).collect();
    let settled = shown.iter().copied().filter(|&at| answers[at].word() != "unknown");
    let drawn: Vec<usize> = settled.filter(|_| report.validated).take(MAX_FIGURES).collect();
    let figures = figure::draw(question, certificate, &drawn, options)?;

    let mut page = Page::new(report.audit.inputs.first().map_or("certl", |model| &model.path));
    page.status(report);
    let rows = shown.iter().map(|&at| {
        let answer = &answers[at];
        vec![Cell::Verdict(answer), Cell::Link(&answer.name, at), Cell::Code(&answer.formula)]
    });
    page.table(&["Verdict", "Property", "Formula"], rows);
    for &at in &shown {
        page.answer(at, &answers[at]);
        let illustration = illustrations.get(at).filter(|_| drawn.contains(&at));
        // A graph's path is plain to see in its drawing.
        match (question.model(), illustration.and_then(|illustration| illustration.trace.as_ref()))
        {
            (Model::Kripke(_), _) | (_, None) => {}
            (Model::Net(net), Some(trace)) => {
                page.markup(&trace::markup(trace, Some(net), &format!("trace-{at}")))
            }
            (_, Some(trace)) => page.markup(&trace::markup(trace, None, "")),
        }
        let Some(figure) = figures.get(&at) else { continue };
        page.figure("Subformula", figure);
        let labelling = illustration.and_then(|illustration| illustration.labelling);
        if let Some(rounds) = labelling.and_then(|labelling| figure.in_rounds(labelling)) {
            page.figure("Labelling, step by step", &rounds);
        }
    }
    Ok(page.finish(&report.audit.inputs))
}

/// The page about `equiv`, `implies`, `valid` or `sat`.
pub fn of_settlement(report: &Report, settlement: &Settlement) -> Result<String, Failure> {
    let mut page = Page::new(&format!("certl {}", settlement.answer().name));
    page.status(report);
    report.results.iter().take(1).for_each(|answer| page.answer(0, answer));
    for (at, witness) in settlement.witnesses.iter().enumerate() {
        draw_witness(&mut page, at + 1, settlement, witness)?;
    }
    Ok(page.finish(&report.audit.inputs))
}

/// The page about the distributive laws.
pub fn of_distributions(table: &[Distribution]) -> Result<String, Failure> {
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
    Ok(page.finish(&[]))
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
    let certificate = prove(&question, &options)?.certificate;
    let all: Vec<usize> = (0..question.properties().len()).collect();
    page.heading(section, describe(&settlement.conjecture, witness).trim_end_matches(':'));
    let figures = figure::draw(&question, &certificate, &all, &options)?;
    Figure::merged(figures.into_values())
        .iter()
        .for_each(|figure| page.figure("Subformula", figure));
    Ok(())
}
