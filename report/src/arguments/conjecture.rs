//! The arguments of `equiv`, `implies`, `valid` and `sat`.

use certl_logic::{Formula, Logic, NoModel, Notation, parse};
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
    /// How to print formulas: plain, unicode or latex
    #[arg(long, default_value = "plain")]
    notation: Notation,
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
        let (Posed::Valid(one)
        | Posed::Sat(one)
        | Posed::Equiv(Two { right: one, .. })
        | Posed::Implies(Two { right: one, .. })) = &self;
        report.deny_warnings = one.deny_warnings;
        report.notation = one.notation;
        let mut formulas = Formulas::new(Logic::CtlStar);
        let posed = self.read_with(&mut formulas, &mut report.audit)?;
        report.warnings.extend(formulas.warnings());
        Ok(posed)
    }

    /// Reads the formulas.
    pub fn load(self, audit: &mut Audit) -> Result<(Conjecture, Options), Error> {
        self.read_with(&mut Formulas::new(Logic::CtlStar), audit)
    }

    fn read_with(
        self,
        formulas: &mut Formulas,
        audit: &mut Audit,
    ) -> Result<(Conjecture, Options), Error> {
        let mut read = |argument: &str| formulas.read(argument, audit);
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

/// Reads the formulas of one question that has no model.
#[derive(Clone, Debug)]
pub struct Formulas {
    logic: Logic,
    names: NoModel,
    warnings: Vec<String>,
}

impl Formulas {
    /// A reader for formulas of this logic.
    pub fn new(logic: Logic) -> Formulas {
        Formulas { logic, names: NoModel::default(), warnings: Vec::new() }
    }

    /// Reads a formula, or the file that `@FILE` names. With no model, all paths are infinite.
    pub fn read(&mut self, argument: &str, audit: &mut Audit) -> Result<Formula, Error> {
        let source = formula_argument(argument, "formula", audit)?;
        let formula = parse(source.text(), self.logic, &mut self.names)
            .map_err(|error| source.error(error.offset, error.to_string()))?;
        self.warnings.extend(formula.warning());
        Ok(formula.on_infinite_paths())
    }

    /// What may have been read in another way than it was meant.
    pub fn warnings(self) -> Vec<String> {
        [self.names.warnings(), self.warnings].concat()
    }
}
