//! The rules for a divergence-sensitive stuttering equivalence.
//!
//! A step is *silent* if it stays in its class, and otherwise an *exit* to another. From each vertex,
//! silent steps lead to a vertex of rank 0; from there they lead to each vertex that has it as its
//! anchor; and those have all exits of the class between them. So each vertex can stutter to each
//! exit of its class. Besides, either all vertices of a class can stutter for ever, or none.

use certl_certificate::comparison::Stuttering;
use certl_model::comparison::{LabelledGraph, Vertex};

use super::partition::{Quotient, broken};
use crate::rejection::{Rejection, malformed};

struct Claimed<'a> {
    graph: &'a LabelledGraph,
    classes: &'a [u32],
    ranks: Vec<u32>,
    depths: Vec<u32>,
    anchors: Vec<Vertex>,
}

/// The quotient by a partition, if that is such an equivalence. A class has a step to itself if its
/// vertices can stutter for ever.
pub fn stutter(graph: &LabelledGraph, proof: &Stuttering) -> Result<Quotient, Rejection> {
    let mut quotient = Quotient::of_labels(graph, &proof.classes)?;
    let count = quotient.representatives.len();
    let claimed = Claimed::new(graph, &quotient.classes, proof)?;
    claimed.settles()?;
    claimed.anchored()?;
    let mut steps = claimed.same_exits(count)?;
    for (class, diverges) in (0..).zip(claimed.divergence(count)?) {
        steps[class as usize].extend(diverges.then_some(class));
        steps[class as usize].sort_unstable();
    }
    for (&first, targets) in quotient.representatives.iter().zip(steps) {
        quotient.graph.push(graph.label(first), targets);
    }
    Ok(quotient)
}

impl<'a> Claimed<'a> {
    fn new(
        graph: &'a LabelledGraph,
        classes: &'a [u32],
        proof: &Stuttering,
    ) -> Result<Self, Rejection> {
        let ranks = proof.ranks.to_ranks(graph.len())?;
        let depths = proof.depths.to_ranks(graph.len())?;
        let mut anchors: Vec<Vertex> = graph.vertices().collect();
        let deep: Vec<Vertex> =
            graph.vertices().filter(|&vertex| depths[vertex as usize] > 0).collect();
        for (&vertex, anchor) in deep.iter().zip(proof.anchors.to_ranks(deep.len())?) {
            if anchor as usize >= graph.len() {
                return Err(malformed("an anchor is no state"));
            }
            anchors[vertex as usize] = anchor;
        }
        Ok(Claimed { graph, classes, ranks, depths, anchors })
    }

    fn class(&self, vertex: Vertex) -> u32 {
        self.classes[vertex as usize]
    }

    fn rank(&self, vertex: Vertex) -> u32 {
        self.ranks[vertex as usize]
    }

    /// The targets of a vertex's silent steps.
    fn silent(&self, vertex: Vertex) -> impl Iterator<Item = Vertex> {
        let successors = self.graph.successors(vertex).iter().copied();
        successors.filter(move |&next| self.class(next) == self.class(vertex))
    }

    /// `settles`: a vertex has rank 0, or a silent step that lowers its rank.
    fn settles(&self) -> Result<(), Rejection> {
        for vertex in self.graph.vertices().filter(|&vertex| self.rank(vertex) > 0) {
            if !self.silent(vertex).any(|next| self.rank(next) < self.rank(vertex)) {
                return Err(broken("settles", vertex, "no silent step lowers its rank"));
            }
        }
        Ok(())
    }

    /// `anchored`: a vertex has depth 0, or a silent step leads to it from one with the same anchor
    /// and a smaller depth.
    fn anchored(&self) -> Result<(), Rejection> {
        let mut is_reached: Vec<bool> = self.depths.iter().map(|&depth| depth == 0).collect();
        for vertex in self.graph.vertices() {
            for next in self.silent(vertex) {
                let (from, to) = (vertex as usize, next as usize);
                if self.anchors[from] == self.anchors[to] && self.depths[from] < self.depths[to] {
                    is_reached[to] = true;
                }
            }
        }
        match self.graph.vertices().find(|&vertex| !is_reached[vertex as usize]) {
            Some(vertex) => Err(broken("anchored", vertex, "nothing leads to it from its anchor")),
            None => Ok(()),
        }
    }

    /// `same_exits`: the vertices that have a vertex of rank 0 as their anchor have all exits of its
    /// class. Gives the exits of each class.
    fn same_exits(&self, classes: usize) -> Result<Vec<Vec<u32>>, Rejection> {
        let mut of_classes = vec![Vec::new(); classes];
        let mut of_anchors = vec![Vec::new(); self.graph.len()];
        for vertex in self.graph.vertices() {
            let targets = self.graph.successors(vertex).iter().map(|&next| self.class(next));
            for exit in targets.filter(|&target| target != self.class(vertex)) {
                of_classes[self.class(vertex) as usize].push(exit);
                of_anchors[self.anchors[vertex as usize] as usize].push(exit);
            }
        }
        for exits in of_classes.iter_mut().chain(&mut of_anchors) {
            exits.sort_unstable();
            exits.dedup();
        }
        for vertex in self.graph.vertices().filter(|&vertex| self.rank(vertex) == 0) {
            if of_anchors[vertex as usize] != of_classes[self.class(vertex) as usize] {
                return Err(broken(
                    "same_exits",
                    vertex,
                    "it cannot stutter to each exit of its class",
                ));
            }
        }
        Ok(of_classes)
    }

    /// `divergence`: each vertex of a class has a silent step, or each silent step there lowers the
    /// rank. Gives for each class whether it is the former.
    fn divergence(&self, classes: usize) -> Result<Vec<bool>, Rejection> {
        let mut diverges = vec![true; classes];
        for vertex in self.graph.vertices().filter(|&vertex| self.silent(vertex).next().is_none()) {
            diverges[self.class(vertex) as usize] = false;
        }
        for vertex in self.graph.vertices().filter(|&vertex| !diverges[self.class(vertex) as usize])
        {
            if self.silent(vertex).any(|next| self.rank(next) >= self.rank(vertex)) {
                let cause = "it may stutter for ever, and another state of its class cannot";
                return Err(broken("divergence", vertex, cause));
            }
        }
        Ok(diverges)
    }
}
