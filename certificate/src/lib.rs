//! The certificates of certl: their types, and their file format.
//!
//! ```
//! use certl_certificate::{Certificate, CheckCertificate};
//!
//! let empty = Certificate::Check(CheckCertificate::new(&certl_logic::Normal::new(), "stop"));
//! let mut bytes = empty.to_bytes();
//! assert_eq!(Certificate::from_bytes(&bytes)?, empty);
//!
//! bytes.pop();
//! assert!(Certificate::from_bytes(&bytes).is_err());
//! # Ok::<(), certl_certificate::Malformed>(())
//! ```
//!
//! - [`Certificate`] is a whole file. One of model checking is a list of [`Proof`]s.
//! - [`explicit`] is the evidence that lists states, and [`symbolic`] that which has decision diagrams.
//! - [`equivalence`] has the proofs about formulas alone, and [`comparison`] those about two models.
//! - [`intervals`] is the evidence about nets and networks that has interval diagrams.
//!
//! Nothing here is believed: these are claims, and `certl-validator` checks them. The types are
//! flat, and hold [`Text`] and [`Bytes`] in place of strings, so that a file cannot make its reader
//! recurse, or allocate much more than its own size. This crate is part of the trusted base.

#![forbid(unsafe_code)]

mod check;
pub mod comparison;
pub mod equivalence;
pub mod explicit;
mod file;
pub mod intervals;
mod offer;
pub mod symbolic;
mod witness;

pub use check::{CheckCertificate, Conclusion, Evidence, Proof, Statement};
pub use file::{Bytes, Certificate, FORMAT_VERSION, Malformed, Text};
pub use offer::{Offer, Offered};
pub use witness::Witness;
