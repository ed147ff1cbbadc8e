//! The rules that read off a net's arcs what is so in every marking that can be reached.

use std::collections::{BTreeMap, BTreeSet};

use certl_model::{Net, Sum, Transition};

type Places = BTreeSet<u32>;

/// A number for some places. The others have 0.
type Weights = BTreeMap<u32, i128>;

/// A net, and the marking from which the others are reached.
#[derive(Clone, Copy)]
pub struct Structure<'a> {
    pub net: &'a Net,
    pub origin: &'a [u32],
}

impl Structure<'_> {
    /// The steps of work that a rule takes to go through the net.
    pub fn size(&self) -> usize {
        let size = |t: &Transition| 1 + t.inputs.len() + t.effect.len() + t.resets.len();
        self.net.transitions().iter().map(size).sum()
    }

    /// Rule `trap`: the places have a token at the origin, and whatever takes from them leaves one.
    /// Gives the sum that is therefore never below zero: their tokens, less one.
    pub fn trap(&self, places: &[u32]) -> Option<Sum> {
        let places = self.places(places)?;
        let lowers = |t: &Transition| t.effect.iter().any(|(p, n)| *n < 0 && places.contains(p));
        let resets = |t: &Transition| t.resets.iter().any(|arc| places.contains(&arc.place));
        let takes = |t: &Transition| lowers(t) || resets(t);
        let leaves = |t: &Transition| t.outputs().any(|place| places.contains(&place));
        let is_trap = self.net.transitions().iter().all(|t| !takes(t) || leaves(t));
        let is_marked = places.iter().any(|&place| self.origin[place as usize] > 0);
        let terms = places.iter().map(|&place| (place, 1)).collect();
        (is_trap && is_marked).then_some(Sum { terms, constant: -1 })
    }

    /// The places are empty at the origin, and whatever marks one needs a token of theirs. Gives
    /// the transitions that need none, which are therefore the only ones that can ever fire.
    fn siphon(&self, places: &Places) -> Option<Vec<&Transition>> {
        let is_dead = |t: &Transition| t.inputs.iter().any(|arc| places.contains(&arc.place));
        let fills = |t: &Transition| t.outputs().any(|place| places.contains(&place));
        let live: Vec<_> = self.net.transitions().iter().filter(|t| !is_dead(t)).collect();
        let is_empty = places.iter().all(|&place| self.origin[place as usize] == 0);
        (is_empty && !live.iter().any(|t| fills(t))).then_some(live)
    }

    /// Rule `linear`: no live transition raises the weighted sum of tokens, yet the inequalities,
    /// times their factors, need it to be higher than at the origin.
    ///
    /// `None` is for an overflow, a place that does not exist, and a siphon that is none.
    pub fn linear(
        &self,
        weights: &[(u32, i64)],
        inequalities: &[(&Sum, u64)],
        siphon: &[u32],
    ) -> Option<bool> {
        // Of two weights for one place, the map keeps the last.
        let weights: Weights = weights.iter().map(|&(place, w)| (place, w.into())).collect();
        let siphon = self.places(siphon)?;
        for transition in self.siphon(&siphon)? {
            // A reset may take any number of tokens, which raises a sum that counts them negatively.
            let resets_a_debt = transition.resets.iter().any(|arc| weight(&weights, arc.place) < 0);
            if resets_a_debt || weighted(&weights, transition.largest_effect())? > 0 {
                return Some(false);
            }
        }

        // `total` becomes w·m₀ + Σ λc, and `slack` w - Σ λa.
        let mut total = 0;
        for (&place, &weight) in &weights {
            total = add_product(total, weight, (*self.origin.get(place as usize)?).into())?;
        }
        let mut slack = weights;
        for &(sum, factor) in inequalities {
            total = add_product(total, factor.into(), sum.constant)?;
            for &(place, coefficient) in &sum.terms {
                let slack = slack.entry(place).or_default();
                *slack = add_product(*slack, factor.into(), -coefficient)?;
            }
        }
        let is_covered = slack.iter().all(|(place, &slack)| slack >= 0 || siphon.contains(place));
        Some(total < 0 && is_covered)
    }

    /// These places, if all of them exist.
    fn places(&self, places: &[u32]) -> Option<Places> {
        let exists = |&place: &u32| (place as usize) < self.origin.len();
        places.iter().all(exists).then(|| places.iter().copied().collect())
    }
}

fn weight(weights: &Weights, place: u32) -> i128 {
    weights.get(&place).copied().unwrap_or(0)
}

/// The sum of each place's tokens times its weight.
fn weighted(weights: &Weights, tokens: impl Iterator<Item = (u32, i64)>) -> Option<i128> {
    let mut sum = 0;
    for (place, count) in tokens {
        sum = add_product(sum, weight(weights, place), count)?;
    }
    Some(sum)
}

/// `sum + a * b`, unless that overflows.
fn add_product(sum: i128, a: i128, b: i64) -> Option<i128> {
    sum.checked_add(a.checked_mul(b.into())?)
}
