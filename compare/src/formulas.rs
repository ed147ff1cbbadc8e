//! Formulas of CTL, each with its value at every vertex of a graph.

use certl_certificate::comparison::Part;
use certl_model::comparison::{LabelledGraph, Vertex};
use rustc_hash::FxHashMap;

use crate::effort::GaveUp;

/// The most values that all formulas together may have, one for each vertex.
pub(crate) const MAX_VALUES: usize = 1 << 30;

/// The values that the search for a shorter formula may compute.
const SIMPLIFYING_VALUES: usize = 1 << 25;

/// A formula, by its position. Operands come before their operator.
pub(crate) type Id = usize;

pub(crate) const TRUE: Id = 0;
const FALSE: Id = 1;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    True,
    Observed(usize),
    Not(Id),
    And(Id, Id),
    EX(Id),
    EU(Id, Id),
    EG(Id),
}

impl Node {
    fn operands(self) -> impl Iterator<Item = Id> {
        let both = match self {
            Node::True | Node::Observed(_) => [None, None],
            Node::Not(a) | Node::EX(a) | Node::EG(a) => [Some(a), None],
            Node::And(a, b) | Node::EU(a, b) => [Some(a), Some(b)],
        };
        both.into_iter().flatten()
    }

    fn map(self, new: impl Fn(Id) -> Id) -> Node {
        match self {
            Node::True | Node::Observed(_) => self,
            Node::Not(a) => Node::Not(new(a)),
            Node::EX(a) => Node::EX(new(a)),
            Node::EG(a) => Node::EG(new(a)),
            Node::And(a, b) => Node::And(new(a), new(b)),
            Node::EU(a, b) => Node::EU(new(a), new(b)),
        }
    }
}

pub(crate) struct Formulas<'a> {
    pub graph: &'a LabelledGraph,
    /// For each label of the graph, whether each observation holds.
    pub labels: &'a [Vec<bool>],
    reversed: LabelledGraph,
    nodes: Vec<Node>,
    ids: FxHashMap<Node, Id>,
    values: Vec<Vec<bool>>,
    /// The symbols of each formula, when it is written out with negations on its atoms.
    sizes: Vec<u64>,
}

impl<'a> Formulas<'a> {
    pub fn new(graph: &'a LabelledGraph, labels: &'a [Vec<bool>]) -> Result<Formulas<'a>, GaveUp> {
        let (nodes, ids, values, sizes) = Default::default();
        let mut formulas =
            Formulas { graph, labels, reversed: graph.reversed(), nodes, ids, values, sizes };
        formulas.add(Node::True)?;
        formulas.add(Node::Not(TRUE))?;
        Ok(formulas)
    }

    pub fn holds(&self, formula: Id, vertex: Vertex) -> bool {
        self.values[formula][vertex as usize]
    }

    pub fn add(&mut self, node: Node) -> Result<Id, GaveUp> {
        match node {
            Node::Not(a) if let Node::Not(inner) = self.nodes[a] => return Ok(inner),
            Node::And(TRUE, a) | Node::And(a, TRUE) | Node::EU(FALSE, a) => return Ok(a),
            Node::And(a, b) if a == b => return Ok(a),
            Node::And(FALSE, _) | Node::And(_, FALSE) | Node::EX(FALSE) => return Ok(FALSE),
            Node::EU(_, a @ (TRUE | FALSE)) | Node::EG(a @ (TRUE | FALSE)) => return Ok(a),
            _ if let Some(&id) = self.ids.get(&node) => return Ok(id),
            _ if self.nodes.len() * self.graph.len() > MAX_VALUES => return Err(GaveUp::TooLarge),
            _ => {}
        }
        let own = u64::from(!matches!(node, Node::Not(_)));
        self.sizes.push(
            node.operands().fold(own, |sum, operand| sum.saturating_add(self.sizes[operand])),
        );
        self.values.push(self.evaluate(node));
        self.nodes.push(node);
        self.ids.insert(node, self.nodes.len() - 1);
        Ok(self.nodes.len() - 1)
    }

    fn evaluate(&self, node: Node) -> Vec<bool> {
        let graph = self.graph;
        let each = |holds: &dyn Fn(Vertex) -> bool| graph.vertices().map(holds).collect();
        match node {
            Node::True => vec![true; graph.len()],
            Node::Observed(seen) => each(&|vertex| self.labels[graph.label(vertex) as usize][seen]),
            Node::Not(a) => each(&|vertex| !self.holds(a, vertex)),
            Node::And(a, b) => each(&|vertex| self.holds(a, vertex) && self.holds(b, vertex)),
            Node::EX(a) => {
                each(&|vertex| graph.successors(vertex).iter().any(|&next| self.holds(a, next)))
            }
            Node::EU(a, b) => self.spread(self.values[b].clone(), |before| self.holds(a, before)),
            Node::EG(a) => {
                // It fails where `a` does, and where it fails after each step of at least one.
                let mut left: Vec<usize> =
                    graph.vertices().map(|v| graph.successors(v).len()).collect();
                let fails = self.spread(each(&|vertex| !self.holds(a, vertex)), |before| {
                    left[before as usize] -= 1;
                    left[before as usize] == 0
                });
                fails.into_iter().map(|fails| !fails).collect()
            }
        }
    }

    /// Grows a set backwards. `joins` is asked once for each edge from outside into it.
    fn spread(&self, mut set: Vec<bool>, mut joins: impl FnMut(Vertex) -> bool) -> Vec<bool> {
        let mut open: Vec<Vertex> =
            self.graph.vertices().filter(|&vertex| set[vertex as usize]).collect();
        while let Some(vertex) = open.pop() {
            for &before in self.reversed.successors(vertex) {
                if !set[before as usize] && joins(before) {
                    set[before as usize] = true;
                    open.push(before);
                }
            }
        }
        set
    }

    /// The subformulas, in ascending order.
    fn within(&self, root: Id) -> Vec<Id> {
        let mut is_used = vec![false; root + 1];
        is_used[root] = true;
        for id in (0..=root).rev() {
            if is_used[id] {
                self.nodes[id].operands().for_each(|operand| is_used[operand] = true);
            }
        }
        (0..=root).filter(|&id| is_used[id]).collect()
    }

    /// Puts a constant or an operand in the place of one subformula after another, as long as the
    /// whole gets shorter and still `serves`.
    pub fn simplified(&mut self, mut root: Id, serves: impl Fn(&Self, Id) -> bool) -> Id {
        let mut values_left = SIMPLIFYING_VALUES.max(40 * self.graph.len());
        'again: loop {
            let parts = self.within(root);
            for (index, &part) in parts.iter().enumerate().rev() {
                // A negation and its operand stand or fall together, so no polarity changes.
                let node = self.nodes[part];
                let operands = node.operands().filter(|_| !matches!(node, Node::Not(_)));
                for simpler in [TRUE, FALSE].into_iter().chain(operands) {
                    let known = self.nodes.len();
                    let Ok(candidate) = self.replaced(&parts[index..], simpler) else {
                        return root;
                    };
                    if self.sizes[candidate] < self.sizes[root] && serves(self, candidate) {
                        root = candidate;
                        continue 'again;
                    }
                    let cost = parts.len() + (self.nodes.len() - known) * self.graph.len();
                    let Some(left) = values_left.checked_sub(cost) else { return root };
                    values_left = left;
                }
            }
            return root;
        }
    }

    /// The last of some subformulas, with another formula in place of the first.
    fn replaced(&mut self, parts: &[Id], other: Id) -> Result<Id, GaveUp> {
        let mut new = FxHashMap::from_iter([(parts[0], other)]);
        for &part in &parts[1..] {
            let id =
                self.add(self.nodes[part].map(|operand| *new.get(&operand).unwrap_or(&operand)))?;
            new.insert(part, id);
        }
        Ok(new[&parts[parts.len() - 1]])
    }

    /// A formula or its negation, for a certificate, with negations pushed inwards where CTL has a
    /// dual operator.
    pub fn parts(&self, root: Id, value: bool) -> Vec<Part> {
        let ids = self.within(root);
        let mut is_needed = vec![[false; 2]; root + 1];
        is_needed[root][usize::from(value)] = true;
        for &id in ids.iter().rev() {
            for value in [false, true] {
                if !is_needed[id][usize::from(value)] {
                    continue;
                }
                let mut need =
                    |operand: Id, value: bool| is_needed[operand][usize::from(value)] = true;
                match self.nodes[id] {
                    Node::Not(a) => need(a, !value),
                    Node::EU(TRUE, b) => need(b, value),
                    Node::EU(a, b) => [a, b].into_iter().for_each(|operand| need(operand, true)),
                    node => node.operands().for_each(|operand| need(operand, value)),
                }
            }
        }
        let mut parts = Vec::new();
        let mut positions = vec![[0; 2]; root + 1];
        for id in ids {
            for value in
                [false, true].into_iter().filter(|&value| is_needed[id][usize::from(value)])
            {
                let at = |operand: Id, value: bool| positions[operand][usize::from(value)];
                let part = match (self.nodes[id], value) {
                    (Node::Not(a), _) => {
                        positions[id][usize::from(value)] = at(a, !value);
                        continue;
                    }
                    (Node::True, _) => Part::Constant(value),
                    (Node::Observed(seen), _) => Part::Literal(seen as u32, value),
                    (Node::And(a, b), true) => Part::And(at(a, true), at(b, true)),
                    (Node::And(a, b), false) => Part::Or(at(a, false), at(b, false)),
                    (Node::EX(a), true) => Part::EX(at(a, true)),
                    (Node::EX(a), false) => Part::AX(at(a, false)),
                    (Node::EG(a), true) => Part::EG(at(a, true)),
                    (Node::EG(a), false) => Part::AF(at(a, false)),
                    (Node::EU(TRUE, b), true) => Part::EF(at(b, true)),
                    (Node::EU(TRUE, b), false) => Part::AG(at(b, false)),
                    (Node::EU(a, b), true) => Part::EU(at(a, true), at(b, true)),
                    (Node::EU(a, b), false) => {
                        parts.push(Part::EU(at(a, true), at(b, true)));
                        Part::Not(parts.len() as u32 - 1)
                    }
                };
                positions[id][usize::from(value)] = parts.len() as u32;
                parts.push(part);
            }
        }
        parts
    }
}
