//! Gives everything in every instance a full name, and each expression a value.
//!
//! | file | job |
//! |---|---|
//! | `names` | the table of full names |
//! | `evaluate` | what an expression of an instance refers to, and its value |
//! | `instances` | the expansion of `main`, which fills the table |
//!
//! `instances` needs `evaluate` for declarations such as `left.ack` and `cell[n]`, where `left`
//! and `n` are parameters.

mod evaluate;
mod instances;
mod names;

pub use evaluate::{Context, Program};
pub use instances::{Items, flatten};
pub use names::{Definition, Entity, MAIN, ScopeId, join};
