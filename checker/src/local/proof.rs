//! Collects a proof from what the searches have settled.

use std::collections::{BTreeMap, BTreeSet};

use certl_certificate::explicit::{ExplicitProof, Lemma, Numbers, StateList};
use certl_certificate::{Conclusion, Evidence, Proof};
use certl_logic::{Nnf, NodeId};
use rustc_hash::FxHashSet;

use super::Local;
use super::memo::Cell;
use crate::bits::Bits;
use crate::draft::{self, Draft, DraftLayer};
use crate::options::Stop;

/// The states that each formula must be claimed for, with repeats.
type Needs = BTreeMap<(bool, NodeId), Vec<u32>>;

struct Collector<'a, 'b> {
    local: &'b mut Local<'a>,
    /// The fairness constraints and their parts. Any `E` or `A` may need them, so they come last.
    late: BTreeSet<NodeId>,
    needs: Needs,
    anchors: Vec<(NodeId, u32)>,
}

impl Local<'_> {
    /// Proves that a goal holds at these initial states, or that it fails at this one.
    pub(super) fn prove(
        &mut self,
        goal: NodeId,
        holds: bool,
        initial: &[u32],
    ) -> Result<Proof, Stop> {
        let for_proof = self.budget.for_proof();
        let for_search = std::mem::replace(&mut self.budget, for_proof);
        self.limit = u64::MAX;
        let proof = self.collect(goal, holds, initial);
        self.budget = for_search;
        proof
    }

    fn collect(&mut self, goal: NodeId, holds: bool, initial: &[u32]) -> Result<Proof, Stop> {
        let constraints = self.question.fairness().iter().flat_map(|&formula| [formula, !formula]);
        let late = self.normal.subformulas(constraints).into_iter().collect();
        let mut collector =
            Collector { local: self, late, needs: Needs::new(), anchors: Vec::new() };
        initial.iter().for_each(|&state| collector.need(if holds { goal } else { !goal }, state));
        let (mut draft, mut constants) = (Draft::new(), Vec::new());
        while let Some(((_, formula), states)) = collector.needs.pop_last() {
            if collector.local.prover.constant(formula) == Some(true) {
                constants.push(formula);
            } else {
                draft.insert(formula, collector.claim(formula, states)?);
            }
        }
        let anchors = collector.anchors;

        let store = &self.graph.store;
        let layers = draft.values().flatten();
        let listed = Bits::of(store.len(), layers.flat_map(|layer| layer.states.iter().copied()));
        let mut order: Vec<(&[u64], u32)> =
            listed.iter().map(|state| (store.packed(state), state)).collect();
        order.sort_unstable();
        let mut positions = vec![0; store.len()];
        (0..).zip(&order).for_each(|(position, &(_, state))| positions[state as usize] = position);

        let anchored = || anchors.iter().map(|anchor| (anchor, &self.anchored[anchor]));
        constants.extend(anchored().flat_map(|(_, refutation)| &refutation.uses));
        let mut lemmas = self.prover.lemmas(constants);
        lemmas.extend(anchored().map(|(&(formula, state), refutation)| Lemma {
            formula,
            origin: Some(positions[state as usize]),
            inferences: refutation.inferences.clone(),
        }));
        let evidence = Evidence::Explicit(ExplicitProof {
            states: StateList::new(store.layout(), order.iter().map(|entry| entry.0)),
            claims: draft::finish(draft, |state| positions[state as usize]),
            lemmas,
            depths: Numbers::default(),
        });
        Ok(Proof { conclusions: vec![Conclusion::verdict(goal, holds)], evidence })
    }
}

impl Collector<'_, '_> {
    fn need(&mut self, formula: NodeId, state: u32) {
        if formula != NodeId::TRUE {
            self.needs.entry((!self.late.contains(&formula), formula)).or_default().push(state);
        }
    }

    fn holds(&mut self, formula: NodeId, state: u32) -> bool {
        self.local.recall(formula, state) == Some(true)
    }

    fn rank(&self, formula: NodeId, state: u32) -> Option<u32> {
        match self.local.memo.get(formula, state) {
            Cell::Known(true, rank) => Some(rank),
            _ => None,
        }
    }

    /// The successors that a search has found.
    fn successors(&self, state: u32) -> Vec<u32> {
        let graph = &self.local.graph;
        graph
            .known_edges(state)
            .into_iter()
            .flatten()
            .filter_map(|edge| graph.known_target(edge))
            .collect()
    }

    fn claim(&mut self, formula: NodeId, mut states: Vec<u32>) -> Result<Vec<DraftLayer>, Stop> {
        let mut seen = FxHashSet::default();
        states.retain(|&state| seen.insert(state));
        let node = self.local.normal.node(formula);
        if let Nnf::E(_) | Nnf::A(_) = node {
            let accepts = matches!(node, Nnf::E(_));
            let key = if accepts { formula } else { !formula };
            let product = self.local.products.remove(&key).expect("a product has settled this");
            let proof = product.prove(&states, accepts, self.local);
            self.local.products.insert(key, product);
            let proof = proof?;
            proof.needs.into_iter().for_each(|(operand, state)| self.need(operand, state));
            return Ok(proof.layers);
        }
        let mut head = 0;
        while let Some(&state) = states.get(head) {
            head += 1;
            self.local.step(0)?;
            let more = self.justify(formula, node, state, &seen);
            states.extend(more.into_iter().filter(|&next| seen.insert(next)));
        }
        let ranks = || states.iter().map(|&state| self.rank(formula, state).unwrap_or(0)).collect();
        let rankings =
            if matches!(node, Nnf::EU(..) | Nnf::AU(..)) { vec![ranks()] } else { Vec::new() };
        Ok(vec![DraftLayer { states, rankings, ..DraftLayer::default() }])
    }

    /// Asks for what a formula's rule needs of its operands, and gives the successors that must be
    /// claimed for the formula itself.
    fn justify(
        &mut self,
        formula: NodeId,
        node: Nnf,
        state: u32,
        claimed: &FxHashSet<u32>,
    ) -> Vec<u32> {
        if self.local.anchored.contains_key(&(formula, state)) {
            self.anchors.push((formula, state));
            return Vec::new();
        }
        match node {
            Nnf::And(a, b) => [a, b].into_iter().for_each(|operand| self.need(operand, state)),
            Nnf::Or(a, b) => {
                let (first, second) = self.local.costs.order(a, b);
                let is_free = self.local.prover.constant(second) == Some(true);
                let operand = if !is_free && self.holds(first, state) { first } else { second };
                self.need(operand, state);
            }
            Nnf::EX(a) => {
                let next = self.successors(state).into_iter().find(|&next| self.holds(a, next));
                next.into_iter().for_each(|next| self.need(a, next));
            }
            Nnf::AX(a) => self.successors(state).into_iter().for_each(|next| self.need(a, next)),
            Nnf::EU(_, b) | Nnf::AU(_, b) if self.holds(b, state) => self.need(b, state),
            Nnf::EU(a, _) | Nnf::AU(a, _) => {
                self.need(a, state);
                let mut successors = self.successors(state);
                if let Nnf::EU(..) = node {
                    let own = self.rank(formula, state);
                    let lower =
                        |&next: &u32| self.rank(formula, next).filter(|&rank| Some(rank) < own);
                    let best = successors
                        .iter()
                        .filter_map(|next| Some((!claimed.contains(next), lower(next)?, *next)));
                    successors = best.min().map(|best| best.2).into_iter().collect();
                }
                return successors;
            }
            Nnf::ER(a, b) | Nnf::AR(a, b) => {
                self.need(b, state);
                if self.holds(a, state) {
                    self.need(a, state);
                    return Vec::new();
                }
                let mut successors = self.successors(state);
                if let Nnf::ER(..) = node {
                    successors.retain(|&next| self.rank(formula, next).is_some());
                    successors = successors
                        .into_iter()
                        .min_by_key(|next| !claimed.contains(next))
                        .into_iter()
                        .collect();
                }
                return successors;
            }
            _ => {}
        }
        Vec::new()
    }
}
