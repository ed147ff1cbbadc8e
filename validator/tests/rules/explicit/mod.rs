//! The rules on listed states.

pub mod forge;
mod format;
pub mod lemmas;
mod paths;
mod rules;
