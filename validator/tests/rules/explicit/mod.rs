//! The rules on listed states.

mod cases;
pub mod forge;
mod format;
pub mod lemmas;
mod manual;
mod matching;
mod paths;
mod resets;
mod rules;
