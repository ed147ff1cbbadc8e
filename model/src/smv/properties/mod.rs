//! Turns specifications into formulas, whose atoms are the largest parts with no temporal operator.
//!
//! | file | job |
//! |---|---|
//! | `atoms` | Boolean expressions to atoms of the circuit |
//! | `temporal` | expressions with temporal operators to formulas |
//! | `text` | formulas that come from outside the program, in any notation |
//! | `influence` | the order in which NuSMV reports properties |
//! | `sections` | the program's own specifications and `COMPASSION` constraints |

mod atoms;
mod influence;
mod sections;
mod temporal;
mod text;

pub use atoms::Formulas;
pub use sections::{compassion, specifications};
pub use text::formula;
