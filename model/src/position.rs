//! Where in a file something is written.

use crate::Source;

/// A place in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// The path as the user gave it, or as a preprocessor's line marker does.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
}

impl Position {
    /// A line and a column of a file.
    pub fn new(file: impl Into<String>, line: usize, column: usize) -> Position {
        Position { file: file.into(), line, column }
    }

    /// The position that is `offset` bytes into a text.
    pub fn at(source: &Source, offset: usize) -> Position {
        Locator::new(source).at(offset)
    }

    /// Where a text starts, but for white space.
    pub fn start_of(source: &Source) -> Position {
        Locator::new(source).of(source.text())
    }
}

/// Finds positions in one text. It goes on from the last, so that many take one pass.
pub(crate) struct Locator<'a> {
    source: &'a Source,
    offset: usize,
    line: usize,
    column: usize,
}

impl<'a> Locator<'a> {
    pub fn new(source: &'a Source) -> Locator<'a> {
        Locator { source, offset: 0, line: 1, column: 1 }
    }

    /// The position that is `offset` bytes into the text.
    pub fn at(&mut self, offset: usize) -> Position {
        let text = self.source.text();
        let offset = text.floor_char_boundary(offset);
        if offset < self.offset {
            *self = Locator::new(self.source);
        }
        let mut passed = &text[self.offset..offset];
        if let Some(last_break) = passed.rfind('\n') {
            self.line += passed.bytes().filter(|&byte| byte == b'\n').count();
            self.column = 1;
            passed = &passed[last_break + 1..];
        }
        self.column += passed.chars().count();
        self.offset = offset;
        Position { file: self.source.input().path.clone(), line: self.line, column: self.column }
    }

    /// Where `part`, which is a slice of the text, starts but for white space.
    pub fn of(&mut self, part: &str) -> Position {
        self.at(self.source.offset(part.trim_start()))
    }
}
