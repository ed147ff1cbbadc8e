//! Bisimilarity by partition refinement, in O(m log n), one level of depth at a time.
//!
//! After round `k`, two vertices share a block exactly if no formula of depth `k` tells them apart.
//! A round looks only at the edges into blocks that are new since the round before, and those are at
//! most half of what they were split from. As in Paige and Tarjan's algorithm, a count of the edges
//! from each vertex into each block tells who still has a step into the half that is not looked at.

use certl_certificate::explicit::Numbers;
use certl_model::comparison::{LabelledGraph, Vertex};

use crate::blocks::{Block, Blocks, numbered};
use crate::effort::{Effort, GaveUp};
use crate::separate::{Recipe, Separation, Shape};

pub(crate) struct Bisimilarity<'a> {
    graph: &'a LabelledGraph,
    pub blocks: Blocks,
}

/// An edge, kept with its target.
#[derive(Clone, Copy, Default)]
struct Edge {
    source: Vertex,
    /// The counter of the edges from that source into the target's block of the round before.
    counter: u32,
}

#[derive(Clone, Copy)]
struct Counter {
    edges: u32,
    /// While a splitter is looked at: the counter that takes over the edges into it.
    heir: u32,
}

const NO_HEIR: u32 = u32::MAX;

struct Refinement {
    blocks: Blocks,
    /// The edges into vertex `v` are `edges[starts[v]..starts[v + 1]]`.
    starts: Vec<usize>,
    edges: Vec<Edge>,
    counters: Vec<Counter>,
    unused_counters: Vec<u32>,
    /// A bit for each vertex that is alone in its block, whose edges no longer matter.
    alone: Vec<u64>,
    /// The sources of the edges into the present splitter, each with its counter before that.
    touched: Vec<Edge>,
}

impl Refinement {
    fn new(graph: &LabelledGraph) -> Refinement {
        let reversed = graph.reversed();
        let mut starts = vec![0];
        let mut edges = Vec::with_capacity(graph.edges());
        for target in graph.vertices() {
            edges.extend(
                reversed.successors(target).iter().map(|&source| Edge { source, counter: source }),
            );
            starts.push(edges.len());
        }
        let counter =
            |vertex| Counter { edges: graph.successors(vertex).len() as u32, heir: NO_HEIR };
        Refinement {
            blocks: Blocks::of_labels(graph),
            starts,
            edges,
            counters: graph.vertices().map(counter).collect(),
            unused_counters: Vec::new(),
            alone: vec![0; graph.len().div_ceil(64)],
            touched: Vec::new(),
        }
    }

    /// Gives the edges into a splitter counters of their own, and lists their sources.
    fn count_edges_into(&mut self, splitter: std::ops::Range<usize>) {
        for &target in self.blocks.at(splitter) {
            for edge in
                &mut self.edges[self.starts[target as usize]..self.starts[target as usize + 1]]
            {
                if self.alone[edge.source as usize / 64] >> (edge.source % 64) & 1 == 1 {
                    continue;
                }
                let old = edge.counter as usize;
                if self.counters[old].heir == NO_HEIR {
                    self.counters[old].heir = self.unused_counters.pop().unwrap_or_else(|| {
                        self.counters.push(Counter { edges: 0, heir: NO_HEIR });
                        self.counters.len() as u32 - 1
                    });
                    self.touched.push(*edge);
                }
                edge.counter = self.counters[old].heir;
                self.counters[old].edges -= 1;
                self.counters[edge.counter as usize].edges += 1;
            }
        }
    }

    /// Parts those with a step into the splitter from the others, and among the former those with
    /// no other step into the block that the splitter came from.
    fn split_by_touched(&mut self, round: u32) {
        self.touched.iter().for_each(|edge| self.blocks.mark(edge.source));
        self.split(round);
        for Edge { source, counter } in self.touched.drain(..) {
            self.counters[counter as usize].heir = NO_HEIR;
            if self.counters[counter as usize].edges == 0 {
                self.unused_counters.push(counter);
                self.blocks.mark(source);
            }
        }
        self.split(round);
    }

    fn split(&mut self, round: u32) {
        self.blocks.split(round, |blocks, marked, other| {
            for block in [marked, other] {
                if let &[vertex] = blocks.members(block) {
                    self.alone[vertex as usize / 64] |= 1 << (vertex % 64);
                }
            }
        });
    }
}

impl<'a> Bisimilarity<'a> {
    pub fn new(graph: &'a LabelledGraph, effort: &Effort) -> Result<Self, GaveUp> {
        let mut refinement = Refinement::new(graph);
        let blocks = &refinement.blocks;
        let largest = (0..blocks.count()).max_by_key(|&block| blocks.range(block).len());
        let mut known: Block = blocks.count();
        let mut splitters: Vec<_> =
            (0..known).filter(|&b| Some(b) != largest).map(|b| blocks.range(b)).collect();
        for deadlock in graph.vertices().filter(|&vertex| graph.successors(vertex).is_empty()) {
            refinement.blocks.mark(deadlock);
        }
        refinement.split(1);
        for round in 1.. {
            for splitter in splitters.drain(..) {
                effort.spend(splitter.len())?;
                refinement.count_edges_into(splitter);
                refinement.split_by_touched(round);
            }
            let blocks = &refinement.blocks;
            splitters.extend((known..blocks.count()).map(|block| blocks.range(block)));
            known = blocks.count();
            if splitters.is_empty() {
                break;
            }
        }
        Ok(Bisimilarity { graph, blocks: refinement.blocks })
    }

    pub fn classes(&self) -> Numbers {
        numbered(self.graph.vertices().map(|vertex| self.blocks.of(vertex)), self.blocks.count())
    }

    /// One of `these` that parts from all of `those`, as early as any does, with that depth.
    pub fn unmatched(&self, these: &[Vertex], those: &[Vertex]) -> Option<(u32, Vertex)> {
        let at = |depth: u32| {
            let mut taken: Vec<Block> =
                those.iter().map(|&other| self.blocks.then(other, depth)).collect();
            taken.sort_unstable();
            these
                .iter()
                .copied()
                .find(|&own| taken.binary_search(&self.blocks.then(own, depth)).is_err())
        };
        // Once a vertex is unmatched it stays so, and each round but the last adds a block.
        let (mut low, mut high) = (0, self.blocks.count());
        at(high)?;
        while low < high {
            let middle = low + (high - low) / 2;
            if at(middle).is_some() { high = middle } else { low = middle + 1 }
        }
        Some((low, at(low)?))
    }
}

impl Separation for Bisimilarity<'_> {
    /// A step that the other cannot match at one depth less, which gives a formula of least depth.
    fn recipe(&self, holds: &[Vertex], fails: &[Vertex]) -> Option<Recipe> {
        let own = holds[0];
        let other = *fails.iter().max_by_key(|&&other| self.blocks.parting(own, other))?;
        let [own_steps, other_steps] = [own, other].map(|vertex| self.graph.successors(vertex));
        let by = |from: &[Vertex], against: &[Vertex], is_negated| {
            let (depth, next) = self.unmatched(from, against)?;
            let operands = vec![(vec![next], against.to_vec())];
            // No step at all is matched by a deadlock, at any depth.
            Some((
                (!against.is_empty(), depth, against.len()),
                Recipe { shape: Shape::Next, is_negated, operands },
            ))
        };
        let both = [by(own_steps, other_steps, false), by(other_steps, own_steps, true)];
        both.into_iter().flatten().min_by_key(|option| option.0).map(|option| option.1)
    }
}
