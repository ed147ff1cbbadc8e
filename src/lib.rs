//! A model checker that proves every answer with a certificate.
//!
//! ```
//! use certl::model::{KripkeBuilder, Property, Question, Settings, Verdict};
//!
//! let mut machine = KripkeBuilder::new();
//! let idle = machine.state("idle", []);
//! let busy = machine.state("busy", ["working"]);
//! machine.initial(idle).edge(idle, busy).edge(busy, idle);
//!
//! let property = Property::new("works", "AG AF working".parse()?);
//! let question = Question::new(machine.build()?, vec![property], Settings::default())?;
//! let outcome = certl::check(&question, &certl::checker::Options::default())?;
//! assert_eq!(outcome.findings.verdict(&question, 0), Verdict::Holds);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`check`] searches, and returns only what the validator has confirmed. The parts are crates of
//! their own, and are all here:
//!
//! | Module | What | Trusted |
//! |---|---|---|
//! | [`logic`] | formulas | yes |
//! | [`model`] | readers, questions and verdicts | yes |
//! | [`certificate`] | the certificate format | yes |
//! | [`validator`] | the proof rules | yes |
//! | [`report`] | output formats | yes |
//! | [`checker`] | the engines | no |
//! | [`rewriter`] | normal forms, laws and equivalence | no |
//! | [`generator`] | random structures, test suites and cross-checking | no |

#![forbid(unsafe_code)]

mod confirmed;

pub use certl_certificate as certificate;
pub use certl_checker as checker;
pub use certl_generator as generator;
pub use certl_logic as logic;
pub use certl_model as model;
pub use certl_report as report;
pub use certl_rewriter as rewriter;
pub use certl_validator as validator;
pub use confirmed::{CheckError, check};
