//! Values as gates, and what each operator does with each type. Nothing here knows a name.
//!
//! | file | job |
//! |---|---|
//! | `integer` | exact integers with known bounds |
//! | `scalar` | integers and symbolic constants, which enumerations mix |
//! | `value` | all types, and choices between their values |
//! | `domain` | the types of variables, and their bits |
//! | `term` | a value with its fault |
//! | `calculator` | the circuit so far, and how faults combine |
//! | `exclusion` | the proof that a fault cannot occur |
//! | `functions`, `operators`, `selection` | what each form of expression means |

mod calculator;
mod domain;
mod exclusion;
mod functions;
mod integer;
mod operators;
mod scalar;
mod selection;
mod term;
mod value;

pub use calculator::Calculator;
pub use domain::{Declared, Domain};
pub use integer::Integer;
pub use scalar::{Constant, Scalar};
pub use term::{Risk, Term};
pub use value::{Member, Value, Word};
