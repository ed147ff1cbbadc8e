//! certl's own formats.

use std::borrow::Cow;
use std::io::{self, Write};

use certl_logic::quote;
use serde_json::{Value, json};

use super::{Export, initial_states, separated};

pub(super) fn text(export: &Export, out: &mut dyn Write) -> io::Result<()> {
    let graph = export.graph;
    let atoms: Vec<Cow<str>> = graph.atoms().iter().map(|atom| quote(atom)).collect();
    let name = |state| {
        let name = graph.name(state);
        let is_plain =
            !name.is_empty() && name.bytes().all(|c| c.is_ascii_alphanumeric() || c == b'_');
        if is_plain { name } else { quote(&name).into_owned().into() }
    };
    if !atoms.is_empty() {
        writeln!(out, "atoms {}", atoms.join(", "))?;
    }
    write!(out, "init ")?;
    separated(out, ", ", initial_states(graph).map(name))?;
    for index in 0..graph.size() {
        let state = graph.state(index);
        write!(out, "\n{} {{", name(index))?;
        separated(out, ", ", state.labels.iter().map(|&atom| &atoms[atom]))?;
        write!(out, "}}{}", if state.successors.is_empty() { "" } else { " -> " })?;
        separated(out, ", ", state.successors.iter().map(|&next| name(next)))?;
    }
    writeln!(out)?;
    graph.fairness().iter().try_for_each(|constraint| writeln!(out, "fair {constraint}"))?;
    export.formulas().try_for_each(|(property, formula)| {
        writeln!(out, "spec {}{formula}", label(&property.name))
    })
}

/// What comes before a formula with this name.
pub(super) fn label(name: &str) -> String {
    if name.is_empty() { String::new() } else { format!("{}: ", quote(name)) }
}

pub(super) fn json(export: &Export, out: &mut dyn Write) -> io::Result<()> {
    let graph = export.graph;
    let name = |state| Value::from(graph.name(state));
    write!(out, "{{\"atoms\": {},\n \"init\": [", json!(graph.atoms()))?;
    separated(out, ",", initial_states(graph).map(name))?;
    write!(out, "],\n \"states\": [\n  ")?;
    let states = (0..graph.size()).map(|index| {
        let state = graph.state(index);
        let labels: Value = state.labels.iter().map(|&atom| graph.atoms()[atom].as_str()).collect();
        let successors: Value = state.successors.iter().map(|&next| name(next)).collect();
        format!(r#"{{"name": {}, "labels": {labels}, "successors": {successors}}}"#, name(index))
    });
    separated(out, ",\n  ", states)?;
    let fair: Value = graph.fairness().iter().map(ToString::to_string).collect();
    let specs: Value = export
        .formulas()
        .map(|(property, formula)| json!({"name": property.name, "formula": formula.to_string()}))
        .collect();
    writeln!(out, "],\n \"fair\": {fair},\n \"specs\": {specs}}}")
}
