//! Chooses which formulas a state needs. Only those make demands on its successors.

use std::collections::VecDeque;

use certl_logic::NodeId;

use super::closure::Closure;

/// The formulas that one state needs: a demand, and a reason for each formula in turn.
#[derive(Clone, Debug)]
pub(super) struct Expansion(pub Vec<NodeId>);

impl Expansion {
    pub fn fulfils(&self, closure: &Closure, until: NodeId) -> bool {
        closure.of(until).goal.is_some_and(|goal| self.0.contains(&goal))
    }
}

/// An expansion under construction.
pub(super) struct Agenda<'a> {
    closure: &'a Closure,
    is_needed: Vec<bool>,
    needed: Vec<NodeId>,
    /// How many of the needed formulas have been unfolded.
    unfolded: usize,
    /// The choices of untils come first, so that they are fulfilled where they can be.
    urgent: VecDeque<[NodeId; 2]>,
    choices: VecDeque<[NodeId; 2]>,
}

impl<'a> Agenda<'a> {
    pub fn new(closure: &'a Closure) -> Self {
        let is_needed = vec![false; closure.size()];
        let (urgent, choices) = Default::default();
        Agenda { closure, is_needed, needed: Vec::new(), unfolded: 0, urgent, choices }
    }

    pub fn restart(&mut self, demand: &[NodeId]) {
        self.needed.drain(..).for_each(|formula| self.is_needed[formula.index()] = false);
        self.unfolded = 0;
        self.urgent.clear();
        self.choices.clear();
        self.choices.extend(self.closure.memories.iter().map(|&memory| [!memory, memory]));
        let size = self.closure.size();
        demand.iter().filter(|formula| formula.index() < size).for_each(|&f| self.need(f));
    }

    fn need(&mut self, formula: NodeId) {
        if !std::mem::replace(&mut self.is_needed[formula.index()], true) {
            self.needed.push(formula);
        }
    }

    /// The next formula to assume, or `None` when each needed formula has its reason. Unit
    /// propagation must be complete, so that no choice is between two false formulas.
    pub fn next_decision(&mut self, truth: &[bool]) -> Option<NodeId> {
        loop {
            while let Some(&formula) = self.needed.get(self.unfolded) {
                self.unfolded += 1;
                self.unfold(formula, truth);
            }
            let [first, second] = self.urgent.pop_front().or_else(|| self.choices.pop_front())?;
            if self.is_needed[first.index()] || self.is_needed[second.index()] {
                continue;
            }
            let is_free = |f: NodeId| truth[f.index()] && self.closure.of(f).weight == 0;
            let skips = truth[(!first).index()]
                || (is_free(second) && self.closure.of(first).weight == 0 && !is_free(first));
            let chosen = if skips { second } else { first };
            self.need(chosen);
            if !truth[chosen.index()] {
                return Some(chosen);
            }
        }
    }

    fn unfold(&mut self, formula: NodeId, truth: &[bool]) {
        let facets = self.closure.of(formula);
        for part in &facets.unfoldings {
            match part[..] {
                [a, b] if truth[(!a).index()] => self.need(b),
                [a, b] if truth[(!b).index()] => self.need(a),
                [_, NodeId::TRUE] => {}
                [a, b] if facets.goal.is_some() => self.urgent.push_back([a, b]),
                [a, b] if self.closure.of(b).weight < self.closure.of(a).weight => {
                    self.choices.push_back([b, a]);
                }
                [a, b] => self.choices.push_back([a, b]),
                _ => self.need(part[0]),
            }
        }
    }

    pub fn expansion(&self) -> Expansion {
        Expansion(self.needed.clone())
    }
}
