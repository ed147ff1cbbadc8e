//! Asks the model about 64 listed states at a time.

use certl_model::{Change, Step};

use super::rules::{Site, Successor};
use super::{Claims, Position, limit};
use crate::Rejection;

/// The number of search hints. Steps whose labels differ by this much share one.
const HINTS: usize = 1 << 12;

/// The states of one word of a set, with their values and successors.
pub(super) struct Block<'a> {
    pub claims: &'a Claims<'a>,
    /// The states whose successors were wanted, and are all listed.
    pub closed: u64,
    first: usize,
    values: Vec<Vec<u32>>,
    successors: Vec<Vec<Successor>>,
    hints: Vec<usize>,
}

impl<'a> Block<'a> {
    pub fn new(claims: &'a Claims<'a>) -> Self {
        let (closed, first, values, successors) = Default::default();
        Block { claims, closed, first, values, successors, hints: vec![0; HINTS] }
    }

    /// Moves to the states from `64 * word` on, and finds the successors of the `moving` ones.
    pub fn load(&mut self, word: usize, moving: u64) -> Result<(), Rejection> {
        let (table, layout) = (&self.claims.table, self.claims.table.layout());
        let packed = table.packed(64 * word..table.positions().len().min(64 * word + 64));
        layout.unpack_all(packed, &mut self.values);
        (self.first, self.closed) = (64 * word, moving);
        self.successors.resize(self.values.len(), Vec::new());
        self.successors.iter_mut().for_each(Vec::clear);

        let bits: Vec<usize> =
            (0..self.values.len()).filter(|bit| moving >> bit & 1 == 1).collect();
        let states: Vec<&[u32]> = bits.iter().map(|&bit| &self.values[bit][..]).collect();
        let mut next = vec![0; layout.words()];
        let mut locate = |at: usize, step: Step| {
            next.copy_from_slice(&packed[bits[at] * layout.words()..][..layout.words()]);
            let set = |c: &Change| layout.fields()[c.variable as usize].set(&mut next, c.value);
            let hint = &mut self.hints[step.label as usize % HINTS];
            let state = if step.changes.iter().all(set) { table.search(&next, hint) } else { None };
            self.closed &= !(u64::from(state.is_none()) << bits[at]);
            self.successors[bits[at]].push(Successor { state, fair: step.fair });
        };
        self.claims.semantics.each_step(&states, &mut locate).map_err(limit)
    }

    /// The states with these bits.
    #[inline]
    pub fn sites(&self, mut bits: u64) -> impl Iterator<Item = Site<'_>> {
        std::iter::from_fn(move || {
            let bit = bits.trailing_zeros() as usize;
            bits &= bits.wrapping_sub(1);
            let (values, successors) = (self.values.get(bit)?, &self.successors[bit]);
            let state = Position((self.first + bit) as u32);
            Some(Site { claims: self.claims, state, values, successors })
        })
    }
}
