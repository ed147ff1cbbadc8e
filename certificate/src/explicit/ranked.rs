//! A layer of a claim, decoded so that any state's membership and rank can be looked up.

use super::numbers::malformed;
use super::{Layer, Numbers};
use crate::Malformed;

/// A listed state: its position in the list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Position(pub u32);

/// A set of listed states, with ranking functions on it.
#[derive(Clone, Debug, Default)]
pub struct Ranked {
    bits: Vec<u64>,
    /// For each word of `bits`, the number of members before it.
    before: Vec<u32>,
    rankings: Vec<Vec<u32>>,
    is_full: bool,
}

impl Ranked {
    /// Decodes a layer over so many states, which must have so many ranking functions.
    pub fn new(layer: &Layer, states: usize, rankings: usize) -> Result<Ranked, Malformed> {
        let mut set = Ranked { bits: layer.states.to_bits(states)?, ..Ranked::default() };
        if layer.rankings.len() != rankings {
            return Err(malformed(&format!("the claim needs {rankings} ranking function(s)")));
        }
        let mut members = 0;
        for word in &set.bits {
            set.before.extend((rankings > 0).then_some(members));
            members += word.count_ones();
        }
        set.is_full = members as usize == states;
        let decode = |ranking: &Numbers| ranking.to_ranks(members as usize);
        set.rankings = layer.rankings.iter().map(decode).collect::<Result<_, _>>()?;
        Ok(set)
    }

    /// The same set, with no ranking function.
    pub fn unranked(&self) -> Ranked {
        Ranked { bits: self.bits.clone(), is_full: self.is_full, ..Ranked::default() }
    }

    /// Whether this is the default set, which no layer over one state or more decodes to.
    pub fn is_unclaimed(&self) -> bool {
        self.bits.is_empty()
    }

    /// Whether every listed state is a member.
    #[inline]
    pub fn is_full(&self) -> bool {
        self.is_full
    }

    /// The members from `64 * index` on, as bits.
    #[inline]
    pub fn word(&self, index: usize) -> u64 {
        self.bits.get(index).copied().unwrap_or(0)
    }

    /// Whether a state is a member.
    #[inline]
    pub fn contains(&self, state: Position) -> bool {
        self.word(state.0 as usize / 64) >> (state.0 % 64) & 1 == 1
    }

    /// A state's rank, if it is a member and the set has this ranking function.
    #[inline]
    pub fn rank(&self, ranking: usize, state: Position) -> Option<u32> {
        if self.is_full {
            return self.rankings.get(ranking)?.get(state.0 as usize).copied();
        }
        let ranks = self.rankings.get(ranking).filter(|_| self.contains(state))?;
        let (word, below) = (state.0 as usize / 64, (1 << (state.0 % 64)) - 1);
        Some(ranks[(self.before[word] + (self.bits[word] & below).count_ones()) as usize])
    }
}
