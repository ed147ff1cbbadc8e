//! The rules on interval diagrams.

mod forge;
mod plans;
mod rules;
