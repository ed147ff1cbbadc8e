//! Puts a Kripke structure together, for the readers and for Rust code.

use std::collections::{HashMap, HashSet};

use certl_logic::Formula;

use super::{Kripke, Rows, StateId};
use crate::{Error, Property};

/// Makes a [`Kripke`] structure.
///
/// ```
/// let mut lamp = certl_model::KripkeBuilder::new();
/// let on = lamp.state("on", ["lit"]);
/// let off = lamp.state("off", []);
/// lamp.initial(off).edge(off, on).edge(on, off);
/// assert_eq!(lamp.build()?.successors(off), [on]);
/// # Ok::<(), certl_model::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct KripkeBuilder {
    pub(super) states: usize,
    pub(super) names: String,
    pub(super) name_ends: Vec<usize>,
    atoms: Vec<String>,
    atom_numbers: HashMap<String, u32>,
    pub(super) labels: Vec<(StateId, u32)>,
    pub(super) edges: Vec<(StateId, StateId)>,
    pub(super) initial: Vec<StateId>,
    fairness: Vec<Formula>,
    properties: Vec<Property>,
}

impl KripkeBuilder {
    /// A structure with no states yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Declares an atom, and gives its position. Only one that no state has needs this.
    pub fn atom(&mut self, name: &str) -> u32 {
        if let Some(&number) = self.atom_numbers.get(name) {
            return number;
        }
        self.atom_numbers.insert(name.to_owned(), self.atoms.len() as u32);
        self.atoms.push(name.to_owned());
        self.atoms.len() as u32 - 1
    }

    /// Adds a state with the atoms that hold in it. States are numbered from 0.
    pub fn state<'a>(&mut self, name: &str, labels: impl IntoIterator<Item = &'a str>) -> StateId {
        let state = StateId(self.states as u32);
        self.states += 1;
        self.names.push_str(name);
        self.name_ends.push(self.names.len());
        for label in labels {
            let atom = self.atom(label);
            self.labels.push((state, atom));
        }
        state
    }

    /// Adds an edge. Its states may be added later.
    pub fn edge(&mut self, from: StateId, to: StateId) -> &mut Self {
        self.edges.push((from, to));
        self
    }

    /// Makes a state initial.
    pub fn initial(&mut self, state: StateId) -> &mut Self {
        self.initial.push(state);
        self
    }

    /// Adds a fairness constraint.
    pub fn fair(&mut self, constraint: Formula) -> &mut Self {
        self.fairness.push(constraint);
        self
    }

    /// Adds a property of the structure's own.
    pub fn property(&mut self, property: Property) -> &mut Self {
        self.properties.push(property);
        self
    }

    /// The structure, unless it lacks an initial state, uses a state that was never added, or has
    /// two states of one name.
    pub fn build(self) -> Result<Kripke, Error> {
        let ends = self.edges.iter().flat_map(|&(from, to)| [from, to]);
        if let Some(state) = ends.chain(self.initial.clone()).find(|s| s.index() >= self.states) {
            return Err(Error::new(format!("state number {} was never added", state.0)));
        }
        let kripke = self.finish().map_err(Error::new)?;
        let mut seen = HashSet::new();
        if let Some(twice) = kripke.states().find(|&state| !seen.insert(kripke.name(state))) {
            return Err(Error::new(format!("state `{}` is declared twice", kripke.name(twice))));
        }
        Ok(kripke)
    }

    /// For a reader, which has checked the states itself, with their lines.
    pub(super) fn finish(mut self) -> Result<Kripke, &'static str> {
        if self.initial.is_empty() {
            return Err("no initial state: mark at least one with `init`");
        }
        if self.states.max(self.edges.len()).max(self.labels.len()) >= u32::MAX as usize {
            return Err("more than 2^32 states, edges or labels");
        }
        self.initial.sort_unstable();
        self.initial.dedup();
        Ok(Kripke {
            names: self.names,
            name_ends: self.name_ends,
            atoms: self.atoms,
            atom_numbers: self.atom_numbers,
            labels: Rows::new(self.states, self.labels),
            successors: Rows::new(self.states, self.edges),
            initial: self.initial,
            fairness: self.fairness,
            properties: self.properties,
            variables: Default::default(),
            comparisons: 0,
            dialect: None,
            warnings: Vec::new(),
        })
    }
}
