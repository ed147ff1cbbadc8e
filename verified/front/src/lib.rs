//! The front of the checker that is proved in Coq: it reads the files, and prints the verdicts.
//!
//! The checker is a program of its own, which `verified/build` makes. It gets the parsed graph or
//! net and the formulas as they are written. Successors, normal forms, goals and tableaux are its
//! own work.
//!
//! - [`export`] writes a question as plain text.
//! - [`Checker`] runs the program, and [`Reply`] is what that says.

#![forbid(unsafe_code)]

mod export;
mod process;
mod reply;

pub use export::export;
pub use process::Checker;
pub use reply::{Judgement, NOT_COVERED, Reply};
