//! The part of the tableau that has been built: demands, and one chosen expansion for each.
//!
//! A *place* is a demand with a *focus*: the one until that its plan works towards. The focus
//! passes to a successor until it is fulfilled, and then to the next until of the demand in a fixed
//! cyclic order. Plans that keep a focus form no cycle, so every until is fulfilled in the end.

use std::rc::Rc;

use certl_logic::{Nnf, NodeId};
use rustc_hash::FxHashMap;

use super::agenda::Expansion;
use super::closure::Closure;
use super::log::EntryId;
use crate::structure::Structure;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct PlaceId(u32);

/// A state for a place.
#[derive(Clone, Debug)]
pub(super) struct Plan {
    labels: Vec<u32>,
    successors: Vec<PlaceId>,
    /// The successors that must still fulfil the focus.
    pub heirs: Vec<PlaceId>,
}

struct Place {
    demand: Rc<[NodeId]>,
    focus: Option<NodeId>,
    plan: Option<Plan>,
    failure: Option<EntryId>,
    /// The places whose plans lead here, or once did.
    predecessors: Vec<PlaceId>,
    last_walk: u32,
}

type Key = (Rc<[NodeId]>, Option<NodeId>);

#[derive(Default)]
pub(super) struct Graph {
    places: Vec<Place>,
    ids: FxHashMap<Key, PlaceId>,
    failures: usize,
    walk: u32,
    bytes: usize,
}

impl Graph {
    /// The place for a demand, with the first until after `previous` as its focus.
    pub fn place(
        &mut self,
        closure: &Closure,
        demand: Vec<NodeId>,
        previous: Option<NodeId>,
    ) -> PlaceId {
        let untils = demand.iter().copied().filter(|&f| closure.of(f).goal.is_some());
        let focus = untils.min_by_key(|&until| (Some(until) <= previous, until));
        self.focused(demand, focus)
    }

    fn focused(&mut self, demand: Vec<NodeId>, focus: Option<NodeId>) -> PlaceId {
        *self.ids.entry((demand.into(), focus)).or_insert_with_key(|(demand, _)| {
            self.bytes += 2 * size_of::<Place>() + size_of_val(&**demand) + 128;
            let (demand, predecessors) = (demand.clone(), Vec::new());
            self.places.push(Place {
                demand,
                focus,
                plan: None,
                failure: None,
                predecessors,
                last_walk: 0,
            });
            PlaceId(self.places.len() as u32 - 1)
        })
    }

    fn at(&self, place: PlaceId) -> &Place {
        &self.places[place.0 as usize]
    }

    fn at_mut(&mut self, place: PlaceId) -> &mut Place {
        &mut self.places[place.0 as usize]
    }

    pub fn demand(&self, place: PlaceId) -> Rc<[NodeId]> {
        self.at(place).demand.clone()
    }

    pub fn focus(&self, place: PlaceId) -> Option<NodeId> {
        self.at(place).focus
    }

    pub fn has_plan(&self, place: PlaceId) -> bool {
        self.at(place).plan.is_some()
    }

    /// The lemma that denies the place's demand, if there is one.
    pub fn failure(&self, place: PlaceId) -> Option<EntryId> {
        self.at(place).failure
    }

    pub fn failures(&self) -> usize {
        self.failures
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// The plan that an expansion of the place's demand amounts to.
    pub fn plan(&mut self, closure: &Closure, place: PlaceId, expansion: Expansion) -> Plan {
        let focus = self.focus(place);
        let pending = focus.filter(|&until| !expansion.fulfils(closure, until));
        let is_existential = pending.is_some_and(|f| matches!(closure.normal.node(f), Nnf::EU(..)));
        let steps = || expansion.0.iter().filter_map(|&formula| closure.step(formula));
        let of_all: Vec<NodeId> = steps().filter(|step| step.1).map(|step| step.0).collect();
        let mut of_one: Vec<NodeId> = steps().filter(|step| !step.1).map(|step| step.0).collect();
        if of_one.is_empty() {
            of_one.push(NodeId::TRUE);
        }
        let labels = expansion.0.iter().filter_map(|&f| match closure.normal.node(f) {
            Nnf::Atom(atom) => Some(atom.index() as u32),
            _ => None,
        });
        let mut plan = Plan { labels: labels.collect(), successors: Vec::new(), heirs: Vec::new() };
        for own in of_one {
            let demand = closure.demand(of_all.iter().copied().chain([own]));
            if pending.is_some_and(|until| !is_existential || own == until) {
                plan.heirs.push(self.focused(demand, pending));
            } else {
                plan.successors.push(self.place(closure, demand, focus));
            }
        }
        plan.successors.extend(&plan.heirs);
        plan
    }

    /// Gives the place this plan, unless a successor has failed or an heir has no plan.
    pub fn adopt(&mut self, place: PlaceId, plan: Plan) {
        if plan.successors.iter().all(|&next| self.failure(next).is_none())
            && plan.heirs.iter().all(|&heir| self.has_plan(heir))
        {
            self.bytes += 8 * plan.successors.len();
            plan.successors.iter().for_each(|&next| self.at_mut(next).predecessors.push(place));
            self.at_mut(place).plan = Some(plan);
        }
    }

    /// Marks the place as failed, and drops the plans that rest on it.
    pub fn fail(&mut self, place: PlaceId, lemma: EntryId) {
        self.failures += 1;
        self.at_mut(place).failure = Some(lemma);
        self.at_mut(place).plan = None;
        let mut lost = vec![place];
        while let Some(next) = lost.pop() {
            for before in self.at(next).predecessors.clone() {
                let rests = |plan: &mut Plan| match next == place {
                    true => plan.successors.contains(&next),
                    false => plan.heirs.contains(&next),
                };
                if self.at_mut(before).plan.take_if(rests).is_some() {
                    lost.push(before);
                }
            }
        }
    }

    pub fn forget_visits(&mut self) {
        self.walk += 1;
    }

    pub fn visit(&mut self, place: PlaceId) {
        self.at_mut(place).last_walk = self.walk;
    }

    /// Visits a successor in the place's plan that this walk has not seen.
    pub fn visit_successor(&mut self, place: PlaceId) -> Option<PlaceId> {
        let successors = &self.at(place).plan.as_ref()?.successors;
        let next = *successors.iter().find(|&&next| self.at(next).last_walk != self.walk)?;
        self.visit(next);
        Some(next)
    }

    /// The places that `root` leads to, each of which has a plan.
    pub fn structure(&self, root: PlaceId) -> Structure {
        let mut structure = Structure::default();
        for place in &self.places {
            let plan = place.plan.iter();
            structure.labels.push(plan.clone().flat_map(|plan| plan.labels.clone()).collect());
            structure
                .successors
                .push(plan.flat_map(|plan| &plan.successors).map(|p| p.0).collect());
        }
        structure.reachable_from(root.0)
    }
}
