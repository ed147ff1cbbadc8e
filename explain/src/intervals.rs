//! Reads a proof whose sets are interval diagrams, one concrete state at a time.

use std::cell::{Cell, RefCell};

use certl_certificate::intervals::{Claim, Link};
use certl_logic::NodeId;
use certl_model::intervals::Set;
use certl_model::{Semantics, Steps};
use certl_validator::intervals::Claims;

use crate::evidence::{Evidence, FairHop, Hop, Place, State};

pub struct Intervals<'a> {
    semantics: &'a dyn Semantics,
    claims: RefCell<Claims<'a>>,
    /// The rank that the last step down reached. A long path is followed from there, link by link.
    descent: Cell<usize>,
}

impl<'a> Intervals<'a> {
    pub fn new(semantics: &'a dyn Semantics, claims: Claims<'a>) -> Self {
        Intervals { semantics, claims: RefCell::new(claims), descent: Cell::new(0) }
    }

    fn contains(&self, set: Set, state: &State) -> bool {
        let system = &self.claims.borrow().system;
        system.diagrams.contains(set, &system.by_level(state))
    }

    /// The chain of an until that has a state, and the first link that does.
    fn place_in_chain(&self, until: NodeId, state: &State) -> Option<(&'a [Link], usize)> {
        let claims = self.claims.borrow();
        let state = claims.system.by_level(state);
        let has = |link: &Link| {
            claims.set(link.states).is_ok_and(|set| claims.system.diagrams.contains(set, &state))
        };
        claims.lemmas.iter().find_map(|&(formula, claim)| match claim {
            Claim::Chain(links) if formula == until => {
                let last = self.descent.get();
                let rank = match links.get(last).is_some_and(has) {
                    true => (0..=last).rev().take_while(|&rank| has(&links[rank])).last(),
                    false => links.iter().position(has),
                };
                Some((&links[..], rank?))
            }
            _ => None,
        })
    }

    fn hops_into(&self, set: Set, state: &State) -> Option<Vec<Hop>> {
        let mut hops = self.hops(state, usize::MAX)?;
        hops.retain(|hop| self.contains(set, &hop.state));
        Some(hops)
    }
}

impl Evidence for Intervals<'_> {
    fn start(&self, formula: NodeId, _until: Option<NodeId>) -> Option<State> {
        let claims = &mut *self.claims.borrow_mut();
        let (initial, claimed) = (claims.system.initial, claims.of(formula));
        let both = claims.system.diagrams.and(initial, claimed).ok()?;
        (!both.is_empty()).then(|| claims.system.member(both))
    }

    fn initial(&self, most: usize) -> Option<Vec<State>> {
        let system = &mut self.claims.borrow_mut().system;
        let (mut left, mut states) = (system.initial, Vec::new());
        while !left.is_empty() && states.len() < most {
            let state = system.member(left);
            let only = system.diagrams.only(&system.by_level(&state)).ok()?;
            left = system.diagrams.without(left, only).ok()?;
            states.push(state);
        }
        Some(states)
    }

    fn hops(&self, state: &State, most: usize) -> Option<Vec<Hop>> {
        let mut steps = Steps::default();
        self.semantics.steps(state, &mut steps).ok()?;
        Some(
            steps
                .iter()
                .take(most)
                .map(|step| Hop { label: step.label, state: step.apply(state) })
                .collect(),
        )
    }

    fn claims(&self, formula: NodeId, state: &State) -> bool {
        let claimed = self.claims.borrow().of(formula);
        self.contains(claimed, state)
    }

    fn rank(&self, until: NodeId, state: &State) -> Option<u32> {
        Some(self.place_in_chain(until, state)?.1 as u32)
    }

    /// A plan reaches many states at once, and has no path for any one of them.
    fn is_lemma(&self, formula: NodeId, state: &State) -> bool {
        let is_planned = |&(other, claim): &(NodeId, &Claim)| {
            other == formula && matches!(claim, Claim::Planned { .. })
        };
        self.claims.borrow().lemmas.iter().any(is_planned) && self.rank(formula, state).is_none()
    }

    fn step_into(&self, formula: NodeId, state: &State, earlier: &[&State]) -> Option<Hop> {
        let claimed = self.claims.borrow().of(formula);
        let hops = self.hops_into(claimed, state)?;
        let back = earlier.iter().find_map(|&state| hops.iter().find(|hop| hop.state == *state));
        back.or(hops.first()).cloned()
    }

    fn step_down(&self, until: NodeId, state: &State) -> Option<Hop> {
        let (links, rank) = self.place_in_chain(until, state)?;
        self.descent.set(rank.checked_sub(1)?);
        let lower = self.claims.borrow().set(links[rank - 1].states).ok()?;
        self.hops_into(lower, state)?.into_iter().next()
    }

    fn fair_start(&self, _formula: NodeId, _state: &State) -> Option<Place> {
        None
    }

    fn fair_step(&self, _formula: NodeId, _place: &Place, _constraint: usize) -> Option<FairHop> {
        None
    }
}
