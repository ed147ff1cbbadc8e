//! Exact integers as bits in two's complement. Known bounds keep them narrow.

use crate::circuit::arithmetic::{self, Bits, resized};
use crate::circuit::{Gates, Literal, Wire};
use crate::smv::limits::MAX_INTEGER_BITS;

/// An integer that lies within its bounds wherever its expression has a value.
#[derive(Clone, Debug)]
pub struct Integer {
    bits: Bits,
    low: i128,
    high: i128,
}

/// The bits that all numbers from `low` to `high` need, the sign included.
fn width(low: i128, high: i128) -> usize {
    let magnitude = |bound: i128| if bound < 0 { !bound } else { bound };
    let largest = magnitude(low).max(magnitude(high));
    1 + (i128::BITS - largest.leading_zeros()) as usize
}

impl Integer {
    /// The number whose low bits these are, given that it lies from `low` to `high`.
    pub fn new(bits: &[Literal], low: i128, high: i128) -> Integer {
        let mut bits = resized(bits, width(low, high), true);
        if let Some(number) = arithmetic::number(&bits, true).or((low == high).then_some(low)) {
            return Integer::constant(number);
        }
        if low >= 0 {
            // The sign is known.
            bits.pop();
            bits.push(Literal::FALSE);
        }
        Integer { bits, low, high }
    }

    pub fn constant(number: impl Into<i128>) -> Integer {
        let number = number.into();
        let bits = arithmetic::constant(number, width(number, number));
        Integer { bits, low: number, high: number }
    }

    /// 1 if the bit is true, and 0 if not.
    pub fn of_bit(bit: Literal) -> Integer {
        Integer::new(&[bit, Literal::FALSE], 0, 1)
    }

    /// The number that a word stands for, unless that is too wide.
    pub fn of_word(bits: &[Literal], signed: bool) -> Option<Integer> {
        let magnitude_bits = bits.len() - usize::from(signed);
        let size: i128 = 1 << Some(magnitude_bits).filter(|&count| count < MAX_INTEGER_BITS)?;
        let low = if signed { -size } else { 0 };
        Some(Integer::new(&resized(bits, bits.len() + 1, signed), low, size - 1))
    }

    pub fn as_constant(&self) -> Option<i128> {
        (self.low == self.high).then_some(self.low)
    }

    /// Whether this must be refused. Only then can a bound have been cut off at the end of `i128`.
    pub fn is_too_wide(&self) -> bool {
        self.bits.len() > MAX_INTEGER_BITS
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
        let low = ends.iter().copied().fold(i128::MAX, i128::min);
        let high = ends.iter().copied().fold(i128::MIN, i128::max);
        let [a, b] = [self, other].map(|n| resized(&n.bits, width(low, high), true));
        Integer::new(&operation(&a, &b), low, high)
    }

    pub fn plus(&self, other: &Integer, gates: &mut Gates<Wire>) -> Integer {
        let ends = [self.low + other.low, self.high + other.high];
        self.modular(other, &ends, |a, b| gates.sum(a, b))
    }

    pub fn minus(&self, other: &Integer, gates: &mut Gates<Wire>) -> Integer {
        let ends = [self.low - other.high, self.high - other.low];
        self.modular(other, &ends, |a, b| gates.difference(a, b))
    }

    pub fn times(&self, other: &Integer, gates: &mut Gates<Wire>) -> Integer {
        let products = |end: i128| [end.saturating_mul(other.low), end.saturating_mul(other.high)];
        let ends = [products(self.low), products(self.high)].concat();
        self.modular(other, &ends, |a, b| gates.product(a, b))
    }

    /// The quotient, rounded towards zero, and the remainder, which has the dividend's sign.
    pub fn divided(&self, other: &Integer, gates: &mut Gates<Wire>) -> (Integer, Integer) {
        // One more bit holds the least number divided by -1.
        let wide = self.bits.len().max(other.bits.len()) + 1;
        let [a, b] = [self, other].map(|n| resized(&n.bits, wide, true));
        let (quotient, remainder) = gates.division(&a, &b, true);
        let quotient = match self.low >= 0 && other.low >= 0 {
            true => {
                Integer::new(&quotient, self.low / other.high.max(1), self.high / other.low.max(1))
            }
            false => Integer::new(&quotient, -self.magnitude(), self.magnitude()),
        };
        let most = (other.magnitude() - 1).max(0);
        (quotient, Integer::new(&remainder, self.low.clamp(-most, 0), self.high.clamp(0, most)))
    }

    /// The largest absolute value.
    fn magnitude(&self) -> i128 {
        self.low.abs().max(self.high.abs())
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
        let bits = gates.select(condition, &a, &b);
        Integer::new(&bits, self.low.min(other.low), self.high.max(other.high))
    }
}
