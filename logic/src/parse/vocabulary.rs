//! What the parser is told from outside: the logic, and the atoms.

use super::error::ParseError;
use crate::{Atom, Formula};

/// The logic that a formula must be in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Logic {
    /// CTL. Anything else gets a message that says why it is not CTL.
    Ctl,
    /// CTL*, which includes CTL and LTL.
    CtlStar,
}

/// The atoms of a model.
pub trait Vocabulary {
    /// Whether the model declares this name, so that `AGp` is not `AG p`.
    fn declares(&self, name: &str) -> bool;

    /// Reads the longest atom at the start of `text`, and gives it with its length in bytes.
    ///
    /// This is tried first at `(`, `!` and the constants too, since `(a + b) <= 3` is an atom;
    /// there an error only means that no atom starts here. An error's offset counts from `text`.
    fn atom(&mut self, text: &str) -> Result<(Atom, usize), ParseError>;

    /// What the parser calls in place of [`Vocabulary::atom`]. It may give a formula with no
    /// temporal operator, such as the negation of `x = 1` for `x != 1`.
    fn condition(&mut self, text: &str) -> Result<(Formula, usize), ParseError> {
        self.atom(text).map(|(atom, length)| (atom.into(), length))
    }
}
