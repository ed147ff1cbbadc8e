//! Sets of states, a bit for each.

/// A subset of `0..len`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Bits {
    words: Vec<u64>,
    len: usize,
}

/// The positions of the ones in a word, lowest first.
#[inline]
pub(crate) fn ones(mut word: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros());
        word &= word.wrapping_sub(1);
        bit
    })
}

impl Bits {
    pub fn empty(len: usize) -> Bits {
        Bits { words: vec![0; len.div_ceil(64)], len }
    }

    /// Bits from `len` on are dropped.
    pub fn from_words(mut words: Vec<u64>, len: usize) -> Bits {
        if let Some(last) = words.get_mut(len / 64) {
            *last &= (1 << (len % 64)) - 1;
        }
        Bits { words, len }
    }

    pub fn of(len: usize, members: impl IntoIterator<Item = u32>) -> Bits {
        let mut bits = Bits::empty(len);
        members.into_iter().for_each(|member| _ = bits.insert(member));
        bits
    }

    pub fn words(&self) -> &[u64] {
        &self.words
    }

    #[inline]
    pub fn contains(&self, state: u32) -> bool {
        self.words[state as usize / 64] >> (state % 64) & 1 == 1
    }

    /// Says whether the state is new.
    #[inline]
    pub fn insert(&mut self, state: u32) -> bool {
        let (word, bit) = (&mut self.words[state as usize / 64], 1 << (state % 64));
        let is_new = *word & bit == 0;
        *word |= bit;
        is_new
    }

    #[inline]
    pub fn remove(&mut self, state: u32) {
        self.words[state as usize / 64] &= !(1 << (state % 64));
    }

    pub fn iter(&self) -> impl Iterator<Item = u32> + '_ {
        (0..)
            .zip(&self.words)
            .flat_map(|(index, &word)| ones(word).map(move |bit| 64 * index + bit))
    }

    pub fn count(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.words.iter().all(|&word| word == 0)
    }

    fn zip(&self, other: &Bits, combine: impl Fn(u64, u64) -> u64) -> Bits {
        let words = self.words.iter().zip(&other.words).map(|(&a, &b)| combine(a, b)).collect();
        Bits { words, len: self.len }
    }

    pub fn and(&self, other: &Bits) -> Bits {
        self.zip(other, |a, b| a & b)
    }

    pub fn without(&self, other: &Bits) -> Bits {
        self.zip(other, |a, b| a & !b)
    }

    pub fn add(&mut self, other: &Bits) {
        self.words.iter_mut().zip(&other.words).for_each(|(a, b)| *a |= b);
    }

    pub fn complement(&self) -> Bits {
        Bits::from_words(self.words.iter().map(|word| !word).collect(), self.len)
    }

    /// The members, as positions among the members of `universe`, which must include them.
    pub fn within(&self, universe: &Bits) -> Vec<u64> {
        let (mut packed, mut at) = (vec![0; self.words.len() + 1], 0);
        for (&word, &all) in self.words.iter().zip(&universe.words) {
            let position = |bit: u32| (all & ((1 << bit) - 1)).count_ones();
            let bits = match all {
                u64::MAX => word,
                _ => ones(word).fold(0, |bits, bit| bits | 1 << position(bit)),
            };
            if bits != 0 {
                let spread = u128::from(bits) << (at % 64);
                packed[at / 64] |= spread as u64;
                packed[at / 64 + 1] |= (spread >> 64) as u64;
            }
            at += all.count_ones() as usize;
        }
        packed
    }
}
