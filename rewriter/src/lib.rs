//! Normal forms, laws and certified equivalence of temporal formulas.
//!
//! ```
//! use certl_model::Verdict;
//! use certl_rewriter::{Conjecture, Form, Limits, normalize, settle};
//!
//! let conjecture = Conjecture::Equiv("AF (p | q)".parse()?, "AF p | AF q".parse()?);
//! let settlement = settle(&conjecture, Limits::default()).validated()?;
//! assert_eq!(settlement.verdict(), Verdict::Fails);
//! assert_eq!(settlement.model().map(|model| model.states.len()), Some(3));
//!
//! let chain = normalize(&"!AG (p -> AF q)".parse()?, Form::Nnf)?;
//! assert_eq!(chain.result().to_string(), "EF (p & EG !q)");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! - [`settle`] answers a [`Conjecture`] with a [`Witness`], a [`Chain`] or a refutation.
//! - [`normalize`] rewrites a formula by named laws.
//! - [`laws`] checks lists of laws, tabulates the distributive ones, and discovers more.
//! - [`classify`] says which logics a formula is in, and whether LTL can say it.
//!
//! Nothing here is trusted. Each answer comes with a certificate for `certl-validator`.

#![forbid(unsafe_code)]

mod classify;
pub mod laws;
mod limits;
mod rewrite;
mod settle;
mod structure;
mod tableau;
mod witness;

pub use certl_model::Conjecture;
pub use classify::{Classification, Comparison, classify, compare_with_ltl};
pub use limits::Limits;
pub use rewrite::{Chain, Form, RewriteError, Step, normalize};
pub use settle::{Settlement, settle, settle_by_cases, settle_until};
pub use witness::Witness;
