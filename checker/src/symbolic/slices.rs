//! A second order of the bits, for data that is spelled out in Boolean variables.
//!
//! Bits that are copied to one another are a slice of some data, such as the lowest bits of all
//! cells of a buffer. Slices hardly depend on each other once the other bits, the control, are known.

use std::collections::BTreeSet;

use certl_model::circuit::{Circuit, Gate, Literal, Wire};

/// Fewer bits than these are no slice.
const LEAST_BITS: usize = 4;

/// The order with the control first and then slice by slice, unless there are not two slices.
pub fn sliced(circuit: &Circuit, order: &[u32]) -> Option<Vec<u32>> {
    let mut neighbours = vec![Vec::new(); order.len()];
    for (target, source) in copies(circuit) {
        neighbours[target as usize].push(source);
        neighbours[source as usize].push(target);
    }
    let mut slice_of = vec![0; order.len()];
    let mut is_seen = vec![false; order.len()];
    let mut slices = 0;
    for &start in order {
        let (mut open, mut members) = (vec![start], Vec::new());
        while let Some(bit) = open.pop() {
            if !std::mem::replace(&mut is_seen[bit as usize], true) {
                members.push(bit);
                open.extend(&neighbours[bit as usize]);
            }
        }
        if members.len() >= LEAST_BITS {
            slices += 1;
            members.into_iter().for_each(|bit| slice_of[bit as usize] = slices);
        }
    }
    let mut sliced = order.to_vec();
    sliced.sort_by_key(|&bit| slice_of[bit as usize]);
    (slices >= 2 && sliced != order).then_some(sliced)
}

/// The pairs of a bit whose next value is compared with another bit, and that other bit.
fn copies(circuit: &Circuit) -> Vec<(u32, u32)> {
    let gates = circuit.gates().all();
    let wire = |literal: Literal| match gates[literal.gate()] {
        Gate::Source(wire) => Some(wire),
        _ => None,
    };
    let mut halves = BTreeSet::new();
    for &gate in gates {
        let Gate::And(a, b) = gate else { continue };
        for (a, b) in [(a, b), (b, a)] {
            if let (Some(Wire::Next(target)), Some(Wire::Now(source))) = (wire(a), wire(b)) {
                halves.insert((target, source, a.is_negated(), b.is_negated()));
            }
        }
    }
    // An equivalence is made of two conjunctions with opposite signs.
    let is_whole = |&&(target, source, first, second): &&(u32, u32, bool, bool)| {
        first && halves.contains(&(target, source, false, !second))
    };
    halves.iter().filter(is_whole).map(|&(target, source, ..)| (target, source)).collect()
}

#[cfg(test)]
mod tests {
    use certl_model::{Format, Model, Source};

    use super::sliced;

    #[test]
    fn the_control_comes_first_and_copied_bits_stay_together() {
        let mut text = String::from("MODULE main VAR\n");
        for cell in 0..4 {
            text += &format!("low{cell} : boolean; high{cell} : boolean;\n");
        }
        text += "shift : boolean;\n";
        for (part, cell) in ["low", "high"].into_iter().flat_map(|p| (0..3).map(move |c| (p, c))) {
            text += &format!("TRANS shift -> (next({part}{cell}) <-> {part}{})\n", cell + 1);
        }
        let model = Model::parse(&Source::new("buffer.smv", text), Format::Smv).unwrap();
        let order: Vec<u32> = (0..9).collect();
        assert_eq!(sliced(model.circuit().unwrap(), &order), Some(vec![8, 0, 2, 4, 6, 1, 3, 5, 7]));
    }
}
