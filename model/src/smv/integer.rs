//! Integers as bits in two's complement. Known bounds keep them narrow.

use crate::circuit::arithmetic::{self, Bits, resized};
use crate::circuit::{Gates, Literal, Wire};

/// An integer that lies within its bounds wherever its expression has a value.
#[derive(Clone, Debug)]
pub struct Integer {
    bits: Bits,
    low: i128,
    high: i128,
}

/// The most bits of an integer. Results never wrap around: one that may be wider is refused.
pub const WIDEST: usize = 120;

fn width(low: i128, high: i128) -> usize {
    let needed = |bound: i128| 129 - (if bound < 0 { !bound } else { bound }).leading_zeros();
    needed(low).max(needed(high)) as usize
}

impl Integer {
    pub fn new(bits: &[Literal], low: i128, high: i128) -> Integer {
        let mut bits = resized(bits, width(low, high), true);
        match arithmetic::number(&bits, true).or((low == high).then_some(low)) {
            Some(number) => Integer::constant(number),
            None => {
                if low >= 0 {
                    bits.pop();
                    bits.push(Literal::FALSE);
                }
                Integer { bits, low, high }
            }
        }
    }

    pub fn constant(number: impl Into<i128>) -> Integer {
        let number = number.into();
        Integer {
            bits: arithmetic::constant(number, width(number, number)),
            low: number,
            high: number,
        }
    }

    /// The number that a word or a single bit stands for.
    pub fn of_bits(bits: &[Literal], signed: bool) -> Integer {
        let size = 1 << (bits.len() - usize::from(signed));
        Integer::new(
            &resized(bits, bits.len() + 1, signed),
            if signed { -size } else { 0 },
            size - 1,
        )
    }

    pub fn as_constant(&self) -> Option<i128> {
        (self.low == self.high).then_some(self.low)
    }

    /// Whether this must be refused. Only then can a bound have been cut off at the end of `i128`.
    pub fn is_too_wide(&self) -> bool {
        self.bits.len() > WIDEST
    }

    pub fn bits(&self) -> &[Literal] {
        &self.bits
    }

    /// Applies an operation whose low bits depend only on the low bits of its operands, in as
    /// many bits as the numbers between the `ends` need.
    fn modular(
        &self,
        other: &Integer,
        ends: &[i128],
        operation: impl FnOnce(&[Literal], &[Literal]) -> Bits,
    ) -> Integer {
        let (low, high) =
            ends.iter().fold((ends[0], ends[0]), |(l, h), &end| (l.min(end), h.max(end)));
        let [a, b] = [self, other].map(|n| resized(&n.bits, width(low, high), true));
        Integer::new(&operation(&a, &b), low, high)
    }

    pub fn plus(&self, other: &Integer, gates: &mut Gates<Wire>) -> Integer {
        self.modular(other, &[self.low + other.low, self.high + other.high], |a, b| gates.sum(a, b))
    }

    pub fn minus(&self, other: &Integer, gates: &mut Gates<Wire>) -> Integer {
        let ends = [self.low - other.high, self.high - other.low];
        self.modular(other, &ends, |a, b| gates.difference(a, b))
    }

    pub fn times(&self, other: &Integer, gates: &mut Gates<Wire>) -> Integer {
        let ends = [self.low, self.high]
            .map(|a| [a.saturating_mul(other.low), a.saturating_mul(other.high)]);
        self.modular(other, ends.as_flattened(), |a, b| gates.product(a, b))
    }

    /// The quotient and the remainder.
    pub fn divided(&self, other: &Integer, gates: &mut Gates<Wire>) -> (Integer, Integer) {
        let size = |n: &Integer| n.low.abs().max(n.high.abs());
        let wide = self.bits.len().max(other.bits.len()) + 1;
        let [a, b] = [self, other].map(|n| resized(&n.bits, wide, true));
        let (quotient, remainder) = gates.division(&a, &b, true);
        let (low, high) = match self.low >= 0 && other.low >= 0 {
            true => (self.low / other.high.max(1), self.high / other.low.max(1)),
            false => (-size(self), size(self)),
        };
        let rest = (size(other) - 1).max(0);
        let remainder =
            Integer::new(&remainder, self.low.clamp(-rest, 0), self.high.clamp(0, rest));
        (Integer::new(&quotient, low, high), remainder)
    }

    fn aligned(&self, other: &Integer) -> [Bits; 2] {
        [self, other].map(|n| resized(&n.bits, self.bits.len().max(other.bits.len()), true))
    }

    pub fn less(&self, other: &Integer, gates: &mut Gates<Wire>) -> Literal {
        if self.high < other.low || self.low >= other.high {
            return Literal::from(self.high < other.low);
        }
        let [a, b] = self.aligned(other);
        gates.less(&a, &b, true)
    }

    pub fn equal(&self, other: &Integer, gates: &mut Gates<Wire>) -> Literal {
        if self.high < other.low || self.low > other.high {
            return Literal::FALSE;
        }
        let [a, b] = self.aligned(other);
        gates.equal(&a, &b)
    }

    pub fn within(&self, low: i64, high: i64, gates: &mut Gates<Wire>) -> Literal {
        let below = self.less(&Integer::constant(low), gates);
        let above = Integer::constant(high).less(self, gates);
        gates.and(!below, !above)
    }

    /// `self` where the condition holds, and `other` elsewhere.
    pub fn or_else(&self, condition: Literal, other: &Integer, gates: &mut Gates<Wire>) -> Integer {
        if let Some(holds) = condition.constant() {
            return if holds { self } else { other }.clone();
        }
        let [a, b] = self.aligned(other);
        Integer::new(
            &gates.select(condition, &a, &b),
            self.low.min(other.low),
            self.high.max(other.high),
        )
    }
}
