//! The one way from a question to its result: search, validate, explain.

mod asked;
mod check;
mod checked;
mod decide;
mod error;

pub use asked::Asked;
pub use check::{Check, check};
pub use checked::{Checked, PropertyResult};
pub use decide::{Decide, Decided};
pub use error::{CheckError, Deadlock};
