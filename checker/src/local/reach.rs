//! The search for `E[a U b]`: through states with `a`, for one with `b`.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use certl_logic::NodeId;

use super::memo::Cell;
use super::scout::Errand;
use super::strategy::Order;
use super::{Answer, Local};
use crate::adjacency::Adjacency;
use crate::options::Stop;

/// One search for one until.
struct Search {
    until: NodeId,
    hold: NodeId,
    goal: NodeId,
    /// The states with `hold` and not `goal`, or with an operand unknown.
    visited: Vec<u32>,
    /// By position in `visited`: whether `hold` is known there, and whether `goal` is unknown.
    flags: Vec<(bool, bool)>,
}

enum Visit {
    /// The until holds here.
    Found,
    /// The search goes on from here.
    Open,
    Closed,
}

impl Local<'_> {
    pub(super) fn reach(
        &mut self,
        until: NodeId,
        hold: NodeId,
        goal: NodeId,
        start: u32,
    ) -> Answer {
        let mut search = Search { until, hold, goal, visited: Vec::new(), flags: Vec::new() };
        let fuel = self.remaining();
        let walks = self.may_walk(fuel);
        // Settling and the lemma come after the search, and need some work to be left.
        let outcome = self.within(if walks { fuel / 8 } else { fuel - fuel / 4 }, |local| {
            match local.visit(&mut search, start)? {
                Visit::Open if matches!(local.strategy.order, Order::Breadth | Order::Best) => {
                    local.by_priority(&mut search, start)
                }
                Visit::Open => local.by_depth(&mut search, start),
                Visit::Found | Visit::Closed => Ok(()),
            }
        });
        if outcome.is_ok() {
            self.conclude(&search);
        } else {
            search.visited.iter().for_each(|&state| self.memo.set(until, state, Cell::Unknown));
        }
        outcome?;
        match self.memo.get(until, start) {
            Cell::Known(holds, _) => Ok(Some(holds)),
            _ if self.refute(until, start, fuel / 8)? => Ok(Some(false)),
            _ => {
                let errand = Errand { formula: until, keep: hold, target: goal, is_release: false };
                Ok((walks && self.roam(errand, start)?).then_some(true))
            }
        }
    }

    #[inline]
    fn visit(&mut self, search: &mut Search, state: u32) -> Result<Visit, Stop> {
        match self.memo.get(search.until, state) {
            Cell::Known(true, _) => return Ok(Visit::Found),
            Cell::Known(false, _) | Cell::Visited(_) => return Ok(Visit::Closed),
            Cell::Unknown => {}
        }
        let is_start = search.visited.is_empty();
        let goal = self.operand(search.goal, state, is_start)?;
        if goal == Some(true) {
            self.memo.set(search.until, state, Cell::Known(true, 0));
            return Ok(Visit::Found);
        }
        let hold = self.operand(search.hold, state, is_start)?;
        if (hold, goal) == (Some(false), Some(false)) {
            self.memo.set(search.until, state, Cell::Known(false, 0));
            return Ok(Visit::Closed);
        }
        self.memo.set(search.until, state, Cell::Visited(search.visited.len() as u32));
        search.visited.push(state);
        search.flags.push((hold == Some(true), goal.is_none() || hold.is_none()));
        Ok(if hold == Some(true) { Visit::Open } else { Visit::Closed })
    }

    fn by_priority(&mut self, search: &mut Search, start: u32) -> Result<(), Stop> {
        let mut queue = BinaryHeap::from([(Reverse(0), 0, start)]);
        while let Some((_, _, state)) = queue.pop() {
            let edges = self.graph.edges(state)?;
            let (count, first) = (edges.len(), self.strategy.random.below(edges.len()));
            for index in 0..count {
                if !self.step(64 * search.visited.len())? {
                    return Ok(());
                }
                let next =
                    self.graph.target(state, edges.start + ((first + index) % count) as u32)?;
                match self.visit(search, next)? {
                    Visit::Found => return Ok(()),
                    Visit::Closed => {}
                    Visit::Open => {
                        let age = search.visited.len() as u32;
                        let is_guided = self.strategy.order == Order::Best;
                        let distance =
                            if is_guided { self.distance(search.goal, next) } else { age };
                        queue.push((Reverse(distance), age, next));
                    }
                }
            }
        }
        Ok(())
    }

    fn by_depth(&mut self, search: &mut Search, start: u32) -> Result<(), Stop> {
        // The edges that are left, each with its state; the next one is last.
        let mut pending = Vec::new();
        self.schedule(start, &[search.goal], &mut pending)?;
        while let Some((state, edge)) = pending.pop() {
            if !self.step(64 * search.visited.len() + 12 * pending.len())? {
                break;
            }
            let next = self.graph.target(state, edge)?;
            match self.visit(search, next)? {
                Visit::Found => break,
                Visit::Closed => {}
                Visit::Open => self.schedule(next, &[search.goal], &mut pending)?,
            }
        }
        Ok(())
    }

    /// Settles what the visited part of the graph allows: the until holds where a way leads to a
    /// state that has it, and fails where no way leads to one that might.
    fn conclude(&mut self, search: &Search) {
        let count = search.visited.len();
        let mut is_open: Vec<bool> = search.flags.iter().map(|flags| flags.1).collect();
        let (mut inner, mut found) = (Vec::new(), VecDeque::new());
        for (at, &state) in
            (0..).zip(&search.visited).filter(|(at, _)| search.flags[*at as usize].0)
        {
            let edges = self.graph.known_edges(state);
            let mut best = u32::MAX;
            is_open[at as usize] |= edges.is_none();
            self.graph.meter += 10 + 4 * edges.as_ref().map_or(0, |edges| edges.len()) as u64;
            for next in edges.into_iter().flatten().map(|edge| self.graph.known_target(edge)) {
                match next.map_or(Cell::Unknown, |next| self.memo.get(search.until, next)) {
                    Cell::Unknown => is_open[at as usize] = true,
                    Cell::Visited(next) => inner.push((next, at)),
                    Cell::Known(true, rank) => best = best.min(rank),
                    Cell::Known(false, _) => {}
                }
            }
            found.extend((best != u32::MAX).then(|| (at, best + 1)));
        }
        let mut cells = vec![Cell::Known(false, 0); count];
        if !found.is_empty() || is_open.contains(&true) {
            let before = Adjacency::from_pairs(count, || inner.iter().copied());
            while let Some((at, rank)) = found.pop_front() {
                if !matches!(cells[at as usize], Cell::Known(true, _)) {
                    cells[at as usize] = Cell::Known(true, rank);
                    found.extend(before.row(at).iter().map(|&at| (at, rank + 1)));
                }
            }
            let mut open: Vec<u32> = (0..count as u32).filter(|&at| is_open[at as usize]).collect();
            while let Some(at) = open.pop() {
                if cells[at as usize] == Cell::Known(false, 0) {
                    cells[at as usize] = Cell::Unknown;
                    open.extend(before.row(at));
                }
            }
        }
        search
            .visited
            .iter()
            .zip(cells)
            .for_each(|(&state, cell)| self.memo.set(search.until, state, cell));
    }
}
