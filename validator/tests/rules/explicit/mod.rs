//! The rules on listed states.

pub mod forge;
mod format;
pub mod lemmas;
mod matching;
mod paths;
mod resets;
mod rules;
