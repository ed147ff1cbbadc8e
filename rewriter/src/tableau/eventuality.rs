//! Fulfils an until, or proves that it cannot be, by property-directed reachability.
//!
//! A *trap* at depth `k` is a set of formulas under which the until cannot be fulfilled within `k`
//! steps. The search looks for a plan within a depth that doubles, and each dead end gives a trap.
//! Between rounds the traps move as deep as they can. When some depth has none left, each deeper
//! trap leads only to deeper traps, and together they are a region that the until cannot leave.

use std::collections::BTreeMap;
use std::rc::Rc;

use certl_logic::{Nnf, NodeId};

use super::agenda::Expansion;
use super::graph::{PlaceId, Plan};
use super::log::{Reason, Trap};
use super::solver::Core;
use super::{Search, without};
use crate::limits::GaveUp;

/// One attempt to fulfil an until.
struct Traps {
    until: NodeId,
    goal: NodeId,
    /// The depth within which a plan is sought.
    bound: usize,
    /// The traps of each depth, with the switch that turns on the clauses that avoid them.
    at_depth: BTreeMap<usize, (NodeId, Vec<Trap>)>,
}

/// What a set of formulas allows within some depth.
enum Prospect {
    /// A state that fulfils the until, or whose heirs are in no trap of the depth below.
    Open(Expansion),
    Trapped(Trap),
}

impl Search<'_> {
    /// Gives `place` a plan that fulfils its focus `until`, or a failure.
    pub(super) fn fulfil(&mut self, place: PlaceId, until: NodeId) -> Result<(), GaveUp> {
        let goal = self.solver.closure.of(until).goal.expect("a focus is an until");
        let mut traps = Traps { until, goal, bound: 1, at_depth: BTreeMap::new() };
        self.solver.log.begin_attempt();
        loop {
            self.reach(place, &mut traps)?;
            if self.graph.has_plan(place) || self.graph.failure(place).is_some() {
                break;
            }
            if let Some(region) = self.deepen(&mut traps)? {
                self.eliminate(until, region);
                break;
            }
            traps.bound *= 2;
        }
        self.solver.drop_temporary();
        Ok(())
    }

    /// Goes on until `root` has a plan, a failure, or a trap at the bound.
    fn reach(&mut self, root: PlaceId, traps: &mut Traps) -> Result<(), GaveUp> {
        // Each place with its depth, and the plan that waits for its heirs.
        let mut stack: Vec<(PlaceId, usize, Option<Plan>)> = vec![(root, traps.bound, None)];
        while let Some((place, depth, waiting)) = stack.pop() {
            if self.graph.has_plan(place) {
                continue;
            }
            self.solver.other_bytes = self.graph.bytes();
            let plan = match waiting {
                _ if self.graph.failure(place).is_some() => None,
                Some(plan) => Some(plan),
                None => self.advance(place, depth, traps)?,
            };
            let Some(plan) = plan else {
                if let Some((.., waiting)) = stack.last_mut() {
                    *waiting = None;
                }
                continue;
            };
            if let Some(&heir) = plan.heirs.iter().find(|&&heir| !self.graph.has_plan(heir)) {
                stack.extend([(place, depth, Some(plan)), (heir, depth - 1, None)]);
            } else {
                self.graph.adopt(place, plan);
                stack.push((place, depth, None));
            }
        }
        Ok(())
    }

    /// A plan to try for the place, or else it has failed or is trapped at this depth.
    fn advance(
        &mut self,
        place: PlaceId,
        depth: usize,
        traps: &mut Traps,
    ) -> Result<Option<Plan>, GaveUp> {
        let demand = self.graph.demand(place);
        let mut deeper = traps.at_depth.range(depth..).flat_map(|(_, level)| &level.1);
        if deeper.any(|trap| trap.covers(&demand)) {
            return Ok(None);
        }
        let others = without(&demand, traps.until).expect("a focus is in its demand");
        let mut trap = match self.prospect(&others, depth, traps)? {
            Prospect::Trapped(trap) => trap,
            Prospect::Open(state) => {
                return Ok(Some(self.graph.plan(self.solver.closure, place, state)));
            }
        };
        if let Err(core) = self.solver.solve(&demand)? {
            return self.fail(place, core).map(|()| None);
        }
        for formula in self.solver.closure.transient(&trap.formulas) {
            if let Some(fewer) = without(&trap.formulas, formula)
                && let Prospect::Trapped(wider) = self.prospect(&fewer, depth, traps)?
            {
                trap = wider;
            }
        }
        self.sink(trap, depth, traps)?;
        Ok(None)
    }

    fn prospect(
        &mut self,
        formulas: &[NodeId],
        depth: usize,
        traps: &Traps,
    ) -> Result<Prospect, GaveUp> {
        let unmet = match self.expand(&[formulas, &[traps.until, traps.goal]])? {
            Ok(state) => return Ok(Prospect::Open(state)),
            Err(core) => core,
        };
        let closed = match depth.checked_sub(1) {
            None => unmet.clone(),
            Some(below) => match self.postpone(formulas, below, traps)? {
                Ok(state) => return Ok(Prospect::Open(state)),
                Err(core) => core,
            },
        };
        let is_used = |f: &NodeId| unmet.formulas.contains(f) || closed.formulas.contains(f);
        let formulas: Rc<[NodeId]> = formulas.iter().copied().filter(is_used).collect();
        Ok(Prospect::Trapped(Trap { formulas, unmet: unmet.lemma, closed: closed.lemma }))
    }

    /// Expands the formulas with the until, so that no heir is in a trap at `depth` or deeper. Nor
    /// may an heir have these formulas again, which would only put off the same problem.
    fn postpone(
        &mut self,
        formulas: &[NodeId],
        depth: usize,
        traps: &Traps,
    ) -> Result<Result<Expansion, Core>, GaveUp> {
        let (own, mark) = (self.solver.new_switch(), self.solver.temporary_clauses());
        self.avoid(formulas.into(), own, traps.until);
        // The deepest come first, so that a core leans on them if it can.
        let deeper: Vec<NodeId> =
            traps.at_depth.range(depth..).rev().map(|(_, level)| level.0).collect();
        let outcome = self.expand(&[formulas, &[traps.until, own], &deeper]);
        self.solver.retire(own, mark);
        outcome
    }

    /// Sets a trap that holds at `depth` as deep as it goes.
    fn sink(&mut self, mut trap: Trap, mut depth: usize, traps: &mut Traps) -> Result<(), GaveUp> {
        while depth < traps.bound
            && let Err(core) = self.postpone(&trap.formulas, depth, traps)?
        {
            let mut levels = traps.at_depth.range(depth..traps.bound);
            let shallowest = levels.find(|(_, level)| core.formulas.contains(&level.0));
            depth = shallowest.map_or(traps.bound, |(&at, _)| at + 1);
            trap.closed = core.lemma;
        }
        traps.at_depth.retain(|&at, (_, others)| {
            others.retain(|other| at > depth || !trap.covers(&other.formulas));
            !others.is_empty()
        });
        let (switch, others) =
            traps.at_depth.entry(depth).or_insert_with(|| (self.solver.new_switch(), Vec::new()));
        self.avoid(trap.formulas.clone(), *switch, traps.until);
        others.push(trap);
        Ok(())
    }

    /// Adds the clauses that keep each heir from having all these formulas while the switch is on.
    fn avoid(&mut self, formulas: Rc<[NodeId]>, switch: NodeId, until: NodeId) {
        // An `EU` has one heir, which only the demands on every successor can trap.
        let is_universal = !matches!(self.solver.closure.normal.node(until), Nnf::EU(..));
        for mut clause in self.solver.closure.avoidances(&formulas, is_universal) {
            clause.insert(0, !switch);
            self.solver.add(clause, Reason::Avoidance(formulas.clone()));
        }
    }

    /// Moves each trap as deep as it goes. Gives the traps past a depth that is left empty.
    fn deepen(&mut self, traps: &mut Traps) -> Result<Option<Vec<Trap>>, GaveUp> {
        for depth in 0..traps.bound {
            for trap in traps.at_depth.get(&depth).map_or(Vec::new(), |level| level.1.clone()) {
                if let Err(core) = self.postpone(&trap.formulas, depth, traps)? {
                    self.sink(Trap { closed: core.lemma, ..trap }, depth + 1, traps)?;
                }
            }
            if !traps.at_depth.contains_key(&depth) {
                let deeper = traps.at_depth.split_off(&depth).into_values();
                return Ok(Some(deeper.flat_map(|level| level.1).collect()));
            }
        }
        Ok(None)
    }

    /// Learns that the until holds in none of the traps.
    fn eliminate(&mut self, until: NodeId, region: Vec<Trap>) {
        self.solver.log.end_attempt(until, region.clone());
        for trap in region {
            let core = self.solver.closure.demand(trap.formulas.iter().copied().chain([until]));
            let denial = core.iter().rev().map(|&formula| !formula).collect();
            let lemma = self.solver.add(denial, Reason::Elimination(trap.formulas));
            self.forbid(&core, lemma);
        }
    }
}
