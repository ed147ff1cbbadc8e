//! Inclusion of traces, by a breadth-first search with antichains.
//!
//! A node is a vertex of the one model with the set of vertices that the other can be at after the
//! same trace. A node needs no look if one with the same vertex and a smaller set has had it.

use certl_certificate::comparison::Inclusion;
use certl_model::comparison::{LabelledGraph, Vertex};

use crate::effort::{Effort, GaveUp};

/// About the memory of a node without its set.
const NODE_BYTES: usize = 64;

pub(crate) enum Traces {
    Included(Vec<Inclusion>),
    /// The labels along a shortest path that the other model cannot follow.
    Missing(Vec<u32>),
}

struct Node {
    inclusion: Inclusion,
    parent: Option<usize>,
}

fn is_subset(small: &[Vertex], large: &[Vertex]) -> bool {
    small.len() <= large.len() && small.iter().all(|member| large.binary_search(member).is_ok())
}

/// Whether each trace from `lower` is one from `upper`, which is in ascending order.
pub(crate) fn inclusion(
    graph: &LabelledGraph,
    lower: &[Vertex],
    upper: &[Vertex],
    effort: &Effort,
) -> Result<Traces, GaveUp> {
    let mut nodes: Vec<Node> = Vec::new();
    // For each vertex, its nodes with minimal sets.
    let mut antichains: Vec<Vec<usize>> = vec![Vec::new(); graph.len()];
    let (mut parent, mut vertices, mut reached) = (None, lower, upper.to_vec());
    loop {
        for &class in vertices.iter().filter(|vertex| reached.binary_search(vertex).is_err()) {
            let alike =
                reached.iter().copied().filter(|&other| graph.label(other) == graph.label(class));
            let within: Vec<Vertex> = alike.collect();
            if within.is_empty() {
                let earlier = std::iter::successors(parent, |&node: &usize| nodes[node].parent);
                let backwards =
                    [class].into_iter().chain(earlier.map(|node| nodes[node].inclusion.class));
                let mut word: Vec<u32> = backwards.map(|vertex| graph.label(vertex)).collect();
                word.reverse();
                return Ok(Traces::Missing(word));
            }
            let antichain = &mut antichains[class as usize];
            effort.spend(reached.len() * (1 + antichain.len()))?;
            if antichain.iter().any(|&node| is_subset(&nodes[node].inclusion.within, &within)) {
                continue;
            }
            effort.keep(NODE_BYTES + size_of::<Vertex>() * within.len())?;
            antichain.retain(|&node| !is_subset(&within, &nodes[node].inclusion.within));
            antichain.push(nodes.len());
            nodes.push(Node { inclusion: Inclusion { class, within }, parent });
        }
        let next = parent.map_or(0, |done| done + 1);
        let Some(Node { inclusion, .. }) = nodes.get(next) else { break };
        (parent, vertices) = (Some(next), graph.successors(inclusion.class));
        reached =
            inclusion.within.iter().flat_map(|&other| graph.successors(other)).copied().collect();
        reached.sort_unstable();
        reached.dedup();
    }
    let minimal = antichains.into_iter().flatten();
    Ok(Traces::Included(minimal.map(|node| nodes[node].inclusion.clone()).collect()))
}
