//! The least fixpoints of `EU` and `AU`, in linear time.
//!
//! Sweeps over the open states come first: they read memory in order, and stop at the first
//! successor that decides. Once a sweep adds little, or a few passes' worth of work is spent, a
//! backward search from the last additions does the rest.

use super::Space;
use crate::bits::{Bits, ones};
use crate::options::Stop;
use crate::schedule::Budget;

/// Below this much work there are no sweeps, so that ranks are exact distances.
const SMALL: usize = 200_000;

/// Sweeps may cost so many passes over the whole space.
const PASSES: usize = 6;

pub(super) struct Fixpoint {
    pub states: Bits,
    /// For each state of the fixpoint its rank, if ranks were asked for.
    pub ranks: Vec<u32>,
}

/// The states with some successor in `goal`.
pub(super) fn exists_next(space: &Space, goal: &Bits) -> Bits {
    if goal.is_empty() {
        return goal.clone();
    }
    let reaches = |state: u32| space.forward.row(state).iter().any(|&next| goal.contains(next));
    let count = space.len() as u32;
    let word = |first: u32| {
        (first..count.min(first + 64)).fold(0, |word, s| word | u64::from(reaches(s)) << (s % 64))
    };
    Bits::from_words((0..count).step_by(64).map(word).collect(), space.len())
}

/// `A[hold U goal]` if `ALL`, and otherwise `E[hold U goal]`.
pub(super) fn until<const ALL: bool>(
    space: &Space,
    hold: &Bits,
    goal: &Bits,
    with_ranks: bool,
    budget: &Budget,
) -> Result<Fixpoint, Stop> {
    let ranks = vec![0; if with_ranks { space.len() } else { 0 }];
    let mut search = Search::<ALL> { space, open: hold.without(goal), found: goal.clone(), ranks };
    let (mut added, mut spent) = (goal.clone(), 0);
    for descending in [false, true].into_iter().cycle() {
        budget.check_time()?;
        let (open, new) = (search.open.count(), added.count());
        if open == 0 || new == 0 {
            break;
        }
        // Going backward costs more for each state, and needs the reversed edges first. The first
        // sweeps are always tried, since one in the right direction can do everything.
        let is_slow = spent > 2 * space.len() && 40 * new < open;
        if space.work() < SMALL || is_slow || spent > PASSES * space.work() {
            search.spread(&added, budget)?;
            break;
        }
        let before = search.found.clone();
        spent += search.sweep(descending) + space.len() / 16;
        added = search.found.without(&before);
    }
    Ok(Fixpoint { states: search.found, ranks: search.ranks })
}

struct Search<'a, const ALL: bool> {
    space: &'a Space<'a>,
    /// States that may yet join.
    open: Bits,
    found: Bits,
    ranks: Vec<u32>,
}

impl<const ALL: bool> Search<'_, ALL> {
    #[inline]
    fn add(&mut self, state: u32, via: u32) {
        self.open.remove(state);
        self.found.insert(state);
        if !self.ranks.is_empty() {
            let highest = || {
                self.space.forward.row(state).iter().map(|&next| self.ranks[next as usize]).max()
            };
            let below = if ALL { highest().unwrap_or(0) } else { self.ranks[via as usize] };
            self.ranks[state as usize] = below + 1;
        }
    }

    /// Tries each open state once, and gives the work done.
    fn sweep(&mut self, descending: bool) -> usize {
        let (words, mut work) = (self.open.words().len(), 0);
        for index in (0..words).map(|index| if descending { words - 1 - index } else { index }) {
            let word = self.open.words()[index];
            for bit in ones(if descending { word.reverse_bits() } else { word }) {
                let state = 64 * index as u32 + if descending { 63 - bit } else { bit };
                let row = self.space.forward.row(state);
                // For `ALL`, a successor outside decides; otherwise one inside does.
                let decisive = row.iter().position(|&next| self.found.contains(next) != ALL);
                work += 1 + decisive.unwrap_or(row.len());
                match decisive {
                    Some(at) if !ALL => self.add(state, row[at]),
                    None if ALL && !row.is_empty() => self.add(state, row[0]),
                    _ => {}
                }
            }
        }
        work
    }

    /// Searches backward, breadth first, from the states whose predecessors may have missed them.
    fn spread(&mut self, from: &Bits, budget: &Budget) -> Result<(), Stop> {
        let (forward, backward) = (&self.space.forward, self.space.backward());
        // How many of each state's first successors are known to be in the fixpoint.
        let mut checked = vec![0_u32; if ALL { self.space.len() } else { 0 }];
        let (mut frontier, mut fresh): (Vec<u32>, _) = (Vec::new(), from.iter().collect());
        let mut steps = 0_u32;
        while let Some(state) = frontier.pop().or_else(|| {
            self.space.line_up(&mut fresh, &mut frontier);
            frontier.pop()
        }) {
            steps = steps.wrapping_add(1);
            if steps.is_multiple_of(1 << 16) {
                budget.check_time()?;
            }
            for &before in backward.row(state) {
                if !self.open.contains(before) {
                    continue;
                }
                if ALL {
                    let checked = &mut checked[before as usize];
                    let rest = &forward.row(before)[*checked as usize..];
                    if let Some(outside) = rest.iter().position(|&next| !self.found.contains(next))
                    {
                        *checked += outside as u32;
                        continue;
                    }
                }
                self.add(before, state);
                fresh.push(before);
            }
        }
        Ok(())
    }
}
