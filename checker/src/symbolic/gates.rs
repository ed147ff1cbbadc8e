//! From gates to diagrams.

use std::hash::Hash;

use certl_model::circuit::{Gate, Gates, Literal};
use rustc_hash::FxHashMap;

use super::diagrams::{Bdd, Built, Diagrams};
use crate::options::Stop;

/// The diagrams of some literals. That of an inner gate lives only until its last reader is built.
pub fn build<S: Copy + Eq + Hash>(
    diagrams: &Diagrams,
    gates: &Gates<S>,
    roots: &[Literal],
    source: impl Fn(S) -> Built,
) -> Result<Vec<Bdd>, Stop> {
    let cone = gates.cone(roots.iter().copied());
    let mut readers: FxHashMap<usize, u32> = FxHashMap::default();
    let operands = cone.iter().filter_map(|&gate| match gates.all()[gate] {
        Gate::And(a, b) => Some([a, b]),
        _ => None,
    });
    for literal in operands.flatten().chain(roots.iter().copied()) {
        *readers.entry(literal.gate()).or_default() += 1;
    }
    let mut built: FxHashMap<usize, Bdd> = FxHashMap::default();
    let mut read = |built: &mut FxHashMap<usize, Bdd>, literal: Literal| {
        let plain = built[&literal.gate()].clone();
        if *readers.entry(literal.gate()).and_modify(|count| *count -= 1).or_default() == 0 {
            built.remove(&literal.gate());
        }
        if literal.is_negated() { diagrams.not(&plain) } else { plain }
    };
    // Depth first, so that few inner gates are alive at a time.
    let mut stack: Vec<usize> = roots.iter().rev().map(|root| root.gate()).collect();
    while let Some(&gate) = stack.last() {
        let diagram = match gates.all()[gate] {
            _ if built.contains_key(&gate) => None,
            Gate::False => Some(diagrams.constant(false)),
            Gate::Source(signal) => Some(source(signal)?),
            Gate::And(a, b) => {
                if let Some(missing) = [b, a].into_iter().find(|x| !built.contains_key(&x.gate())) {
                    stack.push(missing.gate());
                    continue;
                }
                Some(diagrams.and(&read(&mut built, a), &read(&mut built, b))?)
            }
        };
        built.extend(diagram.map(|diagram| (gate, diagram)));
        stack.pop();
    }
    Ok(roots.iter().map(|&root| read(&mut built, root)).collect())
}
