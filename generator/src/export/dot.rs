//! Graphviz drawings.

use std::io::{self, Write};

use certl_model::printable;

use crate::Graph;

/// Text for a quoted label, in which Graphviz reads `\` escapes and `&` entities.
fn escaped(text: &str) -> String {
    printable(text)
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
        .replace('\n', " ")
}

pub(super) fn write(graph: &dyn Graph, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "digraph kripke {{\n  rankdir=LR;\n  node [shape=box, style=rounded];")?;
    if !graph.fairness().is_empty() {
        let constraints: Vec<String> = graph.fairness().iter().map(ToString::to_string).collect();
        writeln!(out, "  label=\"fair: {}\";", escaped(&constraints.join("; ")))?;
    }
    for index in 0..graph.size() {
        let state = graph.state(index);
        let labels: Vec<&str> =
            state.labels.iter().map(|&atom| graph.atoms()[atom].as_str()).collect();
        let (name, labels) = (escaped(&graph.name(index)), escaped(&labels.join(", ")));
        writeln!(out, "  s{index} [label=\"{name}\\n{{{labels}}}\"];")?;
        if state.initial {
            writeln!(out, "  start{index} [shape=point];\n  start{index} -> s{index};")?;
        }
        state.successors.iter().try_for_each(|next| writeln!(out, "  s{index} -> s{next};"))?;
    }
    writeln!(out, "}}")
}
