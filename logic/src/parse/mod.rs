//! Reads formulas, in NuSMV's notation and those of textbooks, papers and other tools.
//!
//! | module | job |
//! |---|---|
//! | `latex` | LaTeX source to plain text |
//! | `words` | the spellings of names and operators |
//! | `tokens` | what comes next in the text: a prefix operator, an infix one, bounds |
//! | `grammar` | which operands each operator takes |
//! | `apply` | operators and their operands to a formula |
//! | `names`, `comparison` | the atoms of a formula that has no model |

mod apply;
mod comparison;
mod error;
mod grammar;
mod latex;
mod names;
mod tokens;
mod vocabulary;
mod words;

use std::str::FromStr;

pub(crate) use comparison::is_comparison;
pub use comparison::unrealised;
pub use error::ParseError;
pub use grammar::MAX_NESTING;
pub use names::{AnyName, NoModel};
pub use vocabulary::{Logic, Vocabulary};
pub(crate) use words::is_plain_name;
pub use words::read_name;

use crate::Formula;

/// The longest text of a formula, in bytes.
const MAX_LENGTH: usize = 16 << 20;

impl FromStr for Formula {
    type Err = ParseError;

    /// Reads a formula of CTL* in which every name is an atom.
    fn from_str(text: &str) -> Result<Formula, ParseError> {
        parse(text, Logic::CtlStar, &mut AnyName)
    }
}

/// Reads a formula. A bare path formula stays bare; checking reads it as `A` of it.
pub fn parse(text: &str, logic: Logic, atoms: &mut dyn Vocabulary) -> Result<Formula, ParseError> {
    if text.len() > MAX_LENGTH {
        return Err(ParseError::new(0, format!("a formula has at most {} MiB", MAX_LENGTH >> 20)));
    }
    let formula = match latex::is_latex(text) {
        false => grammar::formula(text, logic, atoms),
        true => latex::translate(text).and_then(|plain| {
            grammar::formula(&plain.text, logic, atoms).map_err(|error| plain.in_source(error))
        }),
    };
    formula.map_err(|error| error.quoting(text))
}
