//! The listed states.

use std::cmp::Ordering;
use std::ops::Range;

use certl_certificate::explicit::{Layer, Layout, Position, Ranked, StateList};
use certl_model::{Model, Semantics};

use crate::limits::Budget;
use crate::rejection::{Rejection, malformed};

/// In [`Table::by_number`], a state that is not listed.
const UNLISTED: u32 = u32::MAX;

/// States of the model, packed and in strictly ascending order.
pub struct Table {
    layout: Layout,
    words: Vec<u64>,
    count: usize,
    /// In a graph a state is a small number, and this has its position.
    by_number: Vec<u32>,
}

impl Table {
    /// Rule `states`: each is a state of the model, and none is listed twice.
    pub(super) fn new(
        list: &StateList,
        model: &Model,
        semantics: &dyn Semantics,
        budget: &Budget,
    ) -> Result<Table, Rejection> {
        let bounds = semantics.bounds();
        if list.widths.0.len() != bounds.len() {
            return Err(malformed("the states have another number of variables than the model"));
        }
        let layout = list.layout();
        // Each state has a byte at least. A larger count is malformed, which decoding finds at once.
        let size = (list.count as usize).min(list.differences.0.0.len()) * layout.words();
        budget.reserve(size * size_of::<u64>())?;
        budget.spend(size)?;
        let words = list.to_words()?;
        let mut table = Table { layout, words, count: list.count as usize, by_number: Vec::new() };
        table.check_bounds(&bounds, budget)?;
        table.check_order(semantics)?;
        if let Model::Kripke(kripke) = model {
            table.by_number = vec![UNLISTED; kripke.states().len()];
            for (position, &state) in (0..).zip(&table.words) {
                table.by_number[state as usize] = position;
            }
        }
        Ok(table)
    }

    fn check_bounds(&self, bounds: &[u32], budget: &Budget) -> Result<(), Rejection> {
        let fields = self.layout.fields().iter().zip(bounds);
        for (field, &bound) in fields.filter(|&(field, &bound)| field.max > bound) {
            budget.spend(self.count)?;
            if self.states().any(|state| field.get(state) > bound) {
                return Err(Rejection::new("states", "a listed state is no state of the model"));
            }
        }
        Ok(())
    }

    fn check_order(&self, semantics: &dyn Semantics) -> Result<(), Rejection> {
        let mut neighbours = self.states().zip(self.states().skip(1));
        let Some(before) = neighbours.position(|(earlier, later)| earlier >= later) else {
            return Ok(());
        };
        let state = semantics.state_name(&self.values(Position(before as u32 + 1)));
        Err(Rejection::new("states", "it is listed twice, or out of order").at(state))
    }

    fn states(&self) -> impl Iterator<Item = &[u64]> {
        self.words.chunks(self.layout.words())
    }

    /// The memory of a set of listed states: a bit for each, and a count for each 64 of them.
    pub(super) fn bytes_of_a_set(&self) -> usize {
        self.count.div_ceil(64) * (size_of::<u64>() + size_of::<u32>())
    }

    /// Decodes a set of listed states, which must have so many rankings.
    pub(super) fn decode(
        &self,
        layer: &Layer,
        rankings: usize,
        budget: &Budget,
    ) -> Result<Ranked, Rejection> {
        // A rank has a byte at least.
        let ranks: usize = layer.rankings.iter().map(|ranking| ranking.0.0.len()).sum();
        let ranks = ranks.min(self.count * layer.rankings.len());
        budget.reserve(self.bytes_of_a_set() + ranks * size_of::<u32>())?;
        budget.spend(self.count.div_ceil(64) + ranks)?;
        Ok(Ranked::new(layer, self.count, rankings)?)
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
        if let Some(&position) = self.by_number.get(packed[0] as usize) {
            return (position != UNLISTED).then_some(Position(position));
        }
        // If the state is listed, it is within this range.
        let mut range = 0..self.count;
        let mut probe = *hint;
        let mut stride = 1;
        while !range.is_empty() {
            if !range.contains(&probe) {
                probe = range.start.midpoint(range.end);
            }
            match self.packed(probe..probe + 1).cmp(packed) {
                Ordering::Less => {
                    range.start = probe + 1;
                    probe += stride;
                    stride *= 2;
                }
                Ordering::Greater => {
                    range.end = probe;
                    // From here on each probe is left outside the range, so the range is halved.
                    stride = 0;
                }
                Ordering::Equal => {
                    *hint = probe + 1;
                    return Some(Position(probe as u32));
                }
            }
        }
        *hint = range.start;
        None
    }
}
