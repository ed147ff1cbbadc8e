//! Random SMV programs that shrink.

pub(crate) mod expressions;
pub(crate) mod modules;
mod print;
mod syntax;
pub(crate) mod tree;
pub(crate) mod types;

use std::fmt::{self, Display, Formatter};

use crate::Random;
use syntax::Syntax;

/// An SMV program with its specifications. `Display` gives its text.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Program(Syntax);

impl Program {
    /// A small program that draws on the whole language. A few are invalid on purpose.
    pub fn generate(random: &mut Random) -> Program {
        Program(modules::program(random, modules::Style::NUSMV).tree.syntax())
    }

    /// A program with this text. Shrinking can only drop its lines.
    pub(crate) fn from_text(text: &str) -> Program {
        let lines = text.split_inclusive('\n').map(|line| Syntax::from(line).optional());
        Program(Syntax::Sequence(lines.collect()))
    }

    /// Shorter programs that are one step away, the shortest first. Some are not valid.
    pub(crate) fn smaller(&self) -> Vec<Program> {
        let length = self.to_string().len();
        let mut smaller: Vec<(String, Syntax)> =
            self.0.smaller().into_iter().map(|syntax| (syntax.to_string(), syntax)).collect();
        smaller.retain(|(text, _)| text.len() < length);
        smaller.sort_by(|(a, _), (b, _)| (a.len(), a).cmp(&(b.len(), b)));
        smaller.dedup_by(|a, b| a.0 == b.0);
        smaller.into_iter().map(|(_, syntax)| Program(syntax)).collect()
    }
}

impl Display for Program {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}
