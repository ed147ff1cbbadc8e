//! States that go by name, for the text format and its JSON twin.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::{Kripke, KripkeBuilder, StateId};
use crate::{Error, Source, suggestion};

/// A state's name, with where it stands in the file.
pub(super) type Mention<'a> = (Cow<'a, str>, usize);

/// A structure whose states go by name, and may be used before they are declared.
pub(super) struct Declarations<'a> {
    source: &'a Source,
    pub builder: KripkeBuilder,
    numbers: FxHashMap<Cow<'a, str>, StateId>,
    /// Each use of a state: as a successor of another, or as an initial state.
    uses: Vec<(Option<StateId>, Mention<'a>)>,
}

impl<'a> Declarations<'a> {
    pub fn new(source: &'a Source) -> Self {
        let (builder, numbers, uses) = Default::default();
        Declarations { source, builder, numbers, uses }
    }

    pub fn declare(&mut self, (name, at): Mention<'a>) -> Result<StateId, Error> {
        let state = self.builder.state(&name, []);
        match self.numbers.insert(name.clone(), state) {
            Some(_) => Err(self.source.error(at, format!("state `{name}` is declared twice"))),
            None => Ok(state),
        }
    }

    pub fn label(&mut self, state: StateId, atom: &str) {
        let atom = self.builder.atom(atom);
        self.builder.labels.push((state, atom));
    }

    pub fn successor(&mut self, state: StateId, successor: Mention<'a>) {
        self.uses.push((Some(state), successor));
    }

    pub fn initial(&mut self, state: Mention<'a>) {
        self.uses.push((None, state));
    }

    pub fn finish(mut self) -> Result<Kripke, Error> {
        for (from, (name, at)) in self.uses {
            let Some(&state) = self.numbers.get(&name) else {
                let starts = std::iter::once(&0).chain(&self.builder.name_ends);
                let names =
                    starts.zip(&self.builder.name_ends).map(|(&a, &b)| &self.builder.names[a..b]);
                let hint = suggestion(&name, names);
                return Err(self.source.error(at, format!("no state `{name}`{hint}")));
            };
            match from {
                Some(from) => self.builder.edge(from, state),
                None => self.builder.initial(state),
            };
        }
        drop(self.numbers);
        self.builder.finish().map_err(|why| Error::in_file(&self.source.input().path, why))
    }
}
