//! The ranks and anchors that prove a stuttering equivalence.

use certl_certificate::comparison;
use certl_model::comparison::{LabelledGraph, Vertex};

use crate::blocks::numbered;
use crate::stutter::Stuttering;

const UNREACHED: u32 = u32::MAX;

impl Stuttering {
    pub fn proof(&self, graph: &LabelledGraph) -> comparison::Stuttering {
        let component = |vertex: Vertex| self.component[vertex as usize];
        let heights = self.heights();
        // One vertex of each component at the bottom has rank 0, and anchors the rest of it.
        let mut is_taken = vec![false; self.contracted.len()];
        let is_anchor = |&vertex: &Vertex| {
            let own = component(vertex) as usize;
            heights[own] == 0 && !std::mem::replace(&mut is_taken[own], true)
        };
        let anchors: Vec<Vertex> = graph.vertices().filter(is_anchor).collect();
        let within_component = distances(graph, &anchors, |a, b| component(a) == component(b));
        let to_an_anchor =
            distances(&graph.reversed(), &anchors, |a, b| self.block(a) == self.block(b));

        let mut diverges = vec![false; self.blocks.count() as usize];
        for vertex in self.contracted.vertices() {
            if self.contracted.successors(vertex).contains(&self.divergence()) {
                diverges[self.blocks.of(vertex) as usize] = true;
            }
        }
        let mut proof = comparison::Stuttering {
            classes: numbered(
                graph.vertices().map(|vertex| self.block(vertex)),
                self.blocks.count(),
            ),
            ..Default::default()
        };
        for vertex in graph.vertices() {
            let rank = match diverges[self.block(vertex) as usize] {
                true => to_an_anchor[vertex as usize].0,
                false => heights[component(vertex) as usize],
            };
            proof.ranks.push(rank.into());
            match within_component[vertex as usize] {
                (0 | UNREACHED, _) => proof.depths.push(0),
                (depth, anchor) => {
                    proof.depths.push(depth.into());
                    proof.anchors.push(anchor.into());
                }
            }
        }
        proof
    }

    /// For each component, the most silent steps that can be taken from it.
    fn heights(&self) -> Vec<u32> {
        let mut heights: Vec<u32> = Vec::new();
        for vertex in self.contracted.vertices() {
            let successors = self.contracted.successors(vertex).iter();
            let silent = successors.filter(|&&next| self.blocks.of(next) == self.blocks.of(vertex));
            heights.push(silent.map(|&next| heights[next as usize] + 1).max().unwrap_or(0));
        }
        heights
    }
}

/// For each vertex, its distance from the nearest source along the edges that count, and that source.
fn distances(
    graph: &LabelledGraph,
    sources: &[Vertex],
    counts: impl Fn(Vertex, Vertex) -> bool,
) -> Vec<(u32, Vertex)> {
    let mut found = vec![(UNREACHED, 0); graph.len()];
    sources.iter().for_each(|&source| found[source as usize] = (0, source));
    let mut queue = std::collections::VecDeque::from(sources.to_vec());
    while let Some(vertex) = queue.pop_front() {
        let (distance, source) = found[vertex as usize];
        for &next in graph.successors(vertex) {
            if found[next as usize].0 == UNREACHED && counts(vertex, next) {
                found[next as usize] = (distance + 1, source);
                queue.push_back(next);
            }
        }
    }
    found
}
