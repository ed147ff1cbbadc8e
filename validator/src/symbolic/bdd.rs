//! The operations on decision diagrams. All but the renaming come down to [`Diagrams::and_exists`].

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::level::Level;
use super::nodes::{Bdd, Branches, FALSE, Nodes, TRUE, slot};
use crate::limits::{Budget, Exceeded, Limits};

/// The entries of a new cache. It grows with the work done, so that a small proof starts quickly.
const FIRST_CACHE: usize = 1 << 10;

/// The cache doubles once there have been so many steps for each of its entries.
const STEPS_FOR_AN_ENTRY: u64 = 8;

/// The cache may always reach the first size, and the second if there are as many nodes.
const CACHE_SIZES: [usize; 2] = [1 << 18, 1 << 23];

/// Letting go of nodes empties the cache, which is not worth it for fewer than these.
const WORTH_RELEASING: usize = 1 << 19;

/// Steps go to the budget in batches of at least this size.
const BATCH: usize = 1 << 10;

pub type Built = Result<Bdd, Exceeded>;

/// An operation and its result. No operation has the default operands, so those mark a free entry.
#[derive(Clone, Copy, Default)]
struct Entry {
    operands: [Bdd; 3],
    result: Bdd,
}

/// Diagrams, with a cache of results and an account of the work done.
pub struct Diagrams {
    nodes: Nodes,
    /// Its length is a power of two.
    cache: Vec<Entry>,
    steps: u64,
    /// The steps that the budget has not been told of yet.
    unreported: usize,
    budget: Budget,
}

impl Diagrams {
    /// No diagrams yet but the constants.
    pub fn new(limits: &Limits) -> Diagrams {
        Diagrams {
            nodes: Nodes::new(limits.diagram_nodes),
            cache: vec![Entry::default(); FIRST_CACHE],
            steps: 0,
            unreported: 0,
            budget: Budget::new(limits),
        }
    }

    /// The variable at the root of `f`.
    pub(super) fn level(&self, f: Bdd) -> Level {
        self.nodes.level(f)
    }

    /// `high` where a variable is true, and `low` elsewhere.
    pub fn decide(&mut self, level: impl Into<Level>, low: Bdd, high: Bdd) -> Built {
        let level = level.into();
        if level < self.level(low).min(self.level(high)) {
            return self.nodes.make(level, Branches { low, high });
        }
        let variable = self.variable(level)?;
        let where_false = self.and(!variable, low)?;
        let where_true = self.and(variable, high)?;
        self.or(where_false, where_true)
    }

    /// The function that is true where a variable is.
    pub(super) fn variable(&mut self, level: Level) -> Built {
        self.nodes.make(level, Branches { low: FALSE, high: TRUE })
    }

    /// The conjunction.
    pub fn and(&mut self, f: Bdd, g: Bdd) -> Built {
        self.and_exists(f, g, TRUE)
    }

    /// The disjunction.
    pub fn or(&mut self, f: Bdd, g: Bdd) -> Built {
        Ok(!self.and(!f, !g)?)
    }

    /// The conjunction of some variables, listed from the root down.
    pub(super) fn cube(&mut self, levels: impl DoubleEndedIterator<Item = Level>) -> Built {
        levels.rev().try_fold(TRUE, |below, level| self.decide(level, FALSE, below))
    }

    /// `f` and `g`, for some values of the variables in `hidden`, which is a cube.
    pub(super) fn and_exists(&mut self, f: Bdd, g: Bdd, mut hidden: Bdd) -> Built {
        if f == FALSE || g == FALSE || f == !g {
            return Ok(FALSE);
        }
        // The order of the operands does not matter, so the cache gets just one. `TRUE` comes first.
        let (f, g) = if f == g { (TRUE, g) } else { (f.min(g), f.max(g)) };
        if g == TRUE {
            return Ok(TRUE);
        }
        // Neither operand depends on a variable above both of their roots.
        let top = self.level(f).min(self.level(g));
        while self.level(hidden) < top {
            hidden = self.nodes.branches(hidden, self.level(hidden)).high;
        }
        if f == TRUE && hidden == TRUE {
            return Ok(g);
        }
        self.cached([f, g, hidden], |this| {
            let of_f = this.nodes.branches(f, top);
            let of_g = this.nodes.branches(g, top);
            let is_hidden = this.level(hidden) == top;
            let low = this.and_exists(of_f.low, of_g.low, hidden)?;
            if is_hidden && low == TRUE {
                return Ok(TRUE);
            }
            let high = this.and_exists(of_f.high, of_g.high, hidden)?;
            if is_hidden {
                this.or(low, high)
            } else {
                this.nodes.make(top, Branches { low, high })
            }
        })
    }

    /// `f` with each variable replaced by its partner on the other side of a step.
    pub(super) fn partnered(&mut self, f: Bdd) -> Built {
        if f.is_constant() {
            return Ok(f);
        }
        // `and_exists` caches nothing with `FALSE` among the operands, so the two cannot be confused.
        self.cached([f, FALSE, FALSE], |this| {
            let level = this.level(f);
            let branches = this.nodes.branches(f, level);
            let low = this.partnered(branches.low)?;
            let high = this.partnered(branches.high)?;
            this.decide(level.partner(), low, high)
        })
    }

    /// The variables that `f` depends on, from the root down.
    pub(super) fn support(&mut self, f: Bdd) -> Result<Vec<Level>, Exceeded> {
        let mut levels = BTreeSet::new();
        let mut seen = FxHashSet::default();
        let mut stack = vec![f];
        while let Some(f) = stack.pop() {
            if !f.is_constant() && seen.insert(f.position()) {
                self.spend(1)?;
                let Branches { low, high } = self.nodes.branches(f, self.level(f));
                levels.insert(self.level(f));
                stack.extend([low, high]);
            }
        }
        Ok(levels.into_iter().collect())
    }

    /// About what share of all assignments makes `f` true. It only serves to choose the cheaper of
    /// two ways to the same result.
    pub(super) fn share(&mut self, f: Bdd) -> Result<f64, Exceeded> {
        self.share_given(f, &mut FxHashMap::default())
    }

    fn share_given(&mut self, f: Bdd, known: &mut FxHashMap<Bdd, f64>) -> Result<f64, Exceeded> {
        if f.is_constant() {
            return Ok(if f == TRUE { 1.0 } else { 0.0 });
        }
        if let Some(&share) = known.get(&f) {
            return Ok(share);
        }
        self.spend(1)?;
        let Branches { low, high } = self.nodes.branches(f, self.level(f));
        let share = (self.share_given(low, known)? + self.share_given(high, known)?) / 2.0;
        known.insert(f, share);
        Ok(share)
    }

    /// The decisions on one path from the root to `TRUE`, which goes low wherever it can.
    fn first_path(&self, mut f: Bdd) -> impl Iterator<Item = (Level, Branches)> {
        std::iter::from_fn(move || {
            if f.is_constant() {
                return None;
            }
            let level = self.level(f);
            let branches = self.nodes.branches(f, level);
            f = if branches.low == FALSE { branches.high } else { branches.low };
            Some((level, branches))
        })
    }

    /// The variables that are true in one member of a set that is not empty, from the root down.
    pub(super) fn example(&self, set: Bdd) -> Vec<Level> {
        let high = self.first_path(set).filter(|(_, branches)| branches.low == FALSE);
        high.map(|(level, _)| level).collect()
    }

    /// Whether at most one path leads to `TRUE`, as in a set of one state.
    pub(super) fn is_one_path(&self, f: Bdd) -> bool {
        self.first_path(f).all(|(_, branches)| branches.low == FALSE || branches.high == FALSE)
    }

    /// For tools that read a proof: the levels that are true on one path to `TRUE`, and whether
    /// that is the only such path.
    pub fn path(&self, f: Bdd) -> (Vec<u32>, bool) {
        (self.example(f).into_iter().map(Level::number).collect(), self.is_one_path(f))
    }

    /// How many nodes there are.
    pub fn size(&self) -> usize {
        self.nodes.count()
    }

    /// Lets go of the diagrams that were made since there were `kept` nodes, if they are many.
    pub fn release(&mut self, kept: usize) {
        if self.size() > 2 * kept + WORTH_RELEASING {
            self.nodes.truncate(kept);
            self.cache.fill(Entry::default());
        }
    }

    /// Counts steps of work, and from time to time looks at the clock and the memory.
    pub fn spend(&mut self, steps: usize) -> Result<(), Exceeded> {
        self.steps += steps as u64;
        if self.steps > self.budget.limits.diagram_steps {
            return Err(Exceeded::Diagrams);
        }
        self.unreported += steps;
        if self.unreported >= BATCH {
            self.budget.spend(std::mem::take(&mut self.unreported))?;
            self.budget.has_room(self.nodes.bytes() + size_of_val(&self.cache[..]))?;
        }
        Ok(())
    }

    fn cached(&mut self, operands: [Bdd; 3], compute: impl FnOnce(&mut Self) -> Built) -> Built {
        let key = operands.map(Bdd::key);
        let entry = self.cache[slot(key, self.cache.len())];
        if entry.operands == operands {
            return Ok(entry.result);
        }
        self.spend(1)?;
        self.grow_cache();
        let result = compute(self)?;
        // The cache may have grown meanwhile.
        let slot = slot(key, self.cache.len());
        self.cache[slot] = Entry { operands, result };
        Ok(result)
    }

    fn grow_cache(&mut self) {
        let is_busy = self.steps > STEPS_FOR_AN_ENTRY * self.cache.len() as u64;
        if is_busy && self.cache.len() < self.size().clamp(CACHE_SIZES[0], CACHE_SIZES[1]) {
            // A slot is the top bits of a hash, so what was in slot `n` belongs in `2n` or `2n + 1`.
            self.cache = self.cache.iter().flat_map(|&entry| [entry; 2]).collect();
        }
    }
}
