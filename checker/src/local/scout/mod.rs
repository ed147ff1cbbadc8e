//! Walks through a net that store no markings, and so go a hundred times as far as a search.
//!
//! | module | job |
//! |---|---|
//! | `walker` | a marking with its enabled transitions, kept up to date |
//! | `sight` | what that marking alone tells of the formulas |
//! | `gait` | the choice of the next transition |
//!
//! A walk only proposes a path. The engine then follows it, and settles the operands on the way.

mod gait;
mod sight;
mod walker;

use std::sync::Arc;

use certl_logic::NodeId;
use certl_model::{Net, Proposition};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Local;
use super::memo::Cell;
use crate::options::Stop;
use gait::{Gait, Marks};
use sight::Sight;
use walker::Walker;

/// The work, in about nanoseconds, of starting a walk, of a step besides its firing, and of remembering a marking.
const START_WORK: u64 = 3000;
const STEP_WORK: u64 = 40;
const MEMORY_WORK: u64 = 50;

/// The work of the shortest walk, besides so much for each place.
const LEAST_WALK: u64 = 30_000;
const LEAST_PER_PLACE: u64 = 30;

/// The most steps of a walk, and the most that they may have times the places and transitions: each
/// marking of a path goes into the proof.
const MAX_STEPS: usize = 1 << 21;
const MAX_AREA: usize = 1 << 27;

/// A walk is stuck after so many firings from one marking that it had to take back.
const TRIES: usize = 48;

/// With up to so many enabled transitions, a walk looks for one that closes a circle.
const NARROW: usize = 24;

const BYTES_PER_STEP: usize = 48;

pub(super) struct Scout<'a> {
    walker: Walker<'a>,
    marks: Marks,
}

/// What a walk is for.
#[derive(Clone, Copy)]
pub(super) struct Errand {
    /// The `EU` or `ER` to prove.
    pub formula: NodeId,
    /// What must hold on the way, and what ends the way.
    pub keep: NodeId,
    pub target: NodeId,
    /// Whether it is a release: then `keep` must hold at the end too, and a circle or a deadlock will do.
    pub is_release: bool,
}

/// The transitions of a walk, each with the fingerprint of the marking that it led to.
type Trail = Vec<(u32, u64)>;

#[derive(PartialEq, Eq)]
enum End {
    /// The target may hold at the last marking.
    Candidate,
    /// It has closed a circle, or is in a deadlock.
    Forever,
    Lost,
}

impl<'a> Scout<'a> {
    fn new(net: &'a Net) -> Self {
        Scout { walker: Walker::new(net), marks: Marks::new(net.transitions().len()) }
    }
}

impl<'a> Local<'a> {
    /// Whether so much work is worth spending on walks in this attempt.
    pub(super) fn may_walk(&self, fuel: u64) -> bool {
        self.strategy.walks && self.least_walk().is_some_and(|least| fuel > 4 * least)
    }

    fn least_walk(&self) -> Option<u64> {
        let net = self.graph.compiled.as_ref()?.net;
        Some(LEAST_WALK + LEAST_PER_PLACE * net.places().len() as u64)
    }

    /// Walks from a state until the errand's formula is known to hold there, or the work is spent.
    pub(super) fn roam(&mut self, errand: Errand, start: u32) -> Result<bool, Stop> {
        let (Some(compiled), Some(least)) = (&self.graph.compiled, self.least_walk()) else {
            return Ok(false);
        };
        let (net, propositions) = (compiled.net, Arc::clone(&compiled.propositions));
        let marking = self.graph.store.values(start);
        while self.remaining() > least {
            // A walk of twice the length comes half as often, so each length gets the same work.
            let longest = (self.remaining() / least).ilog2();
            let doublings =
                (self.strategy.random.next().trailing_zeros() + longest / 2).min(longest);
            let mut scout = self.scout.take().unwrap_or_else(|| Scout::new(net));
            scout.walker.jump(&marking);
            let first = scout.walker.fingerprint;
            let walked = self
                .within(least << doublings, |local| local.walk(&mut scout, &propositions, errand));
            let last = matches!(walked, Ok((End::Candidate, _)))
                .then(|| self.graph.intern(&scout.walker.marking));
            self.scout = Some(scout);
            let (end, trail) = walked?;
            let is_promising = match last {
                None => end == End::Forever,
                Some(last) => {
                    let share = (least << (doublings + 2)).min(self.remaining() / 2);
                    self.within(share, |local| local.evaluate(errand.target, last))? == Some(true)
                }
            };
            if is_promising && self.retrace(errand, start, &without_circles(first, &trail, &end))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn walk(
        &mut self,
        scout: &mut Scout<'a>,
        propositions: &[Proposition],
        errand: Errand,
    ) -> Result<(End, Trail), Stop> {
        let roots = [errand.keep, errand.target];
        let mut sight =
            Sight::new(self.normal, propositions, roots, |formula| self.prover.constant(formula));
        scout.walker.watch(&[], &sight.atoms);
        self.graph.meter += START_WORK;
        let mut trail = Trail::new();
        let end = self.stride(scout, &mut sight, errand, &mut trail);
        scout.walker.watch(&sight.atoms, &[]);
        Ok((end?, trail))
    }

    fn stride(
        &mut self,
        scout: &mut Scout,
        sight: &mut Sight,
        errand: Errand,
        trail: &mut Trail,
    ) -> Result<End, Stop> {
        let Scout { walker, marks } = scout;
        let may_circle = errand.is_release
            && (errand.target == NodeId::FALSE || self.strategy.random.below(2) == 0);
        let mut gait = Gait::new(self.strategy.random.next(), may_circle);
        let most = MAX_STEPS.min(MAX_AREA / (1 + walker.places.len() + walker.obstacles.len()));
        // Where the marking does not tell whether the target holds, the walk stops from here on.
        let settling = self.graph.meter + (self.remaining() >> (1 + gait.random.below(5)));
        let mut seen = FxHashSet::from_iter([walker.fingerprint]);
        let mut target = sight.look(walker, gait.is_rough)[1];
        let mut tries = 0;
        loop {
            self.graph.meter += STEP_WORK + std::mem::take(&mut walker.work);
            let is_over =
                !self.step(BYTES_PER_STEP * trail.len())? || trail.len() >= most || tries > TRIES;
            if walker.enabled.is_empty() {
                return Ok(if errand.is_release { End::Forever } else { End::Candidate });
            }
            let is_ripe = target.gap == 0 && self.graph.meter > settling;
            match target.holds {
                Some(false) if is_over => return Ok(End::Lost),
                Some(true) if !trail.is_empty() => return Ok(End::Candidate),
                None if is_over || is_ripe => return Ok(End::Candidate),
                _ if is_over => return Ok(End::Lost),
                _ => {}
            }
            let is_narrow = may_circle && tries == 0 && walker.enabled.len() <= NARROW;
            let mut near = walker.enabled.iter().take(if is_narrow { NARROW } else { 0 });
            self.graph.meter += near.len() as u64 * MEMORY_WORK / 3;
            let transition = match near.find(|&&t| seen.contains(&walker.fingerprint_after(t))) {
                Some(&closing) => closing,
                None if tries > 0 => gait.any(walker),
                None => gait.choose(walker, sight, marks, trail.last().map(|step| step.0)),
            };
            walker.fire(transition);
            let [keep, next] = sight.look(walker, gait.is_rough);
            let has_arrived = !errand.is_release && next.holds == Some(true);
            let is_astray = next.gap > target.gap
                && tries < TRIES / 4
                && gait.random.below(gait.reluctance) > 0;
            if !has_arrived && (keep.holds == Some(false) || is_astray) {
                walker.undo();
                tries += 1;
                continue;
            }
            marks.clock += 1;
            marks.last_fired[transition as usize] = marks.clock;
            trail.push((transition, walker.fingerprint));
            (target, tries) = (next, 0);
            if errand.is_release {
                self.graph.meter += MEMORY_WORK;
                if !seen.insert(walker.fingerprint) {
                    return Ok(End::Forever);
                }
            }
        }
    }

    /// Follows a path in the graph, and says whether it proves the errand's formula at its start.
    fn retrace(&mut self, errand: Errand, start: u32, path: &[u32]) -> Result<bool, Stop> {
        let Errand { formula, keep, target, is_release } = errand;
        let (mut state, mut passed, mut on_path) = (start, Vec::new(), FxHashSet::default());
        let mut transitions = path.iter();
        // Only an operand that takes a search can make this run out of work.
        let mut rank = loop {
            self.step(BYTES_PER_STEP * passed.len())?;
            match self.memo.get(formula, state) {
                Cell::Known(true, rank) => break rank,
                Cell::Known(false, _) => return Ok(false),
                _ if !on_path.insert(state) && is_release => break 0,
                _ => {}
            }
            let has_arrived = self.recall(target, state) == Some(true);
            if is_release || !has_arrived {
                let share = self.remaining() / (1 + transitions.len() as u64).min(4);
                if self.within(share, |local| local.evaluate(keep, state))? != Some(true) {
                    return Ok(false);
                }
            }
            let mut edges = self.graph.edges(state)?;
            let is_stuck = edges.clone().all(|edge| self.graph.known_target(edge) == Some(state));
            if has_arrived || (is_release && is_stuck) {
                self.memo.set(formula, state, Cell::Known(true, 0));
                break 0;
            }
            let Some(&transition) = transitions.next() else { return Ok(false) };
            let Some(edge) = edges.find(|&edge| self.graph.label(edge) == transition) else {
                return Ok(false);
            };
            passed.push(state);
            state = self.graph.target(state, edge)?;
        };
        for &state in passed.iter().rev() {
            rank += u32::from(!is_release);
            // The rank of a state that comes twice stays that of its last time.
            if !matches!(self.memo.get(formula, state), Cell::Known(true, _)) {
                self.memo.set(formula, state, Cell::Known(true, rank));
            }
        }
        Ok(true)
    }
}

/// The transitions of a trail from the marking with the `first` fingerprint. Of a way to a target,
/// the parts that lead back to a marking are left out.
fn without_circles(first: u64, trail: &Trail, end: &End) -> Vec<u32> {
    if *end == End::Forever {
        return trail.iter().map(|step| step.0).collect();
    }
    let last_left: FxHashMap<u64, usize> = trail.iter().map(|step| step.1).zip(1..).collect();
    let (mut at, mut path) = (last_left.get(&first).copied().unwrap_or(0), Vec::new());
    while let Some(&(transition, fingerprint)) = trail.get(at) {
        path.push(transition);
        at = last_left[&fingerprint];
    }
    path
}
