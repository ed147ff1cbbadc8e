//! Rudell's sifting, which OxiDD lacks: each block of variables in turn moves to its best place.
//!
//! A bit is two adjacent levels, now and next, which always move together.

use std::cmp::Reverse;

use certl_certificate::symbolic::SetId;

use super::table::Table;
use crate::options::Stop;
use crate::schedule::Budget;

/// A block turns back once the diagrams have grown by this many hundredths over the best size.
const GROWTH: usize = 115;

/// `high` is never a complement. Node 0 is the constant.
#[derive(Clone, Copy)]
struct Node {
    variable: u32,
    low: u32,
    high: u32,
    parents: u32,
    /// The next node in the same bucket, or 0.
    chain: u32,
}

/// The nodes of one variable.
#[derive(Clone)]
struct Layer {
    buckets: Vec<u32>,
    size: usize,
}

impl Layer {
    fn bucket(&self, low: u32, high: u32) -> usize {
        let key = u64::from(low) << 32 | u64::from(high);
        (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - self.buckets.len().ilog2())) as usize
    }
}

/// Diagrams that can be reordered in place. A variable is named by the level that it had at first.
pub struct Sifter {
    nodes: Vec<Node>,
    free: Vec<u32>,
    layers: Vec<Layer>,
    /// The variable at each level.
    variables: Vec<u32>,
    roots: Vec<u32>,
    moving: Vec<u32>,
    pub size: usize,
    /// The nodes visited so far.
    pub work: u64,
}

impl Sifter {
    pub fn new(table: &Table, levels: u32) -> Sifter {
        let mut sifter = Sifter {
            nodes: vec![Node { variable: u32::MAX, low: 0, high: 0, parents: 1, chain: 0 }],
            free: Vec::new(),
            layers: vec![Layer { buckets: vec![0; 2], size: 0 }; levels as usize],
            variables: (0..levels).collect(),
            roots: table.roots.iter().map(|root| root.0).collect(),
            moving: Vec::new(),
            size: 0,
            work: 0,
        };
        for row in &table.rows {
            let edge = sifter.node(row.level, row.low.0, row.high.0);
            sifter.nodes[edge as usize / 2].parents -= 1;
        }
        table.roots.iter().for_each(|root| sifter.nodes[root.0 as usize / 2].parents += 1);
        sifter
    }

    /// The diagrams in the new order, and for each place the one that its bit had before.
    pub fn finish(self) -> (Table, Vec<u32>) {
        let (mut table, mut ids) = (Table::default(), vec![SetId::EMPTY; self.nodes.len()]);
        let set = |ids: &[SetId], edge: u32| SetId(ids[edge as usize / 2].0 ^ edge & 1);
        for (level, &variable) in self.variables.iter().enumerate().rev() {
            for mut at in self.layers[variable as usize].buckets.iter().copied() {
                while at != 0 {
                    let node = self.nodes[at as usize];
                    ids[at as usize] =
                        table.push(level as u32, set(&ids, node.low), set(&ids, node.high));
                    at = node.chain;
                }
            }
        }
        table.roots = self.roots.iter().map(|&root| set(&ids, root)).collect();
        (table, self.places())
    }

    /// For each place, the one that its bit had at first.
    pub fn places(&self) -> Vec<u32> {
        self.variables.iter().step_by(2).map(|variable| variable / 2).collect()
    }

    /// Moves each block, the largest first, until the work or the time runs out. The blocks are
    /// given by their numbers of bits, from the top.
    pub fn sift(&mut self, widths: &[usize], work: u64, budget: &Budget) {
        let mut blocks: Vec<(usize, usize)> = widths.iter().copied().enumerate().collect();
        let mut layers = self.variables.iter().map(|&variable| self.layers[variable as usize].size);
        let sizes: Vec<usize> =
            widths.iter().map(|width| layers.by_ref().take(2 * width).sum()).collect();
        let mut turns: Vec<usize> = (0..widths.len()).filter(|&block| sizes[block] > 0).collect();
        turns.sort_by_key(|&block| Reverse(sizes[block]));
        let mut reported = self.work;
        for block in turns {
            if self.work >= work || self.report(budget, &mut reported).is_err() {
                return;
            }
            let mut at = blocks.iter().position(|entry| entry.0 == block).unwrap_or(0);
            let (start, last) = (at, blocks.len() - 1);
            let mut level = 2 * blocks[..at].iter().map(|entry| entry.1).sum::<usize>();
            let mut best = (self.size, at);
            for end in if at < last / 2 { [0, last] } else { [last, 0] } {
                while at != end {
                    self.step(&mut blocks, &mut at, &mut level, end);
                    best = if self.size < best.0 { (self.size, at) } else { best };
                    let is_new_ground = if end == 0 { at < start } else { at > start };
                    if is_new_ground
                        && (100 * self.size > GROWTH * best.0
                            || self.report(budget, &mut reported).is_err())
                    {
                        break;
                    }
                }
            }
            while at != best.1 {
                self.step(&mut blocks, &mut at, &mut level, best.1);
            }
        }
    }

    /// Tells the scheduler of the visits since those that were `reported`.
    fn report(&self, budget: &Budget, reported: &mut u64) -> Result<(), Stop> {
        const WORK_PER_VISIT: u64 = 12;
        budget.spend(WORK_PER_VISIT * (self.work - std::mem::replace(reported, self.work)))
    }

    /// Moves the block at `at`, whose first level is `level`, past one neighbour.
    fn step(
        &mut self,
        blocks: &mut [(usize, usize)],
        at: &mut usize,
        level: &mut usize,
        towards: usize,
    ) {
        let other = if towards < *at { *at - 1 } else { *at + 1 };
        let (own, theirs) = (2 * blocks[*at].1, 2 * blocks[other].1);
        let (top, upper, lower) =
            if other < *at { (*level - theirs, theirs, own) } else { (*level, own, theirs) };
        for sinking in (top..top + upper).rev() {
            (sinking..sinking + lower).for_each(|level| self.swap(level));
        }
        *level = if other < *at { top } else { top + theirs };
        blocks.swap(*at, other);
        *at = other;
    }

    /// Exchanges the variables at `level` and below it. Each node keeps its function.
    fn swap(&mut self, level: usize) {
        let (upper, lower) = (self.variables[level], self.variables[level + 1]);
        self.variables.swap(level, level + 1);
        self.work += 1;
        if self.layers[upper as usize].size == 0 || self.layers[lower as usize].size == 0 {
            return;
        }
        let mut moving = std::mem::take(&mut self.moving);
        let layer = &mut self.layers[upper as usize];
        self.work += layer.size as u64;
        for bucket in &mut layer.buckets {
            let mut at = std::mem::take(bucket);
            while at != 0 {
                let Node { low, high, chain, .. } = self.nodes[at as usize];
                if [low, high].iter().any(|&child| self.nodes[child as usize / 2].variable == lower)
                {
                    moving.push(at);
                } else {
                    self.nodes[at as usize].chain = std::mem::replace(bucket, at);
                }
                at = chain;
            }
        }
        layer.size -= moving.len();
        self.work += 4 * moving.len() as u64;
        for at in moving.drain(..) {
            let old = self.nodes[at as usize];
            let [(low_low, low_high), (high_low, high_high)] = [old.low, old.high].map(|edge| {
                let node = self.nodes[edge as usize / 2];
                if node.variable == lower {
                    (node.low ^ edge & 1, node.high ^ edge & 1)
                } else {
                    (edge, edge)
                }
            });
            let (low, high) =
                (self.node(upper, low_low, high_low), self.node(upper, low_high, high_high));
            self.release(old.low / 2);
            self.release(old.high / 2);
            let node = &mut self.nodes[at as usize];
            (node.variable, node.low, node.high) = (lower, low, high);
            self.link(at);
        }
        self.moving = moving;
        self.fit(upper);
        self.fit(lower);
    }

    /// The edge for a decision, which counts as a parent of its node.
    fn node(&mut self, variable: u32, low: u32, high: u32) -> u32 {
        if low == high {
            self.nodes[low as usize / 2].parents += 1;
            return low;
        }
        let flip = high & 1;
        let (low, high) = (low ^ flip, high ^ flip);
        let layer = &self.layers[variable as usize];
        let mut at = layer.buckets[layer.bucket(low, high)];
        while at != 0 {
            let node = &mut self.nodes[at as usize];
            if (node.low, node.high) == (low, high) {
                node.parents += 1;
                return 2 * at + flip;
            }
            at = node.chain;
        }
        self.nodes[low as usize / 2].parents += 1;
        self.nodes[high as usize / 2].parents += 1;
        let node = Node { variable, low, high, parents: 1, chain: 0 };
        let at = self.free.pop().unwrap_or_else(|| {
            self.nodes.push(node);
            self.nodes.len() as u32 - 1
        });
        self.nodes[at as usize] = node;
        self.size += 1;
        self.link(at);
        2 * at + flip
    }

    fn link(&mut self, at: u32) {
        let node = &mut self.nodes[at as usize];
        let (variable, layer) = (node.variable, &mut self.layers[node.variable as usize]);
        let bucket = layer.bucket(node.low, node.high);
        node.chain = std::mem::replace(&mut layer.buckets[bucket], at);
        layer.size += 1;
        if layer.size > 2 * layer.buckets.len() {
            self.fit(variable);
        }
    }

    /// Takes one parent from a node, and frees the node if that was the last.
    fn release(&mut self, at: u32) {
        self.nodes[at as usize].parents -= 1;
        let node = self.nodes[at as usize];
        if node.parents > 0 {
            return;
        }
        let layer = &mut self.layers[node.variable as usize];
        let bucket = layer.bucket(node.low, node.high);
        let mut link = &mut layer.buckets[bucket];
        while *link != at {
            let next = *link as usize;
            link = &mut self.nodes[next].chain;
        }
        *link = node.chain;
        layer.size -= 1;
        self.size -= 1;
        self.free.push(at);
        self.release(node.low / 2);
        self.release(node.high / 2);
    }

    /// Keeps a layer's buckets in proportion to its nodes, since a swap visits them all.
    fn fit(&mut self, variable: u32) {
        let layer = &mut self.layers[variable as usize];
        if (layer.size / 2..=3 * layer.size + 8).contains(&layer.buckets.len())
            && layer.size <= 2 * layer.buckets.len()
        {
            return;
        }
        let fresh = vec![0; layer.size.next_power_of_two().max(2)];
        for mut at in std::mem::replace(&mut layer.buckets, fresh) {
            while at != 0 {
                let node = &mut self.nodes[at as usize];
                let bucket = layer.bucket(node.low, node.high);
                at = std::mem::replace(
                    &mut node.chain,
                    std::mem::replace(&mut layer.buckets[bucket], at),
                );
            }
        }
    }
}
