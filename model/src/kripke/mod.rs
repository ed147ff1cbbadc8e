//! Kripke structures: graphs with labelled states.

mod builder;
mod declarations;
mod files;
mod json;
mod text;
mod tra;
mod variables;

use std::borrow::Cow;
use std::collections::{HashMap, VecDeque};

use certl_logic::{Atom, AtomId, Formula, Logic, ParseError, Vocabulary, read_name};

pub use builder::KripkeBuilder;
pub(crate) use files::{parse_tra, read_tra};
pub(crate) use json::read_json;
pub(crate) use text::read_text;

use variables::Variables;

use crate::{Error, Limit, Property, Semantics, Steps, suggestion};

/// A state of a [`Kripke`] structure: its position among the declarations.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StateId(pub u32);

impl StateId {
    /// The position among the declarations.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A list for each state, all in one vector.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Rows<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy + Default + Ord> Rows<T> {
    /// Groups pairs by state. Each list comes out sorted and without repeats.
    fn new(states: usize, mut pairs: Vec<(StateId, T)>) -> Rows<T> {
        if pairs.is_sorted_by_key(|pair| pair.0) {
            pairs.chunk_by_mut(|a, b| a.0 == b.0).for_each(<[_]>::sort_unstable);
        } else {
            pairs.sort_unstable();
        }
        pairs.dedup();
        let mut starts = vec![0; states + 1];
        for (state, _) in &pairs {
            starts[state.index() + 1] += 1;
        }
        for state in 0..states {
            starts[state + 1] += starts[state];
        }
        Rows { starts, items: pairs.iter().map(|pair| pair.1).collect() }
    }

    #[inline]
    fn row(&self, state: StateId) -> &[T] {
        &self.items[self.starts[state.index()] as usize..self.starts[state.index() + 1] as usize]
    }
}

/// A graph with labelled states, at least one of them initial. A [`KripkeBuilder`] makes one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Kripke {
    /// All names, one after the other, and where each ends. States with no name go by number.
    names: String,
    name_ends: Vec<usize>,
    atoms: Vec<String>,
    atom_numbers: HashMap<String, u32>,
    labels: Rows<u32>,
    successors: Rows<StateId>,
    initial: Vec<StateId>,
    fairness: Vec<Formula>,
    properties: Vec<Property>,
    variables: Variables,
    /// So many of the last atoms compare variables. Each is added when a question asks for it.
    comparisons: usize,
    dialect: Option<String>,
    warnings: Vec<String>,
}

impl Kripke {
    /// All states.
    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + Clone + use<> {
        (0..self.successors.starts.len() as u32 - 1).map(StateId)
    }

    /// The initial states, in order.
    pub fn initial(&self) -> &[StateId] {
        &self.initial
    }

    /// A state's successors, in order.
    #[inline]
    pub fn successors(&self, state: StateId) -> &[StateId] {
        self.successors.row(state)
    }

    /// A state's name.
    pub fn name(&self, state: StateId) -> Cow<'_, str> {
        let Some(&end) = self.name_ends.get(state.index()) else {
            return state.0.to_string().into();
        };
        self.names[state.index().checked_sub(1).map_or(0, |s| self.name_ends[s])..end].into()
    }

    /// All atoms, in the order of their first mention.
    pub fn atoms(&self) -> &[String] {
        &self.atoms
    }

    /// The atoms that hold in a state, as ascending positions in [`Kripke::atoms`].
    #[inline]
    pub fn labels(&self, state: StateId) -> &[u32] {
        self.labels.row(state)
    }

    /// The position of an atom in [`Kripke::atoms`], or a message that there is none.
    pub fn label(&self, name: &str) -> Result<u32, String> {
        self.atom_numbers.get(name).copied().ok_or_else(|| {
            let hint = Some(suggestion(name, &self.atoms)).filter(|hint| !hint.is_empty());
            let hint = hint.as_deref().unwrap_or("; declare an atom that holds nowhere");
            format!("the model has no atom `{name}`{hint}")
        })
    }

    /// Adds an atom that the structure lacks. It holds nowhere.
    pub(crate) fn declare(&mut self, name: &str) {
        self.atom_numbers.insert(name.to_owned(), self.atoms.len() as u32);
        self.atoms.push(name.to_owned());
    }

    /// The fairness constraints.
    pub fn fairness(&self) -> &[Formula] {
        &self.fairness
    }

    /// The properties that came with the structure.
    pub fn properties(&self) -> &[Property] {
        &self.properties
    }

    /// The variables that PRISM's `.sta` file gives a value in each state.
    pub fn variables(&self) -> &[String] {
        &self.variables.names
    }

    /// The tool and the kind of model, for a structure from PRISM's or Storm's files.
    pub fn dialect(&self) -> Option<&str> {
        self.dialect.as_deref()
    }

    /// What the user should know about how the structure was read.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Makes sure that an atom is a label. A comparison of variables becomes one.
    pub(crate) fn admit(&mut self, atom: &Atom) -> Result<(), Error> {
        let (text, known) = (atom.text(), self.label(atom.text()));
        let comparison = match atom {
            Atom::Expression(_) if !self.variables().is_empty() => {
                self.variables.comparison(text).ok()
            }
            _ => None,
        };
        let comparison = comparison.filter(|comparison| comparison.length == text.len());
        let is_own = |label: u32| (label as usize) < self.atoms.len() - self.comparisons;
        let comparison = match (comparison, known) {
            (Some(comparison), Err(_)) => comparison,
            (None, Err(message)) => return Err(Error::new(message)),
            (comparison, Ok(label)) if comparison.is_some() != is_own(label) => return Ok(()),
            (_, Ok(_)) => return Err(Error::new(format!("`{text}` is a label and a comparison"))),
        };
        let too_large = || Error::new(format!("the numbers in `{text}` are too large"));
        let holds = self.variables.evaluate(&comparison).ok_or_else(too_large)?;
        let label = self.atoms.len() as u32;
        let mut labels = Vec::new();
        for state in self.states() {
            let added = holds[state.index()].then_some(&label);
            labels.extend(self.labels(state).iter().chain(added).map(|&label| (state, label)));
        }
        if labels.len() >= u32::MAX as usize {
            return Err(Error::new("more than 2^32 labels"));
        }
        self.labels = Rows::new(holds.len(), labels);
        self.atoms.push(text.to_owned());
        self.atom_numbers.insert(text.to_owned(), label);
        self.comparisons += 1;
        Ok(())
    }

    /// Reads a formula over this structure's atoms.
    pub fn formula(&self, text: &str, logic: Logic) -> Result<Formula, ParseError> {
        certl_logic::parse(text, logic, &mut &*self)
    }

    /// A shortest path from an initial state to a state with no successor.
    pub(crate) fn path_to_deadlock(&self) -> Option<Vec<StateId>> {
        let mut parents = vec![None; self.states().len()];
        let mut queue: VecDeque<StateId> = self.initial.iter().copied().collect();
        self.initial.iter().for_each(|&state| parents[state.index()] = Some(state));
        while let Some(state) = queue.pop_front() {
            if self.successors(state).is_empty() {
                let parent = |&s: &StateId| parents[s.index()].filter(|&parent| parent != s);
                let mut path: Vec<StateId> = std::iter::successors(Some(state), parent).collect();
                path.reverse();
                return Some(path);
            }
            for &next in self.successors(state) {
                if parents[next.index()].is_none() {
                    parents[next.index()] = Some(state);
                    queue.push_back(next);
                }
            }
        }
        None
    }

    pub(crate) fn bind(&self, atoms: &[Atom]) -> Result<impl Semantics + '_, Error> {
        let labels: Result<_, _> = atoms.iter().map(|atom| self.label(atom.text())).collect();
        Ok(Bound { kripke: self, labels: labels.map_err(Error::new)? })
    }
}

impl Vocabulary for &Kripke {
    fn declares(&self, name: &str) -> bool {
        self.atom_numbers.contains_key(name) || self.variables.declares(name)
    }

    fn atom(&mut self, text: &str) -> Result<(Atom, usize), ParseError> {
        let name = read_declared(text, |name| self.declares(name));
        if !self.variables().is_empty() {
            let is_label = name.as_ref().is_ok_and(|(name, _)| self.label(name).is_ok());
            let is_variable = name.as_ref().is_ok_and(|(name, _)| self.variables.declares(name));
            match self.variables.comparison(text) {
                Ok(lone) if is_label && name.as_ref().is_ok_and(|name| name.1 == lone.length) => {}
                Ok(comparison) => {
                    return Ok((Atom::Expression(comparison.spelling.into()), comparison.length));
                }
                Err(error) if is_variable && !is_label => return Err(error),
                Err(_) => {}
            }
        }
        let (name, length) = name?;
        self.label(&name).map_err(|message| ParseError::new(0, message))?;
        Ok((Atom::Name(name.into()), length))
    }
}

/// Reads a name in a formula. One with hyphens needs no quotes if the model declares it, and the
/// constants always do.
pub(crate) fn read_declared(
    text: &str,
    declares: impl Fn(&str) -> bool,
) -> Result<(String, usize), ParseError> {
    let (name, length) = read_name(text)?;
    let mut longest = (name, length);
    let mut end = length;
    while end < 1000
        && let Some(rest) = text[end..].strip_prefix('-')
        && let Ok((_, more)) = read_name(rest)
    {
        end += 1 + more;
        if declares(&text[..end]) {
            longest = (text[..end].to_owned(), end);
        }
    }
    match &text[..longest.1] {
        "TRUE" | "True" | "true" | "FALSE" | "False" | "false" => {
            Err(ParseError::new(0, "expected a name, found a constant"))
        }
        _ => Ok(longest),
    }
}

/// A structure with the atoms of a question. A state is its number.
struct Bound<'a> {
    kripke: &'a Kripke,
    labels: Vec<u32>,
}

impl Semantics for Bound<'_> {
    fn bounds(&self) -> Vec<u32> {
        vec![self.kripke.states().len() as u32 - 1]
    }

    fn initial(&self) -> Result<Vec<Vec<u32>>, Limit> {
        Ok(self.kripke.initial.iter().map(|state| vec![state.0]).collect())
    }

    fn steps(&self, state: &[u32], steps: &mut Steps) -> Result<(), Limit> {
        steps.clear();
        for successor in self.kripke.successors(StateId(state[0])) {
            steps.change(0, successor.0);
            steps.push(0, 0);
        }
        Ok(())
    }

    fn holds(&self, atom: AtomId, state: &[u32]) -> bool {
        self.kripke.labels(StateId(state[0])).binary_search(&self.labels[atom.index()]).is_ok()
    }

    fn state_name(&self, state: &[u32]) -> String {
        self.kripke.name(StateId(state[0])).into_owned()
    }
}
