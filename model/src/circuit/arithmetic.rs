//! Arithmetic on vectors of bits, least significant first. Operands have the same width, and
//! results wrap around.

use super::{Gates, Literal, Wire};

pub(crate) type Bits = Vec<Literal>;

/// The low bits of a number in two's complement.
pub(crate) fn constant(value: i128, width: usize) -> Bits {
    (0..width).map(|at| Literal::from(value >> at.min(127) & 1 == 1)).collect()
}

/// The number that constant bits stand for. It must fit `i128`.
pub(crate) fn number(bits: &[Literal], signed: bool) -> Option<i128> {
    let above = if signed && sign(bits).constant()? { -1 } else { 0 };
    bits.iter().rev().try_fold(above, |high, bit| Some(2 * high + i128::from(bit.constant()?)))
}

pub(crate) fn sign(bits: &[Literal]) -> Literal {
    bits.last().copied().unwrap_or(Literal::FALSE)
}

/// The same number in more bits, or its low bits.
pub(crate) fn resized(bits: &[Literal], width: usize, signed: bool) -> Bits {
    let fill = if signed { sign(bits) } else { Literal::FALSE };
    (0..width).map(|at| bits.get(at).copied().unwrap_or(fill)).collect()
}

impl Gates<Wire> {
    pub(crate) fn select(&mut self, condition: Literal, a: &[Literal], b: &[Literal]) -> Bits {
        a.iter().zip(b).map(|(&a, &b)| self.choose(condition, a, b)).collect()
    }

    pub(crate) fn equal(&mut self, a: &[Literal], b: &[Literal]) -> Literal {
        let same: Bits = a.iter().zip(b).map(|(&a, &b)| !self.xor(a, b)).collect();
        self.every(same)
    }

    pub(crate) fn less(&mut self, a: &[Literal], b: &[Literal], signed: bool) -> Literal {
        let mut less = Literal::FALSE;
        for (at, (&x, &y)) in a.iter().zip(b).enumerate() {
            // A higher bit overrules the lower ones, and a sign bit counts the other way round.
            let (x, y) = if signed && at + 1 == a.len() { (y, x) } else { (x, y) };
            less = self.majority(!x, y, less);
        }
        less
    }

    fn majority(&mut self, a: Literal, b: Literal, c: Literal) -> Literal {
        let (both, either) = (self.and(a, b), self.or(a, b));
        let carried = self.and(either, c);
        self.or(both, carried)
    }

    fn add_with_carry(&mut self, a: &[Literal], b: &[Literal], mut carry: Literal) -> Bits {
        let add = |(&a, &b)| {
            let half = self.xor(a, b);
            let sum = self.xor(half, carry);
            carry = self.majority(a, b, carry);
            sum
        };
        a.iter().zip(b).map(add).collect()
    }

    pub(crate) fn sum(&mut self, a: &[Literal], b: &[Literal]) -> Bits {
        self.add_with_carry(a, b, Literal::FALSE)
    }

    pub(crate) fn difference(&mut self, a: &[Literal], b: &[Literal]) -> Bits {
        let inverse: Bits = b.iter().map(|&bit| !bit).collect();
        self.add_with_carry(a, &inverse, Literal::TRUE)
    }

    pub(crate) fn product(&mut self, a: &[Literal], b: &[Literal]) -> Bits {
        let mut total = constant(0, a.len());
        for (shift, &factor) in b.iter().enumerate() {
            let row: Bits = a[..a.len() - shift].iter().map(|&bit| self.and(bit, factor)).collect();
            let high = self.sum(&total[shift..], &row);
            total.splice(shift.., high);
        }
        total
    }

    pub(crate) fn negation(&mut self, a: &[Literal]) -> Bits {
        self.difference(&constant(0, a.len()), a)
    }

    fn negated_if(&mut self, condition: Literal, a: &[Literal]) -> Bits {
        let negation = self.negation(a);
        self.select(condition, &negation, a)
    }

    /// The quotient and the remainder as in C: the quotient is rounded towards zero.
    pub(crate) fn division(&mut self, a: &[Literal], b: &[Literal], signed: bool) -> (Bits, Bits) {
        let [a_sign, b_sign] = [a, b].map(|bits| if signed { sign(bits) } else { Literal::FALSE });
        let dividend = self.negated_if(a_sign, a);
        let mut divisor = self.negated_if(b_sign, b);
        // A remainder is below the divisor, so it needs only the bits that the divisor can have.
        while divisor.pop_if(|bit| *bit == Literal::FALSE).is_some() {}
        divisor.push(Literal::FALSE);
        // Long division: bring down each bit, and subtract the divisor wherever it fits.
        let mut quotient = dividend.clone();
        let mut rest = constant(0, divisor.len());
        for (digit, &bit) in quotient.iter_mut().zip(&dividend).rev() {
            rest.pop();
            rest.insert(0, bit);
            *digit = !self.less(&rest, &divisor, false);
            let reduced = self.difference(&rest, &divisor);
            rest = self.select(*digit, &reduced, &rest);
        }
        rest.pop();
        let signs_differ = self.xor(a_sign, b_sign);
        let rest = resized(&rest, a.len(), false);
        (self.negated_if(signs_differ, &quotient), self.negated_if(a_sign, &rest))
    }

    /// Moves the bits towards the least significant end by an unsigned amount of a few bits.
    pub(crate) fn shifted_down(
        &mut self,
        a: &[Literal],
        amount: &[Literal],
        fill: Literal,
    ) -> Bits {
        let mut bits = a.to_vec();
        for (power, &condition) in amount.iter().enumerate() {
            let from = |at: usize| bits.get(at + (1 << power)).copied().unwrap_or(fill);
            let moved: Bits = (0..bits.len()).map(from).collect();
            bits = self.select(condition, &moved, &bits);
        }
        bits
    }
}
