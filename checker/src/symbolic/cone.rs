//! The cone of influence: the bits that the atoms of some goals depend on, over any number of steps.

use certl_logic::{Nnf, NodeId, Normal};
use certl_model::circuit::Wire;

use super::diagrams::Bdd;
use super::relation::literals;
use super::system::System;
use crate::options::Stop;

/// The cube of the state bits outside the cone, unless they are too few to be worth forgetting.
pub fn outside(system: &System, normal: &Normal, goals: &[NodeId]) -> Result<Option<Bdd>, Stop> {
    let (diagrams, circuit) = (system.diagrams, system.circuit);
    let mut read = Vec::new();
    for formula in normal.subformulas(goals.iter().copied()) {
        if let Nnf::Atom(atom) | Nnf::NotAtom(atom) = normal.node(formula) {
            read.extend(circuit.atom(&normal.atoms()[atom.index()]));
        }
    }
    let atoms = literals(diagrams, circuit, &read)?;
    let mut open: Vec<Wire> = atoms.iter().flat_map(|atom| diagrams.support(atom)).collect();

    // For each bit, the conditions on its next value.
    let supports = &system.relation.supports;
    let mut writers = vec![Vec::new(); circuit.bits() as usize];
    for (at, support) in supports.iter().enumerate() {
        for wire in support.iter().filter(|wire| matches!(wire, Wire::Next(_))) {
            writers[wire.bit() as usize].push(at);
        }
    }
    let mut is_inside = vec![false; circuit.bits() as usize];
    let mut is_followed = vec![false; supports.len()];
    while let Some(wire) = open.pop() {
        is_inside[wire.bit() as usize] = true;
        for at in std::mem::take(&mut writers[wire.bit() as usize]) {
            if !std::mem::replace(&mut is_followed[at], true) {
                open.extend(&supports[at]);
            }
        }
    }

    let states = || (0..circuit.bits()).filter(|&bit| !circuit.is_input(bit));
    let outside = states().filter(|&bit| !is_inside[bit as usize]);
    let outside: Vec<(Wire, bool)> = outside.map(|bit| (Wire::Now(bit), true)).collect();
    let is_worthwhile = !atoms.is_empty() && 4 * outside.len() >= states().count();
    is_worthwhile.then(|| diagrams.cube(&outside)).transpose()
}
