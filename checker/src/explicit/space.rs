//! A whole state space. States are numbered in ascending order of their packed form, which is the
//! order of a certificate, and does not depend on how threads found them.

use std::sync::OnceLock;

use certl_certificate::explicit::{Layout, Numbers};
use certl_logic::AtomId;
use certl_model::{Deadlocks, Kripke, Net, Question, Semantics};

use super::sliced;
use crate::adjacency::Adjacency;
use crate::bits::Bits;
use crate::options::Stop;

/// Where the atoms' values come from.
pub(super) enum Atoms<'a> {
    Graph(&'a Kripke),
    /// With the markings transposed, 64 at a time.
    Net(&'a Net, Vec<u64>),
    Program(Box<dyn Semantics + 'a>),
}

pub(crate) struct Space<'a> {
    pub(super) layout: Layout,
    pub(super) words: Vec<u64>,
    pub(super) initial: Vec<u32>,
    pub(super) forward: Adjacency,
    pub(super) backward: OnceLock<Adjacency>,
    /// For each edge, the model's own constraints that it meets; empty if there are none.
    pub(super) fair: Vec<u64>,
    pub(super) atoms: Atoms<'a>,
}

impl<'a> Space<'a> {
    pub(super) fn of_graph(kripke: &'a Kripke, question: &Question) -> Space<'a> {
        let count = kripke.states().len();
        let edges: usize = kripke.states().map(|state| kripke.successors(state).len()).sum();
        let mut forward =
            Adjacency { starts: Vec::with_capacity(count + 1), targets: Vec::with_capacity(edges) };
        forward.starts.push(0);
        for state in kripke.states() {
            let successors = kripke.successors(state);
            forward.targets.extend(successors.iter().map(|next| next.0));
            if successors.is_empty() && question.deadlocks() == Deadlocks::Loop {
                forward.targets.push(state.0);
            }
            forward.starts.push(forward.targets.len() as u32);
        }
        Space {
            layout: Layout::fitting(&[count as u32 - 1]),
            words: (0..count as u64).collect(),
            initial: kripke.initial().iter().map(|state| state.0).collect(),
            forward,
            backward: OnceLock::new(),
            fair: Vec::new(),
            atoms: Atoms::Graph(kripke),
        }
    }

    pub fn len(&self) -> usize {
        self.forward.states()
    }

    pub fn edges(&self) -> usize {
        self.forward.targets.len()
    }

    /// The cost of one pass over the space.
    pub(super) fn work(&self) -> usize {
        self.len() + self.edges()
    }

    pub(super) fn bytes(&self) -> usize {
        Space::estimate(self.len(), self.edges(), self.layout.words())
    }

    /// The bytes that checking a space takes: states twice, edges both ways, and ranks.
    pub(super) fn estimate(states: usize, edges: usize, words: usize) -> usize {
        states * (16 * words + 32) + edges * 8
    }

    pub(super) fn set(&self, members: impl IntoIterator<Item = u32>) -> Bits {
        Bits::of(self.len(), members)
    }

    /// Replaces a search's frontier by its fresh states. Many are put in order, which is kinder to
    /// the cache than a queue.
    pub(super) fn line_up(&self, fresh: &mut Vec<u32>, frontier: &mut Vec<u32>) {
        frontier.clear();
        if fresh.len() > self.len() / 1024 {
            frontier.extend(self.set(fresh.drain(..)).iter());
        } else {
            std::mem::swap(frontier, fresh);
        }
    }

    pub(super) fn packed(&self, state: u32) -> &[u64] {
        &self.words[state as usize * self.layout.words()..][..self.layout.words()]
    }

    pub(super) fn backward(&self) -> &Adjacency {
        self.backward.get_or_init(|| self.forward.reversed())
    }

    /// The number of the model's own fairness constraints.
    pub(super) fn constraints(&self) -> usize {
        if let Atoms::Program(semantics) = &self.atoms { semantics.constraints() } else { 0 }
    }

    /// The states in which an atom holds.
    pub(super) fn atom(&self, atom: AtomId, question: &Question) -> Result<Bits, Stop> {
        let text = &question.normal().atoms()[atom.index()];
        Ok(match &self.atoms {
            Atoms::Graph(kripke) => {
                let label = kripke.label(text.text()).map_err(Stop::Limit)?;
                let has = |state: &_| kripke.labels(*state).binary_search(&label).is_ok();
                self.set(kripke.states().filter(has).map(|state| state.0))
            }
            Atoms::Net(net, columns) => {
                let proposition = net.proposition(text)?;
                let blocks = columns.chunks(64 * self.layout.words());
                let test = |columns| {
                    sliced::Block { layout: &self.layout, columns }.satisfies(net, &proposition)
                };
                Bits::from_words(blocks.map(test).collect(), self.len())
            }
            Atoms::Program(semantics) => {
                let mut values = Vec::new();
                self.set((0..self.len() as u32).filter(|&state| {
                    self.layout.unpack(self.packed(state), &mut values);
                    semantics.holds(atom, &values)
                }))
            }
        })
    }

    pub(super) fn names(&self, states: &Bits, question: &Question) -> Result<Vec<String>, Stop> {
        let (semantics, mut values) = (question.semantics()?, Vec::new());
        let name = |state| {
            self.layout.unpack(self.packed(state), &mut values);
            semantics.state_name(&values)
        };
        Ok(states.iter().map(name).collect())
    }

    /// Each state's distance from the initial ones, or `u32::MAX` if it is unreachable.
    pub fn distances(&self) -> Vec<u32> {
        let mut distances = vec![u32::MAX; self.len()];
        self.initial.iter().for_each(|&state| distances[state as usize] = 0);
        let mut queue: std::collections::VecDeque<u32> = self.initial.iter().copied().collect();
        while let Some(state) = queue.pop_front() {
            for &next in self.forward.row(state) {
                if distances[next as usize] == u32::MAX {
                    distances[next as usize] = distances[state as usize] + 1;
                    queue.push_back(next);
                }
            }
        }
        distances
    }

    pub fn successors(&self, state: u32) -> &[u32] {
        self.forward.row(state)
    }

    /// The evidence that every listed state is reachable, which a graph does not need.
    pub(super) fn depths(&self) -> Numbers {
        match self.atoms {
            Atoms::Graph(_) => Numbers::default(),
            _ => self.distances().into_iter().map(u64::from).collect(),
        }
    }
}
