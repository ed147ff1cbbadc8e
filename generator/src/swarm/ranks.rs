//! Labels states with CTL's operators, and with the least ranks that a certificate could give them.
//!
//! A rank says how far away the state is that a value depends on. An engine's own ranks would do,
//! but they may change between releases, and a seed's cases must not. This only steers: it ignores
//! fairness, gives a deadlock a self-loop, and no expected answer comes from it.

use std::collections::VecDeque;

use certl_logic::{Binary, FormulaId, Node, Unary};

use crate::Structure;

/// Where a formula holds, and the rank of its outermost fixpoint, or else 0, in each state.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ranked {
    pub set: Vec<bool>,
    pub ranks: Vec<usize>,
}

impl Ranked {
    fn of(set: impl Iterator<Item = bool>) -> Ranked {
        let set: Vec<bool> = set.collect();
        Ranked { ranks: vec![0; set.len()], set }
    }

    fn negated(self) -> Ranked {
        Ranked { set: not(&self.set), ranks: self.ranks }
    }
}

fn not(set: &[bool]) -> Vec<bool> {
    set.iter().map(|member| !member).collect()
}

/// A structure, ready to be labelled.
pub(crate) struct Ranker<'a> {
    structure: &'a Structure,
    successors: Vec<Vec<usize>>,
    predecessors: Vec<Vec<usize>>,
}

impl<'a> Ranker<'a> {
    pub fn new(structure: &'a Structure) -> Ranker<'a> {
        let mut successors: Vec<_> =
            structure.states.iter().map(|s| s.successors.clone()).collect();
        let mut predecessors = vec![Vec::new(); successors.len()];
        for (state, row) in successors.iter_mut().enumerate() {
            if row.is_empty() {
                row.push(state);
            }
            row.iter().for_each(|&next| predecessors[next].push(state));
        }
        Ranker { structure, successors, predecessors }
    }

    /// The value of a node, given the sets of its operands.
    pub fn node<'s>(&self, node: &Node, set: impl Fn(FormulaId) -> &'s [bool]) -> Ranked {
        match *node {
            Node::Constant(value) => Ranked::of(self.successors.iter().map(|_| value)),
            Node::Atom(ref atom) => self.atom(atom.text()),
            Node::Unary(op, a) => self.unary(op, set(a)),
            Node::Binary(op, a, b) => self.binary(op, set(a), set(b)),
        }
    }

    fn atom(&self, name: &str) -> Ranked {
        let atom = self.structure.atoms.iter().position(|atom| atom == name);
        let states = self.structure.states.iter();
        Ranked::of(states.map(|state| atom.is_some_and(|atom| state.labels.contains(&atom))))
    }

    pub fn unary(&self, op: Unary, a: &[bool]) -> Ranked {
        let rows = self.successors.iter();
        match op {
            Unary::Not => Ranked::of(a.iter().map(|member| !member)),
            Unary::EX => Ranked::of(rows.map(|row| row.iter().any(|&next| a[next]))),
            Unary::AX => Ranked::of(rows.map(|row| row.iter().all(|&next| a[next]))),
            Unary::EF => self.binary(Binary::EU, &vec![true; a.len()], a),
            Unary::AF => self.binary(Binary::AU, &vec![true; a.len()], a),
            Unary::EG => self.binary(Binary::ER, &vec![false; a.len()], a),
            Unary::AG => self.binary(Binary::AR, &vec![false; a.len()], a),
            _ => unreachable!("only CTL is ranked"),
        }
    }

    fn binary(&self, op: Binary, a: &[bool], b: &[bool]) -> Ranked {
        let each =
            |join: fn(bool, bool) -> bool| Ranked::of(a.iter().zip(b).map(|(&a, &b)| join(a, b)));
        match op {
            Binary::And => each(|a, b| a && b),
            Binary::Or => each(|a, b| a || b),
            Binary::Implies => each(|a, b| !a || b),
            Binary::Iff => each(|a, b| a == b),
            Binary::Xor => each(|a, b| a != b),
            Binary::EU => self.until(a, b, |_| 1),
            Binary::AU => self.until(a, b, Vec::len),
            Binary::ER => self.binary(Binary::AU, &not(a), &not(b)).negated(),
            Binary::AR => self.binary(Binary::EU, &not(a), &not(b)).negated(),
            Binary::EW => self.binary(Binary::ER, b, &each(|a, b| a || b).set),
            Binary::AW => self.binary(Binary::AR, b, &each(|a, b| a || b).set),
            _ => unreachable!("only CTL is ranked"),
        }
    }

    /// `needed` says how many of a state's successors must be in before it is.
    fn until(&self, hold: &[bool], goal: &[bool], needed: fn(&Vec<usize>) -> usize) -> Ranked {
        let mut missing: Vec<usize> = self.successors.iter().map(needed).collect();
        let mut until = Ranked::of(goal.iter().copied());
        let mut queue: VecDeque<usize> = (0..goal.len()).filter(|&state| goal[state]).collect();
        while let Some(state) = queue.pop_front() {
            for &earlier in &self.predecessors[state] {
                if hold[earlier] && !until.set[earlier] {
                    missing[earlier] -= 1;
                    if missing[earlier] == 0 {
                        until.set[earlier] = true;
                        until.ranks[earlier] = until.ranks[state] + 1;
                        queue.push_back(earlier);
                    }
                }
            }
        }
        until
    }
}
