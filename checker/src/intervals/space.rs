//! A model in one order of its variables, with the operations that only a search needs.

use certl_model::intervals::{Built, END, Halt, Level, Set, System};
use rustc_hash::{FxHashMap, FxHashSet};

use super::backward::{Backward, Planner, Trace};
use super::forward::Forward;
use super::rungs::Ladder;

/// The most values in all states of a path that a proof lists one by one.
const MAX_PATH_VALUES: usize = 1 << 20;

pub struct Space<'a> {
    pub system: System<'a>,
    pub planner: Planner,
    ladder: Ladder,
    marks: Vec<Set>,
    /// Whether the model is a network, whose variables are bits.
    pub is_boolean: bool,
    /// Whether some event changes nothing.
    has_idle_event: bool,
}

impl<'a> Space<'a> {
    pub fn new(mut system: System<'a>, is_boolean: bool) -> Result<Self, Halt> {
        let levels = 0..system.levels().len() as Level;
        let marks = levels.map(|level| system.diagrams.between(level, 1, None));
        Ok(Space {
            marks: marks.collect::<Result<_, _>>()?,
            planner: Planner::new(&system.events),
            ladder: Ladder::new(&system.events),
            has_idle_event: system.events.all().iter().any(|event| event.updates.is_empty()),
            system,
            is_boolean,
        })
    }

    pub fn levels(&self) -> usize {
        self.marks.len()
    }

    pub fn and(&mut self, a: Set, b: Set) -> Built {
        self.system.diagrams.and(a, b)
    }

    pub fn or(&mut self, a: Set, b: Set) -> Built {
        self.system.diagrams.or(a, b)
    }

    pub fn without(&mut self, a: Set, b: Set) -> Built {
        self.system.diagrams.without(a, b)
    }

    /// The least state of a set that is not empty, by level.
    pub fn least(&self, set: Set) -> Vec<u32> {
        self.system.diagrams.least(set, self.levels())
    }

    /// The set of just that state.
    pub fn pick(&mut self, set: Set) -> Built {
        let state = self.least(set);
        self.system.diagrams.only(&state)
    }

    pub fn is_single(&mut self, set: Set) -> Result<bool, Halt> {
        Ok(!set.is_empty() && self.pick(set)? == set)
    }

    /// The successors of a set by one event.
    pub fn image(&mut self, event: u32, set: Set) -> Built {
        let forward =
            Forward { events: &self.system.events, ladder: &self.ladder, marks: &self.marks };
        forward.image(&mut self.system.diagrams, event, set)
    }

    /// The successors of a set.
    pub fn successors(&mut self, set: Set) -> Built {
        let forward =
            Forward { events: &self.system.events, ladder: &self.ladder, marks: &self.marks };
        let mut all = forward.images(&mut self.system.diagrams, 0, set)?;
        for event in
            (0..self.system.events.all().len()).filter(|_| self.has_idle_event).collect::<Vec<_>>()
        {
            if self.system.events.all()[event].updates.is_empty() {
                let staying = self.image(event as u32, set)?;
                all = self.or(all, staying)?;
            }
        }
        if self.system.has_loops() {
            let dead = self.dead(set)?;
            all = self.or(all, dead)?;
        }
        Ok(all)
    }

    /// The states of a set in which no event is enabled.
    pub fn dead(&mut self, set: Set) -> Built {
        let live = self.system.live(set)?;
        self.without(set, live)
    }

    /// The states that can be reached from a set.
    pub fn reachable(&mut self, set: Set) -> Built {
        let forward =
            Forward { events: &self.system.events, ladder: &self.ladder, marks: &self.marks };
        forward.saturate(&mut self.system.diagrams, 0, set)
    }

    /// The states of `within` that can reach `start` without leaving it, and the plan for them.
    pub fn reaching(&mut self, within: Set, start: Set) -> Result<(Set, u32), Halt> {
        let mut backward = Backward {
            events: &self.system.events,
            ladder: &self.ladder,
            planner: &mut self.planner,
        };
        backward.saturate(&mut self.system.diagrams, 0, within, start)
    }

    /// The events on a way from one of those states into `start`, unless they are too many to list.
    pub fn path(&mut self, within: Set, start: Set, from: Set) -> Result<Option<Vec<u32>>, Halt> {
        let most = MAX_PATH_VALUES / self.levels().max(16);
        let mut path = Trace { state: self.least(from), events: Vec::new(), most };
        let mut backward = Backward {
            events: &self.system.events,
            ladder: &self.ladder,
            planner: &mut self.planner,
        };
        backward.trace(&mut self.system.diagrams, 0, (within, start), &mut path)?;
        Ok((!path.is_too_long()).then_some(path.events))
    }

    /// The set with any values at the levels that are not kept.
    pub fn project(&mut self, set: Set, is_kept: &[bool]) -> Built {
        self.project_with(set, is_kept, &mut FxHashMap::default())
    }

    fn project_with(
        &mut self,
        set: Set,
        is_kept: &[bool],
        known: &mut FxHashMap<Set, Set>,
    ) -> Built {
        let level = self.system.diagrams.level(set);
        let Some(&keeps) = is_kept.get(level as usize) else { return Ok(set) };
        if let Some(&projected) = known.get(&set) {
            return Ok(projected);
        }
        let mut branches: Vec<_> = self.system.diagrams.branches(set).collect();
        for branch in &mut branches {
            branch.set = self.project_with(branch.set, is_kept, known)?;
        }
        let mut at = 0;
        let projected = match keeps {
            true => self.system.diagrams.build(level, |_, _| {
                at += 1;
                Ok((branches[at - 1].set, branches.get(at).map_or(END, |next| next.from.into())))
            })?,
            false => {
                branches.iter().try_fold(Set::EMPTY, |all, branch| self.or(all, branch.set))?
            }
        };
        known.insert(set, projected);
        Ok(projected)
    }

    /// A set that includes this one, that no step leaves, and that is cheap to find. For a network
    /// it fixes the bits that surely keep their value, and for a net it has all markings.
    pub fn hull(&mut self, set: Set) -> Built {
        if !self.is_boolean {
            return Ok(Set::ALL);
        }
        let mut fixed: Vec<Set> = Vec::new();
        for mark in self.marks.clone() {
            let (on, off) = (self.and(set, mark)?, self.without(set, mark)?);
            fixed.push(if on.is_empty() {
                !mark
            } else if off.is_empty() {
                mark
            } else {
                Set::ALL
            });
        }
        loop {
            let cube = fixed.iter().rev().try_fold(Set::ALL, |cube, &bit| self.and(bit, cube))?;
            let mut is_closed = true;
            for event in self.system.events.all() {
                let bit = &mut fixed[event.updates[0].0 as usize];
                if *bit != Set::ALL && !self.system.diagrams.and(cube, event.guard)?.is_empty() {
                    (*bit, is_closed) = (Set::ALL, false);
                }
            }
            if is_closed {
                return Ok(cube);
            }
        }
    }

    /// The nodes of a set, each as the set that is no complement.
    fn nodes(&self, set: Set) -> FxHashSet<Set> {
        let (mut seen, mut stack) = (FxHashSet::default(), vec![set]);
        while let Some(set) = stack.pop() {
            if seen.insert(set.negated_if(set.is_complement())) {
                stack.extend(self.system.diagrams.branches(set).map(|branch| branch.set));
            }
        }
        seen
    }

    /// The number of branches in a set's diagram.
    pub fn size(&self, set: Set) -> usize {
        self.nodes(set).into_iter().map(|node| self.system.diagrams.branches(node).len()).sum()
    }

    /// Frees all that these sets do not need.
    pub fn keep_only(&mut self, mut roots: Vec<Set>) {
        roots.extend(&self.marks);
        self.planner.forget_sets();
        self.system.diagrams.other_bytes = self.planner.bytes();
        self.system.keep_only(roots);
    }
}
