//! A guess at how large each formula's proof is, so that cheap operands are tried first.

use certl_logic::{Nnf, NodeId, Normal};

/// A propositional formula costs less than 1, a step about 1, and a search far more. An operand
/// counts several times, and more so the more states its operator needs it at.
pub(crate) struct Costs(Vec<f32>);

impl Costs {
    pub fn new(normal: &Normal) -> Costs {
        let mut costs: Vec<f32> = Vec::with_capacity(normal.nodes().len());
        for &node in normal.nodes() {
            let operands: f32 = node.operands().map(|a| costs[a.index()]).sum();
            // Propositional formulas stay below 1, however large they are.
            let is_plain = node.operands().all(|a| costs[a.index()] < 1.0);
            let cost = match node {
                Nnf::True | Nnf::False => 0.0,
                Nnf::Atom(_) | Nnf::NotAtom(_) => 0.001,
                Nnf::And(..) | Nnf::Or(..) if is_plain => operands.min(0.9),
                Nnf::And(..) | Nnf::Or(..) => operands,
                Nnf::EX(_) => 1.0 + operands,
                Nnf::AX(_) => 2.0 + 4.0 * operands,
                Nnf::EU(..) | Nnf::ER(..) | Nnf::E(_) => 10.0 + 4.0 * operands,
                Nnf::AU(..) => 30.0 + 8.0 * operands,
                _ => 100.0 + 16.0 * operands,
            };
            costs.push(cost.min(1e30));
        }
        Costs(costs)
    }

    /// Whether a formula has no temporal operator.
    #[inline]
    pub fn is_propositional(&self, formula: NodeId) -> bool {
        self.0[formula.index()] < 1.0
    }

    /// The operands of a disjunction, the one with the smaller proof first.
    #[inline]
    pub fn order(&self, a: NodeId, b: NodeId) -> (NodeId, NodeId) {
        if self.0[b.index()] < self.0[a.index()] { (b, a) } else { (a, b) }
    }
}
