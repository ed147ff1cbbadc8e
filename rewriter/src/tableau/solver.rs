//! Expands a demand into a state, with unit propagation and clause learning.
//!
//! Every formula is a literal. Past the closure's formulas come *switches*: literals that turn on
//! temporary clauses.

use certl_logic::NodeId;

use super::agenda::{Agenda, Expansion};
use super::closure::Closure;
use super::log::{EntryId, Log, Reason};
use crate::limits::{Budget, GaveUp};

/// Assumptions that cannot be true together, and the lemma that says so.
#[derive(Clone, Debug)]
pub(super) struct Core {
    pub formulas: Vec<NodeId>,
    pub lemma: EntryId,
}

#[derive(Clone, Copy, Debug)]
struct ClauseId(u32);

struct Clause {
    /// The first two are watched. Empty once a temporary clause is gone.
    literals: Box<[NodeId]>,
    entry: EntryId,
}

#[derive(Clone, Copy)]
struct Watch {
    clause: ClauseId,
    /// Another literal of the clause; if it is true, the clause need not be read.
    blocker: NodeId,
}

#[derive(Clone, Copy, Default)]
struct Variable {
    level: u32,
    reason: Option<ClauseId>,
    is_marked: bool,
}

pub(super) struct Solver<'a> {
    pub closure: &'a Closure,
    pub log: Log,
    /// The memory that the rest of the search holds.
    pub other_bytes: usize,
    budget: Budget<'a>,
    agenda: Agenda<'a>,
    clauses: Vec<Clause>,
    units: Vec<ClauseId>,
    temporary: Vec<ClauseId>,
    switches: usize,
    watches: Vec<Vec<Watch>>,
    truth: Vec<bool>,
    variables: Vec<Variable>,
    trail: Vec<NodeId>,
    /// Where each decision stands in the trail. All assumptions come before the first.
    decisions: Vec<usize>,
    /// The assumptions in force, each with where it starts in the trail. They outlast a call, since
    /// the next one mostly starts with the same.
    assumptions: Vec<(NodeId, usize)>,
    propagated: usize,
}

impl<'a> Solver<'a> {
    pub fn new(closure: &'a Closure, budget: Budget<'a>) -> Self {
        let size = closure.size();
        let mut solver = Solver {
            closure,
            log: Log::default(),
            other_bytes: 0,
            budget,
            agenda: Agenda::new(closure),
            clauses: Vec::new(),
            units: Vec::new(),
            temporary: Vec::new(),
            switches: 0,
            watches: vec![Vec::new(); size],
            truth: vec![false; size],
            variables: vec![Variable::default(); size / 2],
            trail: Vec::new(),
            decisions: Vec::new(),
            assumptions: Vec::new(),
            propagated: 0,
        };
        solver.truth[NodeId::TRUE.index()] = true;
        for formula in (0..size as u32).map(NodeId::new) {
            for part in &closure.of(formula).unfoldings {
                solver.add([&[!formula], &part[..]].concat(), Reason::Unfolding(formula));
            }
        }
        solver
    }

    /// A switch that no clause has yet.
    pub fn new_switch(&mut self) -> NodeId {
        let index = self.closure.size() + 2 * self.switches;
        self.switches += 1;
        if index >= self.truth.len() {
            self.truth.resize(index + 2, false);
            self.watches.resize(index + 2, Vec::new());
            self.variables.resize(index / 2 + 1, Variable::default());
        }
        NodeId::new(index as u32)
    }

    fn is_switch(&self, literal: NodeId) -> bool {
        literal.index() >= self.closure.size()
    }

    /// The number of clauses that have a switch, as a mark for [`Solver::retire`].
    pub fn temporary_clauses(&self) -> usize {
        self.temporary.len()
    }

    /// Drops the clauses of a switch that will not be assumed again. All were added since `mark`.
    pub fn retire(&mut self, switch: NodeId, mark: usize) {
        let clauses = &mut self.clauses;
        let is_kept = |id: &ClauseId| {
            let literals = &mut clauses[id.0 as usize].literals;
            let is_retired = literals.contains(&!switch);
            if is_retired {
                *literals = Box::default();
            }
            !is_retired
        };
        let kept: Vec<ClauseId> = self.temporary.drain(mark..).filter(is_kept).collect();
        self.temporary.extend(kept);
        self.units.retain(|id| !self.clauses[id.0 as usize].literals.is_empty());
    }

    /// Drops every clause that has a switch.
    pub fn drop_temporary(&mut self) {
        self.keep_assumptions(0);
        self.switches = 0;
        for id in self.temporary.drain(..) {
            self.clauses[id.0 as usize].literals = Box::default();
        }
        self.units.retain(|id| !self.clauses[id.0 as usize].literals.is_empty());
    }

    /// Adds a clause between two calls of [`Solver::solve`].
    pub fn add(&mut self, literals: Vec<NodeId>, reason: Reason) -> EntryId {
        let entry = self.log.record(&literals, reason);
        if !literals.contains(&NodeId::TRUE) {
            let mut distinct = rustc_hash::FxHashSet::default();
            let kept = literals.into_iter().filter(|&f| f != NodeId::FALSE && distinct.insert(f));
            let mut kept: Box<[NodeId]> = kept.collect();
            // Both watches must be open, or the clause would miss what it forces.
            let open = |truth: &[bool]| kept.iter().filter(|&&f| !truth[(!f).index()]).count();
            while !self.assumptions.is_empty() && open(&self.truth) < 2 {
                self.keep_assumptions(self.assumptions.len() - 1);
            }
            kept.sort_by_key(|&f| self.truth[(!f).index()]);
            self.attach(kept, entry);
        }
        entry
    }

    fn attach(&mut self, literals: Box<[NodeId]>, entry: EntryId) -> ClauseId {
        let clause = ClauseId(self.clauses.len() as u32);
        if let [first, second, ..] = literals[..] {
            self.watches[first.index()].push(Watch { clause, blocker: second });
            self.watches[second.index()].push(Watch { clause, blocker: first });
        } else {
            self.units.push(clause);
        }
        if literals.iter().any(|&literal| self.is_switch(literal)) {
            self.temporary.push(clause);
        }
        self.clauses.push(Clause { literals, entry });
        clause
    }

    /// A state that meets the assumptions and breaks no clause, or else a core in their order.
    pub fn solve(&mut self, assumed: &[NodeId]) -> Result<Result<Expansion, Core>, GaveUp> {
        let outcome = self.search(assumed);
        if let Some(&first) = self.decisions.first() {
            self.undo(first);
            self.decisions.clear();
        }
        outcome
    }

    fn keep_assumptions(&mut self, count: usize) {
        if let Some(&(_, start)) = self.assumptions.get(count) {
            self.undo(start);
            self.assumptions.truncate(count);
        }
    }

    /// Gives the core of a conflict, and takes back the assumption that led to it.
    fn retreat(&mut self, assumed: &[NodeId], conflict: ClauseId) -> Core {
        let core = self.core(assumed, Some(conflict), None);
        self.keep_assumptions(self.assumptions.len() - 1);
        core
    }

    fn search(&mut self, assumed: &[NodeId]) -> Result<Result<Expansion, Core>, GaveUp> {
        if let Err(core) = self.assume(assumed) {
            self.budget.allows(self.log.bytes() + self.other_bytes)?;
            return Ok(Err(core));
        }
        loop {
            self.budget.allows(self.log.bytes() + self.other_bytes)?;
            self.agenda.restart(assumed);
            let mut conflict = None;
            while conflict.is_none() {
                let Some(decision) = self.agenda.next_decision(&self.truth) else {
                    return Ok(Ok(self.agenda.expansion()));
                };
                self.decisions.push(self.trail.len());
                self.assign(decision, None);
                conflict = self.propagate();
            }
            while let Some(clause) = conflict {
                if self.decisions.is_empty() {
                    return Ok(Err(self.retreat(assumed, clause)));
                }
                self.learn(clause);
                conflict = self.propagate();
            }
        }
    }

    /// Assumes one formula at a time, so that a core leaves out those that earlier ones imply.
    fn assume(&mut self, assumed: &[NodeId]) -> Result<(), Core> {
        let all = || [NodeId::TRUE].into_iter().chain(assumed.iter().copied());
        let shared = all().zip(&self.assumptions).take_while(|(new, old)| *new == old.0).count();
        self.keep_assumptions(shared);
        for formula in all().skip(shared) {
            if self.truth[(!formula).index()] {
                return Err(self.core(assumed, None, Some(formula)));
            }
            self.assumptions.push((formula, self.trail.len()));
            if self.assumptions.len() == 1 {
                self.assert_units();
            } else if !self.truth[formula.index()] {
                self.assign(formula, None);
            }
            if let Some(conflict) = self.propagate() {
                return Err(self.retreat(assumed, conflict));
            }
        }
        Ok(())
    }

    /// Units never clash: lemmas are all true, and switches occur in one polarity.
    fn assert_units(&mut self) {
        for index in 0..self.units.len() {
            let unit = self.units[index];
            let literal = self.clauses[unit.0 as usize].literals[0];
            if !self.truth[literal.index()] {
                self.assign(literal, Some(unit));
            }
        }
    }

    fn assign(&mut self, literal: NodeId, reason: Option<ClauseId>) {
        self.truth[literal.index()] = true;
        let level = self.decisions.len() as u32;
        self.variables[literal.index() / 2] = Variable { level, reason, is_marked: false };
        self.trail.push(literal);
    }

    fn undo(&mut self, length: usize) {
        self.trail.drain(length..).for_each(|literal| self.truth[literal.index()] = false);
        self.propagated = length;
    }

    /// Makes all that the clauses force true, and stops at a clause that is false.
    fn propagate(&mut self) -> Option<ClauseId> {
        let mut conflict = None;
        while let (None, Some(&literal)) = (conflict, self.trail.get(self.propagated)) {
            self.propagated += 1;
            let mut watches = std::mem::take(&mut self.watches[(!literal).index()]);
            watches.retain_mut(|watch| {
                conflict.is_some()
                    || self.truth[watch.blocker.index()]
                    || self.visit(watch, !literal, &mut conflict)
            });
            self.watches[(!literal).index()] = watches;
        }
        conflict
    }

    /// Looks at a clause whose watched literal has become false. Gives whether the watch stays.
    fn visit(&mut self, watch: &mut Watch, lost: NodeId, conflict: &mut Option<ClauseId>) -> bool {
        let literals = &mut self.clauses[watch.clause.0 as usize].literals;
        if literals.is_empty() {
            return false;
        }
        if literals[0] == lost {
            literals.swap(0, 1);
        }
        let other = literals[0];
        watch.blocker = other;
        if self.truth[other.index()] {
            return true;
        }
        if let Some(open) = literals[2..].iter().position(|&f| !self.truth[(!f).index()]) {
            literals.swap(1, open + 2);
            self.watches[literals[1].index()].push(*watch);
            return false;
        }
        if self.truth[(!other).index()] {
            *conflict = Some(watch.clause);
        } else {
            self.assign(other, Some(watch.clause));
        }
        true
    }

    /// Marks the variables of a clause but `except`, and calls `found` for each new one.
    fn mark(&mut self, clause: ClauseId, except: NodeId, mut found: impl FnMut(NodeId, u32)) {
        for &literal in &self.clauses[clause.0 as usize].literals {
            let variable = &mut self.variables[literal.index() / 2];
            if literal != except && !std::mem::replace(&mut variable.is_marked, true) {
                found(literal, variable.level);
            }
        }
    }

    fn unmark(&mut self, literal: NodeId) -> bool {
        std::mem::take(&mut self.variables[literal.index() / 2].is_marked)
    }

    /// Learns the clause of the first unique implication point, jumps back, and asserts it.
    fn learn(&mut self, conflict: ClauseId) {
        let current = self.decisions.len() as u32;
        let (mut earlier, mut premises, mut open) = (Vec::new(), Vec::new(), 0);
        let (mut clause, mut pivot, mut index) = (conflict, NodeId::TRUE, self.trail.len());
        loop {
            premises.push(self.clauses[clause.0 as usize].entry);
            self.mark(clause, pivot, |literal, level| match level == current {
                true => open += 1,
                false => earlier.push((level, literal)),
            });
            index = (0..index).rfind(|&i| self.unmark(self.trail[i])).expect("a literal is open");
            pivot = self.trail[index];
            open -= 1;
            match self.variables[pivot.index() / 2].reason {
                Some(reason) if open > 0 => clause = reason,
                _ => break,
            }
        }
        earlier.sort_by_key(|&(level, _)| std::cmp::Reverse(level));
        let level = earlier.first().map_or(0, |&(level, _)| level as usize);
        earlier.iter().for_each(|&(_, literal)| _ = self.unmark(literal));
        let literals: Vec<NodeId> =
            [!pivot].into_iter().chain(earlier.iter().map(|e| e.1)).collect();
        premises.reverse();
        let entry = self.log.record(&literals, Reason::Resolution(premises.into()));
        self.undo(self.decisions[level]);
        self.decisions.truncate(level);
        let learned = self.attach(literals.into(), entry);
        self.assign(!pivot, Some(learned));
    }

    /// Traces a false clause, or an assumption that is false, back to assumptions.
    fn core(&mut self, assumed: &[NodeId], clause: Option<ClauseId>, lost: Option<NodeId>) -> Core {
        let (mut premises, mut used) = (Vec::new(), rustc_hash::FxHashSet::from_iter(lost));
        if let Some(clause) = clause {
            premises.push(self.clauses[clause.0 as usize].entry);
            self.mark(clause, NodeId::TRUE, |_, _| {});
        }
        if let Some(formula) = lost.filter(|&formula| formula != NodeId::FALSE) {
            self.variables[formula.index() / 2].is_marked = true;
        }
        for index in (0..self.trail.len()).rev() {
            let literal = self.trail[index];
            match (self.unmark(literal), self.variables[literal.index() / 2].reason) {
                (false, _) => {}
                (true, None) => _ = used.insert(literal),
                (true, Some(reason)) => {
                    premises.push(self.clauses[reason.0 as usize].entry);
                    self.mark(reason, literal, |_, _| {});
                }
            }
        }
        premises.reverse();
        let formulas: Vec<NodeId> = assumed.iter().copied().filter(|f| used.remove(f)).collect();
        let denial: Vec<NodeId> = formulas.iter().map(|&formula| !formula).collect();
        Core { lemma: self.log.record(&denial, Reason::Resolution(premises.into())), formulas }
    }
}
