//! What a certificate offers about a property that no one formula answers.
//!
//! An offer proves nothing. The validator derives goals from it, which need proofs of their own.

use serde::{Deserialize, Serialize};

use crate::Text;

/// An answer to a property, for the validator to put to the test.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Offer {
    /// The text of the property, as reports show it.
    pub subject: Text,
    /// The answer.
    pub answer: Offered,
}

/// A kind of answer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Offered {
    /// The property's value is this number.
    Number(u64),
    /// The property's value is infinite.
    Infinity,
    /// The examination's condition at this position is broken.
    Breach(u32),
    /// A place of the net is unbounded.
    Growth {
        /// A reachable marking that leads on to a larger one, as places with their tokens.
        marking: Vec<(u32, u32)>,
        /// A place that the larger one has more tokens on.
        place: u32,
    },
}
