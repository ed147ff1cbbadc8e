//! Cuts text into tokens, one at a time: an atom in a formula is followed by text that is not SMV.

use certl_logic::ParseError;

use super::markers::Marker;
use super::tree::{Form, Function, Operator};
use crate::smv::limits::MAX_DECLARED_WORD_BITS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Name,
    /// A keyword or a symbol.
    Fixed,
    /// Starts with a digit.
    Number,
    /// What SMV has no use for.
    Stray,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub class: Class,
    /// The usual spelling.
    pub text: &'a str,
    pub at: usize,
    pub end: usize,
}

/// The keywords that start a section.
pub const SECTIONS: [&str; 21] = [
    "MODULE",
    "VAR",
    "IVAR",
    "FROZENVAR",
    "DEFINE",
    "MDEFINE",
    "CONSTANTS",
    "ASSIGN",
    "INIT",
    "TRANS",
    "INVAR",
    "FAIRNESS",
    "JUSTICE",
    "COMPASSION",
    "SPEC",
    "CTLSPEC",
    "LTLSPEC",
    "INVARSPEC",
    "PSLSPEC",
    "COMPUTE",
    "ISA",
];

/// Symbols, each before those that it starts with.
const SYMBOLS: [&str; 32] = [
    "<->", "->", "<<", ">>", "<=", ">=", "!=", ":=", "::", "..", "(", ")", "[", "]", "{", "}", "<",
    ">", "=", "!", ":", ";", ",", ".", "+", "-", "*", "/", "&", "|", "?", "#",
];

/// What slides and word processors make of symbols.
const TYPESET: [(&str, &str); 17] = [
    ("<−>", "<->"),
    ("<–>", "<->"),
    ("↔", "<->"),
    ("−>", "->"),
    ("–>", "->"),
    ("—>", "->"),
    ("→", "->"),
    ("−", "-"),
    ("–", "-"),
    ("≤", "<="),
    ("≥", ">="),
    ("≠", "!="),
    ("¬", "!"),
    ("∧", "&"),
    ("∨", "|"),
    ("×", "*"),
    ("≔", ":="),
];

/// The keywords that are neither sections, nor operators with two operands, nor functions.
const KEYWORDS: [&str; 36] = [
    "process", "array", "of", "boolean", "word", "Word", "case", "esac", "init", "self", "TRUE",
    "FALSE", "NAME", "IN", "MIN", "MAX", "BU", "E", "A", "EX", "AX", "EF", "AF", "EG", "AG", "EBF",
    "ABF", "EBG", "ABG", "X", "F", "G", "Y", "Z", "H", "O",
];

/// Connectives of formulas, and an open comment, all of which start like symbols of SMV.
const FOREIGN_SYMBOLS: [&str; 6] = ["/--", "<=>", "=>", "&&", "||", "/\\"];

fn is_keyword(word: &str) -> bool {
    KEYWORDS.contains(&word)
        || SECTIONS.contains(&word)
        || Operator::named(word).is_some()
        || Function::named(word).is_some()
}

/// The first token at or after `at`.
pub fn token(text: &str, at: usize) -> Token<'_> {
    let at = skip_blanks(text, at);
    let rest = &text[at..];
    let cut = |class, length: usize| Token { class, text: &rest[..length], at, end: at + length };
    let run = |inner: fn(char) -> bool| rest.find(|c| !inner(c)).unwrap_or(rest.len());
    let Some(first) = rest.chars().next() else { return cut(Class::End, 0) };
    if first.is_alphabetic() || first == '_' {
        let mut length = run(|c| c.is_alphanumeric() || matches!(c, '_' | '$' | '#' | '-'));
        // NuSMV would look for a name `p-` in `p->q`, and fail.
        if rest[length..].starts_with('>') {
            length = rest[..length].trim_end_matches('-').len();
        }
        return cut(if is_keyword(&rest[..length]) { Class::Fixed } else { Class::Name }, length);
    }
    if first.is_ascii_digit() {
        return cut(Class::Number, run(|c| c.is_ascii_alphanumeric() || c == '_'));
    }
    if matches!(first, '"' | '“' | '„') {
        let inside = &rest[first.len_utf8()..];
        return match inside.char_indices().find(|(_, c)| matches!(c, '"' | '”' | '“' | '\n')) {
            Some((end, c)) if c != '\n' => cut(Class::Name, first.len_utf8() + end + c.len_utf8()),
            _ => cut(Class::Stray, first.len_utf8()),
        };
    }
    if let Some((typeset, text)) = TYPESET.iter().find(|row| rest.starts_with(row.0)) {
        return Token { text, ..cut(Class::Fixed, typeset.len()) };
    }
    if let Some(other) = FOREIGN_SYMBOLS.iter().find(|symbol| rest.starts_with(*symbol)) {
        return cut(Class::Stray, other.len());
    }
    match SYMBOLS.iter().find(|symbol| rest.starts_with(*symbol)) {
        Some(symbol) => cut(Class::Fixed, symbol.len()),
        None => cut(Class::Stray, first.len_utf8()),
    }
}

/// The first place from `at` on that is not in white space, a comment or a line marker.
fn skip_blanks(text: &str, mut at: usize) -> usize {
    let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}');
    loop {
        let rest = text[at..].trim_start_matches(is_blank);
        at = text.len() - rest.len();
        let line = || rest.split('\n').next().unwrap_or(rest);
        let starts_line = at == 0 || text[..at].ends_with('\n');
        let is_marker = starts_line && rest.starts_with('#') && Marker::read(line()).is_some();
        if is_marker || rest.starts_with("--") {
            at += line().len();
        } else if let Some((_, after)) = rest.strip_prefix("/--").and_then(|t| t.split_once("--/"))
        {
            at = text.len() - after.len();
        } else {
            return at;
        }
    }
}

impl Token<'_> {
    /// The name, with plain quotes for typographic ones.
    pub fn name(&self) -> String {
        self.text.replace(['“', '”', '„'], "\"")
    }

    /// The integer or the word constant that a [`Class::Number`] spells.
    pub fn number(&self) -> Result<Form, ParseError> {
        let fault = |why: &str| ParseError::new(self.at, format!("`{:.40}` {why}", self.text));
        if self.text.bytes().all(|byte| byte.is_ascii_digit()) {
            let number =
                self.text.parse::<i32>().map_err(|_| fault("is beyond 32-bit integers"))?;
            return Ok(Form::Number(number.into()));
        }
        let malformed = || fault("is neither an integer nor a word constant such as `0ud8_255`");
        let (head, digits) = self.text.split_once('_').ok_or_else(malformed)?;
        let head = head.strip_prefix('0').ok_or_else(malformed)?;
        let signed = head.starts_with('s');
        let head = head.strip_prefix(['s', 'u']).unwrap_or(head);
        let radix: u32 = match head.bytes().next().map(|letter| letter.to_ascii_lowercase()) {
            Some(b'b') => 2,
            Some(b'o') => 8,
            Some(b'd') => 10,
            Some(b'h') => 16,
            _ => return Err(malformed()),
        };
        let digits = digits.replace('_', "");
        let value = u128::from_str_radix(&digits, radix).map_err(|_| malformed())?;
        let width = match &head[1..] {
            "" if radix == 10 => return Err(fault("is decimal, so it needs a width")),
            "" => digits.len() * radix.ilog2() as usize,
            width => width.parse().map_err(|_| malformed())?,
        };
        if !(1..=MAX_DECLARED_WORD_BITS).contains(&width) {
            return Err(fault(&format!("must be 1 to {MAX_DECLARED_WORD_BITS} bits wide")));
        }
        // A signed decimal may be one too large, so that its negation is the least word.
        let largest = if signed && radix == 10 { 1 << (width - 1) } else { (1 << width) - 1 };
        if value > largest {
            return Err(fault("does not fit its width"));
        }
        Ok(Form::Word { signed, width, value: value as u64 })
    }
}
