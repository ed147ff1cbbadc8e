//! A model alone, with no property.

use certl_model::{Deadlocks, Model, Question, Settings};
use certl_report::Failure;

use super::graph::Graph;
use super::net;
use super::page::Page;
use super::svg::Layout;
use crate::trace::Value;
use crate::words::Words;

/// A program or a network with more bits is not drawn, since even its first steps may take long.
const MAX_BITS: u32 = 16;

/// The page that draws a small model: a net as a net, and any other as its reachable states.
pub fn of_model(name: &str, model: Model) -> Result<String, Failure> {
    let mut page = Page::new(name);
    let drawing = match &model {
        Model::Net(net) => {
            let marking = net.initial().iter().map(|&tokens| Value::Integer(tokens.into()));
            net::svg(net, &marking.collect::<Vec<_>>())
        }
        _ if model.circuit().is_some_and(|circuit| circuit.bits() > MAX_BITS) => None,
        _ => states(model, &mut page)?,
    };
    match drawing {
        Some(svg) => page.markup(&format!("<div class=\"drawing\">{svg}</div>\n")),
        None => page.paragraph("The model is too large to draw."),
    }
    Ok(page.without_legend().finish(&[]))
}

fn states(model: Model, page: &mut Page) -> Result<Option<String>, Failure> {
    // This mode adds no step and refuses no model.
    let question = Question::new(model, vec![], Settings::default().deadlocks(Deadlocks::Prune))?;
    let words = Words { question: &question, semantics: &*question.semantics()? };
    let Some(graph) = Graph::of_model(words) else { return Ok(None) };
    if !graph.is_whole() {
        page.paragraph("The model is too large to draw. These are its first states.");
    }
    let marks = vec![("", String::new()); graph.states.len()];
    Ok(Some(Layout::new(&graph, &graph.captions(words)).svg(&graph, &marks, &[])))
}
