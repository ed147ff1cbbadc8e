//! Model readers for certl, each with its plain reference semantics.
//!
//! ```
//! use certl_model::{Format, Model, Question, Settings, Source};
//!
//! let text = "init on\non {lit} -> off\noff {} -> on\nspec AG AF lit";
//! let model = Model::parse(&Source::new("lamp.kripke", text), Format::Kripke)?;
//! let properties = model.properties().to_vec();
//! let question = Question::new(model, properties, Settings::default())?;
//! assert_eq!(question.properties()[0].text, "AG AF lit");
//! # Ok::<(), certl_model::Error>(())
//! ```
//!
//! - [`Source`] decodes a file, and [`Model`] reads it: a [`Kripke`] structure, a Petri [`Net`],
//!   or an [`Smv`] program or a Boolean [`Network`], whose meaning is a [`circuit`].
//! - [`Question`] is a model with its properties and settings, in the form that proofs speak of.
//! - [`comparison`] is the question whether two models behave alike.
//! - [`Semantics`] is what a model means, one state at a time.
//!
//! This crate is part of the trusted base.

#![forbid(unsafe_code)]

pub mod circuit;
pub mod comparison;
mod compassion;
mod conjecture;
mod error;
mod findings;
mod format;
pub mod intervals;
mod kripke;
mod model;
mod net;
mod network;
mod position;
mod property;
mod quantity;
mod question;
mod semantics;
mod smv;
mod source;
mod xml;

pub use conjecture::{Case, Conjecture};
pub use error::{Error, suggestion};
pub use findings::{Findings, Settled, Verdict};
pub use format::Format;
pub use kripke::{Kripke, KripkeBuilder, StateId};
pub use model::Model;
pub use net::{Arc, Condition, Examination, Fact, Net, Proposition, Sum, Transition};
pub use network::{Network, Update};
pub use position::Position;
pub use property::{Kind, Property};
pub use quantity::{Delay, Obligation, Quantity, Value};
pub use question::{Deadlocks, Goal, Question, Settings};
pub use semantics::{Change, Limit, Semantics, Step, Steps};
pub use smv::{Preprocessor, Smv};
pub use source::{Input, MAX_FILE_SIZE, Source, printable};
