//! The structures and formulas that are one step simpler than a given one, boldest steps first.

use std::collections::{BTreeSet, VecDeque};

use certl_logic::{Binary, Formula, Node, Unary};

use crate::rewrite::replace;
use crate::{State, Structure, operator_count};

/// Above this many states, only states are taken away: the other steps are too many to try.
const MAX_DETAILED: usize = 24;

/// The most stretches that a list is cut into.
const MAX_STRETCHES: usize = 64;

/// About the most states, over all stretches, of the candidates of one round.
const MAX_COPIED: usize = 200_000;

/// Structures with fewer constraints, states, initial states, edges or labels, and the same atoms.
/// Unless `deadlocks` allows none, a state that loses its last successor gets a self-loop.
pub(crate) fn smaller_structures(structure: &Structure, deadlocks: bool) -> Vec<Structure> {
    let size = structure.states.len();
    let mut smaller = Vec::new();
    for constraint in 0..structure.fairness.len() {
        smaller.push(structure.clone());
        smaller[constraint].fairness.remove(constraint);
    }
    let halves = std::iter::successors(Some(size / 2), |length| Some(length / 2));
    for length in halves.take_while(|&length| length > 0 && size / length <= MAX_DETAILED) {
        for start in (0..size).step_by(length).rev() {
            let kept: Vec<usize> = (0..start).chain(start + length..size).collect();
            smaller.push(structure.select(&kept));
        }
    }
    if size <= MAX_DETAILED {
        smaller.extend((0..size).filter(|_| size > 1).map(|state| bypass(structure, state)));
        for (index, state) in structure.states.iter().enumerate() {
            for simpler in smaller_states(state) {
                let mut changed = structure.clone();
                changed.states[index] = simpler;
                smaller.push(changed);
            }
        }
    }
    distinct(mended(smaller, deadlocks), structure)
}

/// Structures that lack a whole stretch of states, or the edges, labels or starts of one.
pub(crate) fn far_smaller_structures(structure: &Structure, deadlocks: bool) -> Vec<Structure> {
    let (size, distances) = (structure.states.len(), structure.distances());
    let reachable: Vec<usize> = (0..size).filter(|&state| distances[state].is_some()).collect();
    let mut smaller =
        vec![structure.select(&reachable), structure.select(&(0..size - 1).collect::<Vec<_>>())];
    // Each candidate is a whole copy, so a huge structure gets few.
    for kept in without_a_stretch(size).take((MAX_COPIED / size).clamp(2, 30)) {
        let is_gone = |state: usize| kept.binary_search(&state).is_err();
        let changed = |change: &dyn Fn(usize, &mut State)| {
            let mut changed = structure.clone();
            changed
                .states
                .iter_mut()
                .enumerate()
                .filter(|pair| is_gone(pair.0))
                .for_each(|(at, state)| change(at, state));
            changed
        };
        smaller.extend([
            structure.select(&kept),
            bridged(structure, &kept),
            changed(&|_, state| state.initial = false),
            changed(&|_, state| state.labels.clear()),
            changed(&|at, state| state.successors = vec![at]),
        ]);
    }
    smaller.retain(|candidate| !candidate.states.is_empty());
    distinct(mended(smaller, deadlocks), structure)
}

/// The numbers below `count` without a half of them, then without a quarter, and so on.
pub(crate) fn without_a_stretch(count: usize) -> impl Iterator<Item = Vec<usize>> {
    let halve = |&length: &usize| (length > 1).then(|| length.div_ceil(2));
    let lengths = std::iter::successors(Some(count.div_ceil(2).max(1)), halve);
    lengths.take_while(move |length| count / length <= MAX_STRETCHES).flat_map(move |length| {
        (0..count)
            .step_by(length)
            .rev()
            .map(move |start| (0..start).chain(start + length..count).collect())
    })
}

/// Only the kept states. An edge to another leads on to the first kept state that a search finds.
fn bridged(structure: &Structure, kept: &[usize]) -> Structure {
    let mut changed = structure.clone();
    let mut exits: Vec<Option<usize>> = vec![None; structure.states.len()];
    let mut predecessors = vec![Vec::new(); exits.len()];
    for (at, state) in structure.states.iter().enumerate() {
        state.successors.iter().for_each(|&next| predecessors[next].push(at));
    }
    kept.iter().for_each(|&state| exits[state] = Some(state));
    let mut queue: VecDeque<usize> = kept.iter().copied().collect();
    while let Some(state) = queue.pop_front() {
        for &earlier in &predecessors[state] {
            if exits[earlier].is_none() {
                exits[earlier] = exits[state];
                queue.push_back(earlier);
            }
        }
    }
    for (at, state) in structure.states.iter().enumerate() {
        let onward: BTreeSet<usize> =
            state.successors.iter().filter_map(|&next| exits[next]).collect();
        changed.states[at].successors = onward.into_iter().collect();
        if let Some(exit) = exits[at] {
            changed.states[exit].initial |= state.initial;
        }
    }
    changed.select(kept)
}

/// Gives each structure an initial state, and each state a successor unless `deadlocks` allows none.
fn mended(mut structures: Vec<Structure>, deadlocks: bool) -> Vec<Structure> {
    for candidate in &mut structures {
        for (index, state) in candidate.states.iter_mut().enumerate() {
            if !deadlocks && state.successors.is_empty() {
                state.successors.push(index);
            }
        }
        if !candidate.states.iter().any(|state| state.initial) {
            candidate.states[0].initial = true;
        }
    }
    structures
}

/// The structure without a state, whose predecessors inherit its successors.
fn bypass(structure: &Structure, gone: usize) -> Structure {
    let mut changed = structure.clone();
    for state in changed.states.iter_mut().filter(|state| state.successors.contains(&gone)) {
        state.successors.extend(&structure.states[gone].successors);
        state.successors.sort_unstable();
        state.successors.dedup();
    }
    changed.select(&(0..structure.states.len()).filter(|&state| state != gone).collect::<Vec<_>>())
}

fn smaller_states(state: &State) -> Vec<State> {
    let without =
        |items: &[usize], gone| items.iter().copied().filter(|&item| item != gone).collect();
    let edges = state.successors.iter();
    let edges =
        edges.map(|&next| State { successors: without(&state.successors, next), ..state.clone() });
    let labels = state.labels.iter();
    let labels =
        labels.map(|&atom| State { labels: without(&state.labels, atom), ..state.clone() });
    edges.chain(labels).chain([State { initial: false, ..state.clone() }]).collect()
}

/// Formulas with fewer operators, or as many and fewer atoms or binary operators. A state formula
/// gives only state formulas.
pub(crate) fn smaller_formulas(formula: &Formula) -> Vec<Formula> {
    let constants = [Formula::constant(true), Formula::constant(false)];
    let mut smaller: Vec<Formula> = formula.ids().map(|id| formula.subformula(id)).collect();
    for id in formula.ids().rev() {
        let node = formula.node(id);
        let mut options: Vec<Formula> = node.operands().map(|a| formula.subformula(a)).collect();
        if let Node::Binary(op, _, b) = *node {
            options.extend(special_case(op).map(|op| Formula::unary(op, &formula.subformula(b))));
        }
        if !matches!(node, Node::Constant(_)) {
            options.extend(constants.clone());
        }
        smaller.extend(options.iter().map(|option| replace(formula, id, option)));
    }
    let is_path = |formula: &Formula| formula.path_formulas()[formula.root().index()];
    smaller.retain(|candidate| is_path(formula) || !is_path(candidate));
    smaller.sort_by_cached_key(operator_count);
    distinct(smaller, formula)
}

/// The unary operator that a binary one becomes with a constant on its left.
fn special_case(op: Binary) -> Option<Unary> {
    match op {
        Binary::EU => Some(Unary::EF),
        Binary::AU => Some(Unary::AF),
        Binary::ER => Some(Unary::EG),
        Binary::AR => Some(Unary::AG),
        Binary::U => Some(Unary::F),
        Binary::R => Some(Unary::G),
        _ => None,
    }
}

fn distinct<T: Ord + Clone>(mut items: Vec<T>, original: &T) -> Vec<T> {
    let mut seen = BTreeSet::from([original.clone()]);
    items.retain(|item| seen.insert(item.clone()));
    items
}
