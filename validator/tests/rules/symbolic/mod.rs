//! The rules on decision diagrams.

mod diagrams;
mod forge;
mod paths;
mod rules;
mod sets;
