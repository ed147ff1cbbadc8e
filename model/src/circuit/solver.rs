//! Decides whether a literal can be true, by conflict-driven clause learning.
//!
//! It serves only to refuse faulty programs, such as one with a `case` that leaves a gap.

use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::{Gate, Gates, Literal, Wire};

/// The most clauses that one search may visit.
const MAX_WORK: u64 = 500_000_000;

/// The answer of [`solve`].
pub(crate) enum Solution {
    /// The literal holds if exactly these wires are true.
    Found(Vec<Wire>),
    Impossible,
    TooHard,
}

/// Looks for values of the wires that make `goal` true.
pub(crate) fn solve(gates: &Gates<Wire>, goal: Literal) -> Solution {
    let cone = gates.cone([goal]);
    let numbers: FxHashMap<usize, usize> = cone.iter().copied().zip(0..).collect();
    let local = |literal: Literal| {
        let positive = Literal::of(numbers[&literal.gate()]);
        if literal.is_negated() { !positive } else { positive }
    };
    let mut solver = Solver::new(cone.len());
    for (number, &gate) in cone.iter().enumerate() {
        let output = Literal::of(number);
        match gates.all()[gate] {
            Gate::False if goal == Literal::FALSE => return Solution::Impossible,
            Gate::False | Gate::Source(_) => {}
            Gate::And(a, b) => {
                solver.add(vec![!output, local(a)]);
                solver.add(vec![!output, local(b)]);
                solver.add(vec![output, !local(a), !local(b)]);
            }
        }
    }
    solver.assign(local(goal), usize::MAX);
    match solver.search() {
        None => Solution::TooHard,
        Some(false) => Solution::Impossible,
        Some(true) => {
            let wire = |(number, &gate): (usize, &usize)| match gates.all()[gate] {
                Gate::Source(wire) if solver.holds[Literal::of(number).index()] => Some(wire),
                _ => None,
            };
            Solution::Found(cone.iter().enumerate().filter_map(wire).collect())
        }
    }
}

#[derive(Default)]
struct Solver {
    /// The first two literals of a clause are watched. The first is the one that it implies.
    clauses: Vec<Vec<Literal>>,
    watchers: Vec<Vec<usize>>,
    /// By literal.
    holds: Vec<bool>,
    level: Vec<usize>,
    reason: Vec<usize>,
    /// When each variable last took part in a conflict. The latest is decided first.
    stamp: Vec<u64>,
    queue: BinaryHeap<(u64, Literal)>,
    trail: Vec<Literal>,
    decisions: Vec<usize>,
    propagated: usize,
    work: u64,
}

impl Solver {
    fn new(variables: usize) -> Solver {
        Solver {
            watchers: vec![Vec::new(); 2 * variables],
            holds: vec![false; 2 * variables],
            level: vec![0; variables],
            reason: vec![0; variables],
            stamp: vec![0; variables],
            queue: (0..variables).map(|variable| (0, !Literal::of(variable))).collect(),
            ..Solver::default()
        }
    }

    fn add(&mut self, clause: Vec<Literal>) {
        for literal in &clause[..2] {
            self.watchers[literal.index()].push(self.clauses.len());
        }
        self.clauses.push(clause);
    }

    fn assign(&mut self, literal: Literal, reason: usize) {
        self.holds[literal.index()] = true;
        self.level[literal.gate()] = self.decisions.len();
        self.reason[literal.gate()] = reason;
        self.trail.push(literal);
    }

    fn search(&mut self) -> Option<bool> {
        while self.work < MAX_WORK {
            if let Some(conflict) = self.propagate() {
                if self.decisions.is_empty() {
                    return Some(false);
                }
                self.learn(conflict);
            } else if let Some((_, literal)) = self.queue.pop() {
                if !self.holds[literal.index()] && !self.holds[(!literal).index()] {
                    self.decisions.push(self.trail.len());
                    self.assign(literal, usize::MAX);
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
        while let Some(&literal) = self.trail.get(self.propagated).filter(|_| conflict.is_none()) {
            self.propagated += 1;
            let mut watchers = std::mem::take(&mut self.watchers[(!literal).index()]);
            self.work += 1 + watchers.len() as u64;
            watchers.retain(|&index| {
                let clause = &mut self.clauses[index];
                if clause[0] == !literal {
                    clause.swap(0, 1);
                }
                let first = clause[0];
                if self.holds[first.index()] || conflict.is_some() {
                    return true;
                }
                if let Some(open) = (2..clause.len()).find(|&at| !self.holds[(!clause[at]).index()])
                {
                    clause.swap(1, open);
                    self.watchers[clause[1].index()].push(index);
                    return false;
                }
                match self.holds[(!first).index()] {
                    true => conflict = Some(index),
                    false => self.assign(first, index),
                }
                true
            });
            self.watchers[(!literal).index()] = watchers;
        }
        conflict
    }

    /// Learns the clause of the first unique implication point, and jumps back to where it applies.
    fn learn(&mut self, conflict: usize) {
        let (mut learnt, mut open) = (Vec::new(), 0);
        let (mut clause, mut at) = (conflict, self.trail.len());
        self.work += 1;
        let now = self.work;
        let point = loop {
            for &literal in &self.clauses[clause] {
                let variable = literal.gate();
                if std::mem::replace(&mut self.stamp[variable], now) != now {
                    match self.level[variable] {
                        0 => {}
                        level if level == self.decisions.len() => open += 1,
                        _ => learnt.push(literal),
                    }
                }
            }
            at -= 1;
            while self.stamp[self.trail[at].gate()] != now {
                at -= 1;
            }
            open -= 1;
            if open == 0 {
                break !self.trail[at];
            }
            clause = self.reason[self.trail[at].gate()];
        };
        learnt.sort_by_key(|literal| std::cmp::Reverse(self.level[literal.gate()]));
        let level = learnt.first().map_or(0, |literal| self.level[literal.gate()]);
        self.propagated = self.decisions[level];
        self.decisions.truncate(level);
        for literal in self.trail.drain(self.propagated..) {
            self.holds[literal.index()] = false;
            self.queue.push((self.stamp[literal.gate()], literal));
        }
        if self.queue.len() > 8 * self.stamp.len() {
            let mut queued = vec![false; self.stamp.len()];
            let latest = std::mem::take(&mut self.queue).into_sorted_vec().into_iter().rev();
            self.queue =
                latest.filter(|e| !std::mem::replace(&mut queued[e.1.gate()], true)).collect();
        }
        self.assign(point, self.clauses.len());
        if !learnt.is_empty() {
            learnt.insert(0, point);
            self.add(learnt);
        }
    }
}
