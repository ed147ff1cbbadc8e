//! The rules on listed states.

pub mod forge;
mod format;
pub mod lemmas;
mod manual;
mod matching;
mod paths;
mod resets;
mod rules;
