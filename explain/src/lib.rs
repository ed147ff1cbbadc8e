//! Explains verdicts from a validated certificate: paths, lassos and trees in the model's terms.
//!
//! ```
//! use certl_explain::{Detail, End, explain};
//! use certl_model::{Format, Model, Question, Settings, Source};
//!
//! let text = "init on\non {lit} -> off\noff {} -> off\nspec AG AF lit";
//! let model = Model::parse(&Source::new("lamp.kripke", text), Format::Kripke)?;
//! let properties = model.properties().to_vec();
//! let question = Question::new(model, properties, Settings::default())?;
//! let outcome = certl_checker::check(&question, &Default::default())?.validated(&question)?;
//!
//! let found = explain(&question, &outcome.certificate, &outcome.findings, 1, Detail::Counterexamples)?;
//! let trace = found[0].as_ref().expect("the property fails").trace(&question)?;
//! assert_eq!((trace.positions.len(), trace.end), (3, End::Loop(1)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! - [`explain`] gives an [`Explanation`] of a verdict: a tree of [`Reason`]s, and the one [`Trace`]
//!   that runs through it.
//! - [`Trials`] find the [`Vacuity`] of properties that hold.
//! - [`label`] gives the [`Labelling`] of a small model, with the rounds of each fixpoint.
//! - A [`Simulation`] walks through a model.
//! - [`output`] spells these as text and JSON, and [`html`] draws them. No other module knows a format.
//!
//! Nothing here is trusted, and nothing here can change a verdict.

#![forbid(unsafe_code)]

mod accounts;
mod evidence;
mod explanation;
mod explicit;
pub mod html;
mod intervals;
mod labelling;
pub mod output;
mod paths;
mod present;
mod proofs;
mod reasons;
mod recheck;
mod rounds;
mod sample;
mod shortcut;
mod simulation;
mod symbolic;
mod trace;
mod vacuity;
mod words;

pub use evidence::{Hop, State};
pub use explanation::{Explanation, ask_negations, explain, explain_goal};
pub use labelling::{Labelled, Labelling, label};
pub use paths::{End, Path};
pub use proofs::Unexplained;
pub use reasons::{Detail, Reason, Why};
pub use simulation::{Choice, Choices, Simulation};
pub use trace::{Position, Trace, Value};
pub use vacuity::{Trials, Unused, Vacuity};
