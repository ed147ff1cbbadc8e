//! Divergence-sensitive stuttering equivalence, by Groote and Vaandrager's partition refinement.
//!
//! Each cycle of steps that change no label is first contracted to one vertex, which gets a step to
//! an extra vertex that stands for stuttering for ever. A step within a block is *silent*, and a
//! vertex with none is at the *bottom*. A block is stable if each exit of any member is an exit of
//! every bottom member. Small splitters are tried first, so a large block is seldom looked at.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use certl_model::comparison::{LabelledGraph, Vertex};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::blocks::{Block, Blocks, Time};
use crate::components::components;
use crate::effort::{Effort, GaveUp};
use crate::separate::{Recipe, Separation, Shape};

pub(crate) struct Stuttering {
    /// The vertex of `contracted` that each vertex of the graph is part of.
    pub component: Vec<Vertex>,
    /// The first vertex of the graph in each component.
    representatives: Vec<Vertex>,
    /// The components. Its last vertex stands for divergence.
    pub contracted: LabelledGraph,
    pub blocks: Blocks,
    /// For each time from 1, the splitter, and the part that can stutter into it.
    splits: Vec<(Block, Block)>,
}

fn contract(graph: &LabelledGraph) -> (Vec<Vertex>, Vec<Vertex>, LabelledGraph) {
    let (component, divergence) = components(graph);
    let mut order: Vec<Vertex> = graph.vertices().collect();
    order.sort_by_key(|&vertex| component[vertex as usize]);
    let (mut contracted, mut representatives, mut targets) =
        (LabelledGraph::default(), Vec::new(), Vec::new());
    for (own, members) in
        (0..).zip(order.chunk_by(|&a, &b| component[a as usize] == component[b as usize]))
    {
        let successors = members.iter().flat_map(|&member| graph.successors(member));
        targets.extend(
            successors
                .map(|&next| component[next as usize])
                .map(|c| if c == own { divergence } else { c }),
        );
        targets.sort_unstable();
        targets.dedup();
        contracted.push(graph.label(members[0]), targets.drain(..));
        representatives.push(members[0]);
    }
    contracted.push(u32::MAX, []);
    (component, representatives, contracted)
}

struct Refinement<'a> {
    graph: &'a LabelledGraph,
    reversed: LabelledGraph,
    blocks: Blocks,
    /// The number of silent steps of each vertex, and of bottom vertices in each block.
    silent: Vec<u32>,
    bottoms: Vec<u32>,
    /// The blocks that others may not be stable against, with their sizes.
    waiting: BinaryHeap<Reverse<(usize, Block)>>,
    /// For each block, the size with which it is waiting.
    queued: Vec<Option<usize>>,
    splits: Vec<(Block, Block)>,
    is_seen: Vec<bool>,
}

impl<'a> Refinement<'a> {
    fn new(graph: &'a LabelledGraph) -> Refinement<'a> {
        let blocks = Blocks::of_labels(graph);
        let silent_steps = |vertex: Vertex| {
            graph
                .successors(vertex)
                .iter()
                .filter(|&&next| blocks.of(next) == blocks.of(vertex))
                .count() as u32
        };
        let silent: Vec<u32> = graph.vertices().map(silent_steps).collect();
        let mut bottoms = vec![0; graph.len()];
        for vertex in graph.vertices().filter(|&vertex| silent[vertex as usize] == 0) {
            bottoms[blocks.of(vertex) as usize] += 1;
        }
        Refinement {
            graph,
            reversed: graph.reversed(),
            blocks,
            silent,
            bottoms,
            waiting: BinaryHeap::new(),
            queued: vec![None; graph.len()],
            splits: Vec::new(),
            is_seen: vec![false; graph.len()],
        }
    }

    fn enqueue(&mut self, block: Block) {
        let size = self.blocks.range(block).len();
        if self.queued[block as usize].replace(size) != Some(size) {
            self.waiting.push(Reverse((size, block)));
        }
    }

    fn run(&mut self, effort: &Effort) -> Result<(), GaveUp> {
        (0..self.blocks.count()).for_each(|block| self.enqueue(block));
        let mut sources: Vec<(Block, Vertex)> = Vec::new();
        while let Some(Reverse((size, splitter))) = self.waiting.pop() {
            if self.queued[splitter as usize].take_if(|&mut queued| queued == size).is_none() {
                continue;
            }
            let before =
                self.blocks.members(splitter).iter().flat_map(|&v| self.reversed.successors(v));
            let may_split = |&(block, _): &(Block, Vertex)| {
                block != splitter && self.blocks.range(block).len() > 1
            };
            sources.clear();
            sources
                .extend(before.map(|&source| (self.blocks.of(source), source)).filter(may_split));
            effort.spend(size + sources.len())?;
            sources.sort_unstable();
            sources.dedup();
            for group in sources.chunk_by(|a, b| a.0 == b.0) {
                let at_bottom =
                    group.iter().filter(|source| self.silent[source.1 as usize] == 0).count();
                if at_bottom < self.bottoms[group[0].0 as usize] as usize {
                    self.split(splitter, group.iter().map(|source| source.1).collect());
                }
            }
        }
        Ok(())
    }

    /// Parts the members of a block that can stutter to one of `reaching` from the others.
    fn split(&mut self, splitter: Block, mut reaching: Vec<Vertex>) {
        let block = self.blocks.of(reaching[0]);
        reaching.iter().for_each(|&vertex| self.is_seen[vertex as usize] = true);
        let mut done = 0;
        while let Some(&vertex) = reaching.get(done) {
            for &before in self.reversed.successors(vertex) {
                if self.blocks.of(before) == block
                    && !std::mem::replace(&mut self.is_seen[before as usize], true)
                {
                    reaching.push(before);
                }
            }
            done += 1;
        }
        reaching.iter().for_each(|&vertex| self.blocks.mark(vertex));
        let (mut reaches, mut rest) = (block, block);
        self.blocks.split(self.splits.len() as Time + 1, |_, marked, other| {
            (reaches, rest) = (marked, other)
        });
        self.splits.push((splitter, reaches));

        // Steps into the rest are silent no more. A new bottom vertex may lack any exit of its block.
        let (mut old_bottoms, mut new_bottoms) = (0, 0);
        for &vertex in &reaching {
            self.is_seen[vertex as usize] = false;
            let lost = self
                .graph
                .successors(vertex)
                .iter()
                .filter(|&&next| self.blocks.of(next) == rest)
                .count();
            self.silent[vertex as usize] -= lost as u32;
            if self.silent[vertex as usize] == 0 {
                *(if lost == 0 { &mut old_bottoms } else { &mut new_bottoms }) += 1;
            }
        }
        self.bottoms[rest as usize] = self.bottoms[block as usize] - old_bottoms;
        self.bottoms[reaches as usize] = old_bottoms + new_bottoms;
        self.enqueue(reaches);
        self.enqueue(rest);
        if new_bottoms > 0 && reaching.len() > 1 {
            for &next in reaching.iter().flat_map(|&vertex| self.graph.successors(vertex)) {
                self.enqueue(self.blocks.of(next));
            }
        }
    }
}

impl Stuttering {
    pub fn new(graph: &LabelledGraph, effort: &Effort) -> Result<Stuttering, GaveUp> {
        let (component, representatives, contracted) = contract(graph);
        let mut refinement = Refinement::new(&contracted);
        refinement.run(effort)?;
        let Refinement { blocks, splits, .. } = refinement;
        Ok(Stuttering { component, representatives, contracted, blocks, splits })
    }

    pub fn block(&self, vertex: Vertex) -> Block {
        self.blocks.of(self.component[vertex as usize])
    }

    /// The contracted vertex that stands for divergence.
    pub fn divergence(&self) -> Vertex {
        self.contracted.len() as Vertex - 1
    }

    /// Vertices of the graph for some contracted ones. Divergence is none.
    fn expanded(&self, contracted: impl IntoIterator<Item = Vertex>) -> Vec<Vertex> {
        let mut vertices: Vec<Vertex> = contracted
            .into_iter()
            .filter_map(|c| self.representatives.get(c as usize).copied())
            .collect();
        vertices.sort_unstable();
        vertices.dedup();
        vertices
    }

    /// What some vertices can stutter to within their block, and where steps out of it lead.
    fn surroundings(
        &self,
        from: &[Vertex],
        block_of: impl Fn(Vertex) -> Block,
    ) -> [Vec<Vertex>; 2] {
        let mut seen: FxHashSet<Vertex> = from.iter().copied().collect();
        let (mut inside, mut outside, mut open) = (Vec::new(), Vec::new(), from.to_vec());
        while let Some(vertex) = open.pop() {
            inside.push(vertex);
            for &next in
                self.contracted.successors(vertex).iter().filter(|&&next| seen.insert(next))
            {
                if block_of(next) == block_of(vertex) {
                    open.push(next)
                } else {
                    outside.push(next)
                }
            }
        }
        [inside, outside]
    }

    /// The vertices on one way from each of some into the splitter, and those where the ways end.
    fn ways(
        &self,
        from: &[Vertex],
        splitter: Block,
        block_of: impl Fn(Vertex) -> Block,
    ) -> [Vec<Vertex>; 2] {
        let [mut inside, _] = self.surroundings(from, &block_of);
        // A silent step leads to a smaller number, so each vertex comes after its successors.
        inside.sort_unstable();
        let mut onward: FxHashMap<Vertex, Vertex> = FxHashMap::default();
        for vertex in inside {
            let successors = self.contracted.successors(vertex).iter();
            let direct = successors.clone().find(|&&next| block_of(next) == splitter);
            if let Some(&next) =
                direct.or_else(|| successors.clone().find(|next| onward.contains_key(next)))
            {
                onward.insert(vertex, next);
            }
        }
        let (mut passed, mut ends) = (Vec::new(), Vec::new());
        for &start in from {
            let mut vertex = start;
            while let Some(next) = onward.remove(&vertex) {
                passed.push(vertex);
                vertex = next;
            }
            ends.extend((block_of(vertex) == splitter).then_some(vertex));
        }
        [passed, ends]
    }
}

impl Separation for Stuttering {
    /// The first split between ours and another: one part can stay in the block until it steps into
    /// the splitter, or for ever, and the other part cannot.
    fn recipe(&self, holds: &[Vertex], fails: &[Vertex]) -> Option<Recipe> {
        let contracted = |vertices: &[Vertex]| -> Vec<Vertex> {
            vertices.iter().map(|&v| self.component[v as usize]).collect()
        };
        let (ours, mut others) = (contracted(holds), contracted(fails));
        let time = others.iter().filter_map(|&other| self.blocks.parting(ours[0], other)).min()?;
        others.retain(|&other| self.blocks.parting(ours[0], other) == Some(time));
        let (splitter, reaching) = self.splits[time as usize - 1];
        let is_negated = self.blocks.then(ours[0], time) != reaching;
        let (can, cannot) = if is_negated { (others, ours) } else { (ours, others) };

        let block_before = |vertex| self.blocks.then(vertex, time - 1);
        let [passed, ends] = self.ways(&can, splitter, block_before);
        let [stuck, exits] = self.surroundings(&cannot, block_before);
        let stays = (self.expanded(passed), self.expanded(exits.iter().copied()));
        if splitter == block_before(self.divergence()) {
            return Some(Recipe { shape: Shape::Globally, is_negated, operands: vec![stays] });
        }
        let arrives = (self.expanded(ends), self.expanded(stuck.into_iter().chain(exits)));
        Some(Recipe { shape: Shape::Until, is_negated, operands: vec![stays, arrives] })
    }
}
