//! The rules for `E` and `A` over fair paths, on the product of the model with a tableau.
//!
//! The constraints are numbered: the model's own, then the question's formulas, then the tableau's
//! eventualities. With no constraint, every step counts as meeting constraint 0.

use std::collections::{BTreeSet, HashMap, HashSet};

use certl_certificate::explicit::Layer;
use certl_logic::{Nnf, NodeId, Obligations, Tableau};

use super::rules::{Outcome, Site, Successor, Violation, ensure};
use super::{Claims, Ranked, limit, malformed};
use crate::Rejection;
use crate::check::ours;

/// A move of the tableau.
#[non_exhaustive]
pub struct Transition {
    /// State formulas that must hold for the move to be taken.
    pub guard: BTreeSet<NodeId>,
    /// The layer that it leads to, if the claim has that one.
    pub target: Option<usize>,
    /// A bit for each eventuality that it puts off.
    pub postponed: u64,
}

/// The claim for `E p` over the tableau of `p`, or for `A p` over that of `!p`.
pub struct Product {
    pub(super) formula: NodeId,
    is_existential: bool,
    constraints: usize,
    layers: Vec<(Ranked, Vec<Transition>)>,
}

impl Product {
    pub(super) fn new(
        claims: &Claims,
        formula: NodeId,
        layers: &[Layer],
        ids: &[Option<NodeId>],
    ) -> Result<Product, Rejection> {
        let normal = claims.question.normal();
        let is_existential = matches!(normal.node(formula), Nnf::E(_));
        let witness =
            normal.node(if is_existential { formula } else { !formula }).operands().next();
        let tableau = Tableau::new(normal, witness.unwrap_or(NodeId::TRUE)).map_err(limit)?;
        let fairness = claims.semantics.constraints() + claims.question.fairness().len();
        let constraints = fairness + tableau.eventualities().len();

        let states: Option<Vec<_>> = layers.iter().map(|layer| obligations(layer, ids)).collect();
        let states = states.ok_or_else(|| malformed("a layer names a foreign formula"))?;
        let numbers: HashMap<&Obligations, usize> = states.iter().zip(0..).collect();
        let mut reached = HashSet::from([tableau.start()]);
        let mut product = Product { formula, is_existential, constraints, layers: Vec::new() };
        for (index, (layer, state)) in layers.iter().zip(&states).enumerate() {
            // So layer 0 is the start, and the work is bounded by the tableau of the user's formula.
            if !reached.contains(state) || numbers[state] != index {
                let cause = "a layer is repeated, or no earlier layer has a move to it";
                return Err(Rejection::new("tableau", cause));
            }
            let mut transitions = Vec::new();
            for step in tableau.moves(state).map_err(limit)? {
                let (guard, target) = (step.guard, numbers.get(&step.next).copied());
                transitions.push(Transition { guard, target, postponed: step.postponed });
                reached.insert(step.next);
            }
            let rankings = if is_existential { constraints } else { 1 };
            let set = Ranked::new(layer, claims.table.positions().len(), rankings)?;
            product.layers.push((set, transitions));
        }
        Ok(product)
    }

    /// The number of layers. The first is that of the tableau's start.
    pub fn layers(&self) -> usize {
        self.layers.len()
    }

    /// The states of a layer, with their ranks.
    pub fn layer(&self, layer: usize) -> &Ranked {
        &self.layers[layer].0
    }

    /// The moves from a layer.
    pub fn transitions(&self, layer: usize) -> &[Transition] {
        &self.layers[layer].1
    }

    /// The number of constraints.
    pub fn constraints(&self) -> usize {
        self.constraints
    }
}

fn obligations(layer: &Layer, ids: &[Option<NodeId>]) -> Option<Obligations> {
    let translate =
        |theirs: &Vec<NodeId>| theirs.iter().map(|&f| ours(ids, f)).collect::<Option<_>>();
    let past = layer.past.as_ref().map_or(Some(None), |past| translate(past).map(Some));
    Some(Obligations { future: translate(&layer.future)?, past: past? })
}

impl Site<'_> {
    /// Applies the rule for a layer of a product.
    pub fn check_layer(&self, product: &Product, layer: usize) -> Outcome {
        let rule = if product.is_existential { Self::exists_path } else { Self::all_paths };
        rule(self, product, layer)
    }

    /// `E p`: for each constraint, some enabled move and some step stay in the claim, and meet the
    /// constraint or lower its rank.
    fn exists_path(&self, product: &Product, layer: usize) -> Outcome {
        let is_enabled = |by: &&Transition| by.guard.iter().all(|&g| self.has(g));
        let progresses = |constraint: usize, by: &Transition, next: &Successor| {
            let (Some(target), Some(state)) = (by.target, next.state) else { return false };
            let (here, there) = (product.layer(layer), product.layer(target));
            there.contains(state)
                && (product.constraints == 0
                    || self.is_known(constraint, true, by, next)
                    || there.rank(constraint, state) < here.rank(constraint, self.state))
        };
        (0..product.constraints.max(1)).try_for_each(|constraint| {
            let mut moves = product.transitions(layer).iter().filter(is_enabled);
            let found =
                moves.any(|by| self.successors.iter().any(|n| progresses(constraint, by, n)));
            ensure(found, "no step stays in the set and brings a fairness constraint nearer")
        })
    }

    /// `A p`: unless its guard is refuted, each move with each step stays in the claim. The rank
    /// falls, or it stays and the step misses the constraint that the rank names.
    fn all_paths(&self, product: &Product, layer: usize) -> Outcome {
        let here = product.layer(layer).rank(0, self.state).unwrap_or(0);
        let named = (here as usize).checked_rem(product.constraints);
        let is_open = |by: &&Transition| !by.guard.iter().any(|&g| self.has(!g));
        for by in product.transitions(layer).iter().filter(is_open) {
            for (index, next) in self.successors.iter().enumerate() {
                let pair = by.target.zip(next.state);
                let rank = pair.and_then(|(target, state)| product.layer(target).rank(0, state));
                let rank = rank.ok_or(Violation::Successor(index, "has no rank"))?;
                let is_missed = || named.is_some_and(|named| self.is_known(named, false, by, next));
                if rank > here || (rank == here && !is_missed()) {
                    return Err(Violation::Successor(index, "has no lower rank, and may be fair"));
                }
            }
        }
        Ok(())
    }

    /// Whether it is known that a step meets a constraint, or that it does not.
    fn is_known(&self, constraint: usize, meets: bool, by: &Transition, next: &Successor) -> bool {
        let Some(index) = constraint.checked_sub(self.claims.semantics.constraints()) else {
            return (next.fair >> constraint & 1 == 1) == meets;
        };
        let formulas = self.claims.question.fairness();
        match formulas.get(index) {
            Some(&formula) => self.has(if meets { formula } else { !formula }),
            None => (by.postponed >> (index - formulas.len()) & 1 == 0) == meets,
        }
    }
}
