//! Laws: formulas that are valid whatever their atoms stand for.

mod discover;
mod distributive;

use certl_logic::{Binary, Formula, Node};
pub use certl_validator::equivalence::Law;

pub use discover::{Discovery, MAX_DISCOVERY_SIZE, discover};
pub use distributive::{Distribution, Relation, distributions};

use crate::Conjecture;

/// A law as a question: `equiv` for `<->` at the top, `implies` for `->`, and else `valid`.
pub fn conjecture(law: &Formula) -> Conjecture {
    match *law.node(law.root()) {
        Node::Binary(Binary::Iff, a, b) => Conjecture::Equiv(law.subformula(a), law.subformula(b)),
        Node::Binary(Binary::Implies, a, b) => {
            Conjecture::Implies(law.subformula(a), law.subformula(b))
        }
        _ => Conjecture::Valid(law.clone()),
    }
}
