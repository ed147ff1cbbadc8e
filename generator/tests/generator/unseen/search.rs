//! The fixpoints, by worklists, by depth-first search and by components.

use std::collections::VecDeque;

use super::Flaw::{self, *};
use super::reading::Graph;

pub type Set = Vec<bool>;

pub struct Search<'a> {
    graph: &'a Graph,
    flaw: Option<Flaw>,
    /// What the last `EU` and the last `AU` left behind.
    marks: Set,
    counters: Option<Vec<usize>>,
}

fn members(set: &[bool]) -> impl Iterator<Item = usize> {
    (0..set.len()).filter(|&state| set[state])
}

impl<'a> Search<'a> {
    pub fn new(graph: &'a Graph, flaw: Option<Flaw>) -> Search<'a> {
        Search { graph, flaw, marks: vec![false; graph.size()], counters: None }
    }

    fn has(&self, flaw: Flaw) -> bool {
        self.flaw == Some(flaw)
    }

    pub fn exists_until(&mut self, hold: &[bool], goal: &[bool]) -> Set {
        if self.has(KeepsProvisionalNo) {
            let mut known = vec![None; hold.len()];
            return (0..hold.len())
                .map(|state| self.reaches(state, hold, goal, &mut known))
                .collect();
        }
        if !self.has(StaleMarks) {
            self.marks.fill(false);
        }
        let mut set = goal.to_vec();
        let mut queue: VecDeque<(usize, usize)> = members(goal).map(|state| (state, 0)).collect();
        while let Some((state, distance)) = queue.pop_front() {
            let covers_initial = || self.graph.initial.iter().all(|&state| set[state]);
            if self.has(DepthBound) && distance == 40
                || self.has(StopsAtInitial) && covers_initial()
            {
                break;
            }
            for &earlier in &self.graph.predecessors[state] {
                if hold[earlier] && !set[earlier] && !self.marks[earlier] {
                    (set[earlier], self.marks[earlier]) = (true, true);
                    if !(self.has(QueueOverflows) && queue.len() >= 64) {
                        queue.push_back((earlier, distance + 1));
                    }
                }
            }
        }
        set
    }

    fn reaches(
        &self,
        state: usize,
        hold: &[bool],
        goal: &[bool],
        known: &mut [Option<bool>],
    ) -> bool {
        if let Some(value) = known[state] {
            return value;
        }
        known[state] = Some(false);
        let mut successors = self.graph.successors[state].iter();
        let value = goal[state]
            || hold[state] && successors.any(|&next| self.reaches(next, hold, goal, known));
        known[state] = Some(value);
        value
    }

    pub fn all_until(&mut self, hold: &[bool], goal: &[bool]) -> Set {
        let count = |row: &Vec<usize>| match self.flaw {
            Some(CounterIsByte) => row.len() % 256,
            Some(CountsLiveSuccessors) => row.iter().filter(|&&s| hold[s] || goal[s]).count(),
            _ => row.len(),
        };
        let fresh: Vec<usize> = self.graph.successors.iter().map(count).collect();
        let mut counters =
            self.counters.take().filter(|_| self.has(StaleCounters)).unwrap_or(fresh.clone());
        let (mut set, mut frontier) = (goal.to_vec(), members(goal).collect::<Vec<_>>());
        while !frontier.is_empty() {
            if self.has(FrontierOnly) {
                counters.clone_from(&fresh);
            }
            for state in std::mem::take(&mut frontier) {
                for &earlier in &self.graph.predecessors[state] {
                    counters[earlier] = counters[earlier].wrapping_sub(1);
                    let is_new = !set[earlier] || self.has(QueuesGoalTwice);
                    if counters[earlier] == 0 && hold[earlier] && is_new {
                        set[earlier] = true;
                        frontier.push(earlier);
                    }
                }
            }
        }
        self.counters = Some(counters);
        set
    }

    pub fn exists_globally(&mut self, hold: &[bool]) -> Set {
        let (size, successors) = (hold.len(), &self.graph.successors);
        if self.has(CrossEdgeIsCycle) {
            return (0..size)
                .map(|state| self.loops(state, hold, &mut vec![false; size]))
                .collect();
        }
        if self.has(LinksFinishedComponent) || self.has(LinkStaysBelow) {
            let mut tarjan = Tarjan {
                search: self,
                hold,
                numbers: vec![0; size],
                count: 0,
                stack: Vec::new(),
                is_finished: vec![false; size],
                on_cycle: vec![false; size],
            };
            for state in members(hold) {
                if tarjan.numbers[state] == 0 {
                    tarjan.visit(state);
                }
            }
            let on_cycle = tarjan.on_cycle;
            return self.exists_until(hold, &on_cycle);
        }
        let mut set = hold.to_vec();
        let compared = if self.has(ConvergesOnFirstWord) { size.min(64) } else { size };
        for _ in 0..if self.has(HundredRounds) { 100 } else { size } {
            let stays =
                |state: usize| set[state] && successors[state].iter().any(|&next| set[next]);
            let next: Set = (0..size).map(stays).collect();
            if std::mem::replace(&mut set, next)[..compared] == set[..compared] {
                break;
            }
        }
        set
    }

    fn loops(&self, state: usize, hold: &[bool], is_seen: &mut [bool]) -> bool {
        let mut successors = self.graph.successors[state].iter();
        hold[state]
            && (std::mem::replace(&mut is_seen[state], true)
                || successors.any(|&next| self.loops(next, hold, is_seen)))
    }
}

struct Tarjan<'a> {
    search: &'a Search<'a>,
    hold: &'a [bool],
    /// The order of the visits, from 1.
    numbers: Vec<usize>,
    count: usize,
    stack: Vec<usize>,
    is_finished: Set,
    on_cycle: Set,
}

impl Tarjan<'_> {
    /// Gives the state's link: the lowest number on the stack that it leads to.
    fn visit(&mut self, state: usize) -> usize {
        self.count += 1;
        self.numbers[state] = self.count;
        let (mut link, height) = (self.count, self.stack.len());
        self.stack.push(state);
        let successors = &self.search.graph.successors[state];
        for &next in successors.iter().filter(|&&next| self.hold[next]) {
            if self.numbers[next] == 0 {
                let below = self.visit(next);
                link = if self.search.has(LinkStaysBelow) { link } else { link.min(below) };
            } else if !self.is_finished[next] || self.search.has(LinksFinishedComponent) {
                link = link.min(self.numbers[next]);
            }
        }
        if link == self.numbers[state] {
            let component = self.stack.split_off(height);
            for &member in &component {
                self.is_finished[member] = true;
                self.on_cycle[member] = component.len() > 1 || successors.contains(&state);
            }
        }
        link
    }
}
