//! Packed states in an arena, numbered in the order in which they were found.

use std::hash::BuildHasher;

use certl_certificate::explicit::Layout;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

pub(crate) struct Store {
    layout: Layout,
    words: Vec<u64>,
    /// State numbers, each with part of its hash, so that growing reads no state.
    numbers: HashTable<(u32, u32)>,
}

fn hash(packed: &[u64]) -> u32 {
    let hash = FxBuildHasher.hash_one(packed);
    ((hash ^ hash >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
}

fn spread(hash: u32) -> u64 {
    u64::from(hash) * 0x1_0000_0001
}

impl Store {
    pub fn new(layout: Layout) -> Store {
        Store { layout, words: Vec::new(), numbers: HashTable::new() }
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    pub fn len(&self) -> usize {
        self.numbers.len()
    }

    /// The bytes in use, and those that the next growth needs.
    pub fn bytes(&self) -> usize {
        12 * self.words.len() + 32 * self.len()
    }

    #[inline]
    pub fn packed(&self, state: u32) -> &[u64] {
        &self.words[state as usize * self.layout.words()..][..self.layout.words()]
    }

    pub fn values(&self, state: u32) -> Vec<u32> {
        self.layout.fields().iter().map(|field| field.get(self.packed(state))).collect()
    }

    /// The number of a state, which is added if it is new.
    #[inline]
    pub fn intern(&mut self, packed: &[u64]) -> u32 {
        let hash = hash(packed);
        let is_same = |&(state, other): &(u32, u32)| other == hash && self.packed(state) == packed;
        if let Some(&(state, _)) = self.numbers.find(spread(hash), is_same) {
            return state;
        }
        let state = self.len() as u32;
        self.words.extend_from_slice(packed);
        self.numbers.insert_unique(spread(hash), (state, hash), |entry| spread(entry.1));
        state
    }

    /// As [`Store::intern`], making room for values that do not fit.
    pub fn intern_values(&mut self, values: &[u32]) -> u32 {
        loop {
            match self.layout.pack(values) {
                Some(packed) => return self.intern(&packed),
                None => self.widen(values),
            }
        }
    }

    /// Repacks all states so that these values fit. The numbers stay.
    fn widen(&mut self, values: &[u32]) {
        let is_costly = self.len() * values.len() > 100_000;
        let layout = widened(&self.layout, values, is_costly);
        let mut wider = Store::new(layout);
        for state in 0..self.len() as u32 {
            wider.intern_values(&self.values(state));
        }
        *self = wider;
    }
}

/// A layout with room for `values` to grow. Where repacking is costly, every variable that is
/// narrower than the one that overflowed doubles too, which bounds the number of repackings.
fn widened(layout: &Layout, values: &[u32], is_costly: bool) -> Layout {
    let widths = layout.fields().iter().map(|field| field.max.count_ones());
    let needed = values.iter().map(|value| 32 - value.leading_zeros());
    let pairs: Vec<(u32, u32)> = widths.zip(needed).collect();
    let overflowed = pairs.iter().filter(|(has, needs)| needs > has).map(|pair| pair.0).max();
    let grow = |&(has, needs): &(u32, u32)| {
        let doubles = needs > has || (is_costly && Some(has) <= overflowed);
        (if doubles { needs.max(2 * has) } else { has }).min(32) as u8
    };
    Layout::new(&pairs.iter().map(grow).collect::<Vec<_>>())
}
