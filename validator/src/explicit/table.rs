//! The listed states.

use std::cmp::Ordering;
use std::ops::Range;

use certl_certificate::explicit::{Layout, StateList};
use certl_model::{Model, Semantics};

use super::{Position, malformed};
use crate::Rejection;

/// States of the model, packed and in strictly ascending order.
pub struct Table {
    layout: Layout,
    words: Vec<u64>,
    count: usize,
    /// In a graph a state is a small number, and this has its position or `u32::MAX`.
    by_number: Vec<u32>,
}

impl Table {
    /// Rule `states`: each is a state of the model, and none is listed twice.
    pub(super) fn new(
        list: &StateList,
        model: &Model,
        semantics: &dyn Semantics,
    ) -> Result<Table, Rejection> {
        let bounds = semantics.bounds();
        if list.widths.0.len() != bounds.len() {
            return Err(malformed("the states have another number of variables than the model"));
        }
        let (layout, words, count) = (list.layout(), list.to_words()?, list.count as usize);
        let mut table = Table { layout, words, count, by_number: Vec::new() };
        let states = table.words.chunks(table.layout.words());
        for (field, &bound) in table.layout.fields().iter().zip(&bounds) {
            if field.max > bound && states.clone().any(|state| field.get(state) > bound) {
                return Err(Rejection::new("states", "a listed state is no state of the model"));
            }
        }
        if let Some(at) = states.clone().zip(states.skip(1)).position(|(a, b)| a >= b) {
            let state = semantics.state_name(&table.values(Position(at as u32 + 1)));
            return Err(Rejection::new("states", "it is listed twice, or out of order").at(state));
        }
        if let Model::Kripke(kripke) = model {
            table.by_number = vec![u32::MAX; kripke.states().len()];
            (0..).zip(&table.words).for_each(|(at, &state)| table.by_number[state as usize] = at);
        }
        Ok(table)
    }

    /// All listed states.
    pub fn positions(&self) -> impl ExactSizeIterator<Item = Position> + use<> {
        (0..self.count as u32).map(Position)
    }

    /// The values of a listed state.
    pub fn values(&self, state: Position) -> Vec<u32> {
        let packed = self.packed(state.0 as usize..state.0 as usize + 1);
        self.layout.fields().iter().map(|field| field.get(packed)).collect()
    }

    /// The position of the state with these values, if it is listed.
    pub fn find(&self, values: &[u32]) -> Option<Position> {
        self.search(&self.layout.pack(values)?, &mut 0)
    }

    pub(super) fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The words of the states at these positions.
    #[inline]
    pub(super) fn packed(&self, states: Range<usize>) -> &[u64] {
        &self.words[states.start * self.layout.words()..states.end * self.layout.words()]
    }

    /// A binary search that first tries growing strides from `hint`, and leaves `hint` after the
    /// place where it ended. One transition takes ascending states to ascending successors, so with
    /// a hint for each transition the first try mostly hits. A bad hint only costs time.
    #[inline]
    pub(super) fn search(&self, packed: &[u64], hint: &mut usize) -> Option<Position> {
        if let Some(&at) = self.by_number.get(packed[0] as usize) {
            return (at != u32::MAX).then_some(Position(at));
        }
        let (mut low, mut high) = (0, self.count);
        let (mut probe, mut stride) = (*hint, 1);
        while low < high {
            if !(low..high).contains(&probe) {
                probe = low.midpoint(high);
            }
            match self.packed(probe..probe + 1).cmp(packed) {
                Ordering::Less => (low, probe, stride) = (probe + 1, probe + stride, 2 * stride),
                Ordering::Greater => (high, stride) = (probe, 0),
                Ordering::Equal => {
                    *hint = probe + 1;
                    return Some(Position(probe as u32));
                }
            }
        }
        *hint = low;
        None
    }
}
