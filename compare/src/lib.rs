//! Decides whether two models are related, and finds the classes that minimise one.
//!
//! ```
//! use certl_model::comparison::{Comparison, Relation, Viewpoint};
//! use certl_model::{Format, Model, Source, Verdict};
//!
//! let read = |text: &str| Model::parse(&Source::new("m", text), Format::Kripke).map(|m| ("m".into(), m));
//! let short = read("init a\na {p} -> b\nb {} -> a")?;
//! let long = read("init a\na {p} -> b\nb {} -> c\nc {p} -> d\nd {} -> a")?;
//! let comparison = Comparison::new(short, long, &Viewpoint::new(Relation::Bisimulation))?;
//! let certificate = certl_compare::compare(&comparison, &Default::default())?;
//! let likeness = certl_validator::comparison::validate(&comparison, &certificate, &Default::default())?;
//! assert_eq!(likeness.verdict(), Verdict::Holds);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! - [`compare`] gives the certificate that two models are related, or a formula that tells them apart.
//! - [`quotient`] gives the classes of an equivalence, and the steps between them.
//!
//! Nothing here is trusted: believe a certificate once `certl-validator` accepts it.

#![forbid(unsafe_code)]

mod antichain;
mod bisimulation;
mod blocks;
mod components;
mod effort;
mod formulas;
mod search;
mod separate;
mod simulation;
mod stutter;
mod stutter_proof;
mod word;

pub use effort::GaveUp;
pub use search::{compare, quotient};
