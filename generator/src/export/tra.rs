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

/// The labels that every `.lab` file has.
const BUILT_IN: [&str; 2] = ["init", "deadlock"];

/// The names of all labels, and the position of each atom among them.
fn label_table(export: &Export) -> (Vec<String>, Vec<usize>) {
    let mut names = BUILT_IN.map(String::from).to_vec();
    let position = |(atom, name): (&String, String)| {
        let built_in =
            BUILT_IN.iter().position(|label| export.has_observable_atoms && label == atom);
        built_in.unwrap_or_else(|| {
            names.push(name);
            names.len() - 1
        })
    };
    let positions =
        export.graph.atoms().iter().zip(label_names(export.graph)).map(position).collect();
    (names, positions)
}

pub(super) fn labels(export: &Export, prism: bool, out: &mut dyn Write) -> io::Result<()> {
    let (graph, (names, positions)) = (export.graph, label_table(export));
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
            .chain(
                state
                    .labels
                    .iter()
                    .map(|&atom| positions[atom])
                    .filter(|&label| label >= BUILT_IN.len()),
            )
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
    let (names, positions) = label_table(export);
    export.formulas().try_for_each(|(property, formula)| {
        let formula = renamed(formula, export.graph.atoms(), |atom| {
            Atom::Name(names[positions[atom]].as_str().into())
        });
        writeln!(out, "{}{formula}", label(&property.name))
    })
}
