//! What a net or an asynchronous Boolean network means, for whole sets of states at once.
//!
//! A set is an *interval decision diagram*. Each node tests one variable, and splits its values into
//! intervals. A place needs no bound, since the last interval has no end. A step of the model is one
//! of many small *events*, so there is no transition relation to build.
//!
//! ```
//! use certl_model::intervals::{Diagrams, Set};
//!
//! let mut diagrams = Diagrams::new(u32::MAX, Box::new(|_| true));
//! let few = diagrams.between(0, 0, Some(3))?;
//! let some = diagrams.between(0, 1, None)?;
//! let both = diagrams.and(few, some)?;
//! assert!(diagrams.contains(both, &[2]) && !diagrams.contains(both, &[3]));
//! assert_eq!(diagrams.or(few, some)?, Set::ALL);
//! # Ok::<(), certl_model::intervals::Halt>(())
//! ```
//!
//! - [`Diagrams`] holds the sets, and has the Boolean operations.
//! - [`Events`] has the model's steps, and tells which states of one set step into another.
//! - [`System`] is both for a question, with its initial states and its atoms.

mod diagrams;
mod events;
mod nodes;
mod sums;
mod system;

pub use diagrams::{Built, Diagrams, Halt, Key, Meter};
pub use events::{Event, Events, Update};
pub use nodes::{Branch, END, Level, Set};
pub use system::System;
