//! The states of a set in which a weighted sum of variables is at least zero.

use rustc_hash::FxHashMap;

use super::diagrams::{Built, Diagrams, Halt};
use super::nodes::{END, Level, Set};

/// Stands for a sum that has no bound. It is far beyond all finite ones, and adding to it is exact.
const INFINITE: i128 = 1 << 100;

/// What an entry of one of the two tables takes, with their room to grow.
const BYTES_PER_ENTRY: usize = 128;

/// The least and the greatest value of a sum.
#[derive(Clone, Copy)]
struct Extent {
    least: i128,
    most: i128,
}

pub(super) struct Comparison {
    /// Levels with their factors, none of them zero, in ascending order of level.
    terms: Vec<(Level, i64)>,
    /// For a set and a position: the values that the terms from there on take in the set.
    extents: FxHashMap<(Set, usize), Extent>,
    results: FxHashMap<(Set, usize, i128), Set>,
}

impl Comparison {
    pub fn new(mut terms: Vec<(Level, i64)>) -> Comparison {
        terms.retain(|term| term.1 != 0);
        terms.sort_unstable();
        Comparison { terms, extents: FxHashMap::default(), results: FxHashMap::default() }
    }

    /// The level to test next, its factor, and the position of the terms below it.
    fn next(&self, diagrams: &Diagrams, set: Set, at: usize) -> (Level, i128, usize) {
        match self.terms[at] {
            (level, factor) if level <= diagrams.level(set) => (level, factor.into(), at + 1),
            _ => (diagrams.level(set), 0, at),
        }
    }

    /// The set must not be empty.
    fn extent(&mut self, diagrams: &mut Diagrams, set: Set, at: usize) -> Result<Extent, Halt> {
        if at == self.terms.len() {
            return Ok(Extent { least: 0, most: 0 });
        }
        if let Some(&known) = self.extents.get(&(set, at)) {
            return Ok(known);
        }
        let (level, factor, rest) = self.next(diagrams, set, at);
        let mut extent = Extent { least: INFINITE, most: -INFINITE };
        let mut value = 0;
        while value != END {
            diagrams.spend(1)?;
            let (below, end) = diagrams.branch(set, level, value);
            if !below.is_empty() {
                let below = self.extent(diagrams, below, rest)?;
                let first = factor * i128::from(value);
                let last = match end {
                    END => factor.signum() * INFINITE,
                    _ => factor * i128::from(end - 1),
                };
                extent.least = extent.least.min(below.least + first.min(last));
                extent.most = extent.most.max(below.most + first.max(last));
            }
            value = end;
        }
        diagrams.other_bytes += BYTES_PER_ENTRY;
        self.extents.insert((set, at), extent);
        Ok(extent)
    }

    /// The states of `set` in which `offset` and the terms from position `at` on add up to 0 or more.
    pub fn filter(&mut self, diagrams: &mut Diagrams, set: Set, at: usize, offset: i128) -> Built {
        if set.is_empty() {
            return Ok(set);
        }
        let extent = self.extent(diagrams, set, at)?;
        if offset + extent.least >= 0 {
            return Ok(set);
        }
        if offset + extent.most < 0 {
            return Ok(Set::EMPTY);
        }
        if let Some(&known) = self.results.get(&(set, at, offset)) {
            return Ok(known);
        }
        let (level, factor, rest) = self.next(diagrams, set, at);
        let result = diagrams.build(level, |diagrams, value| {
            let (below, end) = diagrams.branch(set, level, value);
            let offset = offset + factor * i128::from(value);
            let kept = self.filter(diagrams, below, rest, offset)?;
            if factor == 0 || below.is_empty() {
                return Ok((kept, end));
            }
            let same = same_for(self.extent(diagrams, below, rest)?, offset, factor, end)?;
            Ok((kept, end.min(value.saturating_add(same))))
        })?;
        diagrams.other_bytes += BYTES_PER_ENTRY;
        self.results.insert((set, at, offset), result);
        Ok(result)
    }
}

/// For how many values of a variable, from the present one on, the comparison surely comes out the
/// same, where the terms below it have this extent. `end` is that of the variable's interval.
fn same_for(below: Extent, offset: i128, factor: i128, end: u64) -> Result<u64, Halt> {
    // How far the sum is from the first change, and from the last, as the variable grows.
    let (to_first, to_last) = match factor > 0 {
        true => (-(offset + below.most), -(offset + below.least)),
        false => (offset + below.least + 1, offset + below.most + 1),
    };
    if to_last <= 0 {
        return Ok(END);
    }
    if end == END && to_last > INFINITE / 2 {
        return Err(Halt::Unbounded);
    }
    let values = to_first.max(1).unsigned_abs().div_ceil(factor.unsigned_abs());
    Ok(u64::try_from(values).unwrap_or(END))
}
