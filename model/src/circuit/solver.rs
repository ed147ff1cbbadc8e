//! Decides whether a literal can be true, by conflict-driven clause learning.
//!
//! It serves only to refuse faulty programs, such as one with a `case` that leaves a gap.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::cone::Cone;
use super::{Gate, Gates, Literal, Wire};

/// The most clauses that one search may visit.
const MAX_WORK: u64 = 500_000_000;

/// The queue is cleared of duplicates when it has so many entries for each variable.
const MAX_DUPLICATES: usize = 8;

/// The answer of [`solve`].
pub(crate) enum Solution {
    /// The literal holds if exactly these wires are true.
    Found(Vec<Wire>),
    Impossible,
    TooHard,
}

/// Looks for values of the wires that make `goal` true.
pub(crate) fn solve(gates: &Gates<Wire>, goal: Literal) -> Solution {
    // A constant is never an operand, so the goal is the only place for one.
    if goal == Literal::FALSE {
        return Solution::Impossible;
    }
    let cone = Cone::new(gates, &[goal]);
    let mut solver = Solver::new(cone.gates.len());
    for (variable, &gate) in cone.gates.iter().enumerate() {
        if let Gate::And(a, b) = gate {
            let output = Literal::of(variable);
            solver.add(vec![!output, a]);
            solver.add(vec![!output, b]);
            solver.add(vec![output, !a, !b]);
        }
    }
    solver.assign(cone.roots[0], NO_CLAUSE);
    let true_wire = |solver: &Solver, variable: usize| match cone.gates[variable] {
        Gate::Source(wire) if solver.holds[Literal::of(variable).index()] => Some(wire),
        _ => None,
    };
    match solver.is_satisfiable() {
        None => Solution::TooHard,
        Some(false) => Solution::Impossible,
        Some(true) => {
            Solution::Found((0..cone.gates.len()).filter_map(|v| true_wire(&solver, v)).collect())
        }
    }
}

/// The reason of a literal that is decided, or given.
const NO_CLAUSE: usize = usize::MAX;

#[derive(Clone, Copy, Default)]
struct Variable {
    /// How many decisions had been made when it got its value.
    level: usize,
    /// The clause that implied its value.
    reason: usize,
    /// When it last took part in a conflict, by the count of work. The latest is decided first.
    stamp: u64,
}

#[derive(Default)]
struct Solver {
    /// The first two literals of a clause are watched. The first is the one that it implies.
    clauses: Vec<Vec<Literal>>,
    /// By literal: the clauses that watch it.
    watchers: Vec<Vec<usize>>,
    /// By literal: whether it is true so far.
    holds: Vec<bool>,
    variables: Vec<Variable>,
    /// Each variable that has no value, by its stamp, as the literal that it last was.
    queue: BinaryHeap<(u64, Literal)>,
    /// The literals that are true, in the order in which they became so.
    trail: Vec<Literal>,
    /// The position in the trail of each decision.
    decisions: Vec<usize>,
    /// How much of the trail has had its consequences drawn.
    propagated: usize,
    work: u64,
}

impl Solver {
    fn new(variables: usize) -> Solver {
        Solver {
            watchers: vec![Vec::new(); 2 * variables],
            holds: vec![false; 2 * variables],
            variables: vec![Variable::default(); variables],
            queue: (0..variables).map(|variable| (0, !Literal::of(variable))).collect(),
            ..Solver::default()
        }
    }

    fn is_true(&self, literal: Literal) -> bool {
        self.holds[literal.index()]
    }

    /// Adds a clause of two or more literals.
    fn add(&mut self, clause: Vec<Literal>) {
        for literal in &clause[..2] {
            self.watchers[literal.index()].push(self.clauses.len());
        }
        self.clauses.push(clause);
    }

    fn assign(&mut self, literal: Literal, reason: usize) {
        self.holds[literal.index()] = true;
        let variable = &mut self.variables[literal.gate()];
        variable.level = self.decisions.len();
        variable.reason = reason;
        self.trail.push(literal);
    }

    /// `None` if that takes too much work.
    fn is_satisfiable(&mut self) -> Option<bool> {
        while self.work < MAX_WORK {
            if let Some(conflict) = self.propagate() {
                if self.decisions.is_empty() {
                    return Some(false);
                }
                self.learn(conflict);
            } else if let Some((_, literal)) = self.queue.pop() {
                if !self.is_true(literal) && !self.is_true(!literal) {
                    self.decisions.push(self.trail.len());
                    self.assign(literal, NO_CLAUSE);
                }
            } else {
                return Some(true);
            }
        }
        None
    }

    /// Draws the consequences of the trail, up to a clause that has become false.
    fn propagate(&mut self) -> Option<usize> {
        let mut conflict = None;
        while conflict.is_none() && self.propagated < self.trail.len() {
            let falsified = !self.trail[self.propagated];
            self.propagated += 1;
            let mut watchers = std::mem::take(&mut self.watchers[falsified.index()]);
            self.work += 1 + watchers.len() as u64;
            watchers.retain(|&clause| {
                conflict.is_some() || self.revisit(clause, falsified, &mut conflict)
            });
            self.watchers[falsified.index()] = watchers;
        }
        conflict
    }

    /// Looks at a clause after a literal that it watches has become false, and says whether it
    /// still watches that literal.
    fn revisit(&mut self, index: usize, falsified: Literal, conflict: &mut Option<usize>) -> bool {
        let clause = &mut self.clauses[index];
        if clause[0] == falsified {
            clause.swap(0, 1);
        }
        let other = clause[0];
        if self.holds[other.index()] {
            return true;
        }
        if let Some(open) = (2..clause.len()).find(|&at| !self.holds[(!clause[at]).index()]) {
            clause.swap(1, open);
            self.watchers[clause[1].index()].push(index);
            return false;
        }
        match self.is_true(!other) {
            true => *conflict = Some(index),
            false => self.assign(other, index),
        }
        true
    }

    /// Learns a clause from a conflict, and goes back to the level at which it implies a literal.
    fn learn(&mut self, conflict: usize) {
        let (implied, mut others) = self.analyse(conflict);
        others.sort_by_key(|literal| Reverse(self.variables[literal.gate()].level));
        self.go_back(others.first().map_or(0, |literal| self.variables[literal.gate()].level));
        self.assign(implied, self.clauses.len());
        if !others.is_empty() {
            others.insert(0, implied);
            self.add(others);
        }
    }

    /// Resolves the conflict with the reasons on the trail, until one literal of the present level
    /// is left. Gives that literal, and those of the clause that are of earlier levels.
    fn analyse(&mut self, conflict: usize) -> (Literal, Vec<Literal>) {
        self.work += 1;
        let now = self.work;
        let mut earlier = Vec::new();
        let mut of_this_level = 0;
        let mut clause = conflict;
        let mut at = self.trail.len();
        loop {
            for &literal in &self.clauses[clause] {
                let variable = &mut self.variables[literal.gate()];
                let is_new = std::mem::replace(&mut variable.stamp, now) != now;
                if is_new && variable.level == self.decisions.len() {
                    of_this_level += 1;
                } else if is_new && variable.level > 0 {
                    earlier.push(literal);
                }
            }
            at -= 1;
            while self.variables[self.trail[at].gate()].stamp != now {
                at -= 1;
            }
            of_this_level -= 1;
            if of_this_level == 0 {
                return (!self.trail[at], earlier);
            }
            clause = self.variables[self.trail[at].gate()].reason;
        }
    }

    /// Keeps so many decisions with their consequences.
    fn go_back(&mut self, level: usize) {
        self.propagated = self.decisions[level];
        self.decisions.truncate(level);
        for literal in self.trail.drain(self.propagated..) {
            self.holds[literal.index()] = false;
            self.queue.push((self.variables[literal.gate()].stamp, literal));
        }
        if self.queue.len() > MAX_DUPLICATES * self.variables.len() {
            let mut is_queued = vec![false; self.variables.len()];
            let mut entries = std::mem::take(&mut self.queue).into_sorted_vec();
            entries.reverse();
            entries.retain(|(_, literal)| !std::mem::replace(&mut is_queued[literal.gate()], true));
            self.queue = entries.into();
        }
    }
}
