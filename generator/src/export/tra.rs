//! The explicit files of Storm and of PRISM: an MDP with one certain choice for each edge.

use std::io::{self, Write};

use certl_logic::Atom;

use super::kripke::label;
use super::names::{identifiers, renamed};
use super::{Export, separated};
use crate::Graph;

fn label_names(graph: &dyn Graph) -> Vec<String> {
    identifiers(graph.atoms(), |name| matches!(name, "init" | "deadlock"))
}

pub(super) fn transitions(graph: &dyn Graph, prism: bool, out: &mut dyn Write) -> io::Result<()> {
    if prism {
        let edges: usize = (0..graph.size()).map(|state| graph.state(state).successors.len()).sum();
        writeln!(out, "{} {edges} {edges}", graph.size())?;
    } else {
        writeln!(out, "mdp")?;
    }
    for state in 0..graph.size() {
        for (choice, next) in graph.state(state).successors.iter().enumerate() {
            writeln!(out, "{state} {choice} {next} 1")?;
        }
    }
    Ok(())
}

pub(super) fn labels(graph: &dyn Graph, prism: bool, out: &mut dyn Write) -> io::Result<()> {
    let names = [vec!["init".to_owned(), "deadlock".to_owned()], label_names(graph)].concat();
    if prism {
        separated(
            out,
            " ",
            names.iter().enumerate().map(|(index, name)| format!("{index}=\"{name}\"")),
        )?;
        writeln!(out)?;
    } else {
        writeln!(out, "#DECLARATION\n{}\n#END", names.join(" "))?;
    }
    for index in 0..graph.size() {
        let state = graph.state(index);
        let builtin = [state.initial.then_some(0), state.successors.is_empty().then_some(1)];
        let mut labels = builtin
            .into_iter()
            .flatten()
            .chain(state.labels.iter().map(|atom| atom + 2))
            .peekable();
        if labels.peek().is_some() {
            write!(out, "{index}{} ", if prism { ":" } else { "" })?;
            match prism {
                true => separated(out, " ", labels)?,
                false => separated(out, " ", labels.map(|label| &names[label]))?,
            }
            writeln!(out)?;
        }
    }
    Ok(())
}

pub(super) fn properties(export: &Export, out: &mut dyn Write) -> io::Result<()> {
    let names = label_names(export.graph);
    export.formulas().try_for_each(|(property, formula)| {
        let formula =
            renamed(formula, export.graph.atoms(), |atom| Atom::Name(names[atom].as_str().into()));
        writeln!(out, "{}{formula}", label(&property.name))
    })
}
