//! Program text with just enough structure to shrink it.

use std::fmt::{self, Display, Formatter};

use super::types::Sort;

/// A piece of a program.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Syntax {
    Text(String),
    Sequence(Vec<Syntax>),
    /// A piece that the grammar can do without.
    Optional(Box<Syntax>),
    /// A piece that any other of its sort can stand for.
    Sorted(Sort, Box<Syntax>),
}

impl<T: Into<String>> From<T> for Syntax {
    fn from(text: T) -> Syntax {
        Syntax::Text(text.into())
    }
}

impl Syntax {
    /// A template with a part for each `{}`.
    pub fn fill<const N: usize>(template: &str, parts: [Syntax; N]) -> Syntax {
        let mut parts = parts.into_iter();
        let pieces = template.split("{}").flat_map(|text| [Some(text.into()), parts.next()]);
        Syntax::Sequence(pieces.flatten().collect())
    }

    pub fn optional(self) -> Syntax {
        Syntax::Optional(Box::new(self))
    }

    pub fn sorted(self, sort: Sort) -> Syntax {
        Syntax::Sorted(sort, Box::new(self))
    }

    /// Each result of dropping one piece, of narrowing a range, or of putting a constant or a part in its place.
    pub fn smaller(&self) -> Vec<Syntax> {
        match self {
            Syntax::Text(text) => narrower(text).map(Syntax::from).collect(),
            Syntax::Sequence(pieces) => {
                let with = |index: usize, piece| {
                    let mut pieces = pieces.clone();
                    pieces[index] = piece;
                    Syntax::Sequence(pieces)
                };
                let each = pieces.iter().enumerate();
                each.flat_map(|(i, piece)| piece.smaller().into_iter().map(move |p| with(i, p)))
                    .collect()
            }
            Syntax::Optional(piece) => {
                piece.smaller().into_iter().map(Syntax::optional).chain(["".into()]).collect()
            }
            Syntax::Sorted(sort, piece) => {
                let mut smaller: Vec<Syntax> =
                    sort.plainest().into_iter().map(Syntax::from).collect();
                piece.parts(*sort, &mut smaller);
                smaller.extend(piece.smaller());
                smaller.into_iter().map(|piece| piece.sorted(*sort)).collect()
            }
        }
    }

    /// The piece with no mention of a name, if it can do without.
    pub fn without(&self, name: &str) -> Option<Syntax> {
        match self {
            Syntax::Text(text) => words(text).all(|word| word != name).then(|| self.clone()),
            Syntax::Sequence(pieces) => pieces
                .iter()
                .map(|piece| piece.without(name))
                .collect::<Option<_>>()
                .map(Syntax::Sequence),
            Syntax::Optional(piece) => {
                Some(piece.without(name).map_or("".into(), Syntax::optional))
            }
            Syntax::Sorted(sort, piece) => Some(
                piece
                    .without(name)
                    .unwrap_or_else(|| sort.plainest().remove(0).into())
                    .sorted(*sort),
            ),
        }
    }

    /// Adds the outermost pieces of a sort.
    fn parts(&self, wanted: Sort, found: &mut Vec<Syntax>) {
        match self {
            Syntax::Text(_) => {}
            Syntax::Sequence(pieces) => pieces.iter().for_each(|piece| piece.parts(wanted, found)),
            Syntax::Sorted(sort, piece) if *sort == wanted => found.push((**piece).clone()),
            Syntax::Optional(piece) | Syntax::Sorted(_, piece) => piece.parts(wanted, found),
        }
    }
}

/// The names and numbers of a text.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && !"_$#-".contains(c))
        .filter(|word| !word.is_empty())
}

/// The text with the upper end of one of its ranges lowered.
fn narrower(text: &str) -> impl Iterator<Item = String> {
    text.match_indices("..").filter_map(|(at, _)| {
        let (before, after) = text.split_at(at + 2);
        let rest = after.trim_start_matches(|c: char| c.is_ascii_digit());
        let high: u64 = after[..after.len() - rest.len()].parse().ok()?;
        Some(format!("{before}{}{rest}", high.checked_sub(1)?))
    })
}

impl Display for Syntax {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Syntax::Text(text) => f.write_str(text),
            Syntax::Sequence(pieces) => pieces.iter().try_for_each(|piece| piece.fmt(f)),
            Syntax::Optional(piece) | Syntax::Sorted(_, piece) => piece.fmt(f),
        }
    }
}
