//! Makes a model small enough to read.

use super::{Evaluator, Smallest, Structure, smallest};

/// The word operations that each phase of shrinking may take.
const WORK: usize = 30_000_000;

/// A smaller model of the same facts, and whether none has fewer states. A structure that is no
/// model may come back as it is.
pub(crate) fn shrink(evaluator: &mut Evaluator, mut model: Structure) -> (Structure, bool) {
    evaluator.allow(WORK);
    trim(evaluator, &mut model);
    evaluator.allow(WORK);
    match smallest(evaluator, model.size()) {
        Smallest::Found(mut model) => {
            evaluator.allow(WORK);
            trim(evaluator, &mut model);
            (model, true)
        }
        Smallest::Absent => (model, true),
        Smallest::Undecided => (model, false),
    }
}

/// Takes each small step that keeps the facts true, until none is left or the work runs out.
fn trim(evaluator: &mut Evaluator, model: &mut Structure) -> Option<()> {
    let mut attempt = |model: &mut Structure, change: &dyn Fn(&mut Structure)| {
        let mut changed = model.clone();
        change(&mut changed);
        let changed = changed.reachable_from(0);
        let is_kept = evaluator.accepts(&changed)?;
        Some(is_kept.then(|| *model = changed).is_some())
    };
    attempt(model, &collapse)?;
    loop {
        let before = model.clone();
        for state in (0..model.size()).rev() {
            for other in (0..model.size() as u32).filter(|&other| other as usize != state) {
                if state >= model.size() || attempt(model, &|m| replace(m, state as u32, other))? {
                    break;
                }
            }
        }
        for state in (0..model.size()).rev() {
            for index in (0..model.successors.get(state).map_or(0, Vec::len)).rev() {
                if model.successors.get(state).is_some_and(|next| next.len() > index.max(1)) {
                    attempt(model, &|m| _ = m.successors[state].remove(index))?;
                }
            }
        }
        for state in 0..model.size() {
            for index in (0..model.labels[state].len()).rev() {
                attempt(model, &|m| _ = m.labels[state].remove(index))?;
            }
        }
        if *model == before {
            return Some(());
        }
    }
}

/// One state with every label, which is all that a list of recurring duties needs.
fn collapse(model: &mut Structure) {
    *model = Structure { labels: vec![model.labels.concat()], successors: vec![vec![0]] };
}

/// Sends every edge into `old` to `new`. If `old` is initial, `new` becomes so.
fn replace(model: &mut Structure, old: u32, new: u32) {
    model.successors.iter_mut().flatten().filter(|next| **next == old).for_each(|next| *next = new);
    if old == 0 {
        *model = model.reachable_from(new);
    }
}
