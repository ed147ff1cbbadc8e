//! Steps as a conjunction of parts, and the image of a set under them.

use super::bdd::{Built, Diagrams};
use super::level::{Level, Order, Side};
use super::nodes::{Bdd, TRUE};
use crate::limits::Exceeded;

/// A condition on steps.
#[derive(Clone)]
pub struct Part {
    condition: Bdd,
    /// The variables that the condition depends on.
    support: Vec<Level>,
}

impl Part {
    pub(super) fn new(bdd: &mut Diagrams, condition: Bdd) -> Result<Part, Exceeded> {
        Ok(Part { condition, support: bdd.support(condition)? })
    }
}

/// The steps that satisfy all of some parts. The two lists have the same parts, each in the order
/// in which they join an image.
pub struct Relation {
    pub forward: Vec<Part>,
    pub backward: Vec<Part>,
}

impl Relation {
    /// The parts, for the image of a set that is on this side of the steps.
    pub fn parts_from(&self, side: Side) -> &[Part] {
        match side {
            Side::Now => &self.forward,
            Side::Next => &self.backward,
        }
    }
}

/// The conjunction of a set and all parts, for some values of the variables that are hidden.
pub fn image(
    bdd: &mut Diagrams,
    order: &Order,
    set: Bdd,
    parts: &[&Part],
    is_hidden: impl Fn(Level) -> bool,
) -> Built {
    let supports: usize = parts.iter().map(|part| 1 + part.support.len()).sum();
    bdd.spend(supports + order.levels().len())?;
    let mut product = set;
    for (turn, levels) in schedule(order, parts, is_hidden).into_iter().enumerate() {
        let condition = parts.get(turn).map_or(TRUE, |part| part.condition);
        let hidden = bdd.cube(levels.into_iter())?;
        product = bdd.and_exists(product, condition, hidden)?;
    }
    Ok(product)
}

/// The variables to hide at each turn. There is a turn for each part, or one if there is no part.
///
/// A variable goes with the last part that depends on it. That is as good as hiding it at the end,
/// since `(∃x. f) & g` is `∃x. f & g` if `g` does not depend on `x`.
fn schedule(order: &Order, parts: &[&Part], is_hidden: impl Fn(Level) -> bool) -> Vec<Vec<Level>> {
    let mut last_turn = vec![0; order.levels().len()];
    for (turn, part) in parts.iter().enumerate() {
        for level in &part.support {
            last_turn[level.number() as usize] = turn;
        }
    }
    let mut turns = vec![Vec::new(); parts.len().max(1)];
    for (level, turn) in order.levels().zip(last_turn) {
        if is_hidden(level) {
            turns[turn].push(level);
        }
    }
    turns
}
