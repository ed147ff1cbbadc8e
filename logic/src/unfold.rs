//! The definition of each operator, as what it says of one position and the next.

use crate::{Nnf, NodeId, Normal};

impl Normal {
    /// What `formula` implies by the definition of its operator: disjunctions, each of one or two
    /// formulas. The converse is what its negation implies.
    ///
    /// This is for searches. The validator states its rule `unfolding` itself, and does not call this.
    pub fn unfoldings(&mut self, formula: NodeId) -> Vec<Vec<NodeId>> {
        use Nnf::*;
        let node = self.node(formula);
        let again = match node {
            EU(..) | ER(..) => self.insert(EX(formula)),
            AU(..) | AR(..) => self.insert(AX(formula)),
            U(..) | R(..) => self.insert(X(formula)),
            S(..) => self.insert(Y(formula)),
            T(..) => self.insert(Z(formula)),
            _ => formula,
        };
        match node {
            And(a, b) => vec![vec![a], vec![b]],
            Or(a, b) => vec![vec![a, b]],
            EU(a, b) | AU(a, b) | U(a, b) | S(a, b) => vec![vec![b, a], vec![b, again]],
            ER(a, b) | AR(a, b) | R(a, b) | T(a, b) => vec![vec![b], vec![a, again]],
            Y(_) => vec![vec![self.insert(Y(NodeId::TRUE))]],
            X(next) if let Y(a) | Z(a) = self.node(next) => vec![vec![a]],
            _ => Vec::new(),
        }
    }
}
