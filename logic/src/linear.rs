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
    is_quantified: bool,
}

impl Linear {
    /// The linear reading of `root`. Each case of `is_exact` is proved in the manual.
    pub fn of(normal: &mut Normal, root: NodeId) -> Linear {
        use Nnf::*;
        // The past starts anew at a quantifier, so an inner one that has a past must stay.
        let has_past = normal.nodes().iter().any(|node| matches!(node, Y(_) | S(..)));
        let mut all: Vec<Linear> = Vec::new();
        for id in (0..=root.index() as u32).map(NodeId::new) {
            let (node, of) = (normal.node(id), |a: NodeId| all[a.index()]);
            let is_boolean = matches!(node, True | False | Atom(_) | NotAtom(_) | And(..) | Or(..));
            let guards = |a| conjuncts(normal, a).filter(|&guard| of(guard).is_propositional);
            let exclusive = |a, b| guards(a).any(|p| guards(b).any(|q| p == !q));
            let both = node.operands().all(|a| of(a).is_exact);
            let is_exact = match node {
                True | False | Atom(_) | NotAtom(_) | And(..) | AX(_) => both,
                Or(a, b) if of(a).is_propositional || of(b).is_propositional => both,
                AU(_, guard) | AR(guard, _) if of(guard).is_propositional => both,
                Or(a, b) | AU(a, b) => both && exclusive(a, b),
                A(a) => !of(a).is_quantified && (id == root || !has_past),
                _ => false,
            };
            let path = match node.map(|a| of(a).path) {
                A(a) if id == root || !has_past => a,
                A(_) | E(_) | EX(_) | EU(..) | ER(..) => id,
                AX(a) => normal.insert(X(a)),
                AU(a, b) => normal.insert(U(a, b)),
                AR(a, b) => normal.insert(R(a, b)),
                other => normal.insert(other),
            };
            let is_propositional = is_boolean && node.operands().all(|a| of(a).is_propositional);
            let is_quantified =
                !(is_boolean || normal.is_path(id)) || node.operands().any(|a| of(a).is_quantified);
            all.push(Linear { path, is_exact, is_propositional, is_quantified });
        }
        all[root.index()]
    }
}

/// The formula, and its operands if it is a conjunction.
fn conjuncts(normal: &Normal, id: NodeId) -> impl Iterator<Item = NodeId> {
    let node = normal.node(id);
    node.operands().filter(move |_| matches!(node, Nnf::And(..))).chain([id])
}
