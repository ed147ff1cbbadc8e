//! The spellings of names and operators.

use super::error::ParseError;
use crate::{Binary, Unary};

/// Symbols for operators with one operand.
pub const PREFIXES: [(&str, Unary); 17] = [
    ("!", Unary::Not),
    ("~", Unary::Not),
    ("¬", Unary::Not),
    ("∼", Unary::Not),
    ("∀", Unary::A),
    ("∃", Unary::E),
    ("□", Unary::G),
    ("◻", Unary::G),
    ("☐", Unary::G),
    ("[]", Unary::G),
    ("◇", Unary::F),
    ("◊", Unary::F),
    ("♦", Unary::F),
    ("⋄", Unary::F),
    ("<>", Unary::F),
    ("○", Unary::X),
    ("◯", Unary::X),
];

/// Symbols for operators with two operands, each before those that it starts with. Word processors turn `-` into
/// dashes and `->` into arrows, so those are here too.
pub const INFIX_SYMBOLS: [(&str, Binary); 34] = [
    ("∪", Binary::U),
    ("⋃", Binary::U),
    ("⊻", Binary::Xor),
    ("⊃", Binary::Implies),
    ("&&", Binary::And),
    ("&", Binary::And),
    ("∧", Binary::And),
    ("/\\", Binary::And),
    ("||", Binary::Or),
    ("|", Binary::Or),
    ("∨", Binary::Or),
    ("\\/", Binary::Or),
    ("⊕", Binary::Xor),
    ("<-->", Binary::Iff),
    ("<->", Binary::Iff),
    ("<−>", Binary::Iff),
    ("<–>", Binary::Iff),
    ("<=>", Binary::Iff),
    ("↔", Binary::Iff),
    ("⟷", Binary::Iff),
    ("⇔", Binary::Iff),
    ("⟺", Binary::Iff),
    ("≡", Binary::Iff),
    ("-->", Binary::Implies),
    ("->", Binary::Implies),
    ("−>", Binary::Implies),
    ("–>", Binary::Implies),
    ("—>", Binary::Implies),
    ("=>", Binary::Implies),
    ("→", Binary::Implies),
    ("⟶", Binary::Implies),
    ("➔", Binary::Implies),
    ("⇒", Binary::Implies),
    ("⟹", Binary::Implies),
];

/// The word at the start of `text`, which may be empty.
pub fn word(text: &str) -> &str {
    let inner = |c: char| c.is_alphanumeric() || matches!(c, '_' | '.' | '$' | '\'');
    &text[..text.find(|c| !inner(c)).unwrap_or(text.len())]
}

pub fn constant(word: &str) -> Option<bool> {
    match word {
        "TRUE" | "True" | "true" => Some(true),
        "FALSE" | "False" | "false" => Some(false),
        _ => None,
    }
}

pub fn binary(word: &str) -> Option<Binary> {
    use Binary::*;
    Some(match word {
        "xor" => Xor,
        "xnor" => Iff,
        "U" => U,
        "W" => W,
        "R" | "V" => R,
        "S" => S,
        "T" => T,
        "EU" => EU,
        "AU" => AU,
        "EW" => EW,
        "AW" => AW,
        "ER" => ER,
        "AR" => AR,
        _ => return None,
    })
}

/// A word that is an operator between two operands, and a name anywhere else.
pub fn soft_binary(word: &str) -> Option<Binary> {
    Some(match word {
        "and" | "AND" | "And" => Binary::And,
        "or" | "OR" | "Or" => Binary::Or,
        "XOR" => Binary::Xor,
        "implies" | "imply" => Binary::Implies,
        "iff" => Binary::Iff,
        "𝒰" | "𝓤" | "𝐔" | "𝖴" | "𝑈" => Binary::U,
        "𝒲" | "𝓦" | "𝐖" | "𝖶" | "𝑊" => Binary::W,
        "ℛ" | "𝓡" | "𝐑" | "𝖱" | "𝑅" => Binary::R,
        _ => return None,
    })
}

/// The quantifier and the path operator of one of NuSMV's bounded operators.
pub fn bounded_ctl(word: &str) -> Option<(Unary, Unary)> {
    Some(match word {
        "EBF" => (Unary::E, Unary::F),
        "ABF" => (Unary::A, Unary::F),
        "EBG" => (Unary::E, Unary::G),
        "ABG" => (Unary::A, Unary::G),
        _ => return None,
    })
}

/// The constant at the start of `text`, with its length. `0` and `1` are none in a comparison.
pub fn leading_constant(text: &str) -> Option<(bool, usize)> {
    let word = word(text);
    match (word, text.chars().next()?) {
        (_, c @ ('⊤' | '⊥')) => Some((c == '⊤', c.len_utf8())),
        ("0" | "1", c) if !goes_on_as_term(&text[1..]) => Some((c == '1', 1)),
        _ => Some((constant(word)?, word.len())),
    }
}

/// Whether `text` starts with a symbol of logic, such as `->` or `<>`, that starts like a
/// comparison or a minus.
fn starts_logical_symbol(text: &str) -> bool {
    text.starts_with("<>") || INFIX_SYMBOLS.iter().any(|row| text.starts_with(row.0))
}

/// The arithmetic operator at the start of `text`: as it is spelt there, and as it is printed.
pub fn arithmetic(text: &str) -> Option<(&'static str, &'static str)> {
    const SYMBOLS: [(&str, &str); 7] =
        [("+", "+"), ("-", "-"), ("−", "-"), ("*", "*"), ("×", "*"), ("/", "/"), ("%", "mod")];
    if word(text) == "mod" {
        return Some(("mod", "mod"));
    }
    SYMBOLS.into_iter().find(|row| text.starts_with(row.0) && !starts_logical_symbol(text))
}

/// Whether a comparison or a sum comes next, so that what came last is a number or a variable.
pub fn goes_on_as_term(text: &str) -> bool {
    let text = text.trim_start();
    let is_symbol =
        text.starts_with(['=', '<', '>', '≤', '≥', '≠', '+', '*']) || text.starts_with("!=");
    is_symbol && !starts_logical_symbol(text)
}

/// The operator that one letter stands for.
pub fn letter(c: char) -> Option<Unary> {
    Some(match c {
        'A' => Unary::A,
        'E' => Unary::E,
        'X' => Unary::X,
        'F' => Unary::F,
        'G' => Unary::G,
        'Y' => Unary::Y,
        'Z' => Unary::Z,
        'H' => Unary::H,
        'O' => Unary::O,
        _ => return None,
    })
}

/// How many operator letters a word starts with: 4 for `AGEFp`. Past operators stand alone.
pub fn operator_letters(word: &str) -> usize {
    match word {
        "Y" | "Z" | "H" | "O" => 1,
        _ => word.bytes().take_while(|c| b"AEXFG".contains(c)).count(),
    }
}

/// Whether a name means itself, without quotes, whatever the model declares.
///
/// Certificates hold atoms as they are printed, so the answer for a name must never change.
pub fn is_plain_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && word(name) == name
        && constant(name).is_none()
        && binary(name).is_none()
        && operator_letters(name) < name.len().min(2)
}

/// Reads a word or a quoted name at the start of `text`, and gives it with its length in bytes.
///
/// In quotes, `\` keeps the next character, and `\u{a}` is a character by its code.
pub fn read_name(text: &str) -> Result<(String, usize), ParseError> {
    let closing: &[char] = match text.chars().next() {
        Some('"') => &['"'],
        Some('“' | '„' | '”') => &['”', '“'],
        _ if word(text).is_empty() => return Err(ParseError::new(0, "expected a name")),
        _ => return Ok((word(text).to_owned(), word(text).len())),
    };
    let mut name = String::new();
    let mut chars = text.char_indices().skip(1);
    while let Some((at, c)) = chars.next() {
        match c {
            c if closing.contains(&c) => return Ok((name, at + c.len_utf8())),
            '\n' => break,
            '\\' if text[at..].starts_with("\\u{") => {
                let digits: String =
                    chars.by_ref().skip(2).map(|c| c.1).take_while(|&c| c != '}').collect();
                let code = u32::from_str_radix(&digits, 16).ok().and_then(char::from_u32);
                name.push(code.ok_or_else(|| ParseError::new(at, "not a character code"))?);
            }
            '\\' => name.extend(chars.next().map(|c| c.1)),
            c => name.push(c),
        }
    }
    Err(ParseError::new(0, "this quote is never closed"))
}
