//! Why a formula holds in a state: a tree that is nested as the formula is.

use std::collections::HashSet;

use certl_logic::{Nnf, NodeId, Normal};

use crate::evidence::{Evidence, Hop, State};
use crate::paths::{self, End, Path};
use crate::present::holds_given;
use crate::shortcut::{Course, shortened};
use crate::words::Words;

/// The most temporal subformulas that one explanation unfolds.
const MAX_UNFOLDED: usize = 60;

/// How many successors of a state, and how many states along a path, get reasons of their own.
const MAX_EXAMPLES: usize = 3;

/// How much is explained.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Detail {
    /// One path for each property that fails.
    Counterexamples,
    /// The whole tree for each property.
    Everything,
}

/// A formula that holds in some state, and why.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reason {
    /// The formula, in the question's normal form.
    pub formula: NodeId,
    /// Why it holds.
    pub why: Why,
}

/// The kinds of reason.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Why {
    /// It is a literal.
    Literal,
    /// It holds along this path, for these reasons at some of its positions.
    Path(Path, Vec<(usize, Vec<Reason>)>),
    /// It holds after each step.
    Branches {
        /// The first few steps, each with the reasons after it.
        examples: Vec<(Hop, Vec<Reason>)>,
        /// Whether there are other steps.
        has_more: bool,
        /// For `AU`, the goal is at most so many steps away.
        within: Option<u32>,
    },
    /// The state is in a set that no step leaves. These are the reasons in the state itself.
    Invariant(Vec<Reason>),
    /// A ranking shows that no fair path breaks it.
    EveryFairPath,
    /// It follows from the net's invariants, or from logic alone.
    Lemma,
    /// The explanation has grown too large, or only its one path is wanted.
    Omitted,
}

/// Draws reasons from a proof.
pub struct Reasoner<'a> {
    words: Words<'a>,
    normal: &'a Normal,
    evidence: &'a dyn Evidence,
    detail: Detail,
    unfolded: usize,
}

impl<'a> Reasoner<'a> {
    pub fn new(words: Words<'a>, evidence: &'a dyn Evidence, detail: Detail) -> Self {
        Reasoner { words, normal: words.question.normal(), evidence, detail, unfolded: 0 }
    }

    /// An initial state that is claimed for a formula, and the reasons there.
    pub fn begin(mut self, formula: NodeId) -> Option<(State, Vec<Reason>)> {
        let is_until = |id: &NodeId| matches!(self.normal.node(*id), Nnf::EU(..));
        let mut operands = std::iter::successors(Some(formula), |&id| match self.normal.node(id) {
            Nnf::And(a, _) | Nnf::Or(a, _) => Some(a),
            _ => None,
        });
        let start = self.evidence.start(formula, operands.find(is_until))?;
        let reasons = self.reasons(formula, &start);
        Some((start, reasons))
    }

    /// Why a formula holds in a state that is claimed for it.
    pub fn reasons(&mut self, formula: NodeId, state: &State) -> Vec<Reason> {
        self.parts(formula, state)
            .into_iter()
            .map(|formula| Reason { formula, why: self.why(formula, state) })
            .collect()
    }

    /// The literals and temporal formulas that together make a formula hold in a state.
    fn parts(&self, formula: NodeId, state: &State) -> Vec<NodeId> {
        // The proof's own reasons come first. A shortcut may lead to a state that it has none for.
        let is_claimed = self.evidence.claims(formula, state);
        let has = |part| {
            if is_claimed { self.evidence.claims(part, state) } else { self.is_known(part, state) }
        };
        let (mut parts, mut open, mut seen) = (Vec::new(), vec![formula], HashSet::new());
        while let Some(formula) = open.pop() {
            match self.normal.node(formula) {
                _ if !seen.insert(formula) => {}
                // That a fair path goes on from here is no part of what the user wrote.
                Nnf::True | Nnf::E(NodeId::TRUE) => {}
                Nnf::And(a, b) if has(a) && has(b) => open.extend([b, a]),
                Nnf::Or(a, b) if has(a) || has(b) => open.push(if has(a) { a } else { b }),
                Nnf::EU(_, b) | Nnf::AU(_, b) if has(b) && !self.parts_are_hidden(b) => {
                    open.push(b)
                }
                _ => parts.push(formula),
            }
        }
        parts
    }

    /// Whether a formula holds in a reachable state, by the proof and by the state's own atoms.
    fn is_known(&self, formula: NodeId, state: &State) -> bool {
        holds_given(self.normal, self.words.semantics, formula, state, |part| {
            self.evidence.claims(part, state)
        })
    }

    /// A path along which `hold` is true, up to `goal` or, for a release, for ever. A search that
    /// explores only what it needs may have gone a long way round.
    fn direct(&self, path: Path, hold: NodeId, goal: NodeId, is_release: bool) -> Path {
        if path.hops.len() < 2 || !self.evidence.may_detour() {
            return path;
        }
        let may_pass = &|state: &State| self.is_known(hold, state);
        let is_goal =
            &|state: &State| self.is_known(goal, state) && (!is_release || may_pass(state));
        shortened(self.words, path, &Course { may_pass, is_goal, may_stay: is_release })
    }

    fn parts_are_hidden(&self, formula: NodeId) -> bool {
        matches!(self.normal.node(formula), Nnf::True | Nnf::E(NodeId::TRUE))
    }

    fn why(&mut self, formula: NodeId, state: &State) -> Why {
        let node = self.normal.node(formula);
        if matches!(node, Nnf::Atom(_) | Nnf::NotAtom(_)) {
            return Why::Literal;
        }
        if self.evidence.is_lemma(formula, state) {
            return Why::Lemma;
        }
        self.unfolded += 1;
        match node {
            _ if self.unfolded > MAX_UNFOLDED => Why::Omitted,
            Nnf::EX(a) => match self.evidence.step_into(a, state, &[]) {
                Some(hop) => self.along(Path::new(state, [hop], End::Goal), NodeId::TRUE, a),
                None => Why::Omitted,
            },
            Nnf::EU(a, b) => {
                let path = paths::until(self.evidence, formula, b, state);
                self.along(self.direct(path, a, b, false), a, b)
            }
            Nnf::ER(a, b) => {
                let path = paths::release(self.evidence, formula, a, state);
                self.along(self.direct(path, b, a, true), b, a)
            }
            Nnf::E(_) => self.fair_path(formula, state),
            _ if self.detail == Detail::Counterexamples => Why::Omitted,
            Nnf::AX(a) => self.branches(a, state, None),
            Nnf::AU(..) => self.branches(formula, state, self.evidence.rank(formula, state)),
            Nnf::AR(_, b) => Why::Invariant(self.reasons(b, state)),
            Nnf::A(_) => Why::EveryFairPath,
            _ => Why::Lemma,
        }
    }

    /// The reasons for `goal` at the end of a path, and for `before` in its first few states.
    fn along(&mut self, path: Path, before: NodeId, goal: NodeId) -> Why {
        let last = path.hops.len();
        // The goal comes first, since it is what matters most if the explanation must be cut.
        let at_goal = (path.end == End::Goal).then(|| (last, self.reasons(goal, path.last())));
        let passed = (0..last + usize::from(path.end == End::Deadlock)).take(MAX_EXAMPLES);
        let mut reasons: Vec<_> = passed
            .map(|position| (position, self.temporal_reasons(before, path.state(position))))
            .collect();
        reasons.extend(at_goal);
        reasons.retain(|(_, reasons)| !reasons.is_empty());
        Why::Path(path, reasons)
    }

    fn fair_path(&mut self, formula: NodeId, state: &State) -> Why {
        let (path, guards) = paths::fair(self.evidence, formula, state);
        let (mut reasons, mut seen) = (Vec::new(), HashSet::new());
        for (state, guard) in guards.iter().filter(|guard| seen.insert(*guard)) {
            let found = if reasons.len() < MAX_EXAMPLES {
                self.temporal_reasons(*guard, state)
            } else {
                break;
            };
            if !found.is_empty() {
                reasons.extend(
                    (0..=path.hops.len())
                        .find(|&position| path.state(position) == state)
                        .map(|at| (at, found)),
                );
            }
        }
        Why::Path(path, reasons)
    }

    /// Literals along a path speak for themselves.
    fn temporal_reasons(&mut self, formula: NodeId, state: &State) -> Vec<Reason> {
        if self.detail == Detail::Counterexamples {
            return Vec::new();
        }
        let mut reasons = self.reasons(formula, state);
        reasons.retain(|reason| !matches!(reason.why, Why::Literal));
        reasons
    }

    fn branches(&mut self, next: NodeId, state: &State, within: Option<u32>) -> Why {
        let Some(mut hops) = self.evidence.hops(state, MAX_EXAMPLES + 1) else {
            return Why::Omitted;
        };
        let has_more = hops.len() > MAX_EXAMPLES;
        hops.truncate(MAX_EXAMPLES);
        let example = |hop: Hop| {
            let reasons = self.reasons(next, &hop.state);
            (hop, reasons)
        };
        Why::Branches { examples: hops.into_iter().map(example).collect(), has_more, within }
    }
}

/// The one path that runs through some reasons: each path, continued by one from its goal. It comes
/// with the formulas that hold at some of its positions.
pub fn spine(start: &State, mut reasons: &[Reason]) -> (Path, Vec<(usize, NodeId)>) {
    let (mut whole, mut facts) = (Path::new(start, [], End::Goal), Vec::new());
    loop {
        let offset = whole.hops.len();
        facts.extend(reasons.iter().map(|reason| (offset, reason.formula)));
        let mut paths = reasons.iter().filter_map(|reason| match &reason.why {
            Why::Path(path, inner) => Some((path, inner)),
            _ => None,
        });
        let Some((path, inner)) = paths.next() else { return (whole, facts) };
        whole.hops.extend_from_slice(&path.hops);
        whole.end =
            if let End::Loop(entry) = path.end { End::Loop(offset + entry) } else { path.end };
        match inner.last() {
            Some((position, at_goal)) if path.end == End::Goal && *position == path.hops.len() => {
                reasons = at_goal
            }
            _ => return (whole, facts),
        }
    }
}
