//! Reads a proof that lists states.

use certl_certificate::explicit::Position;
use certl_logic::NodeId;
use certl_model::{Question, Steps};
use certl_validator::explicit::{Claims, Transition};

use crate::evidence::{Evidence, FairHop, Hop, Place, State};

pub struct Explicit<'a> {
    pub question: &'a Question,
    pub claims: Claims<'a>,
}

struct Successor {
    hop: Hop,
    fair: u64,
    position: Option<Position>,
}

impl Explicit<'_> {
    fn successors(&self, state: &State) -> Option<Vec<Successor>> {
        let mut steps = Steps::default();
        self.claims.semantics().steps(state, &mut steps).ok()?;
        let successors = steps.iter().map(|step| {
            let state = step.apply(state);
            Successor {
                position: self.claims.table().find(&state),
                hop: Hop { label: step.label, state },
                fair: step.fair,
            }
        });
        Some(successors.collect())
    }

    /// The constraints are the model's own, then the question's, then the tableau's.
    fn meets(&self, count: usize, here: Position, by: &Transition, next: &Successor) -> Vec<bool> {
        let own = (0..self.claims.semantics().constraints()).map(|bit| next.fair >> bit & 1 == 1);
        let asked =
            self.question.fairness().iter().map(|&formula| self.claims.claims(formula, Some(here)));
        own.chain(asked)
            .chain((0..64).map(|bit| by.postponed >> bit & 1 == 0))
            .take(count)
            .collect()
    }
}

impl Evidence for Explicit<'_> {
    fn start(&self, formula: NodeId, until: Option<NodeId>) -> Option<State> {
        let claimed = self
            .claims
            .semantics()
            .initial()
            .ok()?
            .into_iter()
            .filter(|state| self.claims(formula, state));
        claimed
            .min_by_key(|state| until.and_then(|until| self.rank(until, state)).unwrap_or(u32::MAX))
    }

    fn initial(&self, most: usize) -> Option<Vec<State>> {
        Some(self.claims.semantics().initial().ok()?.into_iter().take(most).collect())
    }

    fn hops(&self, state: &State, most: usize) -> Option<Vec<Hop>> {
        Some(self.successors(state)?.into_iter().take(most).map(|next| next.hop).collect())
    }

    fn claims(&self, formula: NodeId, state: &State) -> bool {
        self.claims.claims(formula, self.claims.table().find(state))
    }

    fn rank(&self, until: NodeId, state: &State) -> Option<u32> {
        self.claims.set(until).rank(0, self.claims.table().find(state)?)
    }

    fn is_lemma(&self, formula: NodeId, state: &State) -> bool {
        let is_origin =
            self.claims.table().find(state).is_some_and(|at| self.claims.is_lemma(formula, at));
        is_origin || self.claims.claims(formula, None)
    }

    fn may_detour(&self) -> bool {
        true
    }

    fn step_into(&self, formula: NodeId, state: &State, earlier: &[&State]) -> Option<Hop> {
        let claimed = self
            .successors(state)?
            .into_iter()
            .filter(|next| self.claims.claims(formula, next.position));
        claimed.map(|next| next.hop).min_by_key(|hop| {
            earlier.iter().position(|&state| *state == hop.state).unwrap_or(usize::MAX)
        })
    }

    fn step_down(&self, until: NodeId, state: &State) -> Option<Hop> {
        let ranked =
            |next: Successor| Some((self.claims.set(until).rank(0, next.position?)?, next.hop));
        let (rank, hop) =
            self.successors(state)?.into_iter().filter_map(ranked).min_by_key(|next| next.0)?;
        (rank < self.rank(until, state)?).then_some(hop)
    }

    fn fair_start(&self, _formula: NodeId, state: &State) -> Option<Place> {
        Some(Place { state: state.clone(), tableau: vec![0] })
    }

    fn fair_step(&self, formula: NodeId, place: &Place, constraint: usize) -> Option<FairHop> {
        let (product, here) =
            (self.claims.product(formula)?, self.claims.table().find(&place.state)?);
        let successors = self.successors(&place.state)?;
        let is_enabled =
            |by: &&Transition| by.guard.iter().all(|&guard| self.claims.claims(guard, Some(here)));
        let moves = product.transitions(place.tableau[0] as usize).iter().filter(is_enabled);
        let options = moves
            .flat_map(|by| successors.iter().map(move |next| (by, next)))
            .filter_map(|(by, next)| {
                let (layer, there) = (by.target?, next.position?);
                let meets = self.meets(product.constraints(), here, by, next);
                // A step that meets the constraint is best if it brings the next one nearest.
                let is_met = meets.get(constraint).is_none_or(|&met| met);
                let aim = if is_met { (constraint + 1) % meets.len().max(1) } else { constraint };
                let merit =
                    (!is_met, product.layer(layer).rank(aim, there), next.hop.state != place.state);
                product.layer(layer).contains(there).then_some((merit, layer, meets, by, next))
            });
        let ((is_pending, ..), layer, meets, by, next) = options.min_by_key(|option| option.0)?;
        let place = Place { state: next.hop.state.clone(), tableau: vec![layer as u32] };
        Some(FairHop {
            label: next.hop.label,
            place,
            meets,
            arrives: !is_pending,
            guard: by.guard.iter().copied().collect(),
        })
    }
}
