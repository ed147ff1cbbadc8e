//! Follows a proof's sets and ranks to a path or a lasso.

use std::collections::HashMap;

use certl_logic::NodeId;

use crate::evidence::{Evidence, Hop, State};

/// The most values that the states of one path may have, all taken together.
const MAX_VALUES: usize = 20_000_000;

/// The most steps of one path.
const MAX_STEPS: usize = 200_000;

/// How many of its last states a path tries to return to, to close its loop early.
const RECENT: usize = 16;

/// How a path goes on after its last step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// It has reached its goal, and the rest does not matter.
    Goal,
    /// The last state is the one at this position, and the steps since then repeat forever.
    Loop(usize),
    /// The last state has no successor.
    Deadlock,
    /// It goes on beyond our limits.
    Cut,
}

/// Position 0 is `start`, and position `i + 1` the state after `hops[i]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path {
    /// The first state.
    pub start: State,
    /// The steps.
    pub hops: Vec<Hop>,
    /// How it goes on.
    pub end: End,
}

impl Path {
    /// A path with these steps.
    pub fn new(start: &State, hops: impl IntoIterator<Item = Hop>, end: End) -> Path {
        Path { start: start.clone(), hops: hops.into_iter().collect(), end }
    }

    /// The state at a position.
    pub fn state(&self, position: usize) -> &State {
        position.checked_sub(1).map_or(&self.start, |hop| &self.hops[hop].state)
    }

    /// The state after the last step.
    pub fn last(&self) -> &State {
        self.state(self.hops.len())
    }

    fn has_room(&self) -> bool {
        self.hops.len() < MAX_STEPS.min(MAX_VALUES / self.start.len().max(1))
    }

    /// Spells the same infinite path with the shortest stem and loop. A run of a tableau may go
    /// round the model's cycle several times before it repeats itself.
    pub(crate) fn tighten(&mut self) {
        let End::Loop(mut entry) = self.end else { return };
        let cycle = &self.hops[entry..];
        let repeats = |period: &usize| {
            cycle.len().is_multiple_of(*period) && cycle[*period..] == cycle[..cycle.len() - period]
        };
        let period = (1..cycle.len()).find(repeats).unwrap_or(cycle.len());
        while entry > 0
            && self.hops[entry - 1] == self.hops[entry + period - 1]
            && self.state(entry - 1) == self.state(entry + period - 1)
        {
            entry -= 1;
        }
        self.hops.truncate(entry + period);
        self.end = End::Loop(entry);
    }
}

/// The path of `E[a U goal]`, down the ranks.
pub fn until(evidence: &dyn Evidence, formula: NodeId, goal: NodeId, start: &State) -> Path {
    let mut path = Path::new(start, [], End::Goal);
    while !evidence.claims(goal, path.last()) {
        match evidence.step_down(formula, path.last()).filter(|_| path.has_room()) {
            Some(hop) => path.hops.push(hop),
            None => return Path { end: End::Cut, ..path },
        }
    }
    path
}

/// The path of `E[release R b]`, within the invariant set.
pub fn release(evidence: &dyn Evidence, formula: NodeId, release: NodeId, start: &State) -> Path {
    let (mut path, mut seen) = (Path::new(start, [], End::Goal), HashMap::new());
    while !evidence.claims(release, path.last()) {
        if let Some(entry) = seen.insert(path.last().clone(), path.hops.len()) {
            return Path { end: End::Loop(entry), ..path };
        }
        let recent: Vec<&State> =
            (0..=path.hops.len()).rev().take(RECENT).map(|at| path.state(at)).collect();
        match evidence.step_into(formula, path.last(), &recent).filter(|_| path.has_room()) {
            Some(hop) => path.hops.push(hop),
            None => {
                let is_deadlock = evidence.hops(path.last(), 1).is_some_and(|hops| hops.is_empty());
                return Path { end: if is_deadlock { End::Deadlock } else { End::Cut }, ..path };
            }
        }
    }
    path
}

/// The fair lasso of a formula `E`, with the state formulas that it relies on in each state.
///
/// It heads for each constraint in turn, and closes as soon as it returns to a place and has met
/// every constraint since it was there.
pub fn fair(
    evidence: &dyn Evidence,
    formula: NodeId,
    start: &State,
) -> (Path, Vec<(State, NodeId)>) {
    let (mut path, mut guards) = (Path::new(start, [], End::Cut), Vec::new());
    let Some(mut place) = evidence.fair_start(formula, start) else { return (path, guards) };
    let mut visits: HashMap<_, Vec<usize>> = HashMap::from([(place.clone(), vec![0])]);
    // For each constraint, the position that the last step to meet it led to.
    let (mut met, mut aim) = (Vec::new(), 0);
    while let Some(hop) = evidence.fair_step(formula, &place, aim).filter(|_| path.has_room()) {
        guards.extend(hop.guard.iter().map(|&guard| (place.state.clone(), guard)));
        place = hop.place;
        path.hops.push(Hop { label: hop.label, state: place.state.clone() });
        let (position, count) = (path.hops.len(), hop.meets.len());
        met.resize(count, 0);
        (0..count)
            .filter(|&constraint| hop.meets[constraint])
            .for_each(|constraint| met[constraint] = position);
        if hop.arrives {
            aim = (aim..aim + count)
                .map(|next| next % count)
                .find(|&next| !hop.meets[next])
                .unwrap_or(aim);
        }

        let earlier = visits.entry(place.clone()).or_default();
        let oldest = met.iter().copied().min().unwrap_or(position);
        if let Some(&entry) = earlier.iter().rfind(|&&entry| entry < oldest) {
            path.end = End::Loop(entry);
            path.tighten();
            break;
        }
        earlier.push(position);
    }
    (path, guards)
}
