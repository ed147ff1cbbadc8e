//! Structures of several blocks, each of a shape of its own, with sparse or regular labels.

use certl_model::Deadlocks;

use super::Scale;
use crate::shapes::constraint;
use crate::{Plan, Random, Shape, State, Structure, StructureRecipe, atom_names};

/// The most states of a block that may have edges by the square.
const MAX_DENSE: usize = 48;

pub(super) fn structure(plan: &Plan, scale: &Scale, random: &mut Random) -> Structure {
    let size = scale.states;
    let mut rows = edges(size, random);
    if plan.deadlocks != Deadlocks::Refuse {
        (0..random.long_tailed(1, size.div_ceil(3))).for_each(|_| rows[random.below(size)].clear());
    }
    let starts = if random.chance(0.3) { random.long_tailed(1, size) } else { 1 };
    let state = |(index, mut successors): (usize, Vec<usize>)| {
        successors.sort_unstable();
        successors.dedup();
        State { initial: index < starts, labels: Vec::new(), successors }
    };
    let mut states: Vec<State> = rows.into_iter().enumerate().map(state).collect();
    let regular = if size <= 8 { 0.2 } else { *random.pick(&[0.3, 0.7, 1.0]) };
    for atom in 0..scale.atoms {
        let is_regular = random.chance(regular);
        let set = if is_regular { regular_set(size, random) } else { scattered_set(size, random) };
        states.iter_mut().zip(set).filter(|pair| pair.1).for_each(|pair| pair.0.labels.push(atom));
    }
    let atoms = atom_names(scale.atoms);
    let constraints = if plan.fair { random.long_tailed(1, 4) } else { 0 };
    let fairness = (0..constraints).map(|_| constraint(random, &atoms)).collect();
    let structure = Structure { atoms, states, fairness };
    // A sweep in the order of the numbers may or may not follow the edges.
    match random.below(4) {
        0 => structure.select(&(0..size).rev().collect::<Vec<_>>()),
        1 => structure.select(&random.permutation(size)),
        _ => structure,
    }
}

/// Blocks in a row. Each leads to the next, mostly from its last state.
fn edges(size: usize, random: &mut Random) -> Vec<Vec<usize>> {
    let blocks = *random.pick(&[1, 1, 1, 2, 2, 3, 5]);
    let mut ends: Vec<usize> = (1..blocks).map(|_| random.between(1, size)).chain([size]).collect();
    ends.sort_unstable();
    ends.dedup();
    let mut rows: Vec<Vec<usize>> = Vec::new();
    for end in ends {
        let start = rows.len();
        let block = block(end - start, random);
        rows.extend(block.into_iter().map(|row| row.iter().map(|next| start + next).collect()));
        let exit = if random.chance(0.7) { end - 1 } else { random.between(start, end - 1) };
        if end < size || random.chance(0.15) {
            if rows[exit] == [exit] && random.chance(0.7) {
                rows[exit].clear();
            }
            rows[exit].push(end % size);
        }
    }
    rows
}

fn block(size: usize, random: &mut Random) -> Vec<Vec<usize>> {
    let (last, states) = (size - 1, 0..size);
    let onward = |state: usize| (state + 1).min(last);
    match random.below(16) {
        // A ring.
        0 => states.map(|state| vec![(state + 1) % size]).collect(),
        // A line that can be walked both ways.
        1 => states.map(|state| vec![state.saturating_sub(1), onward(state)]).collect(),
        // A line with a few jumps.
        2 => {
            let mut rows: Vec<_> = states.map(|state| vec![onward(state)]).collect();
            (0..random.between(1, 3))
                .for_each(|_| rows[random.below(size)].push(random.below(size)));
            rows
        }
        // A row of diamonds, whose paths are exponentially many.
        3 => {
            let row = |state: usize| match state % 3 {
                0 => vec![onward(state), onward(state + 1)],
                1 => vec![onward(state + 1)],
                _ => vec![onward(state)],
            };
            states.map(row).collect()
        }
        // A fan from the first state, whose spokes go back, go on, or stay.
        4 | 5 => {
            let end = random.below(3);
            let row = |state| match state {
                0 => (last.min(1)..last.max(last.min(1) + 1)).collect(),
                _ => vec![[0, last, state][end]],
            };
            states.map(row).collect()
        }
        _ => {
            use Shape::*;
            let shapes = [
                Uniform, Uniform, Sparse, Sparse, Chain, Chain, Lasso, Lasso, Tree, Grid, Layers,
                Dense,
            ];
            let recipe = StructureRecipe {
                shape: *random.pick(&shapes[..shapes.len() - usize::from(size > MAX_DENSE)]),
                states: size,
                atoms: 0,
                degree: if random.chance(0.25) {
                    random.long_tailed(2, (MAX_DENSE * MAX_DENSE / size).clamp(2, 32))
                } else {
                    2
                },
                self_loops: *random.pick(&[0.0, 0.0, 1.0 / size as f64, 0.3]),
                ..StructureRecipe::default()
            };
            recipe.generate(random).states.into_iter().map(|state| state.successors).collect()
        }
    }
}

fn scattered_set(size: usize, random: &mut Random) -> Vec<bool> {
    let rare = if size > 8 { 0.05 } else { 0.3 };
    let density = *random.pick(&[rare, 0.3, 0.5, 0.5, 0.7, 1.0 - rare]);
    (0..size).map(|_| random.chance(density)).collect()
}

/// One state, a stretch, every so many states, or none; or all but those. Fixpoints over such sets
/// take many rounds.
fn regular_set(size: usize, random: &mut Random) -> Vec<bool> {
    let (kind, is_inverted) = (random.below(12), random.chance(0.5));
    let (a, b, period) =
        (random.below(size), random.below(size), random.long_tailed(2, size.max(2)));
    let is_member = |state: usize| match kind {
        0..4 => state + 1 == size,
        4..7 => state == a,
        7..9 => (a.min(b)..=a.max(b)).contains(&state),
        9..11 => state % period == a % period,
        _ => false,
    };
    (0..size).map(|state| is_member(state) != is_inverted).collect()
}
