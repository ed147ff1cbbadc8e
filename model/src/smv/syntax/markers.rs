//! Line markers such as `# 7 "counter.smv"`, by which a preprocessor says where text comes from.

use certl_logic::ParseError;

use crate::position::Locator;
use crate::{Error, Position, Source};

/// A line that says where the next one comes from, and means nothing else.
pub struct Marker<'a> {
    line: usize,
    /// `None` for the same file as before.
    pub file: Option<&'a str>,
    /// Whether the file is being included here.
    pub enters_file: bool,
}

impl Marker<'_> {
    /// Reads `# LINE`, or `#line LINE`, then perhaps `"FILE"` and digits as flags.
    pub fn read(line: &str) -> Option<Marker<'_>> {
        let rest = line.strip_prefix('#')?;
        let rest = rest.strip_prefix("line").unwrap_or(rest).trim();
        let (number, rest) = rest.split_once(' ').unwrap_or((rest, ""));
        let line = number.parse::<u32>().ok()? as usize;
        if rest.is_empty() {
            return Some(Marker { line, file: None, enters_file: false });
        }
        let (file, flags) = rest.trim_start().strip_prefix('"')?.rsplit_once('"')?;
        let marker = Marker { line, file: Some(file), enters_file: flags.contains('1') };
        flags.chars().all(|c| c == ' ' || c.is_ascii_digit()).then_some(marker)
    }
}

/// Finds where a place in a program comes from, by the markers before it.
pub struct Origins<'a> {
    locator: Locator<'a>,
    /// For each marker: its own line in the text, and the file and the line of the next.
    markers: Vec<(usize, &'a str, usize)>,
}

impl<'a> Origins<'a> {
    pub fn new(source: &'a Source) -> Origins<'a> {
        let mut markers = Vec::new();
        let mut file = source.input().path.as_str();
        for (text, own_line) in source.text().lines().zip(1..) {
            if let Some(marker) = Marker::read(text) {
                file = marker.file.unwrap_or(file);
                markers.push((own_line, file, marker.line));
            }
        }
        Origins { locator: Locator::new(source), markers }
    }

    pub fn position(&mut self, offset: usize) -> Position {
        let mut position = self.locator.at(offset);
        let before = self.markers.partition_point(|&(own_line, ..)| own_line < position.line);
        if let Some(&(own_line, file, line)) = self.markers[..before].last() {
            position.file = file.to_owned();
            position.line = line + (position.line - own_line - 1);
        }
        position
    }

    pub fn error(&mut self, fault: ParseError) -> Error {
        let Position { file, line, column } = self.position(fault.offset);
        Error { position: Some((line, column)), ..Error::in_file(file, fault.message) }
    }
}
