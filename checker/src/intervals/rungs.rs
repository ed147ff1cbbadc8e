//! The events by their top levels, which is the order in which saturation takes them.

use certl_model::intervals::{Events, Level};

/// The events that have one top level.
pub struct Rung {
    pub level: Level,
    pub events: Vec<u32>,
}

/// The rungs from the root down. Events that change nothing are left out.
pub struct Ladder {
    rungs: Vec<Rung>,
}

impl Ladder {
    pub fn new(events: &Events) -> Ladder {
        let top = |&event: &u32| events.all()[event as usize].top;
        let all = (0..).zip(events.all());
        let moving = all.filter(|(_, event)| !event.updates.is_empty() && !event.guard.is_empty());
        let mut numbers: Vec<u32> = moving.map(|(number, _)| number).collect();
        numbers.sort_by_key(top);
        let rung = |events: &[u32]| Rung { level: top(&events[0]), events: events.to_vec() };
        Ladder { rungs: numbers.chunk_by(|a, b| top(a) == top(b)).map(rung).collect() }
    }

    /// The level of the rung at this position; `Level::MAX` past the last.
    #[inline]
    pub fn level(&self, rung: u32) -> Level {
        self.rungs.get(rung as usize).map_or(Level::MAX, |rung| rung.level)
    }

    /// The events at a level that is not below this rung, and the first rung below that level.
    #[inline]
    pub fn at(&self, rung: u32, level: Level) -> (&[u32], u32) {
        match self.rungs.get(rung as usize) {
            Some(found) if found.level == level => (&found.events, rung + 1),
            _ => (&[], rung),
        }
    }
}
