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

    /// Programs without one variable, definition, instance or module. Each use of it becomes a
    /// constant, or goes with the least piece around it that can.
    pub(crate) fn far_smaller(&self) -> Vec<Program> {
        let text = self.to_string();
        let words: Vec<&str> = syntax::words(&text).collect();
        let declares =
            |pair: &&[&str]| ["VAR", "IVAR", "FROZENVAR", "DEFINE", "MODULE"].contains(&pair[0]);
        self.simpler(
            words.windows(2).filter(declares).filter_map(|pair| self.0.without(pair[1])).collect(),
        )
    }

    /// Simpler programs that are one step away, the shortest first. Some are not valid.
    pub(crate) fn smaller(&self) -> Vec<Program> {
        self.simpler(self.0.smaller())
    }

    fn simpler(&self, candidates: Vec<Syntax>) -> Vec<Program> {
        let measure = |syntax: &Syntax| {
            let text = syntax.to_string();
            (text.len(), text)
        };
        let mut smaller: Vec<_> =
            candidates.into_iter().map(|syntax| (measure(&syntax), syntax)).collect();
        let own = measure(&self.0);
        smaller.retain(|candidate| candidate.0 < own);
        smaller.sort_by(|a, b| a.0.cmp(&b.0));
        smaller.dedup_by(|a, b| a.0 == b.0);
        smaller.into_iter().map(|(_, syntax)| Program(syntax)).collect()
    }
}

impl Display for Program {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}
