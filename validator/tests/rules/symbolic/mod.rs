//! The rules on decision diagrams.

mod diagrams;
pub mod forge;
mod paths;
mod rules;
mod sets;
