//! The automaton of a path formula, built one state at a time.
//!
//! A run starts with [`Tableau::start`] and takes one [`Move`] for each state of a path. It is
//! accepting if it meets each eventuality infinitely often. A path satisfies the formula exactly
//! when it has an accepting run whose guards all hold.

use std::collections::BTreeSet;

use crate::{Nnf, NodeId, Normal};

/// The most formulas that the moves of one tableau state may mention, all taken together.
const MAX_WORK: usize = 20_000_000;

/// The most untils in one path formula.
const MAX_EVENTUALITIES: usize = 64;

/// A state of a tableau.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Obligations {
    /// What the rest of the path must satisfy.
    pub future: BTreeSet<NodeId>,
    /// The past formulas `Y` and `Z` that are known to hold here, by their operands; for `S` and
    /// `T`, the formula itself if it held at the previous position. `None` at the first position.
    pub past: Option<BTreeSet<NodeId>>,
}

/// One way to meet a state's obligations at the current position.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Move {
    /// State formulas that must hold now.
    pub guard: BTreeSet<NodeId>,
    /// The tableau state for the next position.
    pub next: Obligations,
    /// A bit for each eventuality that this move puts off. It meets the others.
    pub postponed: u64,
}

/// A path formula is beyond the limits of the explicit tableau.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the tableau of a path formula is too large")]
pub struct TableauTooLarge;

/// The automaton of one path formula.
#[derive(Clone, Debug)]
pub struct Tableau<'a> {
    normal: &'a Normal,
    formula: NodeId,
    eventualities: Vec<NodeId>,
    /// What a later position may ask about this one.
    remembered: BTreeSet<NodeId>,
}

/// A move under construction.
#[derive(Clone)]
struct Branch {
    /// What must hold now and is still to be taken apart.
    open: Vec<NodeId>,
    /// What must hold now and has been taken apart.
    done: BTreeSet<NodeId>,
    /// The remembered formulas of which it is not settled yet whether this move claims them.
    undecided: Vec<NodeId>,
    /// What must hold at the next position.
    future: BTreeSet<NodeId>,
    postponed: u64,
}

impl<'a> Tableau<'a> {
    /// The tableau of a path formula.
    pub fn new(normal: &'a Normal, formula: NodeId) -> Result<Self, TableauTooLarge> {
        let mut eventualities = Vec::new();
        let mut remembered = BTreeSet::new();
        let mut seen = BTreeSet::new();
        let mut stack = vec![formula];
        // Left-to-right pre-order, so that the numbering depends on the formula alone.
        while let Some(id) = stack.pop() {
            if normal.is_path(id) && seen.insert(id) {
                match normal.node(id) {
                    Nnf::U(..) => eventualities.push(id),
                    Nnf::Y(a) | Nnf::Z(a) => _ = remembered.insert(a),
                    Nnf::S(..) | Nnf::T(..) => _ = remembered.insert(id),
                    _ => {}
                }
                stack.extend(normal.node(id).operands().rev());
            }
        }
        if eventualities.len() > MAX_EVENTUALITIES {
            return Err(TableauTooLarge);
        }
        Ok(Tableau { normal, formula, eventualities, remembered })
    }

    /// The untils of the formula, in the order of the bits of [`Move::postponed`].
    pub fn eventualities(&self) -> &[NodeId] {
        &self.eventualities
    }

    /// The state at the first position.
    pub fn start(&self) -> Obligations {
        let future = [self.formula].into_iter().filter(|&f| f != NodeId::TRUE).collect();
        Obligations { future, past: None }
    }

    /// All moves from a state. The state must be one that moves from the start have led to.
    pub fn moves(&self, state: &Obligations) -> Result<Vec<Move>, TableauTooLarge> {
        let mut branches = vec![Branch {
            open: state.future.iter().copied().collect(),
            done: BTreeSet::new(),
            undecided: self.remembered.iter().copied().collect(),
            future: BTreeSet::new(),
            postponed: 0,
        }];
        let mut moves = BTreeSet::new();
        let mut work = 0;
        while let Some(mut branch) = branches.pop() {
            work += 1 + branch.open.len() + branch.done.len() + branch.undecided.len();
            if work > MAX_WORK {
                return Err(TableauTooLarge);
            }
            if let Some(formula) = branch.open.pop() {
                self.expand(formula, branch, state, &mut branches);
            } else if let Some(formula) = branch.undecided.pop() {
                // A later position may need this formula to hold now, or may not.
                branches.push(branch.clone());
                branch.open.push(formula);
                branches.push(branch);
            } else {
                moves.insert(self.finish(branch));
            }
        }
        Ok(moves.into_iter().collect())
    }

    /// Adds a branch for each way to satisfy `formula` now.
    fn expand(&self, formula: NodeId, mut branch: Branch, at: &Obligations, out: &mut Vec<Branch>) {
        if !branch.done.insert(formula) {
            return out.push(branch);
        }
        if formula == NodeId::FALSE || branch.done.contains(&!formula) {
            return;
        }
        let mut way = |now: &[NodeId], next: Option<NodeId>, postponed: u64| {
            let mut branch = branch.clone();
            branch.open.extend(now);
            branch.future.extend(next);
            branch.postponed |= postponed;
            out.push(branch);
        };
        let held = |a, at_first| at.past.as_ref().map_or(at_first, |past| past.contains(&a));
        match self.normal.node(formula) {
            _ if !self.normal.is_path(formula) => way(&[], None, 0),
            Nnf::And(a, b) => way(&[a, b], None, 0),
            Nnf::Or(a, b) => {
                way(&[a], None, 0);
                way(&[b], None, 0);
            }
            Nnf::X(a) => way(&[], Some(a), 0),
            Nnf::U(a, b) => {
                let bit = self.eventualities.iter().position(|&until| until == formula);
                way(&[b], None, 0);
                way(&[a], Some(formula), bit.map_or(u64::MAX, |bit| 1 << bit));
            }
            Nnf::R(a, b) => {
                way(&[a, b], None, 0);
                way(&[b], Some(formula), 0);
            }
            Nnf::Y(a) if held(a, false) => way(&[], None, 0),
            Nnf::Z(a) if held(a, true) => way(&[], None, 0),
            Nnf::S(a, b) => {
                way(&[b], None, 0);
                if held(formula, false) {
                    way(&[a], None, 0);
                }
            }
            Nnf::T(_, b) if held(formula, true) => way(&[b], None, 0),
            Nnf::T(a, b) => way(&[a, b], None, 0),
            _ => {}
        }
    }

    fn finish(&self, branch: Branch) -> Move {
        let is_guard = |f: &NodeId| !self.normal.is_path(*f) && *f != NodeId::TRUE;
        // With no past operator the first position is like any other.
        let past = (!self.remembered.is_empty()).then(|| &branch.done & &self.remembered);
        Move {
            guard: branch.done.into_iter().filter(is_guard).collect(),
            next: Obligations { future: branch.future, past },
            postponed: branch.postponed,
        }
    }
}
