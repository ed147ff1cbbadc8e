//! Properties that ask for a number, and the formulas that pin a number down.

use std::fmt::{self, Display, Formatter};

use certl_logic::{Atom, Formula, Unary};

use crate::{Kind, Property};

/// The answer to a property that asks for a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    /// This number.
    Finite(u64),
    /// More than any number.
    Infinite,
}

impl Display for Value {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Value::Finite(number) => number.fmt(f),
            Value::Infinite => f.write_str("inf"),
        }
    }
}

/// A number that a model has.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// The most tokens that some places of a net have together in a reachable marking. The text is
    /// their sum, as an atom spells it.
    Tokens(String),
}

/// A property with the verdict that it must be proved to have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Obligation {
    /// The property.
    pub property: Property,
    /// Whether it must hold, or fail.
    pub holds: bool,
}

impl Obligation {
    /// About a formula on all maximal paths, whatever the fairness and the deadlock mode.
    pub(crate) fn on_all_paths(formula: Formula, holds: bool) -> Obligation {
        let property = Property { kind: Kind::Invariant, ..Property::new("", formula) };
        Obligation { property, holds }
    }

    /// The same property with the other verdict.
    pub fn opposite(self) -> Obligation {
        Obligation { holds: !self.holds, ..self }
    }
}

impl Quantity {
    /// What is so exactly if the quantity is at most `bound`. `None` if no formula can say that.
    pub fn at_most(&self, bound: u64) -> Option<Obligation> {
        match self {
            Quantity::Tokens(sum) => {
                let within = Formula::from(Atom::Expression(format!("{sum} <= {bound}").into()));
                Some(Obligation::on_all_paths(Formula::unary(Unary::AG, &within), true))
            }
        }
    }

    /// What is so exactly if the quantity is infinite. `None` if no formula can say that.
    pub fn is_infinite(&self) -> Option<Obligation> {
        match self {
            Quantity::Tokens(_) => None,
        }
    }

    /// What is so exactly if the quantity has this value: it is at most that, and not one less.
    pub fn equals(&self, value: Value) -> Option<Vec<Obligation>> {
        Some(match value {
            Value::Infinite => vec![self.is_infinite()?],
            Value::Finite(0) => vec![self.at_most(0)?],
            Value::Finite(number) => {
                vec![self.at_most(number - 1)?.opposite(), self.at_most(number)?]
            }
        })
    }
}
