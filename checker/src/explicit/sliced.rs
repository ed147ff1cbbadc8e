//! Tests 64 markings at a time. A column holds one bit of the packed form of each of them, so a
//! comparison or a sum is a small circuit over columns.

use certl_certificate::explicit::Layout;
use certl_model::{Net, Proposition, Sum, Transition};

use crate::bits::ones;

/// Fills `columns`, 64 for each word, from at most 64 packed states.
#[inline]
pub(super) fn transpose(states: &[u64], words: usize, columns: &mut [u64]) {
    for (word, matrix) in columns.as_chunks_mut::<64>().0.iter_mut().enumerate() {
        matrix.fill(0);
        let rows = states.iter().skip(word).step_by(words);
        if states.len() <= 2 * words {
            (0..).zip(rows).for_each(|(row, &bits)| {
                ones(bits).for_each(|bit| matrix[bit as usize] |= 1 << row)
            });
            continue;
        }
        matrix.iter_mut().zip(rows).for_each(|(row, &bits)| *row = bits);
        exchange::<32>(matrix, 0x0000_0000_ffff_ffff);
        exchange::<16>(matrix, 0x0000_ffff_0000_ffff);
        exchange::<8>(matrix, 0x00ff_00ff_00ff_00ff);
        exchange::<4>(matrix, 0x0f0f_0f0f_0f0f_0f0f);
        exchange::<2>(matrix, 0x3333_3333_3333_3333);
        exchange::<1>(matrix, 0x5555_5555_5555_5555);
    }
}

/// Swaps the two off-diagonal squares of each diagonal square of side `2 * SIDE`.
#[inline]
fn exchange<const SIDE: usize>(matrix: &mut [u64; 64], mask: u64) {
    for square in matrix.chunks_exact_mut(2 * SIDE) {
        let (upper, lower) = square.split_at_mut(SIDE);
        for (upper, lower) in upper.iter_mut().zip(lower) {
            let different = (*upper >> SIDE ^ *lower) & mask;
            *upper ^= different << SIDE;
            *lower ^= different;
        }
    }
}

/// The columns of 64 markings. Each result has a bit for each marking.
#[derive(Clone, Copy)]
pub(super) struct Block<'a> {
    pub layout: &'a Layout,
    pub columns: &'a [u64],
}

impl Block<'_> {
    #[inline]
    fn place(&self, place: u32) -> &[u64] {
        let field = self.layout.fields()[place as usize];
        let width = 32 - field.max.leading_zeros();
        &self.columns[(64 * field.word + field.shift) as usize..][..width as usize]
    }

    #[inline]
    pub fn at_least(&self, place: u32, tokens: u64) -> u64 {
        let bits = self.place(place);
        if tokens >> bits.len() != 0 {
            return 0;
        }
        let digits = bits.iter().enumerate();
        digits.fold(
            u64::MAX,
            |lower, (at, bit)| if tokens >> at & 1 == 1 { lower & bit } else { lower | bit },
        )
    }

    fn enables(&self, transition: &Transition) -> u64 {
        let has = |arc: &certl_model::Arc| self.at_least(arc.place, arc.weight.into());
        let inputs = transition.inputs.iter().fold(u64::MAX, |all, arc| all & has(arc));
        transition.inhibitors.iter().fold(inputs, |all, arc| all & !has(arc))
    }

    pub fn satisfies(&self, net: &Net, proposition: &Proposition) -> u64 {
        let transitions = net.transitions();
        match proposition {
            Proposition::AtLeastZero(sum) => self.compare(sum).0,
            Proposition::Zero(sum) => self.compare(sum).1,
            Proposition::NotZero(sum) => !self.compare(sum).1,
            Proposition::Fireable(some) => {
                some.iter().fold(0, |any, &t| any | self.enables(&transitions[t as usize]))
            }
            Proposition::Deadlock => !transitions.iter().fold(0, |any, t| any | self.enables(t)),
        }
    }

    /// Where a sum is at least zero, and where it is zero.
    fn compare(&self, sum: &Sum) -> (u64, u64) {
        // The positive and the negative part, lowest digit first. The reader keeps them in 63 bits.
        let (mut parts, mut digits) = ([[0_u64; 65]; 2], 0);
        let mut add = |part: usize, bits: &[u64], shift: u32| {
            let (mut at, mut carry) = (shift as usize, 0);
            while at < 65 && (carry != 0 || at < shift as usize + bits.len()) {
                let (digit, bit) =
                    (&mut parts[part][at], bits.get(at - shift as usize).unwrap_or(&0));
                (*digit, carry) = (*digit ^ bit ^ carry, *digit & bit | carry & (*digit ^ bit));
                at += 1;
            }
            digits = digits.max(at);
        };
        for shift in ones(sum.constant.unsigned_abs()) {
            add(usize::from(sum.constant < 0), &[u64::MAX], shift);
        }
        for &(place, factor) in &sum.terms {
            for shift in ones(factor.unsigned_abs()) {
                add(usize::from(factor < 0), self.place(place), shift);
            }
        }
        let pairs = parts[0].iter().zip(&parts[1]).take(digits);
        pairs.fold((u64::MAX, u64::MAX), |(at_least, equal), (plus, minus)| {
            let same = !(plus ^ minus);
            (plus & !minus | same & at_least, equal & same)
        })
    }
}
