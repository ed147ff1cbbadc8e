//! What is wrong with a formula's text, and where.

use std::fmt::{self, Display, Formatter};

/// A fault in a formula's text. It prints as the cause, then the line with a caret at the place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ParseError {
    /// The place, in bytes from the start of the text.
    pub offset: usize,
    /// The cause, and what to do about it.
    pub message: String,
    excerpt: String,
}

impl ParseError {
    /// A fault at `offset` bytes into the text.
    pub fn new(offset: usize, message: impl Into<String>) -> Self {
        ParseError { offset, message: message.into(), excerpt: String::new() }
    }

    /// The same fault, in a text that starts `bytes` earlier.
    pub fn shifted(self, bytes: usize) -> Self {
        ParseError::new(self.offset + bytes, self.message)
    }

    /// The same fault, with the line of `text` around it and a caret.
    pub fn quoting(self, text: &str) -> Self {
        const CONTEXT: usize = 60;
        let (before, after) = text.split_at(text.floor_char_boundary(self.offset));
        let visible = |c: char| if c.is_control() { ' ' } else { c };
        let before: Vec<char> =
            before.chars().rev().take_while(|&c| c != '\n').take(CONTEXT).map(visible).collect();
        let after = after.chars().take_while(|&c| c != '\n').take(CONTEXT).map(visible);
        let line: String = before.iter().rev().copied().chain(after).collect();
        let excerpt = format!("\n  {}\n  {}^", line.trim_end(), " ".repeat(before.len()));
        ParseError { excerpt, ..self }
    }
}

impl Display for ParseError {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "{}{}", self.message, self.excerpt)
    }
}

impl std::error::Error for ParseError {}
