//! States packed into words, and the list of them.

use serde::{Deserialize, Serialize};

use super::Numbers;
use super::numbers::malformed;
use crate::{Bytes, Malformed};

/// The most words that the states of one proof may have, all taken together: 16 GiB.
const MAX_WORDS: usize = 1 << 31;

/// Where a variable is in a packed state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    /// The word.
    pub word: u32,
    /// The lowest bit in that word.
    pub shift: u32,
    /// The largest value that fits: all ones.
    pub max: u32,
}

impl Field {
    /// The variable's value.
    #[inline]
    pub fn get(self, packed: &[u64]) -> u32 {
        (packed[self.word as usize] >> self.shift) as u32 & self.max
    }

    /// Sets the variable, and says whether the value fits.
    #[inline]
    pub fn set(self, packed: &mut [u64], value: u32) -> bool {
        let word = &mut packed[self.word as usize];
        *word = *word & !(u64::from(self.max) << self.shift)
            | u64::from(value & self.max) << self.shift;
        value <= self.max
    }
}

/// How states are packed. Variables fill each word from its lowest bit, and never span two.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    fields: Vec<Field>,
    words: usize,
}

impl Layout {
    /// The layout with so many bits for each variable. More than 32 count as 32.
    pub fn new(widths: &[u8]) -> Layout {
        let (mut word, mut used) = (0, 0);
        let field = |&width: &u8| {
            let width = u32::from(width.min(32));
            if used + width > 64 {
                (word, used) = (word + 1, 0);
            }
            used += width;
            Field { word, shift: (used - width) % 64, max: ((1_u64 << width) - 1) as u32 }
        };
        let fields = widths.iter().map(field).collect();
        Layout { fields, words: word as usize + 1 }
    }

    /// The narrowest layout that holds these values.
    pub fn fitting(largest: &[u32]) -> Layout {
        Layout::new(&largest.iter().map(|v| 32 - v.leading_zeros() as u8).collect::<Vec<_>>())
    }

    /// The field of each variable.
    #[inline]
    pub fn fields(&self) -> &[Field] {
        &self.fields
    }

    /// The number of words in a state: at least one.
    #[inline]
    pub fn words(&self) -> usize {
        self.words
    }

    /// A state in packed form, if its values fit.
    pub fn pack(&self, values: &[u32]) -> Option<Vec<u64>> {
        let mut packed = vec![0; self.words];
        let fits = self.fields.iter().zip(values).all(|(field, &v)| field.set(&mut packed, v));
        fits.then_some(packed)
    }

    /// Replaces `values` with those of a packed state.
    #[inline]
    pub fn unpack(&self, packed: &[u64], values: &mut Vec<u32>) {
        values.resize(self.fields.len(), 0);
        values.iter_mut().zip(&self.fields).for_each(|(value, field)| *value = field.get(packed));
    }

    /// Replaces `rows` with the values of some packed states, one after the other. Neighbours in a
    /// sorted list share most of their values, and those are unpacked once.
    pub fn unpack_all(&self, packed: &[u64], rows: &mut Vec<Vec<u32>>) {
        let (states, mut first) = (packed.chunks_exact(self.words), Vec::new());
        rows.resize(states.len(), Vec::new());
        states.clone().take(1).for_each(|state| self.unpack(state, &mut first));
        let mut differing = vec![0; self.words];
        for state in states.clone() {
            differing.iter_mut().zip(state.iter().zip(packed)).for_each(|(d, (a, b))| *d |= a ^ b);
        }
        rows.iter_mut().for_each(|row| row.clone_from(&first));
        for (at, field) in self.fields.iter().enumerate().filter(|f| f.1.get(&differing) != 0) {
            rows.iter_mut().zip(states.clone()).for_each(|(row, state)| row[at] = field.get(state));
        }
    }

    /// For each word, the bits that belong to a variable.
    fn used(&self) -> Vec<u64> {
        self.pack(&self.fields.iter().map(|field| field.max).collect::<Vec<_>>())
            .unwrap_or_default()
    }
}

/// Packed states, each written as its difference from the one before.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct StateList {
    /// The number of bits of each variable.
    pub widths: Bytes,
    /// The number of states.
    pub count: u32,
    /// For each state: for each word that differs, one more than the number of words skipped and
    /// then the XOR; then 0. The state before the first is all zeros.
    pub differences: Numbers,
}

impl StateList {
    /// The list of these packed states. The validator wants them in ascending order.
    pub fn new<'a>(layout: &Layout, states: impl IntoIterator<Item = &'a [u64]>) -> StateList {
        let widths = Bytes(layout.fields.iter().map(|f| f.max.count_ones() as u8).collect());
        let mut list = StateList { widths, ..StateList::default() };
        let zeros = vec![0; layout.words];
        let mut previous = &zeros[..];
        for state in states {
            let mut skipped = 0;
            for (before, word) in previous.iter().zip(state) {
                skipped += 1;
                if before != word {
                    list.differences.push(std::mem::take(&mut skipped));
                    list.differences.push(before ^ word);
                }
            }
            list.differences.push(0);
            (previous, list.count) = (state, list.count + 1);
        }
        list
    }

    /// The layout of the states.
    pub fn layout(&self) -> Layout {
        Layout::new(&self.widths.0)
    }

    /// The packed states, one after the other.
    pub fn to_words(&self) -> Result<Vec<u64>, Malformed> {
        let broken = || malformed("the list of states does not match its count and widths");
        let used = self.layout().used();
        let (count, size) = (self.count as usize, (self.count as usize).saturating_mul(used.len()));
        if count > self.differences.0.0.len() || self.widths.0.iter().any(|&width| width > 32) {
            return Err(broken());
        }
        let mut words = Vec::new();
        if size > MAX_WORDS || words.try_reserve_exact(size).is_err() {
            return Err(malformed("the states of a proof need more memory than is allowed"));
        }
        let mut numbers = self.differences.iter();
        let mut next = || numbers.next().ok_or_else(broken)?;
        let mut state = vec![0; used.len()];
        for _ in 0..count {
            let mut end = 0_usize;
            while let step @ 1.. = next()? {
                end = end.saturating_add(usize::try_from(step).unwrap_or(usize::MAX));
                let difference = next()?;
                if used.get(end - 1).is_none_or(|used| difference & !used != 0) {
                    return Err(broken());
                }
                state[end - 1] ^= difference;
            }
            words.extend_from_slice(&state);
        }
        if numbers.next().is_some() { Err(broken()) } else { Ok(words) }
    }
}
