//! Rebuilds a proof's sets, and works out the states that it claims for each formula.

use std::collections::BTreeMap;
use std::rc::Rc;

use certl_certificate::Conclusion;
use certl_certificate::symbolic::{Claim, Decision, SetId, SymbolicProof};
use certl_logic::{AtomId, Nnf, NodeId};
use certl_model::circuit::Circuit;
use certl_model::{Deadlocks, Question};

use super::level::{Order, Side};
use super::nodes::{Bdd, FALSE, TRUE};
use super::product::Product;
use super::system::System;
use crate::limits::Limits;
use crate::matching::Matching;
use crate::rejection::{Rejection, malformed};

/// A lemma about a formula of the question.
pub struct Lemma<'a> {
    /// The formula, with the question's id.
    pub formula: NodeId,
    /// The states, and the evidence for them.
    pub claim: &'a Claim,
    /// The product, if the formula is `E` or `A`.
    pub product: Rc<Product>,
}

/// What a proof claims of a question's formulas. Working it out does not make it true.
pub struct Claims<'a> {
    /// The question.
    pub question: &'a Question,
    /// Its model.
    pub system: System<'a>,
    /// The initial states.
    pub initial: Bdd,
    /// The states claimed for each formula.
    pub claimed: Vec<Bdd>,
    /// The diagrams among the first so many nodes outlive the check of a rule.
    pub kept: usize,
    /// The set of each of the proof's decisions.
    decisions: Vec<Bdd>,
}

impl<'a> Claims<'a> {
    /// The claims, and the lemmas that the conclusions can rest on. `ids` is from
    /// [`certl_certificate::CheckCertificate::identify`].
    pub fn new(
        question: &'a Question,
        circuit: &'a Circuit,
        ids: &[Option<NodeId>],
        proof: &'a SymbolicProof,
        conclusions: &[Conclusion],
    ) -> Result<(Claims<'a>, Vec<Lemma<'a>>), Rejection> {
        Claims::within(question, circuit, Matching(ids), proof, conclusions, &Limits::default())
    }

    pub(super) fn within(
        question: &'a Question,
        circuit: &'a Circuit,
        matching: Matching,
        proof: &'a SymbolicProof,
        conclusions: &[Conclusion],
        limits: &Limits,
    ) -> Result<(Claims<'a>, Vec<Lemma<'a>>), Rejection> {
        let order = Order::new(&proof.order, circuit.bits())?;
        let mut system = System::new(circuit, order, &proof.turns, limits)?;
        if question.deadlocks() == Deadlocks::Loop {
            system.add_loops()?;
        }
        let initial = system.all(circuit.initial())?;
        let normal = question.normal();
        let claimed = vec![FALSE; normal.nodes().len()];
        let mut claims =
            Claims { question, system, initial, claimed, kept: 0, decisions: Vec::new() };
        proof.decisions.iter().try_for_each(|decision| claims.rebuild(decision))?;

        let mut offered: BTreeMap<NodeId, Vec<&Claim>> = BTreeMap::new();
        for lemma in &proof.lemmas {
            if let Some(formula) = matching.ours(lemma.formula) {
                offered.entry(formula).or_default().push(&lemma.claim);
            }
        }
        // Fairness constraints have no temporal operator, so their sets are exact. Products need them.
        for formula in normal.subformulas(question.fairness().iter().copied()) {
            claims.claim(formula, &[])?;
        }
        let mut lemmas = Vec::new();
        let roots = conclusions.iter().flat_map(|each| [each.formula, !each.formula]);
        for formula in normal.subformulas(roots) {
            lemmas.extend(claims.claim(formula, &offered.remove(&formula).unwrap_or_default())?);
        }
        claims.kept = claims.system.bdd.size();
        Ok((claims, lemmas))
    }

    /// The set with this id.
    pub fn set(&self, id: SetId) -> Result<Bdd, Rejection> {
        let plain = match id.decision() {
            None => Some(FALSE),
            Some(position) => self.decisions.get(position).copied(),
        };
        let plain = plain.ok_or_else(|| malformed("a set is used before its decision"))?;
        Ok(plain.negated_if(id.is_complement()))
    }

    /// The set with this id, or the empty one if there is none, as at the end of an empty chain.
    pub(super) fn set_or_empty(&self, id: Option<&SetId>) -> Result<Bdd, Rejection> {
        id.map_or(Ok(FALSE), |&id| self.set(id))
    }

    /// The states that are claimed for a formula.
    pub(super) fn of(&self, formula: NodeId) -> Bdd {
        self.claimed[formula.index()]
    }

    fn rebuild(&mut self, decision: &Decision) -> Result<(), Rejection> {
        if decision.bit >= self.system.order.count() || self.system.circuit.is_input(decision.bit) {
            return Err(malformed("a decision is not on a state bit"));
        }
        let level = self.system.order.level(decision.bit, Side::Now);
        let low = self.set(decision.low)?;
        let high = self.set(decision.high)?;
        self.system.bdd.spend(1)?;
        self.decisions.push(self.system.bdd.decide(level, low, high)?);
        Ok(())
    }

    /// Works out what is claimed for a formula whose operands are done. Gives the lemmas that this
    /// rests on, which are yet to be checked.
    fn claim(
        &mut self,
        formula: NodeId,
        offered: &[&'a Claim],
    ) -> Result<Vec<Lemma<'a>>, Rejection> {
        let mut union = self.without_lemmas(formula)?;
        let mut lemmas = Vec::new();
        if !offered.is_empty() {
            let product = Product::new(&mut self.system, self.question, &self.claimed, formula)?;
            let product = Rc::new(product);
            for &claim in offered {
                let states = self.states(claim, &product)?;
                union = self.system.bdd.or(union, states)?;
                lemmas.push(Lemma { formula, claim, product: product.clone() });
            }
        }
        self.claimed[formula.index()] = union;
        Ok(lemmas)
    }

    /// Constants, literals and connectives need no lemma. A temporal formula has no state without one.
    fn without_lemmas(&mut self, formula: NodeId) -> Result<Bdd, Rejection> {
        Ok(match self.question.normal().node(formula) {
            Nnf::True => TRUE,
            Nnf::Atom(atom) => self.atom(atom)?,
            Nnf::NotAtom(atom) => !self.atom(atom)?,
            Nnf::And(a, b) => self.system.bdd.and(self.of(a), self.of(b))?,
            Nnf::Or(a, b) => self.system.bdd.or(self.of(a), self.of(b))?,
            _ => FALSE,
        })
    }

    fn atom(&mut self, atom: AtomId) -> Result<Bdd, Rejection> {
        let literal = self.system.circuit.atom(&self.question.normal().atoms()[atom.index()]);
        let literal = literal.ok_or_else(|| malformed("the program lacks an atom"))?;
        Ok(self.system.all(&[literal])?)
    }

    /// The states that one lemma claims.
    fn states(&mut self, claim: &Claim, product: &Product) -> Result<Bdd, Rejection> {
        match claim {
            Claim::Set(set) => self.set(*set),
            Claim::Chain(sets) => self.set_or_empty(sets.last()),
            // Some run starts in the invariant.
            Claim::Fair { invariant, .. } => {
                let invariant = self.set(*invariant)?;
                Ok(self.system.in_both(product.start, invariant)?)
            }
            // No run starts outside the last layer.
            Claim::Unfair(layers) => {
                let unfair = self.set_or_empty(layers.last().map(|layer| &layer.states))?;
                Ok(!self.system.in_both(product.start, !unfair)?)
            }
            _ => Err(malformed("this kind of claim is not known")),
        }
    }
}
