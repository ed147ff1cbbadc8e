//! The limits on a program, and how any stage refuses one.

use certl_logic::ParseError;

/// The deepest nesting of brackets, operators and instances.
pub const MAX_NESTING: usize = 5000;

/// The most declarations, once instances and arrays are expanded; also the most members of a set.
pub const MAX_DECLARATIONS: usize = 1_000_000;

/// The most bytes in all full names together.
pub const MAX_NAME_BYTES: usize = 1 << 27;

/// The most operators and operands that are evaluated, over all instances.
pub const MAX_WORK: usize = 1 << 26;

/// The most bits of an integer. Results never wrap around: one that may be wider is refused.
pub const MAX_INTEGER_BITS: usize = 120;

/// The most bits of a word that is a variable or a constant.
pub const MAX_DECLARED_WORD_BITS: usize = 64;

/// The most bits of a word that is computed.
pub const MAX_WORD_BITS: usize = 512;

/// A result, or a fault at a place in the text.
pub type Parsed<T> = Result<T, ParseError>;

pub fn refuse<T>(at: usize, message: impl Into<String>) -> Parsed<T> {
    Err(ParseError::new(at, message))
}

pub fn too_many_declarations<T>(at: usize) -> Parsed<T> {
    let limits =
        format!("{MAX_DECLARATIONS} declarations or {} MiB of names", MAX_NAME_BYTES >> 20);
    refuse(at, format!("the program expands to over {limits}"))
}

pub fn too_many_members<T>(at: usize) -> Parsed<T> {
    refuse(at, format!("this has over {MAX_DECLARATIONS} members"))
}
