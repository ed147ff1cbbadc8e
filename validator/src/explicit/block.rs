//! Asks the model about 64 listed states at a time.

use certl_model::{Change, Steps};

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
    first: u32,
    states: Vec<(Vec<u32>, Vec<Successor>)>,
    steps: Steps,
    packed: Vec<u64>,
    hints: Vec<usize>,
}

impl<'a> Block<'a> {
    pub fn new(claims: &'a Claims<'a>) -> Self {
        let (closed, first, states, steps, packed) = Default::default();
        Block { claims, closed, first, states, steps, packed, hints: vec![0; HINTS] }
    }

    /// Moves to the states from `64 * word` on, and finds the successors of the `moving` ones.
    pub fn load(&mut self, word: usize, moving: u64) -> Result<(), Rejection> {
        let (claims, table, layout) = (self.claims, &self.claims.table, self.claims.table.layout());
        (self.first, self.closed) = (64 * word as u32, 0);
        self.states.resize_with(64.min(table.positions().len() - 64 * word), Default::default);
        for (bit, (values, successors)) in (0..).zip(&mut self.states) {
            let state = Position(self.first + bit);
            layout.unpack(table.packed(state), values);
            successors.clear();
            if moving >> bit & 1 == 0 {
                continue;
            }
            let steps = claims.semantics.steps(values, &mut self.steps);
            steps.map_err(|cause| limit(cause).at(claims.name(state)))?;
            successors.extend(self.steps.iter().map(|step| {
                table.packed(state).clone_into(&mut self.packed);
                let set = |c: &Change| {
                    layout.fields()[c.variable as usize].set(&mut self.packed, c.value)
                };
                let hint = &mut self.hints[step.label as usize % HINTS];
                let fits = step.changes.iter().all(set);
                Successor {
                    state: fits.then(|| table.search(&self.packed, hint)).flatten(),
                    fair: step.fair,
                }
            }));
            self.closed |= u64::from(successors.iter().all(|next| next.state.is_some())) << bit;
        }
        Ok(())
    }

    /// The states with these bits.
    #[inline]
    pub fn sites(&self, mut bits: u64) -> impl Iterator<Item = Site<'_>> {
        std::iter::from_fn(move || {
            let bit = bits.trailing_zeros();
            bits &= bits.wrapping_sub(1);
            let (values, successors) = self.states.get(bit as usize)?;
            Some(Site {
                claims: self.claims,
                state: Position(self.first + bit),
                values,
                successors,
            })
        })
    }
}
