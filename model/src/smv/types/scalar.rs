//! Integers and symbolic constants. An enumeration may have both.

use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};
use std::sync::Arc;

use super::integer::Integer;
use crate::circuit::arithmetic::{self, Bits};
use crate::circuit::{Gates, Literal, Wire};

/// A member of an enumeration.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Constant {
    Number(i64),
    Symbol(Arc<str>),
}

impl Display for Constant {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Constant::Number(number) => number.fmt(f),
            Constant::Symbol(symbol) => symbol.fmt(f),
        }
    }
}

/// One alternative of a choice.
pub struct Branch<'a, T> {
    /// Its own condition.
    pub condition: Literal,
    /// Its condition, and that of no earlier branch.
    pub chosen: Literal,
    pub value: &'a T,
}

impl<'a, T> Branch<'a, T> {
    /// A branch whose condition excludes those of the others.
    pub fn exclusive(condition: Literal, value: &'a T) -> Self {
        Branch { condition, chosen: condition, value }
    }

    /// The same branch with another value.
    pub fn with<'b, U>(&self, value: &'b U) -> Branch<'b, U> {
        Branch { condition: self.condition, chosen: self.chosen, value }
    }
}

/// An integer, a symbolic constant, or either. What is listed tells the type.
#[derive(Clone, Debug, Default)]
pub struct Scalar {
    /// When it is each symbol.
    pub symbols: BTreeMap<Arc<str>, Literal>,
    /// When it is a number, and which.
    pub number: Option<(Literal, Integer)>,
}

impl From<Integer> for Scalar {
    fn from(integer: Integer) -> Scalar {
        Scalar { symbols: BTreeMap::new(), number: Some((Literal::TRUE, integer)) }
    }
}

impl From<&Constant> for Scalar {
    fn from(constant: &Constant) -> Scalar {
        match constant {
            Constant::Number(number) => Integer::constant(*number).into(),
            Constant::Symbol(symbol) => {
                Scalar { symbols: BTreeMap::from([(symbol.clone(), Literal::TRUE)]), number: None }
            }
        }
    }
}

impl Scalar {
    /// The value of the first branch whose condition holds.
    pub fn merge(branches: &[Branch<Scalar>], gates: &mut Gates<Wire>) -> Scalar {
        let has_symbols = branches.iter().any(|branch| !branch.value.symbols.is_empty());
        let mut merged = Scalar::default();
        for branch in branches.iter().rev() {
            for (symbol, &is_symbol) in &branch.value.symbols {
                let here = gates.and(branch.chosen, is_symbol);
                let anywhere = merged.symbols.entry(symbol.clone()).or_insert(Literal::FALSE);
                *anywhere = gates.or(*anywhere, here);
            }
            let Some((is_number, number)) = &branch.value.number else { continue };
            let here =
                if has_symbols { gates.and(branch.chosen, *is_number) } else { Literal::TRUE };
            merged.number = Some(match &merged.number {
                None => (here, number.clone()),
                Some((is_later, later)) => {
                    (gates.or(*is_later, here), number.or_else(branch.condition, later, gates))
                }
            });
        }
        merged
    }

    pub fn equal(&self, other: &Scalar, gates: &mut Gates<Wire>) -> Literal {
        let (few, many) =
            if self.symbols.len() <= other.symbols.len() { (self, other) } else { (other, self) };
        let mut ways = Vec::new();
        for (symbol, &one_is) in &few.symbols {
            if let Some(&other_is) = many.symbols.get(symbol) {
                ways.push(gates.and(one_is, other_is));
            }
        }
        if let (Some((one_is, a)), Some((other_is, b))) = (&self.number, &other.number) {
            let equal = a.equal(b, gates);
            ways.push(gates.every([*one_is, *other_is, equal]));
        }
        gates.any(ways)
    }

    /// Whether it is a number from `low` to `high`.
    pub fn within(&self, low: i64, high: i64, gates: &mut Gates<Wire>) -> Literal {
        let Some((is_number, number)) = &self.number else { return Literal::FALSE };
        let within = number.within(low, high, gates);
        gates.and(*is_number, within)
    }

    /// The constant that it is, given the value of each gate.
    pub fn shown(&self, gates: &[bool]) -> Option<String> {
        if let Some((symbol, _)) = self.symbols.iter().find(|(_, is_it)| is_it.value(gates)) {
            return Some(symbol.to_string());
        }
        let (_, number) = self.number.as_ref()?;
        let bits: Bits = number.bits().iter().map(|bit| bit.value(gates).into()).collect();
        Some(arithmetic::number(&bits, true)?.to_string())
    }
}
