//! Successors, and the reachable states by saturation.
//!
//! A set is *saturated* below a level if no event that touches only lower levels leaves it. Each
//! node is saturated as soon as it is made, from the bottom up, so the sets on the way have the
//! shape of the final one, and never that of "the states within so many steps".

use certl_model::intervals::{Built, Diagrams, END, Event, Events, Key, Level, Set, Update};

use super::rungs::Ladder;

const IMAGE: u32 = Key::FOREIGN;
const IMAGES: u32 = Key::FOREIGN + 1;
const SATURATE: u32 = Key::FOREIGN + 2;
const FIRE: u32 = Key::FOREIGN + 3;

#[derive(Clone, Copy)]
pub struct Forward<'a> {
    pub events: &'a Events,
    pub ladder: &'a Ladder,
    /// For each level, a set that stands for it in the keys of the cache.
    pub marks: &'a [Set],
}

/// Applies an event at one level. `below` gives the image of what is left of the set and the guard.
#[inline]
fn apply<'d>(
    diagrams: &mut Diagrams<'d>,
    event: &Event,
    level: Level,
    (set, guard): (Set, Set),
    mut below: impl FnMut(&mut Diagrams<'d>, Set, Set) -> Built,
) -> Built {
    let update = event.update_from(level).filter(|update| update.0 == level);
    let mut from = |diagrams: &mut Diagrams<'d>, value: u64| {
        let (set, set_end) = diagrams.branch(set, level, value);
        let (guard, guard_end) = diagrams.branch(guard, level, value);
        Ok(match (set.is_empty(), guard.is_empty()) {
            (true, _) => (Set::EMPTY, set_end),
            (_, true) => (Set::EMPTY, guard_end),
            _ => (below(diagrams, set, guard)?, set_end.min(guard_end)),
        })
    };
    diagrams.build(level, |diagrams, value| match update.map_or(Update::Add(0), |u| u.1) {
        Update::Add(added) => match value.checked_add_signed(-added) {
            None => Ok((Set::EMPTY, added.unsigned_abs())),
            Some(before) => {
                let (image, end) = from(diagrams, before)?;
                Ok((image, if end == END { END } else { end.saturating_add_signed(added) }))
            }
        },
        Update::Flip if value == 0 => Ok((from(diagrams, 1)?.0, 1)),
        Update::Flip => Ok((from(diagrams, 0)?.0, END)),
        Update::Assign(new) if value < new.into() => Ok((Set::EMPTY, new.into())),
        Update::Assign(new) if value > new.into() => Ok((Set::EMPTY, END)),
        Update::Assign(_) => {
            let (mut union, mut before) = (Set::EMPTY, 0);
            while before != END {
                let (image, end) = from(diagrams, before)?;
                (union, before) = (diagrams.or(union, image)?, end);
            }
            Ok((union, value + 1))
        }
    })
}

impl Forward<'_> {
    /// The successors of a set by one event.
    pub fn image(self, diagrams: &mut Diagrams, event: u32, set: Set) -> Built {
        self.image_from(diagrams, event, 0, set, self.events.all()[event as usize].guard)
    }

    fn image_from(
        self,
        diagrams: &mut Diagrams,
        number: u32,
        first: Level,
        set: Set,
        guard: Set,
    ) -> Built {
        let event = &self.events.all()[number as usize];
        let Some((changed, _)) = event.update_from(first) else { return diagrams.and(set, guard) };
        let level = changed.min(diagrams.level(set)).min(diagrams.level(guard));
        let key = Key::new(IMAGE, number, [set, guard, self.marks[level as usize]]);
        diagrams.cached(key, |diagrams| {
            apply(diagrams, event, level, (set, guard), |diagrams, set, guard| {
                self.image_from(diagrams, number, level + 1, set, guard)
            })
        })
    }

    /// The successors of a set by the events from a rung on.
    pub fn images(self, diagrams: &mut Diagrams, rung: u32, set: Set) -> Built {
        if set.is_empty() || self.ladder.level(rung) == Level::MAX {
            return Ok(Set::EMPTY);
        }
        diagrams.cached(Key::new(IMAGES, rung, [set, Set::EMPTY, Set::EMPTY]), |diagrams| {
            let level = diagrams.level(set).min(self.ladder.level(rung));
            let (events, lower) = self.ladder.at(rung, level);
            let mut union = diagrams.build(level, |diagrams, value| {
                let (below, end) = diagrams.branch(set, level, value);
                Ok((self.images(diagrams, lower, below)?, end))
            })?;
            for &event in events {
                let image = self.image(diagrams, event, set)?;
                union = diagrams.or(union, image)?;
            }
            Ok(union)
        })
    }

    /// The states that the events from a rung on reach from a set.
    pub fn saturate(self, diagrams: &mut Diagrams, rung: u32, set: Set) -> Built {
        if set.is_empty() || set == Set::ALL || self.ladder.level(rung) == Level::MAX {
            return Ok(set);
        }
        diagrams.cached(Key::new(SATURATE, rung, [set, Set::EMPTY, Set::EMPTY]), |diagrams| {
            let level = diagrams.level(set).min(self.ladder.level(rung));
            let lower = self.ladder.at(rung, level).1;
            let saturated_below = diagrams.build(level, |diagrams, value| {
                let (below, end) = diagrams.branch(set, level, value);
                Ok((self.saturate(diagrams, lower, below)?, end))
            })?;
            self.exhaust(diagrams, rung, level, saturated_below)
        })
    }

    /// Fires the events of one level until they add nothing. The set is saturated below that level,
    /// and stays so, since a union of saturated sets is saturated.
    fn exhaust(self, diagrams: &mut Diagrams, rung: u32, level: Level, mut set: Set) -> Built {
        let (events, lower) = self.ladder.at(rung, level);
        let mut idle = 0;
        for &number in events.iter().cycle() {
            if idle == events.len() || set.is_empty() {
                break;
            }
            let event = &self.events.all()[number as usize];
            idle += 1;
            loop {
                let image =
                    apply(diagrams, event, level, (set, event.guard), |diagrams, set, guard| {
                        self.fire(diagrams, number, (level + 1, lower), set, guard)
                    })?;
                let grown = diagrams.or(set, image)?;
                if grown == set {
                    break;
                }
                (set, idle) = (grown, 1);
            }
        }
        Ok(set)
    }

    /// The saturated image of a saturated set, for the part of an event from the level `first` on.
    fn fire(
        self,
        diagrams: &mut Diagrams,
        number: u32,
        (first, rung): (Level, u32),
        set: Set,
        guard: Set,
    ) -> Built {
        let event = &self.events.all()[number as usize];
        let changed = event.update_from(first).map_or(Level::MAX, |update| update.0);
        let touched = changed.min(diagrams.level(guard));
        if touched == Level::MAX {
            return Ok(set);
        }
        let level = touched.min(diagrams.level(set)).min(self.ladder.level(rung));
        let key = Key::new(FIRE, number, [set, guard, self.marks[level as usize]]);
        diagrams.cached(key, |diagrams| {
            let lower = self.ladder.at(rung, level).1;
            let image = apply(diagrams, event, level, (set, guard), |diagrams, set, guard| {
                self.fire(diagrams, number, (level + 1, lower), set, guard)
            })?;
            if image == set || lower == rung {
                return Ok(image);
            }
            let key = Key::new(SATURATE, rung, [image, Set::EMPTY, Set::EMPTY]);
            diagrams.cached(key, |diagrams| self.exhaust(diagrams, rung, level, image))
        })
    }
}
