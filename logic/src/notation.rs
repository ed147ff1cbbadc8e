//! The symbols that formulas are printed with.

use std::str::FromStr;

use crate::parse::is_comparison;
use crate::{Atom, Binary, Unary};

/// A way to print formulas. The parser reads all of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// NuSMV's, as in `AG (p -> AF q)`.
    #[default]
    Plain,
    /// The textbooks' symbols, as in `∀□(p → ∀◇q)`.
    Unicode,
    /// The same symbols for LaTeX's math mode, with the package `amssymb`.
    Latex,
}

impl FromStr for Notation {
    type Err = String;

    fn from_str(name: &str) -> Result<Notation, String> {
        match name {
            "plain" => Ok(Notation::Plain),
            "unicode" => Ok(Notation::Unicode),
            "latex" => Ok(Notation::Latex),
            _ => Err("the notations are plain, unicode and latex".to_owned()),
        }
    }
}

impl Notation {
    fn choose<'a>(self, plain: &'a str, unicode: &'a str, latex: &'a str) -> &'a str {
        match self {
            Notation::Plain => plain,
            Notation::Unicode => unicode,
            Notation::Latex => latex,
        }
    }

    pub(crate) fn constant(self, value: bool) -> &'static str {
        if value {
            self.choose("TRUE", "⊤", "\\top")
        } else {
            self.choose("FALSE", "⊥", "\\bot")
        }
    }

    /// An operator, with the space that it needs before its operand.
    pub(crate) fn prefix(self, op: Unary) -> String {
        if let Some((quantifier, path)) = op.parts().filter(|_| self != Notation::Plain) {
            return self.prefix(quantifier) + &self.prefix(path);
        }
        let letters = format!("{op} ");
        let sans_serif = format!("\\mathsf{{{op}}}\\, ");
        let spelling = match op {
            Unary::Not => self.choose("!", "¬", "\\neg "),
            Unary::E => self.choose(&letters, "∃", "\\exists "),
            Unary::A => self.choose(&letters, "∀", "\\forall "),
            Unary::X => self.choose(&letters, "○", "\\bigcirc "),
            Unary::F => self.choose(&letters, "◇", "\\lozenge "),
            Unary::G => self.choose(&letters, "□", "\\square "),
            _ => self.choose(&letters, &letters, &sans_serif),
        };
        spelling.to_owned()
    }

    pub(crate) fn infix(self, op: Binary) -> String {
        let plain = op.to_string();
        let sans_serif = format!("\\mathbin{{\\mathsf{{{op}}}}}");
        let spelling = match op {
            Binary::And => self.choose(&plain, "∧", "\\land"),
            Binary::Or => self.choose(&plain, "∨", "\\lor"),
            Binary::Xor => self.choose(&plain, "⊕", "\\oplus"),
            Binary::Implies => self.choose(&plain, "→", "\\rightarrow"),
            Binary::Iff => self.choose(&plain, "↔", "\\leftrightarrow"),
            _ => self.choose(&plain, &plain, &sans_serif),
        };
        spelling.to_owned()
    }

    /// An atom's text before its symbols are set. For print, a comparison needs no quotes.
    fn spelling(self, atom: &Atom) -> String {
        let is_bare = self != Notation::Plain && is_comparison(atom.text());
        if is_bare { atom.text().to_owned() } else { atom.to_string() }
    }

    /// Whether an atom is clearer in parentheses after a prefix operator: it has a space that is in
    /// neither quotes nor parentheses of its own, as those of `fireable(a, b)` are.
    pub(crate) fn is_spaced(self, atom: &Atom) -> bool {
        let text = self.spelling(atom);
        if matches!(atom, Atom::Name(_)) && text.starts_with('"') {
            return false;
        }
        let mut depth = 0;
        text.chars().any(|c| {
            depth += i64::from(c == '(') - i64::from(c == ')');
            c == ' ' && (depth <= 0 || text.contains('"'))
        })
    }

    pub(crate) fn atom(self, atom: &Atom) -> String {
        let text = self.spelling(atom);
        match self {
            Notation::Plain => text,
            Notation::Unicode if text.contains('"') => text,
            Notation::Unicode => {
                text.replace(" <= ", " ≤ ").replace(" >= ", " ≥ ").replace(" != ", " ≠ ")
            }
            Notation::Latex if text.contains('"') => format!("\\text{{{}}}", escaped(&text)),
            Notation::Latex => text.split(' ').map(in_math).collect::<Vec<_>>().join(" "),
        }
    }
}

/// What stands between two spaces of an atom, for math mode.
fn in_math(piece: &str) -> String {
    match piece {
        "<=" => "\\leq".to_owned(),
        ">=" => "\\geq".to_owned(),
        "!=" => "\\neq".to_owned(),
        "*" => "\\cdot".to_owned(),
        "mod" => "\\bmod".to_owned(),
        _ if piece.chars().filter(|c| c.is_alphabetic()).count() > 1 => {
            format!("\\mathit{{{}}}", escaped(piece))
        }
        _ => escaped(piece),
    }
}

fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '_' | '#' | '$' | '%' | '&' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".to_owned(),
        '^' | '~' => format!("\\{c}{{}}"),
        _ => c.to_string(),
    };
    text.chars().map(escape).collect()
}
