//! The states that can reach a set, by saturation, with the plan that proves it.
//!
//! The plan has only the firings that found a state, and none of the tests that end the loops.

use certl_certificate::intervals::Plan;
use certl_model::intervals::{Diagrams, Events, Halt, Level, Set};
use rustc_hash::FxHashMap;

use super::rungs::Ladder;

/// The position of the plan that does nothing. Those that fire one event follow it, in their order.
const NOTHING: u32 = 0;

/// What a remembered result takes, and a plan with its entry in the index.
const BYTES_PER_RESULT: usize = 48;
const BYTES_PER_PLAN: usize = 200;

/// The plans so far, each stored once, and the results that they belong to.
pub struct Planner {
    plans: Vec<Plan>,
    positions: FxHashMap<Plan, u32>,
    /// By rung, `within` and the set before: the set after, and the plan.
    results: FxHashMap<(u32, Set, Set), (Set, u32)>,
}

/// One move that has added states at some level.
struct Stage {
    before: Set,
    /// `None` for the saturation of the levels below.
    event: Option<u32>,
    plan: u32,
}

impl Planner {
    pub fn new(events: &Events) -> Planner {
        let firings = (0..events.all().len() as u32).map(Plan::Fire);
        let plans = [Plan::Sequence(Vec::new())].into_iter().chain(firings).collect();
        Planner { plans, positions: FxHashMap::default(), results: FxHashMap::default() }
    }

    pub fn plans(&self) -> &[Plan] {
        &self.plans
    }

    pub fn bytes(&self) -> usize {
        BYTES_PER_RESULT * self.results.len() + BYTES_PER_PLAN * self.positions.len()
    }

    /// Forgets the sets, which are about to be freed.
    pub fn forget_sets(&mut self) {
        self.results = FxHashMap::default();
    }

    fn intern(&mut self, plan: Plan) -> u32 {
        *self.positions.entry(plan).or_insert_with_key(|plan| {
            self.plans.push(plan.clone());
            self.plans.len() as u32 - 1
        })
    }
}

pub struct Backward<'a> {
    pub events: &'a Events,
    pub ladder: &'a Ladder,
    pub planner: &'a mut Planner,
}

impl Backward<'_> {
    /// The states of `within` from which the events from a rung on lead into `set`, a part of
    /// `within`, without leaving that. Gives the position of their plan too.
    pub fn saturate(
        &mut self,
        diagrams: &mut Diagrams,
        rung: u32,
        within: Set,
        set: Set,
    ) -> Result<(Set, u32), Halt> {
        if set.is_empty() || set == within || self.ladder.level(rung) == Level::MAX {
            return Ok((set, NOTHING));
        }
        if let Some(&known) = self.planner.results.get(&(rung, within, set)) {
            return Ok(known);
        }
        diagrams.spend(4)?;
        let (reached, stages) = self.stages(diagrams, rung, within, set, |_, _| false)?;
        let plan = match &stages[..] {
            [] => NOTHING,
            [only] => only.plan,
            _ => self.planner.intern(Plan::Sequence(stages.iter().map(|s| s.plan).collect())),
        };
        self.planner.results.insert((rung, within, set), (reached, plan));
        self.planner.results.insert((rung, within, reached), (reached, NOTHING));
        diagrams.other_bytes = self.planner.bytes();
        Ok((reached, plan))
    }

    fn top(&self, diagrams: &Diagrams, rung: u32, within: Set, set: Set) -> Level {
        diagrams.level(within).min(diagrams.level(set)).min(self.ladder.level(rung))
    }

    /// Takes turns between the levels below and the events at the top, until nothing is added or the
    /// set `is_enough`.
    fn stages(
        &mut self,
        diagrams: &mut Diagrams,
        rung: u32,
        within: Set,
        mut set: Set,
        is_enough: impl Fn(&Diagrams, Set) -> bool,
    ) -> Result<(Set, Vec<Stage>), Halt> {
        let level = self.top(diagrams, rung, within, set);
        let (events, lower) = self.ladder.at(rung, level);
        let (mut stages, mut turn) = (Vec::new(), 0);
        loop {
            let (grown, plan) = self.split(diagrams, (level, lower), within, set)?;
            if grown != set {
                stages.push(Stage {
                    before: std::mem::replace(&mut set, grown),
                    event: None,
                    plan,
                });
            }
            if set == within || is_enough(diagrams, set) {
                return Ok((set, stages));
            }
            let before = set;
            for _ in 0..events.len() {
                let event = events[turn % events.len()];
                turn += 1;
                loop {
                    diagrams.spend(1)?;
                    let stepping = self.events.step(diagrams, event, within, set)?;
                    let grown = diagrams.or(set, stepping)?;
                    if grown == set {
                        break;
                    }
                    let before = std::mem::replace(&mut set, grown);
                    stages.push(Stage { before, event: Some(event), plan: event + 1 });
                }
            }
            if set == before {
                return Ok((set, stages));
            }
        }
    }

    /// Saturates each branch at a level with the rungs below it.
    fn split(
        &mut self,
        diagrams: &mut Diagrams,
        (level, lower): (Level, u32),
        within: Set,
        set: Set,
    ) -> Result<(Set, u32), Halt> {
        let mut branches: Vec<(u32, u32)> = Vec::new();
        let grown = diagrams.build(level, |diagrams, value| {
            let (within, within_end) = diagrams.branch(within, level, value);
            let (set, set_end) = diagrams.branch(set, level, value);
            let (below, plan) = self.saturate(diagrams, lower, within, set)?;
            // Any plan leaves an empty set and a full one as they are, so theirs need no branch.
            let is_free = set.is_empty() || set == within;
            if !is_free && branches.last().is_none_or(|last| last.1 != plan) {
                branches.push((if branches.is_empty() { 0 } else { value as u32 }, plan));
            }
            Ok((below, within_end.min(set_end)))
        })?;
        if grown == set {
            return Ok((set, NOTHING));
        }
        Ok((grown, self.planner.intern(Plan::Split { level, branches })))
    }

    /// Moves a state that [`Backward::saturate`] has found into `set`, and notes the events on the
    /// way. It stops early once there are more than `most`.
    pub fn trace(
        &mut self,
        diagrams: &mut Diagrams,
        rung: u32,
        (within, set): (Set, Set),
        path: &mut Trace,
    ) -> Result<(), Halt> {
        if path.is_too_long() || diagrams.contains(set, &path.state) {
            return Ok(());
        }
        let level = self.top(diagrams, rung, within, set);
        let has_state = |diagrams: &Diagrams, set| diagrams.contains(set, &path.state);
        let stages = self.stages(diagrams, rung, within, set, has_state)?.1;
        // The stages grow, so the state was added by the last one that lacked it.
        while !path.is_too_long()
            && let Some(at) =
                stages.partition_point(|s| !diagrams.contains(s.before, &path.state)).checked_sub(1)
        {
            diagrams.spend(path.state.len())?;
            match stages[at].event {
                Some(event) => path.fire(self.events, event)?,
                None => {
                    let value = path.state[level as usize].into();
                    let below = |set| diagrams.branch(set, level, value).0;
                    let sets = (below(within), below(stages[at].before));
                    self.trace(diagrams, self.ladder.at(rung, level).1, sets, path)?;
                }
            }
        }
        Ok(())
    }
}

/// A path under construction.
pub struct Trace {
    /// Its last state, by level.
    pub state: Vec<u32>,
    pub events: Vec<u32>,
    /// The most events that are worth listing.
    pub most: usize,
}

impl Trace {
    pub fn is_too_long(&self) -> bool {
        self.events.len() > self.most
    }

    pub fn fire(&mut self, events: &Events, event: u32) -> Result<(), Halt> {
        for &(level, update) in &events.all()[event as usize].updates {
            let value = &mut self.state[level as usize];
            *value = u32::try_from(update.apply((*value).into())).map_err(|_| Halt::Overflow)?;
        }
        self.events.push(event);
        Ok(())
    }
}
