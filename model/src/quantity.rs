//! Properties that ask for a number, and the formulas that pin a number down.

use std::fmt::{self, Display, Formatter};

use certl_logic::{Atom, Binary, Bounds, Builder, Formula, Nnf, NodeId, Normal, Paths, Unary};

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
    /// The fewest steps of a delay: SMV's `COMPUTE MIN`.
    Shortest(Delay),
    /// The most steps of a delay: SMV's `COMPUTE MAX`.
    Longest(Delay),
}

/// The steps from a reachable state of one kind to the next state of another. As for CTL, only the
/// paths count that the deadlock mode and the fairness constraints allow.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Delay {
    /// The states at which it begins.
    pub from: Formula,
    /// The states at which it ends.
    pub to: Formula,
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

    /// About a CTL formula, on the paths that the question counts.
    fn on_counted_paths(formula: Formula, holds: bool) -> Obligation {
        Obligation { property: Property::new("", formula), holds }
    }

    /// That some reachable state satisfies a formula.
    fn sometimes(formula: &Formula) -> Obligation {
        let never = Formula::unary(Unary::AG, &Formula::unary(Unary::Not, formula));
        Obligation::on_counted_paths(never, false)
    }

    /// The same property with the other verdict.
    pub fn opposite(self) -> Obligation {
        Obligation { holds: !self.holds, ..self }
    }
}

impl Delay {
    /// `EBF 0..steps to` or `ABF 0..steps to`, unless that is too long to write out.
    fn ends_within(&self, op: Unary, steps: u64) -> Option<Formula> {
        let bounds = Bounds::new(0, steps.try_into().ok()?).ok()?;
        let mut builder = Builder::new();
        let to = builder.import(&self.to);
        let root = builder.bounded(op, bounds, to)?;
        Some(builder.finish(root))
    }

    /// That some reachable state satisfies `from` and this.
    fn some_start(&self, also: &Formula) -> Obligation {
        Obligation::sometimes(&Formula::binary(Binary::And, &self.from, also))
    }

    /// That each reachable state that satisfies `from` satisfies this.
    fn every_start(&self, then: &Formula) -> Obligation {
        let response = Formula::binary(Binary::Implies, &self.from, then);
        Obligation::on_counted_paths(Formula::unary(Unary::AG, &response), true)
    }

    /// `AG (from -> AF to)`, with `AF` over all paths through states that count, fair or not.
    ///
    /// A fair path may go round an unfair cycle any number of times before it leaves. So there is
    /// a longest delay only if no such cycle avoids `to` either.
    pub(crate) fn is_bounded(&self, normal: &mut Normal, paths: Paths) -> NodeId {
        let from = normal.add(&self.from, paths);
        let to = normal.add(&self.to, paths);
        let left_out = !normal.has_path(paths);
        let ended = normal.insert(Nnf::Or(to, left_out));
        let ends = normal.insert(Nnf::AU(NodeId::TRUE, ended));
        let response = normal.insert(Nnf::Or(!from, ends));
        normal.insert(Nnf::AR(NodeId::FALSE, response))
    }
}

impl Quantity {
    /// What must be so for it to have a value at all. As in NuSMV, a longest delay needs a state
    /// to begin at and one to end at.
    pub fn preconditions(&self) -> Vec<Obligation> {
        match self {
            Quantity::Tokens(_) | Quantity::Shortest(_) => Vec::new(),
            Quantity::Longest(delay) => {
                vec![Obligation::sometimes(&delay.from), Obligation::sometimes(&delay.to)]
            }
        }
    }

    /// What is so exactly if the quantity is at most `bound`. `None` if no formula can say that.
    pub fn at_most(&self, bound: u64) -> Option<Obligation> {
        match self {
            Quantity::Tokens(sum) => {
                let within = Formula::from(Atom::Expression(format!("{sum} <= {bound}").into()));
                Some(Obligation::on_all_paths(Formula::unary(Unary::AG, &within), true))
            }
            Quantity::Shortest(delay) => {
                Some(delay.some_start(&delay.ends_within(Unary::EF, bound)?))
            }
            Quantity::Longest(delay) => {
                Some(delay.every_start(&delay.ends_within(Unary::AF, bound)?))
            }
        }
    }

    /// What is so exactly if the quantity is infinite. `None` if no formula can say that.
    pub fn is_infinite(&self) -> Option<Obligation> {
        match self {
            Quantity::Tokens(_) => None,
            Quantity::Shortest(delay) => {
                Some(delay.some_start(&Formula::unary(Unary::EF, &delay.to)).opposite())
            }
            Quantity::Longest(delay) => {
                let mut bounded = delay.every_start(&Formula::unary(Unary::AF, &delay.to));
                bounded.property.bounded_delay = Some(Box::new(delay.clone()));
                Some(bounded.opposite())
            }
        }
    }

    /// What is so exactly if the quantity has this value: it is at most that, and not one less.
    pub fn equals(&self, value: Value) -> Option<Vec<Obligation>> {
        let mut obligations = match value {
            Value::Infinite => vec![self.is_infinite()?],
            Value::Finite(0) => vec![self.at_most(0)?],
            Value::Finite(number) => {
                vec![self.at_most(number - 1)?.opposite(), self.at_most(number)?]
            }
        };
        obligations.extend(self.preconditions());
        // A property that must fail has a path as its proof, so it comes first and explains the value.
        obligations.sort_by_key(|obligation| obligation.holds);
        Some(obligations)
    }
}
