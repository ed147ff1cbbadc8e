//! Reduced ordered binary decision diagrams with complement edges. Level 0 is nearest the root.

use std::ops::Not;

/// The most nodes: 2 GiB of them.
const MAX_NODES: usize = 1 << 27;

/// The most steps of [`Diagrams::and_exists`] that one proof may demand.
const MAX_STEPS: u64 = 1 << 32;

/// A proof demands more work or memory than the limits allow.
#[derive(Clone, Copy, Debug)]
pub struct TooLarge;

pub type Built = Result<Bdd, TooLarge>;

/// A Boolean function: twice the position of a node, plus one for the complement.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bdd(u32);

pub const FALSE: Bdd = Bdd(0);
pub const TRUE: Bdd = Bdd(1);

impl Not for Bdd {
    type Output = Bdd;

    fn not(self) -> Bdd {
        Bdd(self.0 ^ 1)
    }
}

impl Bdd {
    pub fn negated_if(self, condition: bool) -> Bdd {
        Bdd(self.0 ^ u32::from(condition))
    }
}

/// `low` is never a complement, which makes each function's diagram unique.
#[derive(Clone, Copy)]
struct Node {
    level: u32,
    low: Bdd,
    high: Bdd,
    /// The next older node in the same bucket, or 0.
    older: u32,
}

pub struct Diagrams {
    nodes: Vec<Node>,
    buckets: Vec<u32>,
    /// Operands and result. No key is all `FALSE`, so that is an empty entry.
    cache: Vec<([Bdd; 3], Bdd)>,
    steps: u64,
}

fn slot(key: [u32; 3], size: usize) -> usize {
    let mix = |hash: u64, part| (hash ^ u64::from(part)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (key.into_iter().fold(0, mix) >> (64 - size.ilog2())) as usize
}

impl Diagrams {
    pub fn new() -> Diagrams {
        let constant = Node { level: u32::MAX, low: FALSE, high: FALSE, older: 0 };
        let cache = vec![Default::default(); 1 << 10];
        Diagrams { nodes: vec![constant], buckets: vec![0; 1 << 10], cache, steps: 0 }
    }

    pub fn level(&self, f: Bdd) -> u32 {
        self.nodes[f.0 as usize / 2].level
    }

    /// `f` with the variable at `level` false, and with it true. `f` has none nearer the root.
    fn branches(&self, f: Bdd, level: u32) -> (Bdd, Bdd) {
        match self.nodes[f.0 as usize / 2] {
            node if node.level == level => (Bdd(node.low.0 ^ f.0 & 1), Bdd(node.high.0 ^ f.0 & 1)),
            _ => (f, f),
        }
    }

    /// The branches must lie below the level.
    fn node(&mut self, level: u32, low: Bdd, high: Bdd) -> Built {
        if low == high {
            return Ok(low);
        }
        let flip = low.0 & 1 == 1;
        let (low, high) = (low.negated_if(flip), high.negated_if(flip));
        let bucket = slot([level, low.0, high.0], self.buckets.len());
        let mut at = self.buckets[bucket];
        while at != 0 {
            let node = self.nodes[at as usize];
            if (node.level, node.low, node.high) == (level, low, high) {
                return Ok(Bdd(2 * at).negated_if(flip));
            }
            at = node.older;
        }
        if self.nodes.len() >= MAX_NODES || self.nodes.try_reserve(1).is_err() {
            return Err(TooLarge);
        }
        let at = self.nodes.len() as u32;
        self.nodes.push(Node { level, low, high, older: self.buckets[bucket] });
        self.buckets[bucket] = at;
        if self.nodes.len() > self.buckets.len() {
            self.rehash(2 * self.buckets.len());
        }
        Ok(Bdd(2 * at).negated_if(flip))
    }

    fn rehash(&mut self, buckets: usize) {
        self.buckets = vec![0; buckets];
        for (at, node) in self.nodes.iter_mut().enumerate().skip(1) {
            let bucket = slot([node.level, node.low.0, node.high.0], buckets);
            node.older = std::mem::replace(&mut self.buckets[bucket], at as u32);
        }
    }

    /// How many nodes there are.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// Lets go of the diagrams that were made since there were `kept` nodes.
    pub fn release(&mut self, kept: usize) {
        if self.nodes.len() > 2 * kept + (1 << 19) {
            self.nodes.truncate(kept);
            self.rehash(self.buckets.len());
            self.cache.fill(Default::default());
        }
    }

    fn cached(&mut self, key: [Bdd; 3], compute: impl FnOnce(&mut Self) -> Built) -> Built {
        let (known, result) = self.cache[slot(key.map(|f| f.0), self.cache.len())];
        if known == key {
            return Ok(result);
        }
        self.spend(1)?;
        // The cache grows with the work done, so that a small proof starts quickly.
        if self.steps > 8 * self.cache.len() as u64
            && self.cache.len() < self.buckets.len().clamp(1 << 18, 1 << 23)
        {
            self.cache = self.cache.iter().flat_map(|&entry| [entry; 2]).collect();
        }
        let result = compute(self)?;
        let at = slot(key.map(|f| f.0), self.cache.len());
        self.cache[at] = (key, result);
        Ok(result)
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), TooLarge> {
        self.steps += steps as u64;
        if self.steps > MAX_STEPS { Err(TooLarge) } else { Ok(()) }
    }

    /// `high` where the variable at `level` is true, and `low` elsewhere.
    pub fn decide(&mut self, level: u32, low: Bdd, high: Bdd) -> Built {
        if level < self.level(low).min(self.level(high)) {
            return self.node(level, low, high);
        }
        let variable = self.node(level, FALSE, TRUE)?;
        let (low, high) = (self.and(!variable, low)?, self.and(variable, high)?);
        self.or(low, high)
    }

    pub fn and(&mut self, f: Bdd, g: Bdd) -> Built {
        self.and_exists(f, g, TRUE)
    }

    pub fn or(&mut self, f: Bdd, g: Bdd) -> Built {
        Ok(!self.and(!f, !g)?)
    }

    /// The conjunction of the variables at these levels, which must be in increasing order.
    pub fn cube(&mut self, levels: impl DoubleEndedIterator<Item = u32>) -> Built {
        levels.rev().try_fold(TRUE, |cube, level| self.decide(level, FALSE, cube))
    }

    /// `f` and `g`, for some values of the variables of a [`Diagrams::cube`].
    pub fn and_exists(&mut self, f: Bdd, g: Bdd, mut cube: Bdd) -> Built {
        let (f, g) = if f == g { (TRUE, g) } else { (f.min(g), f.max(g)) };
        if f == FALSE || g == FALSE || f == !g {
            return Ok(FALSE);
        }
        let level = self.level(f).min(self.level(g));
        while g != TRUE && self.level(cube) < level {
            cube = self.branches(cube, self.level(cube)).1;
        }
        if f == TRUE && (g == TRUE || cube == TRUE) {
            return Ok(g);
        }
        self.cached([f, g, cube], |this| {
            let ((f_low, f_high), (g_low, g_high)) =
                (this.branches(f, level), this.branches(g, level));
            let (low, is_hidden) =
                (this.and_exists(f_low, g_low, cube)?, this.level(cube) == level);
            if is_hidden && low == TRUE {
                return Ok(TRUE);
            }
            let high = this.and_exists(f_high, g_high, cube)?;
            if is_hidden { this.or(low, high) } else { this.node(level, low, high) }
        })
    }

    /// `f` with each variable replaced by its partner: level `2n` by `2n + 1`, and the other way.
    pub fn partnered(&mut self, f: Bdd) -> Built {
        if f <= TRUE {
            return Ok(f);
        }
        // No key of `and_exists` has a `FALSE` in it.
        self.cached([f, FALSE, FALSE], |this| {
            let (low, high) = this.branches(f, this.level(f));
            let (low, high) = (this.partnered(low)?, this.partnered(high)?);
            this.decide(this.level(f) ^ 1, low, high)
        })
    }

    /// The levels of the variables that `f` depends on.
    pub fn support(&mut self, f: Bdd) -> Result<Vec<u32>, TooLarge> {
        let (mut stack, mut seen) = (vec![f.0 / 2], std::collections::HashSet::new());
        let mut levels = std::collections::BTreeSet::new();
        while let Some(at) = stack.pop() {
            if at != 0 && seen.insert(at) {
                let node = self.nodes[at as usize];
                levels.insert(node.level);
                stack.extend([node.low.0 / 2, node.high.0 / 2]);
            }
        }
        self.spend(seen.len())?;
        Ok(levels.into_iter().collect())
    }

    /// The true variables on one path to `TRUE`, and whether that is the only such path.
    pub fn path(&self, mut f: Bdd) -> (Vec<u32>, bool) {
        let (mut levels, mut is_only) = (Vec::new(), true);
        while f > TRUE {
            let (low, high) = self.branches(f, self.level(f));
            is_only &= low == FALSE || high == FALSE;
            levels.extend((low == FALSE).then(|| self.level(f)));
            f = if low == FALSE { high } else { low };
        }
        (levels, is_only)
    }
}
