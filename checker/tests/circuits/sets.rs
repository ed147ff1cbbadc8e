//! Sets of the four states of a small program.

pub const STATES: usize = 4;

/// A set of states, as bits.
pub type Set = u8;

pub const ALL: Set = (1 << STATES) - 1;

pub fn members(set: Set) -> impl Iterator<Item = usize> {
    (0..STATES).filter(move |state| set >> state & 1 == 1)
}

pub fn among(name: &str, set: Set) -> String {
    format!(
        "(FALSE{})",
        members(set).map(|state| format!(" | {name} = {state}")).collect::<String>()
    )
}
