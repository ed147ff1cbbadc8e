//! The one place where bytes become text.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use certl_logic::ParseError;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use sha2::{Digest, Sha256};

use crate::Error;

/// The largest model or property file, in bytes.
pub const MAX_FILE_SIZE: u64 = 4 << 30;

/// The characters of Windows-1252 from 0x80 to 0x9f. It equals Latin-1 elsewhere.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// A file that was read, for the audit record.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Input {
    /// The path as the user gave it.
    pub path: String,
    /// The path itself, if the bytes came from a file or from standard input.
    pub file: Option<PathBuf>,
    /// The SHA-256 of the file's bytes.
    pub sha256: [u8; 32],
    /// The first line that was taken to be Windows-1252, if that is more than a comment.
    pub legacy_line: Option<usize>,
}

impl Input {
    /// The record of these bytes.
    pub fn new(path: impl Into<String>, bytes: &[u8]) -> Input {
        let sha256 = Sha256::digest(bytes).into();
        Input { path: path.into(), file: None, sha256, legacy_line: None }
    }

    /// The bytes of a file, or of standard input for `-`, up to [`MAX_FILE_SIZE`].
    pub fn bytes(path: &Path) -> Result<Vec<u8>, Error> {
        let too_large = || io::Error::other(format!("larger than {} GiB", MAX_FILE_SIZE >> 30));
        let read = || {
            let mut bytes = Vec::new();
            if path == Path::new("-") {
                io::stdin().take(MAX_FILE_SIZE + 1).read_to_end(&mut bytes)?;
            } else {
                let file = File::open(path)?;
                let size = file.metadata()?.len();
                if size > MAX_FILE_SIZE {
                    return Err(too_large());
                }
                bytes.try_reserve_exact(size as usize + 1)?;
                file.take(MAX_FILE_SIZE + 1).read_to_end(&mut bytes)?;
            }
            if bytes.len() as u64 > MAX_FILE_SIZE { Err(too_large()) } else { Ok(bytes) }
        };
        read().map_err(|error| Error::in_file(path.display(), format!("cannot read: {error}")))
    }
}

/// The text of a file, with `\n` for every kind of line end.
#[derive(Clone, Debug)]
pub struct Source {
    input: Input,
    text: String,
}

impl Source {
    /// Text that is at hand. `name` stands for the file in messages.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        let text = text.into();
        Source { input: Input::new(name, text.as_bytes()), text: unify(text) }
    }

    /// Reads a file, or standard input for `-`.
    pub fn read(path: impl AsRef<Path>) -> Result<Source, Error> {
        let path = path.as_ref();
        let mut source = Source::decode(path.display().to_string(), Input::bytes(path)?)?;
        source.input.file = Some(path.to_owned());
        Ok(source)
    }

    /// Decodes UTF-8, UTF-16 or what an XML declaration names, and as Windows-1252 all else.
    pub fn decode(name: impl Into<String>, bytes: Vec<u8>) -> Result<Source, Error> {
        let mut input = Input::new(name, &bytes);
        let text = match bytes[..] {
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Err("this is UTF-32".to_owned()),
            [0xff, 0xfe, ..] | [1..=255, 0, _, 0, ..] => utf16(&bytes, u16::from_le_bytes),
            [0xfe, 0xff, ..] | [0, 1..=255, 0, _, ..] => utf16(&bytes, u16::from_be_bytes),
            _ if let Some(decoded) = declared(&bytes) => decoded,
            _ => String::from_utf8(bytes).or_else(|error| legacy(error.as_bytes(), &mut input)),
        };
        let text = text.map_err(|why| Error::in_file(&input.path, why + "; save it as UTF-8"))?;
        let source = Source { input, text: unify(text) };
        match source.text.find('\0') {
            Some(at) => Err(source.error(at, "a NUL byte: this is not a text file")),
            None => Ok(source),
        }
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The file's path and hash.
    pub fn input(&self) -> &Input {
        &self.input
    }

    /// A fault at `offset` bytes into the text.
    pub fn error(&self, offset: usize, message: impl Into<String>) -> Error {
        let before = &self.text[..self.text.floor_char_boundary(offset)];
        let line = 1 + before.bytes().filter(|&byte| byte == b'\n').count();
        let column = 1 + before.chars().rev().take_while(|&c| c != '\n').count();
        Error { position: Some((line, column)), ..Error::in_file(&self.input.path, message) }
    }

    /// Where `part`, which is a slice of the text, starts.
    pub(crate) fn offset(&self, part: &str) -> usize {
        part.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr()).min(self.text.len())
    }

    /// A fault at the start of `part`, which is a slice of the text.
    pub(crate) fn error_at(&self, part: &str, message: impl Into<String>) -> Error {
        self.error(self.offset(part), message)
    }

    /// A fault in the formula `part`, which is a slice of the text.
    pub(crate) fn formula_error(&self, part: &str, error: &ParseError) -> Error {
        self.error(self.offset(part) + error.offset, error.to_string())
    }
}

/// Drops a byte-order mark and the end-of-file mark of DOS, and unifies the line ends.
fn unify(mut text: String) -> String {
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    text.truncate(text.trim_end_matches('\u{1a}').len());
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (pairs, odd) = bytes.as_chunks();
    let text: Result<String, _> = char::decode_utf16(pairs.iter().copied().map(unit)).collect();
    text.ok().filter(|_| odd.is_empty()).ok_or_else(|| "this is not valid UTF-16".to_owned())
}

/// The text of an XML document that declares an encoding other than Unicode's. Editors often save
/// UTF-8 under an old declaration, so valid UTF-8 stays that where the other reading is unlikely.
fn declared(bytes: &[u8]) -> Option<Result<String, String>> {
    let declaration =
        bytes.trim_ascii_start().strip_prefix(b"<?xml")?.split(|&b| b == b'>').next()?;
    let label =
        str::from_utf8(declaration).ok()?.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    let is_utf8 = str::from_utf8(bytes).is_ok();
    let labels = [label.to_owned(), label.replace('_', "-"), label.replace(['-', '_'], "")];
    let Some(encoding) =
        labels.iter().find_map(|l| Encoding::for_label_no_replacement(l.as_bytes()))
    else {
        return (!is_utf8).then(|| Err(format!("the encoding `{label}` is not known")));
    };
    if [UTF_8, UTF_16LE, UTF_16BE].contains(&encoding) || (is_utf8 && encoding.is_single_byte()) {
        return None;
    }
    match encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        Some(text) => Some(Ok(text.into_owned())),
        None => (!is_utf8).then(|| Err(format!("this is not valid `{label}`"))),
    }
}

/// Text that is not all UTF-8. A comment may be in any code page, since nothing reads it.
fn legacy(bytes: &[u8], input: &mut Input) -> Result<String, String> {
    let is_comment = |line: &[u8]| {
        let mut plain = line.split(|byte| !byte.is_ascii() || b"\"'".contains(byte));
        plain
            .next()
            .is_some_and(|ascii| ascii.contains(&b'#') || ascii.windows(2).any(|w| w == b"--"))
    };
    let special = |byte: u8| WINDOWS_1252.chars().nth(usize::from(byte.checked_sub(0x80)?));
    let (mut text, mut first, mut has_utf8) = (String::new(), None, false);
    for line in bytes.split_inclusive(|byte| b"\r\n".contains(byte)) {
        if let Ok(line) = str::from_utf8(line) {
            has_utf8 |= !line.is_ascii() && !is_comment(line.as_bytes());
            text.push_str(line);
        } else {
            if !is_comment(line) {
                first.get_or_insert_with(|| 1 + unify(text.clone()).matches('\n').count());
                has_utf8 |= line.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
            }
            text.extend(line.iter().map(|&byte| special(byte).unwrap_or(char::from(byte))));
        }
    }
    input.legacy_line = first;
    match first {
        // With some UTF-8 in the file, one name could have two spellings that we would tell apart.
        Some(line) if has_utf8 => {
            Err(format!("line {line} is not UTF-8, though other parts of the file are"))
        }
        _ => Ok(text),
    }
}

/// Text that is safe for a terminal: control characters other than `\n` are spelt out, so that a
/// name from a model cannot move the cursor or turn the line around.
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_unsafe = |c: char| {
        (c.is_control() && c != '\n')
            || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    if !text.contains(is_unsafe) {
        return text.into();
    }
    let spell = |c: char| if is_unsafe(c) { c.escape_unicode().to_string() } else { c.to_string() };
    text.chars().map(spell).collect()
}
