//! For each rule: a certificate that is accepted, and forgeries of it that break that rule alone.
//! The certificates are written out here, with no engine.

mod command;
mod equivalence;
mod explicit;
mod intervals;
mod limits;
mod offers;
mod symbolic;
mod witness;
