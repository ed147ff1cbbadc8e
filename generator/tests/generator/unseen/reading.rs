//! The graph that a flawed checker builds, and reduces.

use std::collections::HashMap;
use std::hash::Hash;

use certl_generator::Query;
use certl_logic::{Node, Unary};

use super::Flaw::{self, *};

pub struct Graph {
    pub atoms: Vec<String>,
    pub labels: Vec<Vec<usize>>,
    pub successors: Vec<Vec<usize>>,
    pub predecessors: Vec<Vec<usize>>,
    pub initial: Vec<usize>,
    /// For each state of the query, the state that answers for it.
    pub stands_for: Vec<usize>,
}

impl Graph {
    pub fn read(query: &Query, flaw: Option<Flaw>) -> Graph {
        let states = &query.structure.states;
        let mut graph = Graph {
            atoms: query.structure.atoms.clone(),
            labels: states.iter().map(|state| state.labels.clone()).collect(),
            successors: states.iter().map(|state| state.successors.clone()).collect(),
            predecessors: Vec::new(),
            initial: (0..states.len()).filter(|&state| states[state].initial).collect(),
            stands_for: (0..states.len()).collect(),
        };
        let is_next = |node: &Node| matches!(node, Node::Unary(Unary::EX | Unary::AX, _));
        if let Some(flaw) = flaw {
            graph.spoil(flaw, query.formula.nodes().iter().any(is_next));
        }
        graph.predecessors = vec![Vec::new(); graph.size()];
        for (state, successors) in graph.successors.iter().enumerate() {
            successors.iter().for_each(|&next| graph.predecessors[next].push(state));
        }
        if flaw == Some(ThirtyTwoPredecessors) {
            graph.predecessors.iter_mut().for_each(|row| row.truncate(32));
        }
        graph
    }

    pub fn size(&self) -> usize {
        self.successors.len()
    }

    fn spoil(&mut self, flaw: Flaw, has_next: bool) {
        let size = self.size();
        match flaw {
            NarrowShift => {
                for state in (0..size).filter(|state| state % 64 >= 32) {
                    let labels = std::mem::take(&mut self.labels[state]);
                    self.labels[state - 32].extend(labels);
                }
            }
            TargetIsByte => self.redirect(|state| state % 256),
            SixteenSuccessors => self.successors.iter_mut().for_each(|row| row.truncate(16)),
            EightInitialStates => self.initial.truncate(8),
            SortsNamesAsText => {
                let mut order: Vec<usize> = (0..size).collect();
                order.sort_by_key(usize::to_string);
                self.labels = order.iter().map(|&state| self.labels[state].clone()).collect();
            }
            UnusedCodes if !size.is_power_of_two() => {
                self.successors[size - 1].push(size);
                self.successors.push(vec![size]);
                self.labels.push(Vec::new());
            }
            ExploresFromFirst => {
                let (mut is_seen, mut stack) = (vec![false; size], vec![self.initial[0]]);
                while let Some(state) = stack.pop() {
                    if !std::mem::replace(&mut is_seen[state], true) {
                        stack.extend(&self.successors[state]);
                    }
                }
                for state in (0..size).filter(|&state| !is_seen[state]) {
                    self.successors[state] = vec![state];
                }
            }
            RefinesTwice => self.merge(self.refined(2)),
            RefinesTenTimes => self.merge(self.refined(10)),
            MergesOnTwoAtoms => self.merge(first_alike(size, |state| {
                let has = |atom| self.labels[state].contains(&atom);
                (has(0), has(1), &self.successors[state])
            })),
            SkipsStuttering => {
                let skip = |state: usize| match self.successors[state][..] {
                    [next] if self.labels[next] == self.labels[state] => next,
                    _ => state,
                };
                let targets: Vec<usize> = (0..size).map(skip).collect();
                self.redirect(|state| targets[state]);
            }
            DropsShortcuts if !has_next => {
                for state in 0..size {
                    for far in self.successors[state].clone() {
                        let leads_on = |&via: &usize| {
                            via != far && via != state && self.successors[via].contains(&far)
                        };
                        if far != state && self.successors[state].iter().any(leads_on) {
                            self.successors[state].retain(|&next| next != far);
                        }
                    }
                }
            }
            SamplesDeterminism if self.successors.iter().take(8).all(|row| row.len() == 1) => {
                self.successors.iter_mut().for_each(|row| row.truncate(1));
            }
            _ => {}
        }
    }

    /// For each state, the first that so many rounds of refinement do not tell from it.
    fn refined(&self, rounds: usize) -> Vec<usize> {
        let mut blocks = first_alike(self.size(), |state| &self.labels[state]);
        for _ in 0..rounds {
            blocks = first_alike(self.size(), |state| {
                let next = self.successors[state].iter().map(|&next| blocks[next]);
                (blocks[state], distinct(next.collect()))
            });
        }
        blocks
    }

    fn merge(&mut self, stands_for: Vec<usize>) {
        self.redirect(|state| stands_for[state]);
        self.stands_for = stands_for;
    }

    fn redirect(&mut self, target: impl Fn(usize) -> usize) {
        for row in &mut self.successors {
            *row = distinct(row.iter().map(|&next| target(next)).collect());
        }
    }
}

fn distinct(mut states: Vec<usize>) -> Vec<usize> {
    states.sort_unstable();
    states.dedup();
    states
}

fn first_alike<Key: Hash + Eq>(size: usize, key: impl Fn(usize) -> Key) -> Vec<usize> {
    let mut first = HashMap::new();
    (0..size).map(|state| *first.entry(key(state)).or_insert(state)).collect()
}
