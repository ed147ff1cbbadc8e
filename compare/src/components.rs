//! The strongly connected components of the steps that change no label.

use certl_model::comparison::{LabelledGraph, Vertex};

const NONE: u32 = u32::MAX;

/// The component of each vertex, and their number, by Tarjan's algorithm with a stack of its own.
/// A step between two components leads to the one with the smaller number.
pub(crate) fn components(graph: &LabelledGraph) -> (Vec<u32>, u32) {
    let mut component = vec![NONE; graph.len()];
    let mut entered = vec![NONE; graph.len()];
    let mut lowest = vec![0; graph.len()];
    let (mut count, mut clock) = (0, 0);
    let mut unassigned: Vec<Vertex> = Vec::new();
    // The path of the search: each vertex, with the number of its successors that are done.
    let mut path: Vec<(Vertex, usize)> = Vec::new();
    for root in graph.vertices() {
        if entered[root as usize] == NONE {
            path.push((root, 0));
        }
        while let Some((vertex, done)) = path.pop() {
            let here = vertex as usize;
            if entered[here] == NONE {
                (entered[here], lowest[here]) = (clock, clock);
                clock += 1;
                unassigned.push(vertex);
            }
            match graph.successors(vertex).get(done) {
                Some(&next) if graph.label(next) != graph.label(vertex) => {
                    path.push((vertex, done + 1))
                }
                Some(&next) if entered[next as usize] == NONE => {
                    path.extend([(vertex, done), (next, 0)])
                }
                Some(&next) => {
                    if component[next as usize] == NONE {
                        lowest[here] = lowest[here].min(lowest[next as usize]);
                    }
                    path.push((vertex, done + 1));
                }
                None if lowest[here] == entered[here] => {
                    while component[here] == NONE {
                        component[unassigned.pop().expect("it holds the vertex") as usize] = count;
                    }
                    count += 1;
                }
                None => {}
            }
        }
    }
    (component, count)
}
