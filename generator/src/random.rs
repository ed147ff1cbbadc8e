//! The source of randomness. Its output is part of the compatibility promise.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

/// A seeded stream of choices that is the same on every platform and in every release.
///
/// The bits are xoshiro256++'s, seeded through SplitMix64. The step from bits to choices is made
/// here, since `rand` may change its distributions between versions.
#[derive(Clone, Debug)]
pub struct Random(Xoshiro256PlusPlus);

impl Random {
    /// The stream of a seed.
    pub fn new(seed: u64) -> Random {
        Random(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// One of many independent streams of a seed, so that item `index` needs no earlier item.
    pub fn nth(seed: u64, index: u64) -> Random {
        Random::new(Random::new(seed).bits().wrapping_add(index))
    }

    pub(crate) fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// A number in `0..bound`, or 0 if that is empty.
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.bits()) * bound as u128) >> 64) as usize
    }

    /// A number in `low..=high`, which must not be empty.
    pub fn between(&mut self, low: usize, high: usize) -> usize {
        low + self.below(high - low + 1)
    }

    pub(crate) fn chance(&mut self, probability: f64) -> bool {
        // Both sides are exact, so no rounding can differ between platforms.
        ((self.bits() >> 11) as f64) < probability * (1u64 << 53) as f64
    }

    pub(crate) fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }

    /// A number in `low..=high`. Each doubling is about as likely as the next, and the numbers next
    /// to a power of two, where a machine's word or buffer ends, come far more often than others.
    pub(crate) fn long_tailed(&mut self, low: usize, high: usize) -> usize {
        let power =
            1 << self.between(low.min(high).max(1).ilog2() as usize, high.max(1).ilog2() as usize);
        let number = match self.chance(0.3) {
            true => power - 1 + self.below(4),
            false => power + self.below(power),
        };
        number.max(low).min(high)
    }

    /// The numbers below `count`, in any order.
    pub(crate) fn permutation(&mut self, count: usize) -> Vec<usize> {
        let mut order: Vec<usize> = (0..count).collect();
        (1..count).rev().for_each(|last| order.swap(last, self.below(last + 1)));
        order
    }

    /// An item, in proportion to its weight; none if all weights are zero.
    pub(crate) fn weighted<T: Copy>(&mut self, items: &[(T, u32)]) -> Option<T> {
        let total: u64 = items.iter().map(|item| u64::from(item.1)).sum();
        let mut rest = ((u128::from(self.bits()) * u128::from(total)) >> 64) as u64;
        items.iter().find_map(|&(item, weight)| match rest.checked_sub(weight.into()) {
            Some(less) => {
                rest = less;
                None
            }
            None => Some(item),
        })
    }
}
