//! Asks the model about 64 listed states at a time: those of one word of a set.

use certl_certificate::explicit::Position;
use certl_model::{Change, Step};

use super::claims::Claims;
use super::rules::{Site, Successor};
use crate::rejection::{Rejection, limit};

/// The states of a block.
pub(super) const WIDTH: usize = u64::BITS as usize;

/// The number of search hints. Steps whose labels differ by this much share one.
const HINTS: usize = 1 << 12;

/// The states of one word of a set, with their values and successors.
pub(super) struct Block<'a> {
    pub claims: &'a Claims<'a>,
    /// A bit for each state whose successors were wanted, and are all listed.
    pub closed: u64,
    /// How many steps were found.
    pub steps: usize,
    /// The position of the first state.
    first: usize,
    values: Vec<Vec<u32>>,
    successors: Vec<Vec<Successor>>,
    /// Where the last search for the successor by a step with this label ended.
    hints: Vec<usize>,
}

impl<'a> Block<'a> {
    pub fn new(claims: &'a Claims<'a>) -> Self {
        Block {
            claims,
            closed: 0,
            steps: 0,
            first: 0,
            values: Vec::new(),
            successors: Vec::new(),
            hints: vec![0; HINTS],
        }
    }

    /// Moves to the states of a word, and finds the successors of those with a bit in `wanted`.
    pub fn load(&mut self, word: usize, wanted: u64) -> Result<(), Rejection> {
        let table = &self.claims.table;
        let layout = table.layout();
        self.first = WIDTH * word;
        let packed = table.packed(self.first..table.positions().len().min(self.first + WIDTH));
        layout.unpack_all(packed, &mut self.values);
        self.successors.resize(self.values.len(), Vec::new());
        self.successors.iter_mut().for_each(Vec::clear);
        self.closed = wanted;

        let bits: Vec<usize> = ones(wanted).take_while(|&bit| bit < self.values.len()).collect();
        let sources: Vec<&[u32]> = bits.iter().map(|&bit| &self.values[bit][..]).collect();
        let mut target = vec![0; layout.words()];
        let mut locate = |source: usize, step: Step| {
            let bit = bits[source];
            target.copy_from_slice(&packed[bit * layout.words()..][..layout.words()]);
            // A value that does not fit its field is in no listed state.
            let fits = step.changes.iter().all(|&Change { variable, value }| {
                layout.fields()[variable as usize].set(&mut target, value)
            });
            let hint = &mut self.hints[step.label as usize % HINTS];
            let state = if fits { table.search(&target, hint) } else { None };
            if state.is_none() {
                self.closed &= !(1 << bit);
            }
            self.successors[bit].push(Successor { state, fair: step.fair });
        };
        self.claims.semantics.each_step(&sources, &mut locate).map_err(limit)?;

        self.steps = self.successors.iter().map(Vec::len).sum();
        self.claims.budget.spend(self.steps + self.values.len() * layout.fields().len())?;
        Ok(self.claims.budget.has_room(self.steps * size_of::<Successor>())?)
    }

    /// The states with these bits.
    #[inline]
    pub fn sites(&self, bits: u64) -> impl Iterator<Item = Site<'_>> {
        ones(bits).map_while(|bit| {
            Some(Site {
                claims: self.claims,
                state: Position((self.first + bit) as u32),
                values: self.values.get(bit)?,
                successors: &self.successors[bit],
            })
        })
    }
}

/// The positions of the bits that are set, from the lowest up.
#[inline]
fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        if bits == 0 {
            return None;
        }
        let lowest = bits.trailing_zeros();
        bits &= bits - 1;
        Some(lowest as usize)
    })
}
