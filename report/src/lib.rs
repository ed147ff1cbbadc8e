//! What the two binaries of certl share: the arguments of a question, and the output of its verdicts.
//!
//! ```
//! use certl_model::{Kind, Verdict};
//! use certl_report::{Answer, Exit, Output, Report};
//!
//! let mut report = Report::new("example");
//! report.results.push(Answer::new("serves", Kind::Ctl, "AF tea", Verdict::Fails));
//! assert_eq!(report.exit(), Exit::Fails);
//! assert!(report.render(Output::Mcc).starts_with("FORMULA serves FALSE"));
//! ```
//!
//! - [`arguments`] turns a command line into a question.
//! - [`Report`] has an [`Answer`] for each property, and an [`Audit`] record.
//! - [`Output`] chooses text, JSON, or a format for CI systems or the Model Checking Contest.
//! - [`project`] reads a project file, and sums up its checks.
//! - [`print()`], [`warn`] and [`write_atomically`] are how results leave the program.
//!
//! This crate is part of the trusted base.

#![forbid(unsafe_code)]

mod answer;
pub mod arguments;
mod atomic;
mod audit;
mod comparison;
mod conjecture;
mod github;
mod json;
mod junit;
mod markdown;
mod output;
pub mod project;
mod report;
mod sarif;
mod section;
mod terminal;
mod text;
mod warnings;

pub use answer::{Answer, Expected};
pub use atomic::{abandon_writes, write_atomically, write_atomically_with};
pub use audit::{Audit, hex};
pub use comparison::{Distinction, Likeness};
pub use junit::escape_xml;
pub use output::{Exit, Output};
pub use report::{Report, refuse_deadlock};
pub use terminal::{Failure, print, warn};
