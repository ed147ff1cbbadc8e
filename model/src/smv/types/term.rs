//! An evaluated expression.

use std::sync::Arc;

use certl_logic::ParseError;

use super::value::Value;
use crate::circuit::Literal;
use crate::smv::limits::Parsed;

/// A condition under which an expression has no value, by its position in the list of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FaultId(pub usize);

/// A fault, or `None` for an expression that always has a value.
pub type Risk = Option<FaultId>;

/// A value, with when it is meaningless and what it reads.
#[derive(Clone, Debug)]
pub struct Term {
    pub value: Arc<Value>,
    pub fault: Risk,
    pub reads_input: bool,
    pub reads_next: bool,
}

impl From<Value> for Term {
    fn from(value: Value) -> Term {
        Term { value: Arc::new(value), fault: None, reads_input: false, reads_next: false }
    }
}

impl Term {
    /// A value that was computed from these operands, and has this fault.
    pub fn of<'a>(value: Value, fault: Risk, operands: impl IntoIterator<Item = &'a Term>) -> Term {
        let mut term = Term { fault, ..value.into() };
        for operand in operands {
            term.reads_input |= operand.reads_input;
            term.reads_next |= operand.reads_next;
        }
        term
    }

    /// Whether it is about a step, and not about one state.
    pub fn reads_step(&self) -> bool {
        self.reads_input || self.reads_next
    }

    /// The integer that it always is.
    pub fn wide_constant(&self) -> Option<i128> {
        self.value.integer().filter(|_| self.fault.is_none())?.as_constant()
    }

    /// The same, if it has at most 32 bits, as each bound, index and width must.
    pub fn constant(&self) -> Option<i64> {
        i32::try_from(self.wide_constant()?).ok().map(i64::from)
    }

    pub fn condition(&self, at: usize) -> Parsed<Literal> {
        let wrong = || format!("type error: expected a boolean, found {}", self.value.kind());
        self.value.boolean().ok_or_else(|| ParseError::new(at, wrong()))
    }
}

/// The fault of an operator whose operands have the wrong types.
pub fn mismatch<'a>(
    name: &str,
    operands: impl IntoIterator<Item = &'a Term>,
    at: usize,
) -> ParseError {
    const SHOWN: usize = 4;
    let mut kinds: Vec<String> = operands.into_iter().map(|term| term.value.kind()).collect();
    if kinds.len() > 2 {
        kinds.dedup();
        kinds.truncate(SHOWN);
    }
    ParseError::new(at, format!("type error: `{name}` cannot take {}", kinds.join(" and ")))
}
