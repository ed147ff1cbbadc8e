//! The claims of a proof, decoded and matched with the question's formulas.

use std::collections::HashSet;

use certl_certificate::Witness;
use certl_certificate::explicit::{Claim, ExplicitProof, Position, Ranked};
use certl_logic::{Nnf, NodeId};
use certl_model::{Question, Semantics};

use super::product::{Context, Product};
use super::table::Table;
use crate::limits::{Budget, Exceeded, Limits};
use crate::matching::Matching;
use crate::rejection::{Rejection, limit, malformed};

/// What a proof claims of a question's formulas. Decoding it does not make it true.
pub struct Claims<'a> {
    pub(super) question: &'a Question,
    pub(super) semantics: Box<dyn Semantics + 'a>,
    pub(super) table: Table,
    pub(super) budget: Budget,
    /// By formula. For `E` and `A` this is the first layer of the product.
    sets: Vec<Ranked>,
    products: Vec<Product>,
    /// By formula: whether it is `TRUE` or a lemma with no origin.
    everywhere: Vec<bool>,
    /// The formulas and origins of the other lemmas.
    origins: HashSet<(NodeId, Position)>,
}

impl<'a> Claims<'a> {
    /// Decodes a proof. `ids` is from [`certl_certificate::CheckCertificate::identify`]. Claims about
    /// formulas that the question lacks are dropped, since no rule can lean on them.
    pub fn new(
        question: &'a Question,
        ids: &[Option<NodeId>],
        proof: &ExplicitProof,
    ) -> Result<Claims<'a>, Rejection> {
        Claims::within(question, Matching(ids), proof, &Limits::default())
    }

    pub(super) fn within(
        question: &'a Question,
        matching: Matching,
        proof: &ExplicitProof,
        limits: &Limits,
    ) -> Result<Claims<'a>, Rejection> {
        Claims::about(question.semantics().map_err(limit)?, question, matching, proof, limits)
    }

    /// Decodes a witness, whose [semantics](Claims::semantics) has just the steps of its path.
    pub fn of_witness(
        question: &'a Question,
        ids: &[Option<NodeId>],
        witness: &Witness,
    ) -> Result<Claims<'a>, Rejection> {
        super::witness::claims(question, Matching(ids), witness, &Limits::default())
    }

    pub(super) fn about(
        semantics: Box<dyn Semantics + 'a>,
        question: &'a Question,
        matching: Matching,
        proof: &ExplicitProof,
        limits: &Limits,
    ) -> Result<Claims<'a>, Rejection> {
        let normal = question.normal();
        let budget = Budget::new(limits);
        let table = Table::new(&proof.states, question.model(), &*semantics, &budget)?;
        let layers: usize = proof.claims.iter().map(|claim| claim.layers.len()).sum();
        if (layers as u64).saturating_mul(proof.states.count.into()) > limits.set_bits {
            return Err(Exceeded::SetBits.into());
        }
        let mut claims = Claims {
            question,
            semantics,
            table,
            budget,
            sets: vec![Ranked::default(); normal.nodes().len()],
            products: Vec::new(),
            everywhere: normal.nodes().iter().map(|&node| node == Nnf::True).collect(),
            origins: HashSet::new(),
        };

        let mut seen = HashSet::new();
        for claim in &proof.claims {
            let Some(formula) = matching.ours(claim.formula) else { continue };
            if normal.is_path(formula) || !seen.insert(formula) {
                let cause = "only a state formula has a claim, and only one";
                return Err(malformed(cause).about(normal, formula));
            }
            claims.add(formula, claim, matching).map_err(|why| why.about(normal, formula))?;
        }
        for lemma in &proof.lemmas {
            let Some(formula) = matching.ours(lemma.formula) else { continue };
            match lemma.origin {
                None => claims.everywhere[formula.index()] = true,
                Some(origin) => _ = claims.origins.insert((formula, Position(origin))),
            }
        }
        Ok(claims)
    }

    fn add(&mut self, formula: NodeId, claim: &Claim, matching: Matching) -> Result<(), Rejection> {
        let set = match (self.question.normal().node(formula), &claim.layers[..]) {
            (Nnf::E(_) | Nnf::A(_), layers @ [_, ..]) => {
                let context = Context {
                    question: self.question,
                    matching,
                    table: &self.table,
                    step_constraints: self.semantics.constraints(),
                    budget: &self.budget,
                };
                let product = Product::new(&context, formula, layers)?;
                self.budget.reserve(self.table.bytes_of_a_set())?;
                self.products.push_mut(product).layer(0).unranked()
            }
            (Nnf::EU(..) | Nnf::AU(..), [layer]) => self.table.decode(layer, 1, &self.budget)?,
            (_, [layer]) => self.table.decode(layer, 0, &self.budget)?,
            _ => return Err(malformed("the claim has a wrong number of layers")),
        };
        self.sets[formula.index()] = set;
        Ok(())
    }

    /// The initial states and the steps that the claims are about.
    pub fn semantics(&self) -> &dyn Semantics {
        &*self.semantics
    }

    /// The listed states.
    pub fn table(&self) -> &Table {
        &self.table
    }

    /// The states that are claimed for a formula one by one, with their ranks for `EU` and `AU`.
    #[inline]
    pub fn set(&self, formula: NodeId) -> &Ranked {
        &self.sets[formula.index()]
    }

    /// The evidence for a formula `E` or `A`.
    pub fn product(&self, formula: NodeId) -> Option<&Product> {
        self.products.iter().find(|product| product.formula == formula)
    }

    /// Whether a formula is claimed for a state. `None` stands for a state that is not listed.
    #[inline]
    pub fn claims(&self, formula: NodeId, state: Option<Position>) -> bool {
        self.everywhere[formula.index()] || state.is_some_and(|s| self.set(formula).contains(s))
    }

    /// Whether a lemma is the evidence for a formula at a state.
    pub fn is_lemma(&self, formula: NodeId, state: Position) -> bool {
        self.everywhere[formula.index()] || self.origins.contains(&(formula, state))
    }

    /// [`Claims::claims`] for the 64 states from `64 * index` on.
    #[inline]
    pub(super) fn word(&self, formula: NodeId, index: usize) -> u64 {
        if self.everywhere[formula.index()] { u64::MAX } else { self.set(formula).word(index) }
    }

    pub(super) fn name(&self, state: Position) -> String {
        self.semantics.state_name(&self.table.values(state))
    }
}
