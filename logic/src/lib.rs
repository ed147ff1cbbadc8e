//! Temporal formulas for certl: syntax, parser, printer and negation normal form.
//!
//! ```
//! use certl_logic::{Formula, Nnf, Normal, Paths};
//!
//! let formula: Formula = "∀□(request → ∀◇ grant)".parse()?;
//! assert_eq!(formula.to_string(), "AG (request -> AF grant)");
//!
//! let mut normal = Normal::new();
//! let root = normal.add(&formula, Paths::Maximal);
//! assert!(matches!(normal.node(!root), Nnf::EU(..)));
//! # Ok::<(), certl_logic::ParseError>(())
//! ```
//!
//! - [`Formula`] is what users write: CTL, LTL and CTL*, shared as a DAG.
//! - [`parse`] reads every notation, and leaves atoms to a model's [`Vocabulary`].
//! - [`Normal`] is what proofs speak of: negation normal form.
//! - [`Tableau`] is the automaton of a path formula, and [`Linear`] what a state formula says of each path.
//!
//! This crate is part of the trusted base.

#![forbid(unsafe_code)]

mod bounded;
mod formula;
mod linear;
mod normal;
mod notation;
mod parse;
mod print;
mod tableau;
mod translate;
mod unfold;

pub use bounded::{Bounds, MAX_BOUND};
pub use formula::{Atom, Binary, Builder, Formula, FormulaId, Fragment, Node, Unary};
pub use linear::Linear;
pub use normal::{AtomId, Nnf, NodeId, Normal};
pub use notation::Notation;
pub use parse::{AnyName, Logic, MAX_NESTING, NoModel, ParseError, Vocabulary};
pub use parse::{parse, read_name, unrealised};
pub use print::quote;
pub use tableau::{Move, Obligations, Tableau, TableauTooLarge};
pub use translate::Paths;
