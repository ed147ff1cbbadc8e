//! The arguments of `equiv`, `implies`, `valid` and `sat`.

use certl_logic::ParseError;
use certl_model::{Conjecture, Error};

use super::formula_argument;
use crate::{Audit, Report};

/// A conjecture on the command line, with the options of one binary.
#[derive(Debug, clap::Subcommand)]
#[allow(missing_docs)]
pub enum Posed<Options: clap::Args> {
    /// Whether two formulas hold in the same states of every structure
    Equiv(Two<Options>),
    /// Whether the right formula holds wherever the left one does
    Implies(Two<Options>),
    /// Whether a formula holds in every state of every structure
    Valid(One<Options>),
    /// Whether a formula holds in some state of some structure
    Sat(One<Options>),
}

#[derive(Debug, clap::Args)]
pub struct One<Options: clap::Args> {
    /// A formula, or @FILE to read one
    formula: String,
    /// Exit with 1 in place of 0 if there is a warning
    #[arg(long)]
    deny_warnings: bool,
    #[command(flatten)]
    options: Options,
}

#[derive(Debug, clap::Args)]
pub struct Two<Options: clap::Args> {
    /// The left formula, or @FILE to read one
    left: String,
    #[command(flatten)]
    right: One<Options>,
}

impl<Options: clap::Args> Posed<Options> {
    /// Reads the formulas, and notes them and the options in the report.
    pub fn read(self, report: &mut Report) -> Result<(Conjecture, Options), Error> {
        report.deny_warnings = match &self {
            Posed::Equiv(two) | Posed::Implies(two) => two.right.deny_warnings,
            Posed::Valid(one) | Posed::Sat(one) => one.deny_warnings,
        };
        self.load(&mut report.audit)
    }

    /// Reads the formulas.
    pub fn load(self, audit: &mut Audit) -> Result<(Conjecture, Options), Error> {
        let mut read = |argument: &str| {
            let source = formula_argument(argument, "formula", audit)?;
            source.text().parse().map_err(|e: ParseError| source.error(e.offset, e.to_string()))
        };
        use {Conjecture::*, Posed as P};
        Ok(match self {
            P::Equiv(Two { left, right: r }) => (Equiv(read(&left)?, read(&r.formula)?), r.options),
            P::Implies(Two { left, right: r }) => {
                (Implies(read(&left)?, read(&r.formula)?), r.options)
            }
            P::Valid(One { formula, options, .. }) => (Valid(read(&formula)?), options),
            P::Sat(One { formula, options, .. }) => (Sat(read(&formula)?), options),
        })
    }
}
