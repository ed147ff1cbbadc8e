//! Kripke structures as plain data.

use std::borrow::Cow;
use std::collections::VecDeque;

use certl_logic::Formula;

/// One state. Atoms and states are given by their positions in the structure.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct State {
    /// Whether paths may start here.
    pub initial: bool,
    /// The atoms that hold here, in ascending order.
    pub labels: Vec<usize>,
    /// The successors, in ascending order.
    pub successors: Vec<usize>,
}

/// A Kripke structure that gives one state at a time, so that a writer need not hold all of it.
pub trait Graph {
    /// The names of the atoms.
    fn atoms(&self) -> &[String];

    /// The number of states.
    fn size(&self) -> usize;

    /// The state at a position below [`Graph::size`].
    fn state(&self, index: usize) -> Cow<'_, State>;

    /// The name of a state.
    fn name(&self, index: usize) -> Cow<'_, str> {
        format!("s{index}").into()
    }

    /// The fairness constraints.
    fn fairness(&self) -> &[Formula];
}

/// A Kripke structure in memory, with the states `s0`, `s1` and so on.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Structure {
    /// The names of the atoms.
    pub atoms: Vec<String>,
    /// The states. At least one is initial.
    pub states: Vec<State>,
    /// Only the paths that meet each of these infinitely often count.
    pub fairness: Vec<Formula>,
}

impl Structure {
    /// A copy of a graph, without its names for the states.
    pub fn of(graph: &dyn Graph) -> Structure {
        Structure {
            atoms: graph.atoms().to_vec(),
            states: (0..graph.size()).map(|index| graph.state(index).into_owned()).collect(),
            fairness: graph.fairness().to_vec(),
        }
    }

    /// Whether some state has no successor.
    pub fn has_deadlock(&self) -> bool {
        self.states.iter().any(|state| state.successors.is_empty())
    }

    /// For each state, the fewest steps to it from an initial state, if there is a way.
    pub(crate) fn distances(&self) -> Vec<Option<usize>> {
        let mut distances: Vec<_> = self.states.iter().map(|s| s.initial.then_some(0)).collect();
        let mut queue: VecDeque<usize> =
            (0..distances.len()).filter(|&state| self.states[state].initial).collect();
        while let Some(state) = queue.pop_front() {
            for &next in &self.states[state].successors {
                if distances[next].is_none() {
                    distances[next] = distances[state].map(|distance| distance + 1);
                    queue.push_back(next);
                }
            }
        }
        distances
    }

    /// Makes just the states that `is_initial` accepts initial.
    pub(crate) fn start_in(&mut self, is_initial: impl Fn(usize) -> bool) {
        self.states.iter_mut().enumerate().for_each(|(at, state)| state.initial = is_initial(at));
    }

    /// Adds an atom under a new name, and gives that as a formula.
    pub(crate) fn add_atom(&mut self, set: &[bool]) -> Formula {
        let mut names = atom_names(self.atoms.len() + 1);
        names.retain(|name| !self.atoms.contains(name));
        for (state, _) in self.states.iter_mut().zip(set).filter(|(_, holds)| **holds) {
            state.labels.push(self.atoms.len());
        }
        self.atoms.push(names[0].clone());
        Formula::atom(&names[0])
    }

    /// The structure that has state `order[i]` at position `i`. An edge to a state that is not in
    /// `order` is dropped.
    pub(crate) fn select(&self, order: &[usize]) -> Structure {
        let mut position = vec![None; self.states.len()];
        order.iter().enumerate().for_each(|(new, &old)| position[old] = Some(new));
        let states = order.iter().map(|&old| {
            let mut state = self.states[old].clone();
            state.successors = state.successors.iter().filter_map(|&next| position[next]).collect();
            state.successors.sort_unstable();
            state
        });
        Structure {
            atoms: self.atoms.clone(),
            states: states.collect(),
            fairness: self.fairness.clone(),
        }
    }
}

impl Graph for Structure {
    fn atoms(&self) -> &[String] {
        &self.atoms
    }

    fn size(&self) -> usize {
        self.states.len()
    }

    fn state(&self, index: usize) -> Cow<'_, State> {
        Cow::Borrowed(&self.states[index])
    }

    fn fairness(&self) -> &[Formula] {
        &self.fairness
    }
}

/// The names that generated structures and formulas give their atoms: `p`, `q`, `r`, `p3`, `p4`...
pub fn atom_names(count: usize) -> Vec<String> {
    let name = |index: usize| {
        ["p", "q", "r"].get(index).map_or_else(|| format!("p{index}"), |&p| p.into())
    };
    (0..count).map(name).collect()
}
