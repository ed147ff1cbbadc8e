//! The rules for a partition into classes, and for one that is a bisimulation.

use certl_certificate::explicit::Numbers;
use certl_model::comparison::{LabelledGraph, Vertex};

use crate::rejection::{Rejection, malformed};

/// A graph's classes under an equivalence that the rules have confirmed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Quotient {
    /// The class of each vertex.
    pub classes: Vec<u32>,
    /// The first vertex of each class.
    pub representatives: Vec<Vertex>,
    /// The classes, with the steps between them in ascending order.
    pub graph: LabelledGraph,
}

impl Quotient {
    /// `same_label`: the vertices of a class look alike. The steps are left to the caller.
    pub(super) fn of_labels(
        graph: &LabelledGraph,
        classes: &Numbers,
    ) -> Result<Quotient, Rejection> {
        let classes = classes
            .to_ranks(graph.len())
            .map_err(|_| malformed("there is not one class for each state"))?;
        let mut representatives = Vec::new();
        for (vertex, &class) in graph.vertices().zip(&classes) {
            if class as usize == representatives.len() {
                representatives.push(vertex);
            }
            let Some(&first) = representatives.get(class as usize) else {
                return Err(malformed("the classes are not numbered in order"));
            };
            if graph.label(vertex) != graph.label(first) {
                return Err(broken("same_label", vertex, "it can be told from its class at sight"));
            }
        }
        Ok(Quotient { classes, representatives, graph: LabelledGraph::default() })
    }

    /// The classes of some vertices, in ascending order.
    pub fn classes_of(&self, vertices: &[Vertex]) -> Vec<u32> {
        let mut classes = Vec::new();
        self.collect(vertices, &mut classes);
        classes
    }

    fn collect(&self, vertices: &[Vertex], classes: &mut Vec<u32>) {
        classes.clear();
        classes.extend(vertices.iter().map(|&vertex| self.classes[vertex as usize]));
        classes.sort_unstable();
        classes.dedup();
    }
}

/// The quotient by a partition, if that is a bisimulation.
///
/// `same_steps`: the vertices of a class have steps into the same classes.
pub fn bisimulation(graph: &LabelledGraph, classes: &Numbers) -> Result<Quotient, Rejection> {
    let mut quotient = Quotient::of_labels(graph, classes)?;
    let mut targets = Vec::new();
    for vertex in graph.vertices() {
        let class = quotient.classes[vertex as usize];
        quotient.collect(graph.successors(vertex), &mut targets);
        if quotient.representatives[class as usize] == vertex {
            quotient.graph.push(graph.label(vertex), targets.iter().copied());
        } else if quotient.graph.successors(class) != targets {
            return Err(broken(
                "same_steps",
                vertex,
                "its steps lead to other classes than its class's",
            ));
        }
    }
    Ok(quotient)
}

/// A rule is broken at a vertex.
pub(super) fn broken(rule: &'static str, vertex: Vertex, cause: &str) -> Rejection {
    Rejection::new(rule, cause).at(format!("number {vertex}"))
}
