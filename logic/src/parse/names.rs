//! The atoms of a formula that has no model: any name, and any comparison.

use std::collections::BTreeSet;

use super::comparison::{Comparison, element};
use super::error::ParseError;
use super::vocabulary::Vocabulary;
use super::words;
use crate::{Atom, Formula, Unary};

/// The vocabulary of a formula with no model: every name is an atom, and so is every comparison.
#[derive(Clone, Copy, Debug, Default)]
pub struct AnyName;

impl Vocabulary for AnyName {
    fn declares(&self, _: &str) -> bool {
        false
    }

    fn atom(&mut self, text: &str) -> Result<(Atom, usize), ParseError> {
        let word = words::word(text);
        if words::constant(word).is_some() || word.starts_with(|c: char| c.is_ascii_digit()) {
            return Err(ParseError::new(0, format!("`{word}` is no atom; put it in quotes")));
        }
        let (name, length) = element(text).map_or_else(|| words::read_name(text), Ok)?;
        Ok((Atom::Name(name.into()), length))
    }

    fn condition(&mut self, text: &str) -> Result<(Formula, usize), ParseError> {
        let Some(comparison) = Comparison::read(text) else {
            return self.atom(text).map(|(atom, length)| (atom.into(), length));
        };
        let atom = Formula::atom(&comparison.name());
        let formula = if comparison.is_negated { Formula::unary(Unary::Not, &atom) } else { atom };
        Ok((formula, comparison.length))
    }
}

/// Reads the formulas of one question as [`AnyName`] does, and notes names that may be misread.
///
/// ```
/// use certl_logic::{Logic, NoModel, parse};
///
/// let mut names = NoModel::default();
/// parse("Ga & F !a", Logic::CtlStar, &mut names)?;
/// assert!(names.warnings()[0].starts_with("`Ga` is read as one name"));
/// # Ok::<(), certl_logic::ParseError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct NoModel {
    /// The atoms that were written with no quotes.
    words: BTreeSet<String>,
}

impl NoModel {
    /// A warning for each name that Spot would read as an operator and an atom, if that atom is a
    /// letter with digits, or occurs in the question too.
    pub fn warnings(&self) -> Vec<String> {
        let is_short = |name: &str| {
            let digits = name.strip_prefix(|c: char| c.is_ascii_lowercase());
            digits.is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()))
        };
        let warning = |word: &String| {
            let name = word.strip_prefix(['X', 'F', 'G'])?;
            (is_short(name) || self.words.contains(name)).then(|| {
                let apart = format!("{} {name}", &word[..1]);
                format!("`{word}` is read as one name; write `{apart}` for the operator, or `\"{word}\"`")
            })
        };
        self.words.iter().filter_map(warning).collect()
    }
}

impl Vocabulary for NoModel {
    fn declares(&self, _: &str) -> bool {
        false
    }

    fn atom(&mut self, text: &str) -> Result<(Atom, usize), ParseError> {
        AnyName.atom(text)
    }

    fn condition(&mut self, text: &str) -> Result<(Formula, usize), ParseError> {
        let condition = AnyName.condition(text)?;
        self.words.extend(Some(words::word(text).to_owned()).filter(|word| !word.is_empty()));
        Ok(condition)
    }
}
