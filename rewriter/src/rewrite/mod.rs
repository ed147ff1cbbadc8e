//! Rewriting by named laws: directed for the two normal forms, and by equality saturation for the rest.

mod chain;
mod directed;
mod language;
mod saturate;

use std::str::FromStr;

use certl_logic::{Formula, Node};

pub(crate) use chain::matches;
pub use chain::{Chain, Step};
pub(crate) use saturate::Rules;

/// The most operators and atoms, counted as printed, in a formula that is rewritten.
const MAX_SIZE: usize = 20_000;

/// The deepest such formula.
const MAX_DEPTH: usize = 500;

/// A form that every CTL formula has an equivalent in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// Negation normal form: only `&`, `|` and temporal operators, over atoms and their negations.
    Nnf,
    /// Existential normal form: the only temporal operators are `EX`, `EU` and `EG`.
    Enf,
    /// The shortest formula that the laws lead to within a fixed amount of work.
    Simplest,
}

impl FromStr for Form {
    type Err = String;

    fn from_str(name: &str) -> Result<Form, String> {
        match name {
            "nnf" => Ok(Form::Nnf),
            "enf" => Ok(Form::Enf),
            "simplest" => Ok(Form::Simplest),
            _ => Err("the forms are nnf, enf and simplest".to_owned()),
        }
    }
}

/// Why a formula was not rewritten.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RewriteError {
    /// The laws are those of CTL.
    #[error("only CTL formulas can be rewritten")]
    NotCtl,
    /// The formula, its normal form or the chain between them is over a limit.
    #[error(
        "too large to rewrite: a formula may have {MAX_SIZE} symbols and {MAX_DEPTH} levels at each \
         step, and a chain {} steps",
        chain::MAX_STEPS
    )]
    TooLarge,
}

/// Rewrites a CTL formula into a normal form, which is the end of the chain.
pub fn normalize(formula: &Formula, form: Form) -> Result<Chain, RewriteError> {
    admit(formula)?;
    match form {
        Form::Nnf => directed::rewrite(formula, directed::NNF),
        Form::Enf => directed::rewrite(formula, directed::ENF),
        Form::Simplest => Ok(Rules::table().simplest(formula)),
    }
}

/// Whether the formula is within the limits, which also keep the recursion here shallow.
pub(crate) fn admit(formula: &Formula) -> Result<(), RewriteError> {
    if !formula.is_ctl() {
        return Err(RewriteError::NotCtl);
    }
    let mut depths: Vec<usize> = Vec::new();
    for node in formula.nodes() {
        depths.push(1 + node.operands().map(|a| depths[a.index()]).max().unwrap_or(0));
    }
    let fits = size(formula) <= MAX_SIZE && depths[formula.root().index()] <= MAX_DEPTH;
    fits.then_some(()).ok_or(RewriteError::TooLarge)
}

/// The number of operators and atoms in the formula as printed.
pub(crate) fn size(formula: &Formula) -> usize {
    let mut sizes: Vec<usize> = Vec::new();
    let size = |node: &Node, sizes: &[usize]| {
        node.operands().map(|a| sizes[a.index()]).fold(1, usize::saturating_add)
    };
    formula.nodes().iter().for_each(|node| sizes.push(size(node, &sizes)));
    sizes[formula.root().index()]
}
