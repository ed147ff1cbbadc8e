//! The automaton of a path formula as gates, to run beside a circuit.
//!
//! Each of its bits is a promise about the next position or a memory of the last. A bit may be false
//! for no reason, but never true without one. So a path satisfies the formula exactly if the bits
//! can be given values along it that meet [`start`](PathAutomaton::start) at first,
//! [`links`](PathAutomaton::links) at each step and each of [`fairness`](PathAutomaton::fairness)
//! infinitely often. A leaf that holds in more states can only allow more such runs.

use certl_logic::{Nnf, NodeId, Normal};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Gates, Literal};

/// What the gates of a [`PathAutomaton`] read, at one position of a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Signal {
    /// A state formula holds.
    Leaf(NodeId),
    /// One of the automaton's bits, counted from 0.
    Bit(u32),
}

/// The tableau of a path formula.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PathAutomaton {
    /// The gates of all the literals below.
    pub gates: Gates<Signal>,
    /// How many bits it has.
    pub bits: u32,
    /// Holds at the first position.
    pub start: Literal,
    /// If the first of a pair holds at a position, the second holds at the next.
    pub links: Vec<(Literal, Literal)>,
    /// Each holds at infinitely many positions.
    pub fairness: Vec<Literal>,
}

impl PathAutomaton {
    /// The automaton of a path formula. Bits and constraints are numbered in left-to-right
    /// post-order, so they depend on the formula alone.
    pub fn new(normal: &Normal, formula: NodeId) -> PathAutomaton {
        let mut automaton = PathAutomaton {
            gates: Gates::default(),
            bits: 0,
            start: Literal::TRUE,
            links: Vec::new(),
            fairness: Vec::new(),
        };
        let mut known = FxHashMap::default();
        let mut seen = FxHashSet::default();
        let mut conjuncts = vec![formula];
        // What is demanded of the whole path needs no bit.
        while let Some(conjunct) = conjuncts.pop() {
            match normal.node(conjunct) {
                _ if !seen.insert(conjunct) => {}
                Nnf::And(a, b) if normal.is_path(conjunct) => conjuncts.extend([b, a]),
                Nnf::R(NodeId::FALSE, always) => match normal.node(always) {
                    Nnf::U(NodeId::TRUE, often) => {
                        let often = automaton.holds(normal, often, &mut known);
                        automaton.fairness.push(often);
                    }
                    _ => {
                        let always = automaton.holds(normal, always, &mut known);
                        // A position at which it is false can have no next one.
                        automaton.links.push((!always, Literal::FALSE));
                    }
                },
                _ => {
                    let now = automaton.holds(normal, conjunct, &mut known);
                    automaton.start = automaton.gates.and(automaton.start, now);
                }
            }
        }
        automaton
    }

    /// A literal that implies the formula at the current position.
    fn holds(
        &mut self,
        normal: &Normal,
        formula: NodeId,
        known: &mut FxHashMap<NodeId, Literal>,
    ) -> Literal {
        let mut stack = vec![formula];
        while let Some(&id) = stack.last() {
            let missing = normal.node(id).operands().find(|operand| !known.contains_key(operand));
            if let Some(operand) = missing.filter(|_| normal.is_path(id)) {
                stack.push(operand);
                continue;
            }
            if !known.contains_key(&id) {
                let literal = self.operator(normal, id, known);
                known.insert(id, literal);
            }
            stack.pop();
        }
        known[&formula]
    }

    /// The same for one operator, given the literal `of` each operand. A temporal one gets a bit.
    fn operator(
        &mut self,
        normal: &Normal,
        id: NodeId,
        of: &FxHashMap<NodeId, Literal>,
    ) -> Literal {
        let node = normal.node(id);
        match node {
            Nnf::True | Nnf::False => return Literal::from(id == NodeId::TRUE),
            _ if !normal.is_path(id) => return self.gates.source(Signal::Leaf(id)),
            Nnf::And(a, b) => return self.gates.and(of[&a], of[&b]),
            Nnf::Or(a, b) => return self.gates.or(of[&a], of[&b]),
            _ => {}
        }
        let bit = self.gates.source(Signal::Bit(self.bits));
        self.bits += 1;
        // The formula's value now, and what its bit says of the neighbouring position.
        let (value, neighbour) = match node {
            Nnf::U(a, b) | Nnf::S(a, b) => {
                let later = self.gates.and(of[&a], bit);
                let value = self.gates.or(of[&b], later);
                (value, value)
            }
            Nnf::R(a, b) | Nnf::T(a, b) => {
                let later = self.gates.or(of[&a], bit);
                let value = self.gates.and(of[&b], later);
                (value, value)
            }
            _ => (bit, node.operands().next().map_or(Literal::FALSE, |a| of[&a])),
        };
        // A promise must be kept at the next position. A memory must have been true at the last.
        match node {
            Nnf::X(_) | Nnf::U(..) | Nnf::R(..) => self.links.push((bit, neighbour)),
            _ => self.links.push((!neighbour, !bit)),
        }
        // An until is not put off forever, and at first `Y` and `S` have nothing to remember.
        match node {
            Nnf::U(_, b) => self.fairness.push(self.gates.or(!bit, of[&b])),
            Nnf::Y(_) | Nnf::S(..) => self.start = self.gates.and(self.start, !bit),
            _ => {}
        }
        value
    }
}
