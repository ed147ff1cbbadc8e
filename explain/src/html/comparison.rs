//! The page about two models: side by side, with their classes or the place where they part.

use certl_certificate::Certificate;
use certl_certificate::comparison::{ComparisonCertificate as Proof, Difference, Inclusion};
use certl_checker::Options;
use certl_model::comparison::{Comparison, Side, Vertex};
use certl_report::{Failure, Report, escape_xml};

use super::figure;
use super::graph::{Caption, Graph};
use super::page::Page;
use super::svg::Layout;

const SIDES: [Side; 2] = [Side::Left, Side::Right];

/// The style sheet has so many colours for classes.
const COLOURS: usize = 8;

/// The page about a comparison. The certificate must have been validated.
pub fn of_comparison(
    report: &Report,
    comparison: &Comparison,
    certificate: &Certificate,
    options: &Options,
) -> Result<String, Failure> {
    let mut page = Page::new(&format!("certl compare: {}", comparison.observed().relation));
    page.status(report);
    report.results.iter().take(1).for_each(|answer| page.answer(0, answer));
    if let Certificate::Comparison(proof) = certificate {
        match &**proof {
            Proof::Difference(difference) => parting(&mut page, comparison, difference, options)?,
            related => classes(&mut page, comparison, related)?,
        }
    }
    Ok(page.finish(&report.audit.inputs))
}

/// Each model with the values of the distinguishing formula, and the path that shows its verdict.
fn parting(
    page: &mut Page,
    comparison: &Comparison,
    difference: &Difference,
    options: &Options,
) -> Result<(), Failure> {
    page.markup("<div class=\"pair\">");
    for (side, proofs) in SIDES.into_iter().zip([&difference.left, &difference.right]) {
        let question = certl_validator::comparison::question(comparison, &difference.formula, side)
            .map_err(Failure::rejected)?;
        let verb = if difference.holds_in_left == (side == Side::Left) { "holds" } else { "fails" };
        page.markup(&format!(
            "<section><h3>It {verb} in {}</h3>",
            escape_xml(&comparison.side(side).name)
        ));
        for figure in
            figure::draw(&question, &Certificate::Check(proofs.clone()), &[0], options)?.values()
        {
            page.figure("Subformula", figure);
        }
        page.markup("</section>");
    }
    page.markup("</div>\n");
    Ok(())
}

/// Each model with the class of each state, and what the certificate says of the drawn classes.
fn classes(page: &mut Page, comparison: &Comparison, proof: &Proof) -> Result<(), Failure> {
    let observed = comparison.observed();
    let (classes, meaning) = match proof {
        Proof::Bisimulation(classes)
        | Proof::Simulation(classes, _)
        | Proof::Traces(classes, _) => (classes, "bisimilar"),
        Proof::Stutter(stuttering) => (&stuttering.classes, "equivalent up to stuttering"),
        _ => return Ok(()),
    };
    let classes = classes.to_ranks(observed.graph.len()).map_err(Failure::rejected)?;
    page.paragraph(&format!("States of one class are {meaning}."));
    page.markup("<div class=\"pair\">");
    // The drawn classes, in the order in which they are met. Their positions are the numbers shown.
    let mut shown: Vec<u32> = Vec::new();
    for listing in SIDES.map(|side| comparison.side(side)) {
        let (graph, vertices) = Graph::of_listing(listing, &observed.graph);
        let caption = |(&vertex, name): (&Vertex, String)| {
            let values = observed
                .observations
                .iter()
                .zip(&observed.labels[observed.graph.label(vertex) as usize]);
            Caption {
                name,
                facts: values.filter(|seen| *seen.1).map(|seen| seen.0.name.clone()).collect(),
            }
        };
        let captions: Vec<Caption> =
            vertices.iter().zip(listing.names(&vertices)?).map(caption).collect();
        let mut number = |&vertex: &Vertex| {
            shown.iter().position(|&class| class == classes[vertex as usize]).unwrap_or_else(|| {
                shown.push(classes[vertex as usize]);
                shown.len() - 1
            })
        };
        let numbers: Vec<usize> = vertices.iter().map(&mut number).collect();
        let colours: Vec<String> =
            numbers.iter().map(|number| format!("class-{}", number % COLOURS)).collect();
        let marks: Vec<_> = colours
            .iter()
            .zip(&numbers)
            .map(|(colour, n)| (colour.as_str(), format!("class {n}")))
            .collect();
        let row = |(caption, number): (&Caption, &usize)| {
            let (name, facts) = (escape_xml(&caption.name), escape_xml(&caption.facts.join(", ")));
            format!(
                "<tr><th scope=\"row\">{name}</th><td>{facts}</td><td>class {number}</td></tr>\n"
            )
        };
        page.markup(&format!(
            "<section><h3>{}</h3>{}<div class=\"drawing\" tabindex=\"0\" role=\"group\" aria-label=\"Drawing\">{}</div>\n\
             <details><summary>As a table</summary><table>{}</table></details></section>",
            escape_xml(&listing.name),
            if graph.is_whole() { "" } else { "<p>The model is too large to draw. These are its first states.</p>" },
            Layout::new(&graph, &captions).svg(&graph, &marks, &[]),
            captions.iter().zip(&numbers).map(row).collect::<String>(),
        ));
    }
    page.markup("</div>\n");
    relations(proof, &shown).iter().for_each(|sentence| page.paragraph(sentence));
    Ok(())
}

/// The pairs or inclusions among the drawn classes.
fn relations(proof: &Proof, shown: &[u32]) -> Vec<String> {
    let number = |class: &u32| Some(shown.iter().position(|shown| shown == class)?.to_string());
    let pair = |(lower, upper): &(u32, u32)| {
        Some(format!("Class {} is simulated by class {}.", number(lower)?, number(upper)?))
    };
    let inclusion = |Inclusion { class, within }: &Inclusion| {
        let within = within.iter().map(number).collect::<Option<Vec<String>>>()?.join(" or ");
        Some(format!("Each trace of class {} is one of class {within}.", number(class)?))
    };
    match proof {
        Proof::Simulation(_, pairs) => pairs.iter().filter_map(pair).collect(),
        Proof::Traces(_, family) => family.iter().filter_map(inclusion).collect(),
        _ => Vec::new(),
    }
}
