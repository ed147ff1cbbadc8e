//! Finds the operators in a formula's text. Whether a word is one can depend on the model's names.

use super::error::ParseError;
use super::vocabulary::Vocabulary;
use super::words;
use crate::{Binary, Bounds, Unary};

/// The most operator letters that are tried in front of a declared name, as in `AGEFp`.
const MAX_GLUED: usize = 64;

/// An operator in front of its operand.
#[derive(Clone, Copy)]
pub struct Prefix {
    pub op: Unary,
    pub bounds: Option<Bounds>,
    pub at: usize,
    /// Whether it is a word of one letter, and neither a symbol nor part of a word such as `AG`.
    pub is_lone_letter: bool,
}

impl Prefix {
    pub fn is_quantifier(&self) -> bool {
        matches!(self.op, Unary::E | Unary::A)
    }
}

/// An operator between its operands.
#[derive(Clone, Copy)]
pub struct Infix {
    pub op: Binary,
    pub variant: Variant,
    pub at: usize,
}

/// What an [`Infix`] says beyond its operator.
#[derive(Clone, Copy)]
pub enum Variant {
    Plain,
    /// `a M b`, which is `b U (a & b)`.
    StrongRelease,
    /// An until whose goal comes within bounds.
    Bounded(Bounds),
}

impl Infix {
    /// Whether a quantifier makes a CTL operator of it.
    pub fn is_until(&self) -> bool {
        matches!(self.op, Binary::U | Binary::W | Binary::R)
    }
}

/// A place in a formula's text.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    pub text: &'a str,
    pub at: usize,
}

impl<'a> Cursor<'a> {
    /// Skips white space, and gives the text that is left.
    pub fn rest(&mut self) -> &'a str {
        let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}');
        let rest = self.text[self.at..].trim_start_matches(is_blank);
        self.at = self.text.len() - rest.len();
        rest
    }

    pub fn eat(&mut self, symbol: &str) -> bool {
        let found = self.rest().starts_with(symbol);
        if found {
            self.at += symbol.len();
        }
        found
    }

    pub fn expect(&mut self, symbol: &str) -> Result<(), ParseError> {
        if self.eat(symbol) { Ok(()) } else { Err(self.unexpected(&format!("`{symbol}`"))) }
    }

    pub fn unexpected(&mut self, wanted: &str) -> ParseError {
        let rest = self.rest();
        let found = match (words::word(rest), rest.chars().next()) {
            (_, None) => "the end of the formula".to_owned(),
            ("", Some(c)) => format!("`{}`", c.escape_debug()),
            (word, _) => format!("`{}`", &word[..word.floor_char_boundary(40)]),
        };
        ParseError::new(self.at, format!("expected {wanted}, found {found}"))
    }

    /// Reads an infix operator, if one comes next.
    pub fn infix(&mut self) -> Result<Option<Infix>, ParseError> {
        let rest = self.rest();
        let at = self.at;
        let word = words::word(rest);
        let symbol = words::INFIX_SYMBOLS.iter().find(|row| rest.starts_with(row.0));
        let (spelling, op) = match (symbol, word) {
            (Some(&row), _) => row,
            (None, "M" | "BU") => (word, Binary::U),
            (None, _) => match words::binary(word).or_else(|| words::soft_binary(word)) {
                Some(op) => (word, op),
                None => return Ok(None),
            },
        };
        self.at += spelling.len();
        let variant = match spelling {
            "M" => Variant::StrongRelease,
            "BU" => Variant::Bounded(self.required_range()?),
            _ if op == Binary::U => self.bounds()?.map_or(Variant::Plain, Variant::Bounded),
            _ => Variant::Plain,
        };
        Ok(Some(Infix { op, variant, at }))
    }

    /// Reads the prefix operators that are one word, such as `AGEF`, `not` or `ABF 0..3`.
    pub fn prefix_word(&mut self, atoms: &dyn Vocabulary) -> Result<Vec<Prefix>, ParseError> {
        let rest = self.rest();
        let at = self.at;
        let word = words::word(rest);
        let after = &rest[word.len()..];
        let plain = |op, at| Prefix { op, bounds: None, at, is_lone_letter: word.len() == 1 };
        if matches!(word, "not" | "NOT" | "Not") && starts_operand(after) {
            self.at += word.len();
            return Ok(vec![plain(Unary::Not, at)]);
        }
        if let Some((quantifier, op)) = words::bounded_ctl(word)
            && after.trim_start().starts_with(|c: char| c.is_ascii_digit())
        {
            self.at += word.len();
            let bounds = Some(self.required_range()?);
            return Ok(vec![plain(quantifier, at), Prefix { bounds, ..plain(op, at) }]);
        }
        let letters = operator_letters(rest, atoms);
        self.at += letters;
        let operators = word[..letters].chars().filter_map(words::letter);
        let mut prefixes: Vec<Prefix> = operators.zip(at..).map(|(op, at)| plain(op, at)).collect();
        if let Some(last) = prefixes.last_mut() {
            last.bounds = self.bounds_of(last.op)?;
        }
        // `X = 1` compares a variable.
        if letters == word.len() && words::goes_on_as_term(self.rest()) {
            self.at = at;
            prefixes.clear();
        }
        Ok(prefixes)
    }

    /// Reads a prefix operator that is a symbol, if one comes next.
    pub fn prefix_symbol(&mut self) -> Result<Option<Prefix>, ParseError> {
        let rest = self.rest();
        let at = self.at;
        let Some(&(symbol, op)) = words::PREFIXES.iter().find(|row| rest.starts_with(row.0)) else {
            return Ok(None);
        };
        self.at += symbol.len();
        Ok(Some(Prefix { op, bounds: self.bounds_of(op)?, at, is_lone_letter: false }))
    }

    fn bounds_of(&mut self, op: Unary) -> Result<Option<Bounds>, ParseError> {
        let takes_bounds = matches!(op, Unary::F | Unary::G | Unary::O | Unary::H);
        if takes_bounds { self.bounds() } else { Ok(None) }
    }

    /// Reads `[1,3]`, `[1..3]`, `[1:3]` or `<=3`, if an operand follows it.
    fn bounds(&mut self) -> Result<Option<Bounds>, ParseError> {
        let mut ahead = *self;
        let range = if ahead.eat("[") {
            ahead.range().filter(|_| ahead.eat("]"))
        } else if ahead.eat("<=") || ahead.eat("≤") {
            ahead.number().map(|last| (0, last)).filter(|_| starts_operand(ahead.rest()))
        } else {
            None
        };
        let Some((first, last)) = range else { return Ok(None) };
        let bounds = Bounds::new(first, last).map_err(|why| ParseError::new(self.at, why))?;
        *self = ahead;
        Ok(Some(bounds))
    }

    fn required_range(&mut self) -> Result<Bounds, ParseError> {
        let at = self.at;
        let (first, last) = self.range().ok_or_else(|| self.unexpected("bounds such as `0..3`"))?;
        Bounds::new(first, last).map_err(|why| ParseError::new(at, why))
    }

    fn range(&mut self) -> Option<(u32, u32)> {
        let first = self.number()?;
        let is_separated = self.eat(",") || self.eat("..") || self.eat(":");
        Some((first, self.number().filter(|_| is_separated)?))
    }

    /// Reads digits. A number that is too large for any bound counts as the largest.
    fn number(&mut self) -> Option<u32> {
        let rest = self.rest();
        let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
        self.at += digits;
        (digits > 0).then(|| rest[..digits].parse().unwrap_or(u32::MAX))
    }
}

/// How many letters at the start of `rest` are operators: 2 for `AGp`, 0 for an atom.
fn operator_letters(rest: &str, atoms: &dyn Vocabulary) -> usize {
    let word = words::word(rest);
    let letters = words::operator_letters(word);
    if letters == word.len() {
        // A declared name such as `A` is an operator only in front of an operand.
        let is_name = atoms.declares(word) && !starts_operand(&rest[letters..]);
        return if is_name { 0 } else { letters };
    }
    let is_known = |name: &str| atoms.declares(name) || words::constant(name).is_some();
    if letters == 0 || is_known(word) {
        return 0;
    }
    if let Some(split) = (1..=letters.min(MAX_GLUED)).find(|&n| is_known(&word[n..])) {
        return split;
    }
    // With no model to ask, `AGp` and `AGP` are split, and `Go` and `AGENT` are names.
    let name = &word[letters..];
    let looks_split = name.starts_with(char::is_lowercase) || name.len() == 1;
    if letters >= 2 && looks_split && words::is_plain_name(name) { letters } else { 0 }
}

/// Whether an operand comes next, and not an infix operator or the rest of an expression.
fn starts_operand(text: &str) -> bool {
    let text = text.trim_start();
    let word = words::word(text);
    // A word such as `and` may be a name too. It is the operator if an operand follows it.
    let is_soft = word == "M" || words::soft_binary(word).is_some();
    may_start_operand(text) && !(is_soft && may_start_operand(text[word.len()..].trim_start()))
}

fn may_start_operand(text: &str) -> bool {
    let word = words::word(text);
    if !word.is_empty() {
        return words::binary(word).is_none() && !matches!(word, "in" | "mod" | "union");
    }
    let is_prefix = words::PREFIXES.iter().any(|row| text.starts_with(row.0));
    (is_prefix && !text.starts_with("!="))
        || text.starts_with(['(', '"', '“', '⊤', '⊥'])
        || (text.starts_with('[') && encloses_until(text))
}

/// `A[p U q]` has an operator in its brackets, and the array element `A[i]` has none.
fn encloses_until(text: &str) -> bool {
    let mut depth = 0;
    let end = text.find(|c| {
        depth += i64::from(c == '[') - i64::from(c == ']');
        depth == 0
    });
    let mut inside = text[..end.unwrap_or(0)].split(|c: char| !c.is_alphanumeric());
    inside.any(|word| words::binary(word).is_some_and(Binary::is_path))
}
