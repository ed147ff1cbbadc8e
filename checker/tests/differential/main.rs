//! The engines and the validator against a naive semantics.

mod bounded;
mod cases;
mod claims;
mod engines;
mod examinations;
mod forgeries;
mod intervals;
mod naive;
mod nets;
mod scale;
mod schedule;
mod symbolic;
mod verified;
