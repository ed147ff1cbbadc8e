//! Sets of packed markings. A function with a parameter `W` is compiled for markings of that many
//! words, and `W = 0` is for any number.

use certl_certificate::explicit::Layout;

use crate::workers::Workers;

/// Calls a function with its parameter `W` set for a number of words.
macro_rules! for_width {
    ($words:expr, $($function:ident).+ ($($argument:expr),*)) => {
        match $words {
            1 => $($function).+::<1>($($argument),*),
            2 => $($function).+::<2>($($argument),*),
            3 => $($function).+::<3>($($argument),*),
            4 => $($function).+::<4>($($argument),*),
            5 => $($function).+::<5>($($argument),*),
            6 => $($function).+::<6>($($argument),*),
            _ => $($function).+::<0>($($argument),*),
        }
    };
}
pub(super) use for_width;

#[inline(always)]
pub(super) fn width<const W: usize>(words: usize) -> usize {
    if W == 0 { words } else { W }
}

#[inline(always)]
pub(super) fn hash(marking: &[u64]) -> u64 {
    marking.iter().fold(0x243f_6a88_85a3_08d3, |hash, &word| {
        let product = u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15;
        (product >> 64) as u64 ^ product as u64
    })
}

/// The markings are split by hash into so many shards. One thread at a time works on each, and a
/// batch of insertions stays within a small stretch of memory.
pub(super) const SHARDS: usize = 64;

#[inline(always)]
pub(super) fn shard_of(marking: &[u64]) -> usize {
    (hash(marking).wrapping_mul(0xd6e8_feb8_6659_fd93) >> 58) as usize
}

/// A hash set that holds the markings themselves, with linear probing.
#[derive(Clone, Default)]
pub(super) struct Shard {
    /// All zeros is a free slot, so the empty marking has a flag.
    slots: Vec<u64>,
    has_empty: bool,
    len: usize,
}

impl Shard {
    pub fn len(&self) -> usize {
        self.len
    }

    /// Adds markings, and appends those that are new to `fresh`.
    pub fn insert<const W: usize>(&mut self, markings: &[u64], words: usize, fresh: &mut Vec<u64>) {
        const GROUP: usize = 32;
        let words = width::<W>(words);
        for group in markings.chunks(GROUP * words) {
            if 5 * (self.len + GROUP) * words > 3 * self.slots.len() {
                self.grow::<W>(words);
            }
            // Touching all the slots first lets their cache misses overlap.
            let mask = self.slots.len() / words - 1;
            let (mut homes, mut touched) = ([0; GROUP], 0);
            for (home, marking) in homes.iter_mut().zip(group.chunks_exact(words)) {
                *home = hash(marking) as usize & mask;
                touched ^= self.slots[*home * words];
            }
            std::hint::black_box(touched);
            for (&home, marking) in homes.iter().zip(group.chunks_exact(words)) {
                if self.place(marking, home, mask) {
                    self.len += 1;
                    fresh.extend_from_slice(marking);
                }
            }
        }
    }

    #[inline(always)]
    fn place(&mut self, marking: &[u64], mut at: usize, mask: usize) -> bool {
        if is_empty(marking) {
            return !std::mem::replace(&mut self.has_empty, true);
        }
        loop {
            let slot = &mut self.slots[at * marking.len()..][..marking.len()];
            if slot.iter().zip(marking).all(|(a, b)| a == b) {
                return false;
            }
            if is_empty(slot) {
                slot.copy_from_slice(marking);
                return true;
            }
            at = (at + 1) & mask;
        }
    }

    fn grow<const W: usize>(&mut self, words: usize) {
        let words = width::<W>(words);
        let capacity = (2 * self.slots.len() / words).max(64);
        let old = std::mem::replace(&mut self.slots, vec![0; capacity * words]);
        for marking in old.chunks_exact(words).filter(|slot| !is_empty(slot)) {
            self.place(marking, hash(marking) as usize & (capacity - 1), capacity - 1);
        }
    }

    /// Appends all markings to `out`.
    pub fn drain<const W: usize>(self, words: usize, out: &mut Vec<u64>) {
        let words = width::<W>(words);
        out.resize(out.len() + usize::from(self.has_empty) * words, 0);
        for marking in self.slots.chunks_exact(words).filter(|slot| !is_empty(slot)) {
            out.extend_from_slice(marking);
        }
    }
}

#[inline(always)]
fn is_empty(marking: &[u64]) -> bool {
    marking.iter().all(|&word| word == 0)
}

pub(super) fn sort<const W: usize>(markings: &mut Vec<u64>, words: usize, workers: &Workers) {
    match W {
        0 => {
            let mut order: Vec<&[u64]> = markings.chunks_exact(words).collect();
            workers.sort(&mut order);
            *markings = order.concat();
        }
        1 => workers.sort(markings),
        _ => workers.sort(markings.as_chunks_mut::<W>().0),
    }
}

/// The position of a marking in a sorted list that has it, at `from` or later.
#[inline(always)]
pub(super) fn seek(sorted: &[u64], marking: &[u64], from: usize) -> usize {
    let words = marking.len();
    let is_before = |at: usize| {
        let other = sorted.get(at * words..(at + 1) * words).unwrap_or(marking);
        other.iter().zip(marking).find(|(a, b)| a != b).is_some_and(|(a, b)| a < b)
    };
    if !is_before(from) {
        return from;
    }
    let (mut low, mut stride) = (from, 1);
    while is_before(low + stride) {
        (low, stride) = (low + stride, 2 * stride);
    }
    while stride > 1 {
        stride /= 2;
        low += if is_before(low + stride) { stride } else { 0 };
    }
    low + 1
}

/// The same markings in a layout whose fields are at least as wide.
pub(super) fn repack(markings: &[u64], old: &Layout, new: &Layout) -> Vec<u64> {
    // Fields that go the same way move together: a word, a mask, another word and a rotation.
    let mut moves: Vec<(usize, u64, usize, u32)> = Vec::new();
    for (from, to) in old.fields().iter().zip(new.fields()) {
        let (source, target) = (from.word as usize, to.word as usize);
        let (mask, turn) = (u64::from(from.max) << from.shift, to.shift.wrapping_sub(from.shift));
        match moves.last_mut() {
            Some(last) if (last.0, last.2, last.3) == (source, target, turn) => last.1 |= mask,
            _ => moves.push((source, mask, target, turn)),
        }
    }
    let mut packed = vec![0; markings.len() / old.words() * new.words()];
    for (from, to) in markings.chunks(old.words()).zip(packed.chunks_mut(new.words())) {
        for &(source, mask, target, turn) in &moves {
            to[target] |= (from[source] & mask).rotate_left(turn);
        }
    }
    packed
}
