//! Which operators distribute over `&` and `|`.

use certl_logic::{Binary, Formula, Unary};
use certl_validator::Rejection;

use crate::{Conjecture, Limits, Settlement, settle_by_cases};

/// How two formulas compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// Each implies the other.
    Equivalent,
    /// Only the left one implies the right one.
    Implies,
    /// Only the right one implies the left one.
    Follows,
    /// Neither implies the other.
    Neither,
    /// A limit left a direction open.
    Unknown,
}

impl Relation {
    /// `≡`, `⇒`, `⇐`, `neither` or `unknown`.
    pub fn symbol(self) -> &'static str {
        match self {
            Relation::Equivalent => "≡",
            Relation::Implies => "⇒",
            Relation::Follows => "⇐",
            Relation::Neither => "neither",
            Relation::Unknown => "unknown",
        }
    }
}

/// One operand of one operator, over one connective.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Distribution {
    /// The operator, with the atom `_` for the operand: `E[_ U r]`.
    pub operator: Formula,
    /// `&` or `|`.
    pub connective: Binary,
    /// The connective inside the operator: `E[(p & q) U r]`.
    pub inside: Formula,
    /// The connective outside: `E[p U r] & E[q U r]`.
    pub outside: Formula,
    /// The validated comparison of the two, with a countermodel for each direction that fails.
    pub settlement: Settlement,
}

impl Distribution {
    /// How `inside` compares with `outside`.
    pub fn relation(&self) -> Relation {
        match self.settlement.has_model[..] {
            [Some(false), Some(false)] => Relation::Equivalent,
            [Some(false), Some(true)] => Relation::Implies,
            [Some(true), Some(false)] => Relation::Follows,
            [Some(true), Some(true)] => Relation::Neither,
            _ => Relation::Unknown,
        }
    }
}

/// Each operand of each temporal operator of CTL, over `&` and then over `|`.
pub fn distributions(limits: Limits) -> Result<Vec<Distribution>, Rejection> {
    let [p, q, r] = &["p", "q", "r"].map(Formula::atom);
    let mut table = Vec::new();
    let mut add = |operator: &dyn Fn(&Formula) -> Formula| {
        for connective in [Binary::And, Binary::Or] {
            let inside = operator(&Formula::binary(connective, p, q));
            let outside = Formula::binary(connective, &operator(p), &operator(q));
            let conjecture = Conjecture::Equiv(inside.clone(), outside.clone());
            let settlement = settle_by_cases(&conjecture, limits).validated()?;
            let operator = operator(&Formula::atom("_"));
            table.push(Distribution { operator, connective, inside, outside, settlement });
        }
        Ok::<(), Rejection>(())
    };
    for op in [Unary::EX, Unary::AX, Unary::EF, Unary::AF, Unary::EG, Unary::AG] {
        add(&|operand| Formula::unary(op, operand))?;
    }
    for op in [Binary::EU, Binary::AU, Binary::EW, Binary::AW, Binary::ER, Binary::AR] {
        add(&|operand| Formula::binary(op, operand, r))?;
        add(&|operand| Formula::binary(op, r, operand))?;
    }
    Ok(table)
}
