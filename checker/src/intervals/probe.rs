//! Proves formulas at some states without all reachable ones.
//!
//! An existential operator is tried by a random walk of the whole set, each state on one path. A
//! universal one is settled within what can follow the states where the walk has ended, and that is
//! often a tiny part of the model.

use certl_logic::{Nnf, NodeId};
use certl_model::intervals::{Built, Halt, Set};

use super::influence::Influence;
use super::knowledge::Reason;
use super::solver::Solver;
use crate::walk::Random;

pub struct Probe<'s, 'a> {
    pub solver: &'s mut Solver<'a>,
    pub influence: &'s Influence,
    pub random: Random,
    /// Whether universes are hulls, which are cheap, and not the reachable states, which are exact.
    pub is_rough: bool,
}

/// The events of a walk: in rounds, each round in another order.
struct Shuffle {
    events: Vec<u32>,
    /// How many have been tried in this round, and in a row without a move.
    tried: usize,
    idle: usize,
    /// Whether the order stays, so that the walk soon repeats itself.
    is_fixed: bool,
}

/// One step of a walk.
struct Move {
    event: u32,
    /// The states after it: those that have moved, and those that could not.
    next: Set,
}

impl Probe<'_, '_> {
    /// Tries to prove a goal, or to refute it at one initial state, as the seed has it.
    pub fn try_goal(&mut self, goal: NodeId, seed: u64) -> Result<(), Halt> {
        let open = self.solver.open(goal, self.solver.space.system.initial)?;
        if open.is_empty() {
            return Ok(());
        }
        let one = if self.solver.space.is_boolean { self.sample(open)? } else { open };
        match seed % 4 {
            0 => self.witness(goal, open).map(drop),
            1 if one != open => {
                let universe = self.universe(goal, one)?;
                self.solver.settle(goal, one, universe)
            }
            1 => self.witness(goal, open).map(drop),
            _ => self.witness(!goal, one).map(drop),
        }
    }

    /// A universe in which to settle a formula at some states.
    pub fn universe(&mut self, formula: NodeId, from: Set) -> Built {
        let space = &mut self.solver.space;
        let from = match self.influence.cone(self.solver.knowledge.normal, formula) {
            Some(is_relevant) => {
                let is_kept: Vec<u32> = is_relevant.into_iter().map(u32::from).collect();
                let by_level = space.system.by_level(&is_kept);
                space.project(from, &by_level.iter().map(|&kept| kept == 1).collect::<Vec<_>>())?
            }
            None => from,
        };
        if self.is_rough { space.hull(from) } else { space.reachable(from) }
    }

    /// One state of a set of a network that is not empty, at random.
    fn sample(&mut self, mut set: Set) -> Built {
        let space = &mut self.solver.space;
        let mut state = Vec::new();
        for level in 0..space.levels() as u32 {
            let first = self.random.below(2) as u64;
            let below = |value| space.system.diagrams.branch(set, level, value).0;
            let value = if below(first).is_empty() { 1 - first } else { first };
            set = below(value);
            state.push(value as u32);
        }
        space.system.diagrams.only(&state)
    }

    /// Tries to prove a formula at some states, and gives those at which it is now known.
    fn witness(&mut self, formula: NodeId, from: Set) -> Built {
        let open = self.solver.open(formula, from)?;
        match self.solver.knowledge.normal.node(formula) {
            _ if open.is_empty() => {}
            Nnf::And(a, b) => {
                let (first, second) = self.solver.order(a, b);
                let with_first = self.witness(first, open)?;
                self.witness(second, with_first)?;
            }
            Nnf::Or(a, b) => {
                let (first, second) = self.solver.order(a, b);
                let with_first = self.venture(first, open, 2)?;
                let others = self.solver.space.without(open, with_first)?;
                self.witness(second, others)?;
            }
            Nnf::EX(a) => self.some_successor(formula, a, open)?,
            Nnf::AX(a) => {
                let next = self.solver.space.successors(open)?;
                let good = self.witness(a, next)?;
                let escaping = self.solver.space.system.any_step(open, !good)?;
                let safe = self.solver.space.without(open, escaping)?;
                self.solver.learn(formula, safe, Reason::Direct)?;
            }
            Nnf::EU(a, b) => self.reach(formula, (a, b), open)?,
            Nnf::ER(a, b) => self.sustain(formula, (a, b), open)?,
            _ => {
                let universe = self.universe(formula, open)?;
                self.solver.settle(formula, open, universe)?;
            }
        }
        self.solver.known(formula, from)
    }

    /// [`Probe::witness`] with one of so many parts of the steps that are left.
    fn venture(&mut self, formula: NodeId, from: Set, parts: u64) -> Built {
        let diagrams = &mut self.solver.space.system.diagrams;
        let allowed = diagrams.allowed_steps;
        let own = diagrams.steps() + allowed.saturating_sub(diagrams.steps()) / parts;
        diagrams.allowed_steps = own;
        let outcome = self.witness(formula, from);
        let diagrams = &mut self.solver.space.system.diagrams;
        diagrams.allowed_steps = allowed;
        match outcome {
            Err(Halt::Refused) if diagrams.steps() > own => self.solver.known(formula, from),
            outcome => outcome,
        }
    }

    fn steps_left(&self) -> u64 {
        let diagrams = &self.solver.space.system.diagrams;
        diagrams.allowed_steps.saturating_sub(diagrams.steps())
    }

    fn shuffle(&mut self, is_fixed: bool) -> Shuffle {
        let events = (0..self.solver.space.system.events.all().len() as u32).collect();
        let mut shuffle = Shuffle { events, tried: 0, idle: 0, is_fixed };
        self.mix(&mut shuffle.events);
        shuffle
    }

    fn mix(&mut self, events: &mut [u32]) {
        (1..events.len()).for_each(|at| events.swap(at, self.random.below(at + 1)));
    }

    /// Fires the next event that takes some of the states to ones at which `wanted` may hold.
    fn advance(
        &mut self,
        shuffle: &mut Shuffle,
        from: Set,
        wanted: &[NodeId],
    ) -> Result<Option<Move>, Halt> {
        let only = self.solver.space.is_single(from)?.then(|| self.solver.space.least(from));
        // After a change of order, it takes two rounds to be sure that each event has been tried.
        while shuffle.idle < 2 * shuffle.events.len() && !from.is_empty() {
            if shuffle.tried == shuffle.events.len() {
                shuffle.tried = 0;
                if !shuffle.is_fixed {
                    self.mix(&mut shuffle.events);
                }
            }
            let event = shuffle.events[shuffle.tried];
            (shuffle.tried, shuffle.idle) = (shuffle.tried + 1, shuffle.idle + 1);
            let system = &mut self.solver.space.system;
            system.diagrams.spend(1)?;
            let guard = system.events.all()[event as usize].guard;
            if only.as_ref().is_some_and(|state| !system.diagrams.contains(guard, state)) {
                continue;
            }
            let image = self.solver.space.image(event, from)?;
            let lost = wanted.iter().try_fold(image, |lost, &f| self.solver.known(!f, lost))?;
            let arrived = self.solver.space.without(image, lost)?;
            if !arrived.is_empty() {
                let moved = self.solver.space.system.step(event, from, !lost)?;
                let stayed = self.solver.space.without(from, moved)?;
                shuffle.idle = 0;
                return Ok(Some(Move { event, next: self.solver.space.or(stayed, arrived)? }));
            }
        }
        Ok(None)
    }

    fn some_successor(&mut self, formula: NodeId, operand: NodeId, from: Set) -> Result<(), Halt> {
        let next = self.solver.space.successors(from)?;
        let mut good = self.solver.known(operand, next)?;
        if self.solver.space.system.any_step(from, good)? != from {
            let mut shuffle = self.shuffle(true);
            let some = self.advance(&mut shuffle, from, &[operand])?.map_or(next, |step| step.next);
            self.witness(operand, some)?;
            good = self.solver.known(operand, next)?;
        }
        let able = self.solver.space.system.any_step(from, good)?;
        self.solver.learn(formula, able, Reason::Direct)
    }

    /// `E[a U b]`: walks through states with `a`, and now and then tries to prove `b`.
    fn reach(
        &mut self,
        until: NodeId,
        (a, b): (NodeId, NodeId),
        mut front: Set,
    ) -> Result<(), Halt> {
        // The way back takes a part of the steps too.
        let reserve = self.steps_left() / 4;
        let mut shuffle = self.shuffle(false);
        let mut due = self.random.below(2 * self.solver.space.levels());
        // For each step: the states with `b` before it, those with `a`, and its event.
        let mut trail: Vec<(Set, Set, u32)> = Vec::new();
        let mut reached = loop {
            let is_late = self.steps_left() < 2 * reserve;
            if (trail.len() >= due || is_late) && !self.solver.open(b, front)?.is_empty() {
                self.venture(b, front, 3)?;
                due = 2 * trail.len() + 1;
            }
            let there = self.solver.known(b, front)?;
            let others = self.solver.space.without(front, there)?;
            if is_late || others.is_empty() {
                break there;
            }
            let holding = self.witness(a, others)?;
            let Some(step) = self.advance(&mut shuffle, holding, &[a, b])? else {
                break self.venture(b, front, 2)?;
            };
            trail.push((there, holding, step.event));
            front = step.next;
        };
        let mut links = vec![(reached, None)];
        for (there, holding, event) in trail.into_iter().rev() {
            let space = &mut self.solver.space;
            let stayed = space.and(holding, reached)?;
            let moved = space.system.step(event, holding, reached)?;
            let on_the_way = space.or(stayed, moved)?;
            reached = space.or(there, on_the_way)?;
            links.push((reached, Some(event)));
        }
        links.retain(|link| !link.0.is_empty());
        self.solver.learn(until, reached, Reason::Chain(links))
    }

    /// `E[a R b]`: walks through states with `b` until it meets no new ones, and keeps those of them
    /// that can stay.
    fn sustain(
        &mut self,
        release: NodeId,
        (a, b): (NodeId, NodeId),
        from: Set,
    ) -> Result<(), Halt> {
        let reserve = self.steps_left() / 2;
        let mut shuffle = self.shuffle(true);
        let (mut front, mut visited, mut stale) = (from, Set::EMPTY, 0);
        while self.steps_left() > reserve && stale < shuffle.events.len().min(16) {
            front = self.witness(b, front)?;
            let before = visited;
            visited = self.solver.space.or(visited, front)?;
            stale = if visited == before { stale + 1 } else { 0 };
            let released = self.solver.known(a, front)?;
            front = self.solver.space.without(front, released)?;
            let Some(step) = self.advance(&mut shuffle, front, &[b])? else { break };
            front = step.next;
        }
        let released = self.venture(a, visited, 4)?;
        let space = &mut self.solver.space;
        let dead = space.dead(visited)?;
        let ending = space.or(released, dead)?;
        loop {
            let staying = space.system.any_step(visited, visited)?;
            let kept = space.or(ending, staying)?;
            if std::mem::replace(&mut visited, kept) == kept {
                return self.solver.learn(release, kept, Reason::Direct);
            }
        }
    }
}
