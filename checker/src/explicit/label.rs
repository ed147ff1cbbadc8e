//! The set of states of each formula. Threads share the sets, and so do properties.

use std::borrow::Cow;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use certl_logic::{Nnf, NodeId};
use certl_model::Question;

use super::Space;
use super::fixpoint::{exists_next, until};
use crate::bits::Bits;
use crate::cost::Costs;
use crate::options::Stop;
use crate::product::{Ground, Product};
use crate::schedule::Budget;

/// Up to so many edges, a product is searched in full, which gives short lassos.
const THOROUGH: usize = 20_000;

struct Label<'a> {
    /// The states of the pair's primary formula.
    states: Bits,
    product: Option<Product<'a>>,
}

pub(super) struct Labels<'a> {
    pub question: &'a Question,
    pub space: &'a Space<'a>,
    pub costs: Costs,
    /// For each pair of formulas: whether it matters beyond the initial states. If not, its set
    /// may be wrong elsewhere.
    is_global: Vec<bool>,
    labels: Vec<OnceLock<Label<'a>>>,
    bytes: AtomicUsize,
}

impl<'a> Labels<'a> {
    pub fn new(question: &'a Question, space: &'a Space<'a>) -> Self {
        let nodes = question.normal().nodes();
        let mut is_global = vec![question.all_states(); nodes.len() / 2];
        question.fairness().iter().for_each(|formula| is_global[formula.index() / 2] = true);
        for (pair, node) in nodes.iter().step_by(2).enumerate().rev() {
            if is_global[pair] || !matches!(node, Nnf::And(..) | Nnf::Or(..)) {
                node.operands().for_each(|operand| is_global[operand.index() / 2] = true);
            }
        }
        let labels = is_global.iter().map(|_| OnceLock::new()).collect();
        let (costs, bytes) = (Costs::new(question.normal()), AtomicUsize::new(space.bytes()));
        Labels { question, space, costs, is_global, labels, bytes }
    }

    /// Of a formula and its negation, the one whose set is computed.
    #[inline]
    fn primary(&self, formula: NodeId) -> NodeId {
        use Nnf::*;
        let node = self.question.normal().node(formula);
        let is_primary = matches!(node, False | Atom(_) | Or(..) | EX(_) | EU(..) | AU(..) | E(_));
        if is_primary { formula } else { !formula }
    }

    #[inline]
    fn label(&self, formula: NodeId) -> Option<&Label<'a>> {
        self.labels[formula.index() / 2].get()
    }

    fn known(&self, formula: NodeId) -> &Label<'a> {
        self.label(formula).expect("a formula is labelled before its set is read")
    }

    /// The states of a formula that has been computed.
    pub fn set(&self, formula: NodeId) -> Cow<'_, Bits> {
        let states = &self.known(formula).states;
        if self.primary(formula) == formula {
            Cow::Borrowed(states)
        } else {
            Cow::Owned(states.complement())
        }
    }

    #[inline]
    pub fn holds(&self, formula: NodeId, state: u32) -> bool {
        self.known(formula).states.contains(state) == (self.primary(formula) == formula)
    }

    pub fn product(&self, formula: NodeId) -> Option<&Product<'a>> {
        self.known(formula).product.as_ref()
    }

    /// Labels a formula, and those subformulas that its set depends on.
    pub fn compute(&self, root: NodeId, budget: &Budget) -> Result<(), Stop> {
        let mut stack = vec![root];
        while let Some(&formula) = stack.last() {
            if self.label(formula).is_some() {
                stack.pop();
                continue;
            }
            let formula = self.primary(formula);
            let missing = self.operands(formula).into_iter().filter(|&a| self.label(a).is_none());
            let depth = stack.len();
            stack.extend(missing);
            if stack.len() == depth {
                budget.check(self.bytes.load(Ordering::Relaxed))?;
                let label = self.evaluate(formula, budget)?;
                // Two threads may both get here; they have found the same.
                let bytes = self.space.len() / 4 + label.product.as_ref().map_or(0, Product::bytes);
                if self.labels[formula.index() / 2].set(label).is_ok() {
                    self.bytes.fetch_add(bytes, Ordering::Relaxed);
                }
            }
        }
        Ok(())
    }

    /// The operands that a formula's set needs. The second is left out as long as the first is
    /// missing, and for good if the first decides.
    fn operands(&self, formula: NodeId) -> Vec<NodeId> {
        let normal = self.question.normal();
        let (first, second) = match normal.node(formula) {
            Nnf::Or(a, b) => self.costs.order(a, b),
            Nnf::EU(a, b) | Nnf::AU(a, b) => (b, a),
            Nnf::E(path) => return [&normal.state_leaves(path), self.question.fairness()].concat(),
            node => return node.operands().collect(),
        };
        if self.label(first).is_none() || self.decides(formula, first) {
            vec![first]
        } else {
            vec![second]
        }
    }

    /// Whether a formula's set is that of its first operand, whatever the other is.
    fn decides(&self, formula: NodeId, first: NodeId) -> bool {
        let set = self.set(first);
        let is_until = !matches!(self.question.normal().node(formula), Nnf::Or(..));
        let is_everywhere = match self.is_global[formula.index() / 2] {
            true => set.count() == self.space.len(),
            false => self.space.initial.iter().all(|&state| set.contains(state)),
        };
        is_everywhere || (is_until && set.is_empty())
    }

    /// Whether both operands of a release have their sets.
    pub fn needs_both(&self, release: NodeId) -> bool {
        let mut operands = self.question.normal().node(!release).operands();
        operands.next_back().is_some_and(|goal| !self.decides(!release, goal))
    }

    fn evaluate(&self, formula: NodeId, budget: &Budget) -> Result<Label<'a>, Stop> {
        let space = self.space;
        let states = match self.question.normal().node(formula) {
            Nnf::Atom(atom) => space.atom(atom, self.question)?,
            Nnf::Or(a, b) => {
                let (first, second) = self.costs.order(a, b);
                let mut states = self.set(first).into_owned();
                if !self.decides(formula, first) {
                    states.add(&self.set(second));
                }
                states
            }
            Nnf::EX(a) => exists_next(space, &self.set(a)),
            Nnf::EU(_, b) | Nnf::AU(_, b) if self.decides(formula, b) => self.set(b).into_owned(),
            Nnf::EU(a, b) => {
                until::<false>(space, &self.set(a), &self.set(b), false, budget)?.states
            }
            Nnf::AU(a, b) => {
                until::<true>(space, &self.set(a), &self.set(b), false, budget)?.states
            }
            Nnf::E(path) => return self.search(formula, path, budget),
            _ => space.set([]),
        };
        Ok(Label { states, product: None })
    }

    fn search(&self, formula: NodeId, path: NodeId, budget: &Budget) -> Result<Label<'a>, Stop> {
        let space = self.space;
        let mut product =
            Product::new(self.question, path, space.constraints(), space.edges() > THOROUGH)?;
        let starts = match self.is_global[formula.index() / 2] {
            true => space.set([]).complement(),
            false => space.set(space.initial.iter().copied()),
        };
        let (mut states, mut ground) = (space.set([]), self.ground(budget));
        for state in starts.iter() {
            if product.solve(state, &mut ground)? {
                states.insert(state);
            }
        }
        Ok(Label { states, product: Some(product) })
    }

    pub fn ground(&self, budget: &Budget) -> impl Ground {
        Labelled { labels: self, budget: budget.clone(), calls: 0 }
    }
}

struct Labelled<'a, 'b> {
    labels: &'b Labels<'a>,
    budget: Budget,
    calls: u32,
}

impl Ground for Labelled<'_, '_> {
    fn successors(&mut self, state: u32, out: &mut Vec<(u32, u64)>) -> Result<(), Stop> {
        let space = self.labels.space;
        let step = |edge| (space.forward.targets[edge], space.fair.get(edge).copied().unwrap_or(0));
        out.clear();
        out.extend(space.forward.range(state).map(step));
        Ok(())
    }

    fn holds(&mut self, formula: NodeId, state: u32) -> Result<bool, Stop> {
        Ok(self.labels.holds(formula, state))
    }

    fn proceed(&mut self, bytes: usize) -> Result<(), Stop> {
        self.calls = self.calls.wrapping_add(1);
        if !self.calls.is_multiple_of(256) {
            return Ok(());
        }
        self.budget.check(self.labels.bytes.load(Ordering::Relaxed) + bytes)
    }
}
