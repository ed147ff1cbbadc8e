//! The explicit and the local engine, and the validator, against a naive semantics.

mod cases;
mod engines;
mod forgeries;
mod naive;
mod nets;
mod scale;
