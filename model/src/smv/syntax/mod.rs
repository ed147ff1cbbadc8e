//! Text to syntax trees, and back.
//!
//! | file | job |
//! |---|---|
//! | `tree` | the types of the trees |
//! | `markers` | the line markers that a preprocessor leaves |
//! | `tokens` | text to tokens |
//! | `expressions` | tokens to expressions |
//! | `sections` | tokens to modules |
//! | `print` | expressions to text |

mod expressions;
mod markers;
mod print;
mod sections;
mod tokens;
mod tree;

pub use expressions::Parser;
pub use markers::{Marker, Origins};
pub use print::print;
pub use sections::{modules, not_a_type};
pub use tree::*;
