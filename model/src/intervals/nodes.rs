//! The nodes of interval diagrams, each stored once.

use std::ops::Not;

/// A variable's place in the order. Level 0 is nearest the root.
pub type Level = u32;

/// The end of an interval that has none.
pub const END: u64 = u64::MAX;

/// A set of states: twice the number of a node, plus one for the complement.
///
/// Two sets of the same [`Diagrams`](super::Diagrams) are equal exactly if they have the same states.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Set(u32);

impl Set {
    /// No state.
    pub const EMPTY: Set = Set(0);
    /// Every state.
    pub const ALL: Set = Set(1);

    /// Whether it has no state.
    #[inline]
    pub fn is_empty(self) -> bool {
        self == Set::EMPTY
    }

    /// Whether it is the complement of its node's set.
    #[inline]
    pub fn is_complement(self) -> bool {
        self.0 & 1 == 1
    }

    /// The set, or its complement.
    #[inline]
    pub fn negated_if(self, condition: bool) -> Set {
        Set(self.0 ^ u32::from(condition))
    }

    #[inline]
    fn node(self) -> usize {
        self.0 as usize / 2
    }
}

impl Not for Set {
    type Output = Set;

    #[inline]
    fn not(self) -> Set {
        self.negated_if(true)
    }
}

/// Where a node leads for the values from `from` up to those of its next branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Branch {
    /// The least value.
    pub from: u32,
    /// A set that tests only lower levels.
    pub set: Set,
}

/// It has two branches or more. The first starts at 0 and is no complement, and neighbours differ.
#[derive(Clone, Copy, Default)]
struct Node {
    level: Level,
    start: u32,
    /// The number of branches; 0 if the node is the constant, or is free.
    count: u32,
    /// The next node in the same bucket, or 0.
    next: u32,
}

pub(super) struct Nodes {
    nodes: Vec<Node>,
    branches: Vec<Branch>,
    buckets: Vec<u32>,
    free: Vec<u32>,
}

#[inline]
pub(super) fn mix(hash: u64, low: u32, high: Set) -> u64 {
    let word = u64::from(high.0) << 32 | u64::from(low);
    (hash.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// A position in a table whose size is a power of two.
#[inline]
pub(super) fn slot(hash: u64, size: usize) -> usize {
    (hash >> (64 - size.ilog2())) as usize
}

impl Nodes {
    pub fn new() -> Nodes {
        let constant = Node { level: Level::MAX, ..Node::default() };
        Nodes {
            nodes: vec![constant],
            branches: Vec::new(),
            buckets: vec![0; 1 << 10],
            free: Vec::new(),
        }
    }

    /// The number of branches, which is the best measure of size.
    pub fn size(&self) -> usize {
        self.branches.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..])
            + size_of_val(&self.branches[..])
            + size_of_val(&self.buckets[..])
    }

    #[inline]
    pub fn level(&self, set: Set) -> Level {
        self.nodes[set.node()].level
    }

    /// The branches of a set's node. Those of a complement are their complements.
    #[inline]
    pub fn branches(&self, set: Set) -> &[Branch] {
        let node = self.nodes[set.node()];
        &self.branches[node.start as usize..][..node.count as usize]
    }

    #[inline]
    fn bucket(&self, level: Level, branches: &[Branch]) -> usize {
        let start = mix(0, level, Set::ALL);
        slot(branches.iter().fold(start, |hash, b| mix(hash, b.from, b.set)), self.buckets.len())
    }

    /// The set of a node with these branches, unless there is no number left for it.
    #[inline]
    pub fn intern(&mut self, level: Level, branches: &mut [Branch]) -> Option<Set> {
        let is_complement = branches[0].set.is_complement();
        branches.iter_mut().for_each(|branch| branch.set = branch.set.negated_if(is_complement));
        let bucket = self.bucket(level, branches);
        let mut number = self.buckets[bucket];
        while number != 0 {
            let set = Set(2 * number);
            if self.level(set) == level && self.branches(set) == branches {
                return Some(set.negated_if(is_complement));
            }
            number = self.nodes[number as usize].next;
        }
        Some(self.add(level, branches, bucket)?.negated_if(is_complement))
    }

    fn add(&mut self, level: Level, branches: &[Branch], bucket: usize) -> Option<Set> {
        // A node has two branches or more, so this bounds the nodes' numbers too.
        u32::try_from(self.branches.len() + branches.len() + 2).ok()?;
        self.branches.try_reserve(branches.len()).ok()?;
        self.nodes.try_reserve(1).ok()?;
        let number = self.free.pop().unwrap_or_else(|| {
            self.nodes.push(Node::default());
            self.nodes.len() as u32 - 1
        });
        let (start, count) = (self.branches.len() as u32, branches.len() as u32);
        self.nodes[number as usize] = Node { level, start, count, next: self.buckets[bucket] };
        self.branches.extend_from_slice(branches);
        self.buckets[bucket] = number;
        if self.nodes.len() > self.buckets.len() {
            self.rehash(2 * self.buckets.len());
        }
        Some(Set(2 * number))
    }

    fn rehash(&mut self, buckets: usize) {
        self.buckets = vec![0; buckets];
        for number in 1..self.nodes.len() as u32 {
            let set = Set(2 * number);
            if !self.branches(set).is_empty() {
                let bucket = self.bucket(self.level(set), self.branches(set));
                self.nodes[number as usize].next =
                    std::mem::replace(&mut self.buckets[bucket], number);
            }
        }
    }

    /// Frees the nodes that none of these sets has. The others keep their numbers.
    pub fn keep_only(&mut self, mut roots: Vec<Set>) {
        let mut is_live = vec![false; self.nodes.len()];
        while let Some(set) = roots.pop() {
            if !std::mem::replace(&mut is_live[set.node()], true) {
                roots.extend(self.branches(set).iter().map(|branch| branch.set));
            }
        }
        let old = std::mem::take(&mut self.branches);
        self.free.clear();
        for (number, node) in self.nodes.iter_mut().enumerate().skip(1).rev() {
            if is_live[number] {
                let branches = &old[node.start as usize..][..node.count as usize];
                node.start = self.branches.len() as u32;
                self.branches.extend_from_slice(branches);
            } else {
                *node = Node::default();
                self.free.push(number as u32);
            }
        }
        self.rehash(self.buckets.len());
    }
}
