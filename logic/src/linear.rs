//! What a state formula says about each single path.

use crate::{Nnf, NodeId, Normal};

/// A state formula with its universal quantifiers dropped.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Linear {
    /// A path formula that every path satisfies from a state where the formula holds.
    pub path: NodeId,
    /// Whether the converse holds too, and `path` has no quantifier: the formula is in LTL.
    pub is_exact: bool,
    is_propositional: bool,
    /// Whether the formula has a quantifier or an operator of CTL in it.
    is_quantified: bool,
}

impl Linear {
    /// The linear reading of `root`. Each case of `is_exact` is proved in the manual.
    pub fn of(normal: &mut Normal, root: NodeId) -> Linear {
        let has_past = normal.nodes().iter().any(|node| matches!(node, Nnf::Y(_) | Nnf::S(..)));
        let mut readings = Readings { normal, root, has_past, all: Vec::new() };
        for id in (0..=root.index() as u32).map(NodeId::new) {
            let reading = readings.read(id);
            readings.all.push(reading);
        }
        readings.of(root)
    }
}

/// The readings of the formulas of a table, from the first on.
struct Readings<'a> {
    normal: &'a mut Normal,
    root: NodeId,
    has_past: bool,
    all: Vec<Linear>,
}

impl Readings<'_> {
    fn of(&self, id: NodeId) -> Linear {
        self.all[id.index()]
    }

    fn read(&mut self, id: NodeId) -> Linear {
        use Nnf::*;
        let node = self.normal.node(id);
        let is_boolean = matches!(node, True | False | Atom(_) | NotAtom(_) | And(..) | Or(..));
        let is_quantifier = !is_boolean && !self.normal.is_path(id);
        Linear {
            is_exact: self.is_exact(id),
            path: self.path(id),
            is_propositional: is_boolean && node.operands().all(|a| self.of(a).is_propositional),
            is_quantified: is_quantifier || node.operands().any(|a| self.of(a).is_quantified),
        }
    }

    /// The past starts anew at a quantifier, so an inner `A` stays if there is any past operator.
    fn may_drop(&self, quantified: NodeId) -> bool {
        quantified == self.root || !self.has_past
    }

    fn path(&mut self, id: NodeId) -> NodeId {
        use Nnf::*;
        match self.normal.node(id).map(|a| self.of(a).path) {
            A(a) if self.may_drop(id) => a,
            A(_) | E(_) | EX(_) | EU(..) | ER(..) => id,
            AX(a) => self.normal.insert(X(a)),
            AU(a, b) => self.normal.insert(U(a, b)),
            AR(a, b) => self.normal.insert(R(a, b)),
            other => self.normal.insert(other),
        }
    }

    /// A choice between operands is exact only if the present state settles it, for all paths alike.
    fn is_exact(&self, id: NodeId) -> bool {
        use Nnf::*;
        let node = self.normal.node(id);
        let is_propositional = |a| self.of(a).is_propositional;
        let operands_are_exact = node.operands().all(|a| self.of(a).is_exact);
        match node {
            True | False | Atom(_) | NotAtom(_) | And(..) | AX(_) => operands_are_exact,
            Or(a, b) if is_propositional(a) || is_propositional(b) => operands_are_exact,
            AU(_, guard) | AR(guard, _) if is_propositional(guard) => operands_are_exact,
            Or(a, b) | AU(a, b) => operands_are_exact && self.are_exclusive(a, b),
            A(a) => !self.of(a).is_quantified && self.may_drop(id),
            _ => false,
        }
    }

    /// Whether one formula has a guard whose negation is a guard of the other.
    fn are_exclusive(&self, a: NodeId, b: NodeId) -> bool {
        self.guards(a).any(|guard| self.guards(b).any(|other| other == !guard))
    }

    /// The propositional ones among a formula and, if it is a conjunction, its operands.
    fn guards(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        let node = self.normal.node(id);
        let conjuncts = node.operands().filter(move |_| matches!(node, Nnf::And(..)));
        conjuncts.chain([id]).filter(|&guard| self.of(guard).is_propositional)
    }
}
