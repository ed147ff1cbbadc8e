//! Compact lists of numbers, and compact sets.

use serde::{Deserialize, Serialize};

use crate::{Bytes, Malformed};

/// A list of numbers in LEB128: seven bits a byte, lowest first, with the top bit set if more follow.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Numbers(pub Bytes);

impl Numbers {
    /// Appends a number.
    #[inline]
    pub fn push(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.0.0.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.0.0.push(number as u8);
    }

    /// The numbers. One that is cut off or has more than 64 bits is an error.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = Result<u64, Malformed>> + '_ {
        let mut bytes = self.0.0.iter();
        std::iter::from_fn(move || {
            let (mut number, mut shift) = (0, 0);
            for &byte in &mut bytes {
                if shift == 63 && byte > 1 {
                    break;
                }
                number |= u64::from(byte & 0x7f) << shift;
                if byte < 0x80 {
                    return Some(Ok(number));
                }
                shift += 7;
            }
            (shift > 0).then(|| Err(malformed("a number is cut off or too large")))
        })
    }

    /// The numbers as a ranking function on so many states.
    pub fn to_ranks(&self, count: usize) -> Result<Vec<u32>, Malformed> {
        let ranks: Option<Vec<u32>> = match self.0.0.is_ascii() {
            true => Some(self.0.0.iter().map(|&rank| rank.into()).collect()),
            false => self.iter().map(|rank| rank.ok()?.try_into().ok()).collect(),
        };
        let wrong = || malformed("a ranking function needs one 32-bit rank for each member");
        ranks.filter(|ranks| ranks.len() == count).ok_or_else(wrong)
    }
}

impl FromIterator<u64> for Numbers {
    fn from_iter<I: IntoIterator<Item = u64>>(numbers: I) -> Numbers {
        let mut list = Numbers::default();
        numbers.into_iter().for_each(|number| list.push(number));
        list
    }
}

/// A set of positions in the list of states.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Members {
    /// The lengths of runs that are in turn outside and inside the set, from position 0.
    Runs(Numbers),
    /// A bit for each position, the lowest bit of a byte first.
    Bitmap(Bytes),
}

impl Default for Members {
    fn default() -> Members {
        Members::Runs(Numbers::default())
    }
}

impl Members {
    /// The set with these bits, in the shorter of the two forms.
    pub fn from_bits(words: &[u64]) -> Members {
        let words = &words[..words.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1)];
        let (mut runs, mut start, mut carry) = (Numbers::default(), 0, 0);
        for (index, &word) in (0..).zip(words.iter().chain(&[0])) {
            let mut edges = word ^ (word << 1 | carry);
            carry = word >> 63;
            while edges != 0 {
                let position = 64 * index + u64::from(edges.trailing_zeros());
                runs.push(position - std::mem::replace(&mut start, position));
                edges &= edges - 1;
            }
            if runs.0.0.len() > 8 * words.len() {
                return Members::Bitmap(Bytes(
                    words.iter().flat_map(|w| w.to_le_bytes()).collect(),
                ));
            }
        }
        Members::Runs(runs)
    }

    /// The set as one bit for each of `count` positions.
    pub fn to_bits(&self, count: usize) -> Result<Vec<u64>, Malformed> {
        let beyond = || malformed("a set has a member that is not in the list of states");
        let mut words = vec![0_u64; count.div_ceil(64)];
        match self {
            Members::Bitmap(bytes) => {
                for (index, &byte) in bytes.0.iter().enumerate().filter(|(_, byte)| **byte != 0) {
                    if 8 * index + byte.ilog2() as usize >= count {
                        return Err(beyond());
                    }
                    words[index / 8] |= u64::from(byte) << (index % 8 * 8);
                }
            }
            Members::Runs(runs) => {
                let mut at = 0_usize;
                for (index, length) in runs.iter().enumerate() {
                    let end = (at as u64).checked_add(length?).filter(|&end| end <= count as u64);
                    let end = end.ok_or_else(beyond)? as usize;
                    while index % 2 == 1 && at < end {
                        let bits = (64 - at % 64).min(end - at);
                        words[at / 64] |= u64::MAX >> (64 - bits) << (at % 64);
                        at += bits;
                    }
                    at = end;
                }
            }
        }
        Ok(words)
    }
}

impl FromIterator<u32> for Members {
    fn from_iter<I: IntoIterator<Item = u32>>(positions: I) -> Members {
        let mut words = Vec::new();
        for position in positions.into_iter().map(|position| position as usize) {
            words.resize(words.len().max(position / 64 + 1), 0);
            words[position / 64] |= 1 << (position % 64);
        }
        Members::from_bits(&words)
    }
}

pub(super) fn malformed(cause: &str) -> Malformed {
    Malformed::Contents(cause.to_owned())
}
