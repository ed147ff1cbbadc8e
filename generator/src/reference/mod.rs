//! Random questions, answered by a plain interpreter of the generator's own trees.
//!
//! The checker and the validator share their readers, circuits and normal forms, so a certificate
//! cannot notice a fault in those. Nothing here uses them, or any other crate of certl: a [`Trial`]
//! is text, and the answers that the text should get.

mod expression;
mod formula;
mod net;
mod paths;
mod program;
mod scopes;
mod system;
mod trial;

pub use system::Mode;
pub use trial::{Expected, Kind, Trial};
