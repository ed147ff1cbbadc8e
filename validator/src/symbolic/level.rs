//! The variables of the diagrams: two for each bit, next to each other.

use crate::rejection::{Rejection, malformed};

/// The most bits, those of automata included.
const MAX_BITS: usize = 1 << 15;

/// One end of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The state that the step leaves. Sets of states are on this side.
    Now,
    /// The successor.
    Next,
}

/// A variable, by its distance from the root of a diagram. The bit at place `n` of the order has
/// level `2n` now, and level `2n + 1` next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(u32);

impl Level {
    /// The level of the two constants, which is below every variable.
    pub const BOTTOM: Level = Level(u32::MAX);

    fn new(place: u32, side: Side) -> Level {
        match side {
            Side::Now => Level(2 * place),
            Side::Next => Level(2 * place + 1),
        }
    }

    /// The end of a step that this variable speaks of.
    pub fn side(self) -> Side {
        if self.0.is_multiple_of(2) { Side::Now } else { Side::Next }
    }

    /// The same bit on the other side.
    pub fn partner(self) -> Level {
        Level(self.0 ^ 1)
    }

    /// The distance from the root.
    pub fn number(self) -> u32 {
        self.0
    }
}

impl From<u32> for Level {
    fn from(number: u32) -> Level {
        Level(number)
    }
}

/// The order of the bits, from the root of a diagram down.
pub struct Order<'a> {
    /// The bit at each place.
    bits: &'a [u32],
    /// The place of each bit.
    places: Vec<u32>,
}

impl<'a> Order<'a> {
    /// `bits` must have each number below its length once, and so at least the model's bits.
    pub fn new(bits: &'a [u32], model_bits: u32) -> Result<Order<'a>, Rejection> {
        let broken = || malformed("the order does not list each of the model's bits once");
        if !(model_bits as usize..=MAX_BITS).contains(&bits.len()) {
            return Err(broken());
        }
        let mut places = vec![None; bits.len()];
        for (place, &bit) in (0..).zip(bits) {
            *places.get_mut(bit as usize).ok_or_else(broken)? = Some(place);
        }
        // A bit that is listed twice leaves another without a place.
        let places = places.into_iter().collect::<Option<_>>().ok_or_else(broken)?;
        Ok(Order { bits, places })
    }

    /// How many bits there are.
    pub fn count(&self) -> u32 {
        self.bits.len() as u32
    }

    /// The variable of a bit, which must be below [`Order::count`].
    pub fn level(&self, bit: u32, side: Side) -> Level {
        Level::new(self.places[bit as usize], side)
    }

    /// The bit that a variable speaks of.
    pub fn bit(&self, level: Level) -> u32 {
        self.bits[level.0 as usize / 2]
    }

    /// All bits, from the root down.
    pub fn bits(&self) -> &'a [u32] {
        self.bits
    }

    /// All variables, from the root down.
    pub fn levels(&self) -> impl DoubleEndedIterator<Item = Level> + ExactSizeIterator + use<> {
        (0..2 * self.count()).map(Level)
    }
}
