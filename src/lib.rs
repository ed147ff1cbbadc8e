//! A model checker that proves every answer with a certificate.
//!
//! ```
//! use certl::explain::End;
//! use certl::model::{KripkeBuilder, Property, Question, Settings, Verdict};
//!
//! let mut machine = KripkeBuilder::new();
//! let idle = machine.state("idle", []);
//! let busy = machine.state("busy", ["working"]);
//! machine.initial(idle).edge(idle, busy).edge(busy, idle).edge(busy, busy);
//!
//! let works = Property::new("works", "AG AF working".parse()?);
//! let rests = Property::new("rests", "AG AF !working".parse()?);
//! let question = Question::new(machine.build()?, vec![works, rests], Settings::default())?;
//! let checked = certl::Check::default().run(question)?;
//! assert_eq!(checked.results[0].answer.verdict, Verdict::Holds);
//!
//! // The machine starts to work, and never stops.
//! let trace = checked.counterexample(1).expect("`rests` fails");
//! let states: Vec<String> = trace.states().map(|values| values[0].to_string()).collect();
//! assert_eq!(states, ["idle", "busy", "busy"]);
//! assert_eq!(trace.end, End::Loop(1));
//!
//! // The page that `certl check --report` writes.
//! assert!(checked.html()?.contains("<svg"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Check`] takes a question about a model to its [`Checked`] result, [`Decide`] one about formulas
//! alone, and [`Compare`] one about two models; [`minimize`] gives a quotient, and [`normalize`] a normal
//! form. They return only what the validator has confirmed, and the command line and Python call the
//! same. [`files`] saves results. The
//! parts are crates of their own, and are all here:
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
//! | [`compare`] | bisimulation, simulation and traces | no |
//! | [`explain`] | counterexamples, reasons, vacuity and HTML reports | no |
//! | [`generator`] | random structures, test suites and cross-checking | no |

#![forbid(unsafe_code)]

pub mod files;
mod init;
mod pipeline;

pub use certl_certificate as certificate;
pub use certl_checker as checker;
pub use certl_compare as compare;
pub use certl_explain as explain;
pub use certl_generator as generator;
pub use certl_logic as logic;
pub use certl_model as model;
pub use certl_report as report;
pub use certl_rewriter as rewriter;
pub use certl_validator as validator;
pub use init::{FirstProject, first_project};
pub use pipeline::{
    Asked, Check, CheckError, Checked, CheckedProject, Compare, Compared, Deadlock, Decide,
    Decided, Job, Minimized, PropertyResult, check, check_project, minimize, normalize,
};
