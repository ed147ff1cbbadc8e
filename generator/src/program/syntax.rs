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

    /// Each result of dropping one piece, or of putting a constant or a part in its place.
    pub fn smaller(&self) -> Vec<Syntax> {
        match self {
            Syntax::Text(_) => Vec::new(),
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

impl Display for Syntax {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Syntax::Text(text) => f.write_str(text),
            Syntax::Sequence(pieces) => pieces.iter().try_for_each(|piece| piece.fmt(f)),
            Syntax::Optional(piece) | Syntax::Sorted(_, piece) => piece.fmt(f),
        }
    }
}
