//! The claims of a proof, decoded and matched with the question's formulas.

use std::collections::HashSet;

use certl_certificate::explicit::{ExplicitProof, Layer};
use certl_logic::{Nnf, NodeId};
use certl_model::{Question, Semantics};

use super::{Position, Product, Ranked, Table, limit, malformed};
use crate::Rejection;
use crate::check::ours;

/// The most bits that the sets of one proof may have, all taken together: 8 GiB.
const MAX_BITS: u64 = 1 << 36;

/// What a proof claims of a question's formulas. Decoding it does not make it true.
pub struct Claims<'a> {
    pub(super) question: &'a Question,
    pub(super) semantics: Box<dyn Semantics + 'a>,
    pub(super) table: Table,
    /// By formula. For `E` and `A` this is the first layer of the product.
    sets: Vec<Ranked>,
    pub(super) products: Vec<Product>,
    /// By formula: whether it is `TRUE` or a lemma with no origin.
    everywhere: Vec<bool>,
    /// The formulas and origins of the other lemmas.
    pub(super) origins: HashSet<(NodeId, Position)>,
}

impl<'a> Claims<'a> {
    /// Decodes a proof. `ids` is from [`certl_certificate::CheckCertificate::identify`]. Claims about
    /// formulas that the question lacks are dropped, since no rule can lean on them.
    pub fn new(
        question: &'a Question,
        ids: &[Option<NodeId>],
        proof: &ExplicitProof,
    ) -> Result<Claims<'a>, Rejection> {
        let (normal, semantics) = (question.normal(), question.semantics().map_err(limit)?);
        let table = Table::new(&proof.states, question.model(), &*semantics)?;
        let layers: usize = proof.claims.iter().map(|claim| claim.layers.len()).sum();
        if (layers as u64).saturating_mul(proof.states.count.into()) > MAX_BITS {
            return Err(limit("the sets of a proof need more memory than is allowed"));
        }
        let sets = normal.nodes().iter().map(|_| Ranked::default()).collect();
        let everywhere = normal.nodes().iter().map(|&node| node == Nnf::True).collect();
        let (products, origins) = Default::default();
        let mut claims = Claims { question, semantics, table, sets, products, everywhere, origins };

        let mut seen = HashSet::new();
        for claim in &proof.claims {
            let Some(formula) = ours(ids, claim.formula) else { continue };
            let added = match seen.insert(formula) && !normal.is_path(formula) {
                true => claims.add(formula, &claim.layers, ids),
                false => Err(malformed("only a state formula has a claim, and only one")),
            };
            added.map_err(|rejection| rejection.about(normal, formula))?;
        }
        for lemma in &proof.lemmas {
            match (ours(ids, lemma.formula), lemma.origin) {
                (Some(formula), None) => claims.everywhere[formula.index()] = true,
                (Some(formula), Some(at)) => _ = claims.origins.insert((formula, Position(at))),
                (None, _) => {}
            }
        }
        Ok(claims)
    }

    fn add(
        &mut self,
        formula: NodeId,
        layers: &[Layer],
        ids: &[Option<NodeId>],
    ) -> Result<(), Rejection> {
        let states = self.table.positions().len();
        self.sets[formula.index()] = match (self.question.normal().node(formula), layers) {
            (Nnf::E(_) | Nnf::A(_), [_, ..]) => {
                let product = Product::new(self, formula, layers, ids)?;
                self.products.push_mut(product).layer(0).unranked()
            }
            (Nnf::EU(..) | Nnf::AU(..), [layer]) => Ranked::new(layer, states, 1)?,
            (_, [layer]) => Ranked::new(layer, states, 0)?,
            _ => return Err(malformed("the claim has a wrong number of layers")),
        };
        Ok(())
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
