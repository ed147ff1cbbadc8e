//! The formulas that the tableau can meet, and what each one asks of a state.

use certl_logic::{Nnf, NodeId, Normal};

/// The temporal operators that the tableau looks into.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Time {
    /// Those of CTL.
    Branching,
    /// Those of LTL, past ones included. Each state has one successor.
    Linear,
}

/// What one formula asks of a state.
#[derive(Clone, Debug, Default)]
pub(super) struct Facets {
    /// Disjunctions that must hold here.
    pub unfoldings: Vec<Vec<NodeId>>,
    /// For an until, what fulfils it.
    pub goal: Option<NodeId>,
    /// How many temporal operators it has. The tableau tries light formulas first.
    pub weight: u32,
    /// The formulas that demand this one of every successor, and of some successor.
    every: Option<NodeId>,
    some: Option<NodeId>,
}

/// The subformulas of a question, with their negations and their unfoldings.
pub(super) struct Closure {
    pub normal: Normal,
    /// The formulas `X Y a`. Each state decides them all, so that its successor knows its past.
    pub memories: Vec<NodeId>,
    time: Time,
    facets: Vec<Facets>,
}

impl Closure {
    pub fn new(normal: Normal, roots: &[NodeId], time: Time) -> Closure {
        let mut closure = Closure { normal, memories: Vec::new(), time, facets: Vec::new() };
        let mut seen = rustc_hash::FxHashSet::default();
        let mut stack = roots.to_vec();
        while let Some(formula) = stack.pop() {
            if seen.insert(formula) {
                stack.push(!formula);
                closure.admit(formula, &mut stack);
            }
        }
        closure.facets.resize(closure.normal.nodes().len(), Facets::default());
        for (index, node) in closure.normal.nodes().iter().enumerate() {
            let weights = node.operands().map(|a| closure.facets[a.index()].weight);
            let is_temporal =
                node.operands().count() > 0 && !matches!(node, Nnf::And(..) | Nnf::Or(..));
            closure.facets[index].weight = weights.fold(is_temporal.into(), u32::saturating_add);
        }
        closure
    }

    fn admit(&mut self, formula: NodeId, found: &mut Vec<NodeId>) {
        use Nnf::*;
        let node = self.normal.node(formula);
        let is_opaque = match node {
            EX(_) | AX(_) | EU(..) | AU(..) | ER(..) | AR(..) => self.time == Time::Linear,
            E(_) | A(_) => true,
            _ => false,
        };
        if is_opaque {
            return;
        }
        let parts = self.normal.unfoldings(formula);
        found.extend(node.operands().chain(parts.iter().flatten().copied()));
        if let Y(_) = node {
            let memory = self.normal.insert(X(formula));
            self.memories.push(memory);
            found.push(memory);
        }
        self.facets.resize(self.normal.nodes().len(), Facets::default());
        self.facets[formula.index()].unfoldings = parts;
        match node {
            AX(a) | X(a) => self.facets[a.index()].every = Some(formula),
            EX(a) => self.facets[a.index()].some = Some(formula),
            EU(_, b) | AU(_, b) | U(_, b) => self.facets[formula.index()].goal = Some(b),
            _ => {}
        }
    }

    /// The number of formulas, with their negations.
    pub fn size(&self) -> usize {
        self.facets.len()
    }

    pub fn of(&self, formula: NodeId) -> &Facets {
        &self.facets[formula.index()]
    }

    /// What `formula` demands of a successor, and whether it does so of every one.
    pub fn step(&self, formula: NodeId) -> Option<(NodeId, bool)> {
        match (self.normal.node(formula), self.time) {
            (Nnf::AX(a), Time::Branching) | (Nnf::X(a), Time::Linear) => Some((a, true)),
            (Nnf::EX(a), Time::Branching) => Some((a, false)),
            _ => None,
        }
    }

    /// Whether the formula, once demanded, is demanded of all later states.
    fn is_permanent(&self, formula: NodeId) -> bool {
        matches!(self.normal.node(formula), Nnf::AR(NodeId::FALSE, _) | Nnf::R(NodeId::FALSE, _))
    }

    /// The formulas that are worth dropping from a core: a permanent one is there anyway.
    pub fn transient(&self, formulas: &[NodeId]) -> Vec<NodeId> {
        formulas.iter().copied().filter(|&f| !self.is_permanent(f)).collect()
    }

    /// A set of formulas in its one order. The permanent ones lead, so that cores prefer them.
    pub fn demand(&self, formulas: impl Iterator<Item = NodeId>) -> Vec<NodeId> {
        let mut demand: Vec<NodeId> = formulas.filter(|&f| f != NodeId::TRUE).collect();
        demand.sort_unstable_by_key(|&f| (!self.is_permanent(f), std::cmp::Reverse(f)));
        demand.dedup();
        demand
    }

    /// The clauses that keep a state from demanding all of `formulas` of every successor, and with
    /// `of_any`, of any one successor.
    pub fn avoidances(&self, formulas: &[NodeId], of_any: bool) -> Vec<Vec<NodeId>> {
        let lacking = formulas.iter().filter(|&&f| self.of(f).every.is_none()).count();
        let clause = |chosen: Option<NodeId>| -> Option<Vec<NodeId>> {
            let step = |f| if Some(f) == chosen { self.of(f).some } else { self.of(f).every };
            // The transient formulas come first, since they make the better watches.
            formulas.iter().rev().map(|&f| step(f).map(|step| !step)).collect()
        };
        let choices = formulas.iter().copied().filter(|&f| of_any && self.of(f).some.is_some());
        let choices = choices.filter(|&f| lacking == usize::from(self.of(f).every.is_none()));
        choices.map(Some).chain([None]).filter_map(clause).collect()
    }
}
