//! The model-checking engines of certl. They search, and emit certificates.
//!
//! ```
//! use certl_checker::{Options, check};
//! use certl_model::{Format, Model, Question, Settings, Source, Verdict};
//!
//! let source = Source::new("lamp.kripke", "init on\non {lit} -> off\noff {} -> on\nspec AG AF lit");
//! let model = Model::parse(&source, Format::Kripke)?;
//! let properties = model.properties().to_vec();
//! let question = Question::new(model, properties, Settings::default())?;
//! let outcome = check(&question, &Options::default())?;
//! assert_eq!(outcome.findings.verdict(&question, 0), Verdict::Holds);
//! # Ok::<(), certl_model::Error>(())
//! ```
//!
//! - [`check`] answers a question with the [`Engine`] and the limits in its [`Options`].
//! - [`survey`] counts a model's reachable states.
//!
//! Nothing here is trusted: believe an [`Outcome`] once `certl-validator` accepts its certificate.

#![deny(unsafe_code)]

mod adjacency;
mod bits;
mod bounded;
mod cost;
mod draft;
mod engines;
mod explicit;
mod intervals;
mod lemma;
mod listing;
mod local;
mod offers;
mod options;
mod outcome;
mod product;
mod schedule;
mod store;
mod survey;
mod symbolic;
mod validated;
mod walk;
mod workers;

pub use options::{Engine, Options, Progress};
pub use outcome::{Outcome, Technique, check};
pub use survey::{Survey, survey};
pub use symbolic::VariableOrder;
