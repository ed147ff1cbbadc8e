//! The validator of certl's certificates. It runs no search and no fixpoint, and takes the question
//! from its caller alone.
//!
//! ```
//! use certl_certificate::{Certificate, CheckCertificate};
//! use certl_model::{Format, Model, Question, Settings, Source, Verdict};
//!
//! let source = Source::new("lamp.kripke", "init on\non {lit} -> on\nspec AG lit");
//! let model = Model::parse(&source, Format::Kripke)?;
//! let properties = model.properties().to_vec();
//! let question = Question::new(model, properties, Settings::default())?;
//!
//! // The property is true, but this certificate has no proof of it.
//! let empty = Certificate::Check(CheckCertificate::new(question.normal(), "refuse"));
//! let findings = certl_validator::validate(&question, &empty)?;
//! assert!(matches!(findings.verdict(&question, 0), Verdict::Unknown(_)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! - [`validate`] checks a certificate of model checking, and a [`Rejection`] names the broken rule.
//! - [`validate_within`] does so within [`Limits`] on time, memory and work.
//! - [`explicit`] has the rules for evidence that lists states.
//! - [`offers`] derives the goals that prove a number or name a broken condition.
//! - [`equivalence`] has the rules for `equiv`, `implies`, `valid` and `sat`.
//! - [`comparison`] has those for `compare`.
//! - [`cli`] is the command line of `certl-validate`, which `certl` shares.
//!
//! This crate is part of the trusted base.

#![forbid(unsafe_code)]

mod check;
pub mod cli;
pub mod comparison;
pub mod equivalence;
pub mod explicit;
mod limits;
mod matching;
pub mod offers;
mod rejection;
// Public only so that `certl --explain` can read the same decoded claims.
#[doc(hidden)]
pub mod intervals;
#[doc(hidden)]
pub mod symbolic;

pub use check::{validate, validate_within};
pub use limits::{Exceeded, Limits};
pub use rejection::Rejection;
