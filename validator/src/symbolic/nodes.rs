//! The nodes of reduced ordered binary decision diagrams with complement edges.
//!
//! No node has two equal branches, no two nodes are alike, and no low branch is a complement. So
//! each function has one diagram, and two functions are equal exactly if their [`Bdd`]s are.

use std::ops::Not;

use super::level::Level;
use crate::limits::Exceeded;

/// The buckets of a new table.
const FIRST_BUCKETS: usize = 1 << 10;

/// A [`Bdd`] has 31 bits for the position of its node.
const MOST_NODES: usize = 1 << 31;

/// Position 0 has the constant, which is in no bucket. So 0 can end a bucket's list.
const END_OF_BUCKET: u32 = 0;

/// A Boolean function: twice the position of a node, plus one for the complement.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bdd(u32);

/// The function that is false everywhere.
pub const FALSE: Bdd = Bdd(0);
/// The function that is true everywhere.
pub const TRUE: Bdd = Bdd(1);

impl Not for Bdd {
    type Output = Bdd;

    fn not(self) -> Bdd {
        Bdd(self.0 ^ 1)
    }
}

impl Bdd {
    /// The complement if the condition holds, and else the function itself.
    pub fn negated_if(self, condition: bool) -> Bdd {
        Bdd(self.0 ^ u32::from(condition))
    }

    pub(super) fn is_constant(self) -> bool {
        self.position() == 0
    }

    /// The position of its node, which its complement shares.
    pub(super) fn position(self) -> usize {
        self.0 as usize / 2
    }

    /// A number that no other function has.
    pub(super) fn key(self) -> u32 {
        self.0
    }

    fn is_complement(self) -> bool {
        self.0 & 1 == 1
    }
}

/// A function with one variable false, and with it true.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Branches {
    pub low: Bdd,
    pub high: Bdd,
}

impl Branches {
    fn negated_if(self, condition: bool) -> Branches {
        Branches { low: self.low.negated_if(condition), high: self.high.negated_if(condition) }
    }
}

#[derive(Clone, Copy)]
struct Node {
    level: Level,
    branches: Branches,
    /// The position of the next older node in the same bucket.
    older: u32,
}

/// All nodes, with a hash table to find one by its level and branches.
pub struct Nodes {
    all: Vec<Node>,
    /// The position of the newest node in each bucket. The length is a power of two.
    buckets: Vec<u32>,
    most: usize,
}

/// A hash of three numbers, below `size`, which is a power of two.
pub fn slot(key: [u32; 3], size: usize) -> usize {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    let mix = |hash: u64, part| (hash ^ u64::from(part)).wrapping_mul(GOLDEN_RATIO);
    (key.into_iter().fold(0, mix) >> (u64::BITS - size.ilog2())) as usize
}

fn bucket_of(level: Level, branches: Branches, buckets: usize) -> usize {
    slot([level.number(), branches.low.key(), branches.high.key()], buckets)
}

impl Nodes {
    /// A table with just the constant, which may grow to `most` nodes.
    pub fn new(most: usize) -> Nodes {
        let branches = Branches { low: FALSE, high: FALSE };
        let constant = Node { level: Level::BOTTOM, branches, older: END_OF_BUCKET };
        let buckets = vec![END_OF_BUCKET; FIRST_BUCKETS];
        Nodes { all: vec![constant], buckets, most: most.min(MOST_NODES) }
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    /// The memory in use.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.all[..]) + size_of_val(&self.buckets[..])
    }

    /// The variable at the root of `f`.
    pub fn level(&self, f: Bdd) -> Level {
        self.all[f.position()].level
    }

    /// The branches of `f` for a variable. `f` has none nearer the root.
    pub fn branches(&self, f: Bdd, level: Level) -> Branches {
        let node = &self.all[f.position()];
        if node.level != level {
            return Branches { low: f, high: f };
        }
        node.branches.negated_if(f.is_complement())
    }

    /// The function with these branches, which must lie below the level.
    pub fn make(&mut self, level: Level, branches: Branches) -> Result<Bdd, Exceeded> {
        if branches.low == branches.high {
            return Ok(branches.low);
        }
        let is_complement = branches.low.is_complement();
        let position = self.find_or_add(level, branches.negated_if(is_complement))?;
        Ok(Bdd(2 * position).negated_if(is_complement))
    }

    fn find_or_add(&mut self, level: Level, branches: Branches) -> Result<u32, Exceeded> {
        let bucket = bucket_of(level, branches, self.buckets.len());
        let mut position = self.buckets[bucket];
        while position != END_OF_BUCKET {
            let node = &self.all[position as usize];
            if node.level == level && node.branches == branches {
                return Ok(position);
            }
            position = node.older;
        }
        if self.all.len() >= self.most {
            return Err(Exceeded::Diagrams);
        }
        self.all.try_reserve(1).map_err(|_| Exceeded::Memory)?;
        let position = self.all.len() as u32;
        self.all.push(Node { level, branches, older: self.buckets[bucket] });
        self.buckets[bucket] = position;
        if self.all.len() > self.buckets.len() {
            self.rehash(2 * self.buckets.len());
        }
        Ok(position)
    }

    /// Forgets all but the oldest nodes. A node's branches are older than it, so those stay whole.
    pub fn truncate(&mut self, kept: usize) {
        self.all.truncate(kept);
        self.rehash(self.buckets.len());
    }

    fn rehash(&mut self, buckets: usize) {
        self.buckets = vec![END_OF_BUCKET; buckets];
        for (position, node) in self.all.iter_mut().enumerate().skip(1) {
            let bucket = bucket_of(node.level, node.branches, buckets);
            node.older = std::mem::replace(&mut self.buckets[bucket], position as u32);
        }
    }
}
