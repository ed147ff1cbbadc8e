//! The engines and the validator against a naive semantics.

mod cases;
mod claims;
mod engines;
mod examinations;
mod forgeries;
mod naive;
mod nets;
mod scale;
mod schedule;
mod symbolic;
mod verified;
