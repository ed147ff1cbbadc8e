//! Follows a plan: a recipe with no loop that adds predecessors to a set.
//!
//! Whatever the plan is, each state that it adds has a path into the set that it started from, and
//! that path stays in `within` until then. `Fire` adds only states with such a step. `Split` works
//! on what is left of both sets below a level, with events that touch nothing above: so the upper
//! part of the state stays as it is all along the path, and with it what is left of the sets.

use std::collections::HashMap;

use certl_certificate::intervals::Plan;
use certl_model::intervals::{Built, Diagrams, END, Events, Level, Set};

use super::claims::ascend_from_zero;
use crate::rejection::{Rejection, malformed};

/// What a remembered result takes, with the table's room to grow.
const BYTES_PER_RESULT: usize = 48;

/// The plans of a proof, known to be well formed.
pub(super) struct Plans<'a> {
    plans: &'a [Plan],
    /// For each plan, a level above which it neither reads nor changes a variable.
    tops: Vec<Level>,
    /// By plan, `within` and the set before it.
    results: HashMap<(u32, Set, Set), Set>,
}

impl<'a> Plans<'a> {
    /// Rule `plan`: each refers to earlier ones, and those of a split stay below its level.
    pub fn new(plans: &'a [Plan], events: &Events, levels: usize) -> Result<Self, Rejection> {
        let mut tops: Vec<Level> = Vec::new();
        for plan in plans {
            let top_of = |plan: u32| tops.get(plan as usize).copied();
            let top = match plan {
                Plan::Fire(event) => events.all().get(*event as usize).map(|event| event.top),
                // With no sequence in a sequence, the levels bound the depth of the recursion.
                Plan::Sequence(parts) => parts.iter().try_fold(Level::MAX, |top, &part| {
                    let own = top_of(part)?;
                    (!matches!(plans[part as usize], Plan::Sequence(_))).then_some(top.min(own))
                }),
                Plan::Split { level, branches } => {
                    let is_below = branches.iter().all(|&(_, part)| top_of(part) > Some(*level));
                    let is_split = ascend_from_zero(branches.iter().map(|&(from, _)| from));
                    (is_below && is_split && (*level as usize) < levels).then_some(*level)
                }
                _ => None,
            };
            let cause = "it is malformed, or a part of it touches a level that it has split on";
            tops.push(top.ok_or_else(|| Rejection::new("plan", cause))?);
        }
        Ok(Plans { plans, tops, results: HashMap::new() })
    }

    /// `start`, and the states of `within` that a plan adds to it.
    pub fn run(
        &mut self,
        diagrams: &mut Diagrams,
        events: &Events,
        plan: u32,
        within: Set,
        start: Set,
    ) -> Result<Set, Rejection> {
        if plan as usize >= self.plans.len() {
            return Err(malformed("there is no such plan"));
        }
        let reached = self.follow(diagrams, events, plan, within, start)?;
        self.results = HashMap::new();
        diagrams.other_bytes = 0;
        Ok(reached)
    }

    fn follow(
        &mut self,
        diagrams: &mut Diagrams,
        events: &Events,
        plan: u32,
        within: Set,
        set: Set,
    ) -> Built {
        diagrams.spend(1)?;
        if let Some(&known) = self.results.get(&(plan, within, set)) {
            return Ok(known);
        }
        let reached = match &self.plans[plan as usize] {
            Plan::Fire(event) => {
                let stepping = events.step(diagrams, *event, within, set)?;
                return diagrams.or(set, stepping);
            }
            Plan::Sequence(parts) => {
                let follow = |set, &part| self.follow(diagrams, events, part, within, set);
                parts.iter().try_fold(set, follow)?
            }
            Plan::Split { branches, .. } => {
                let own = self.tops[plan as usize];
                let level = own.min(diagrams.level(within)).min(diagrams.level(set));
                diagrams.build(level, |diagrams, value| {
                    let (within, within_end) = diagrams.branch(within, level, value);
                    let (set, set_end) = diagrams.branch(set, level, value);
                    // Above its own level, the split is the same for all values.
                    let (part, part_end) =
                        if level < own { (plan, END) } else { part_for(branches, value) };
                    let below = self.follow(diagrams, events, part, within, set)?;
                    Ok((below, within_end.min(set_end).min(part_end)))
                })?
            }
            _ => unreachable!("`new` has refused all other kinds"),
        };
        diagrams.other_bytes += BYTES_PER_RESULT;
        self.results.insert((plan, within, set), reached);
        Ok(reached)
    }
}

/// The plan of a split for a value, and the end of its interval.
fn part_for(branches: &[(u32, u32)], value: u64) -> (u32, u64) {
    let after = branches.partition_point(|&(from, _)| u64::from(from) <= value);
    (branches[after - 1].1, branches.get(after).map_or(END, |&(from, _)| from.into()))
}
