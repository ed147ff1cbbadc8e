//! The arguments that pose a question. Both binaries take the same ones, and read them here.

mod comparison;
mod conjecture;
mod project;
mod quantity;
mod question;

pub use comparison::{ComparisonArguments, ViewpointArguments, load_comparison};
pub use conjecture::{Formulas, Posed};
pub use project::{ProjectArguments, shard};
pub use quantity::{seconds, size};
pub use question::{ModelArguments, QuestionArguments, formula_argument};

/// The end of `--help`.
pub const EXIT_CODES: &str = "Exit codes: 0 all hold, 1 one fails, 2 bad input or usage, \
    3 none fails but one is unknown, 4 the certificate is rejected.";
