//! The one way from a question to its result: search, validate, explain.

mod asked;
mod check;
mod checked;
mod compare;
mod decide;
mod error;
mod minimize;
mod normalize;
mod project;

pub use asked::Asked;
pub use check::{Check, check};
pub use checked::{Checked, PropertyResult};
pub use compare::{Compare, Compared};
pub use decide::{Decide, Decided};
pub use error::{CheckError, Deadlock};
pub use minimize::{Minimized, minimize};
pub use normalize::normalize;
pub use project::{CheckedProject, Job, check_project};
