//! The steps of a model, each with a guard and a few variables that it changes.

use std::ops::Range;

use super::diagrams::{Built, Diagrams, Key};
use super::nodes::{END, Level, Set};

/// What an event does to one variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Update {
    /// Adds to it. The guard makes sure that the sum is not negative.
    Add(i64),
    /// Gives it this value.
    Assign(u32),
    /// Exchanges the values 0 and 1.
    Flip,
}

impl Update {
    /// The value after the step.
    #[inline]
    pub fn apply(self, value: u64) -> u64 {
        match self {
            Update::Add(added) => value.saturating_add_signed(added),
            Update::Assign(new) => new.into(),
            Update::Flip => u64::from(value == 0),
        }
    }
}

/// A net's transition, or the update of one variable of a network.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Event {
    /// The states in which it is enabled.
    pub guard: Set,
    /// The levels that it changes, in ascending order.
    pub updates: Vec<(Level, Update)>,
    /// It neither reads nor changes a level above this one.
    pub top: Level,
}

impl Event {
    pub(super) fn new(diagrams: &Diagrams, guard: Set, mut updates: Vec<(Level, Update)>) -> Event {
        updates.sort_by_key(|update| update.0);
        let changed = updates.first().map_or(Level::MAX, |update| update.0);
        Event { top: changed.min(diagrams.level(guard)), guard, updates }
    }

    /// The first update at this level or below it.
    #[inline]
    pub fn update_from(&self, level: Level) -> Option<(Level, Update)> {
        self.updates.get(self.updates.partition_point(|update| update.0 < level)).copied()
    }
}

/// Some events, as positions in a list in which they ascend by their top levels.
pub(super) type Group = Range<u32>;

/// The events of a model, numbered as its transitions or its flips are.
pub struct Events {
    events: Vec<Event>,
    /// The groups, one after the other. The first has all events.
    members: Vec<u32>,
}

impl Events {
    pub(super) fn new(events: Vec<Event>) -> Events {
        let all: Vec<u32> = (0..events.len() as u32).collect();
        let mut events = Events { events, members: Vec::new() };
        events.group(&all);
        events
    }

    pub(super) fn group(&mut self, numbers: &[u32]) -> Group {
        let start = self.members.len();
        self.members.extend_from_slice(numbers);
        self.members[start..].sort_by_key(|&number| self.events[number as usize].top);
        start as u32..self.members.len() as u32
    }

    pub(super) fn whole_group(&self) -> Group {
        0..self.events.len() as u32
    }

    /// The events, by number.
    #[inline]
    pub fn all(&self) -> &[Event] {
        &self.events
    }

    /// The states of `from` in which an event is enabled and leads into `into`.
    #[inline]
    pub fn step(&self, diagrams: &mut Diagrams, event: u32, from: Set, into: Set) -> Built {
        self.step_below(diagrams, event, from, self.events[event as usize].guard, into)
    }

    /// The same for what is left of the two sets and of the guard below some level.
    fn step_below(
        &self,
        diagrams: &mut Diagrams,
        event: u32,
        from: Set,
        guard: Set,
        into: Set,
    ) -> Built {
        if from.is_empty() || guard.is_empty() || into.is_empty() {
            return Ok(Set::EMPTY);
        }
        let fired = &self.events[event as usize];
        if guard == Set::ALL && fired.update_from(diagrams.level(into)).is_none() {
            return diagrams.and(from, into);
        }
        diagrams.cached(Key::new(Key::STEP, event, [from, guard, into]), |diagrams| {
            // An update above this level does not matter, since `into` does not test its variable.
            let level = diagrams.level(from).min(diagrams.level(guard)).min(diagrams.level(into));
            let update = fired.update_from(level).filter(|update| update.0 == level);
            let update = update.map_or(Update::Add(0), |update| update.1);
            diagrams.build(level, |diagrams, value| {
                let (from, from_end) = diagrams.branch(from, level, value);
                let (guard, guard_end) = diagrams.branch(guard, level, value);
                if from.is_empty() || guard.is_empty() {
                    return Ok((Set::EMPTY, if from.is_empty() { from_end } else { guard_end }));
                }
                let (into, into_end) = diagrams.branch(into, level, update.apply(value));
                // The value before the step at which the successor leaves that interval of `into`.
                let moved_end = match update {
                    Update::Add(added) if into_end != END => into_end.saturating_add_signed(-added),
                    Update::Flip if value == 0 => 1,
                    _ => END,
                };
                let below = self.step_below(diagrams, event, from, guard, into)?;
                Ok((below, from_end.min(guard_end).min(moved_end)))
            })
        })
    }

    /// The states of `from` in which some event of a group is enabled and leads into `into`.
    ///
    /// Each event is applied at its own top level, and so the levels above are walked once for all.
    pub(super) fn any_step(
        &self,
        diagrams: &mut Diagrams,
        group: Group,
        from: Set,
        into: Set,
    ) -> Built {
        if group.is_empty() || from.is_empty() || into.is_empty() {
            return Ok(Set::EMPTY);
        }
        diagrams.cached(
            Key::new(Key::ANY_STEP, group.start, [from, into, Set::EMPTY]),
            |diagrams| {
                let members = &self.members[group.start as usize..group.end as usize];
                let top = |event: &u32| self.events[*event as usize].top;
                let level = diagrams.level(from).min(diagrams.level(into)).min(top(&members[0]));
                let here = members.partition_point(|event| top(event) == level);
                let lower = group.start + here as u32..group.end;
                let mut found = diagrams.build(level, |diagrams, value| {
                    if lower.is_empty() {
                        return Ok((Set::EMPTY, END));
                    }
                    let (from, from_end) = diagrams.branch(from, level, value);
                    let (into, into_end) = diagrams.branch(into, level, value);
                    Ok((
                        self.any_step(diagrams, lower.clone(), from, into)?,
                        from_end.min(into_end),
                    ))
                })?;
                for &event in &members[..here] {
                    if found == from {
                        break;
                    }
                    diagrams.spend(1)?;
                    let stepping = self.step(diagrams, event, from, into)?;
                    found = diagrams.or(found, stepping)?;
                }
                Ok(found)
            },
        )
    }
}
