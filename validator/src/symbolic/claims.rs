//! Rebuilds a proof's sets, and works out the states that it claims for each formula.

use std::collections::{BTreeMap, HashSet};
use std::rc::Rc;

use certl_certificate::Conclusion;
use certl_certificate::symbolic::{Claim, SetId, SymbolicProof};
use certl_logic::{Nnf, NodeId};
use certl_model::circuit::{Circuit, PathAutomaton, Signal};
use certl_model::{Deadlocks, Question};

use super::bdd::{Bdd, Diagrams, FALSE, TRUE};
use super::malformed;
use super::system::{Part, System, build};
use crate::Rejection;
use crate::check::ours;

/// The product of the model with the automaton of a path formula.
#[derive(Default)]
pub struct Product {
    pub start: Bdd,
    /// What the automaton demands of a step.
    pub links: Vec<Part>,
    /// The fairness constraints of the circuit, the question and the automaton.
    pub constraints: Vec<Part>,
}

/// A lemma about a formula of the question. Only those about `E` and `A` use their product.
pub struct Lemma<'a> {
    pub formula: NodeId,
    pub claim: &'a Claim,
    pub product: Rc<Product>,
}

pub struct Claims<'a> {
    pub question: &'a Question,
    pub system: System<'a>,
    pub initial: Bdd,
    /// The states claimed for each formula.
    pub claimed: Vec<Bdd>,
    /// Sets that no step leaves. Many properties have the same one, such as the reachable states.
    pub(super) closed: HashSet<Bdd>,
    /// The diagrams among the first so many nodes outlive the check of a rule.
    pub kept: usize,
    /// The rule that is being checked.
    pub(super) rule: &'static str,
    decisions: Vec<Bdd>,
}

impl<'a> Claims<'a> {
    /// The claims, and the lemmas that the conclusions can rest on.
    pub fn new(
        question: &'a Question,
        circuit: &'a Circuit,
        ids: &[Option<NodeId>],
        proof: &'a SymbolicProof,
        conclusions: &[Conclusion],
    ) -> Result<(Claims<'a>, Vec<Lemma<'a>>), Rejection> {
        let mut system = System::new(circuit, &proof.order, &proof.turns)?;
        if question.deadlocks() == Deadlocks::Loop {
            system.add_loops()?;
        }
        let (initial, normal) = (system.all(circuit.initial())?, question.normal());
        let claimed = vec![FALSE; normal.nodes().len()];
        let (closed, kept, rule, decisions) = Default::default();
        let mut claims =
            Claims { question, system, initial, claimed, closed, kept, rule, decisions };
        for decision in &proof.decisions {
            let place = claims.system.place.get(decision.bit as usize);
            let place = place.filter(|_| !circuit.is_input(decision.bit));
            let level = 2 * place.ok_or_else(|| malformed("a decision is not on a state bit"))?;
            let (low, high) = (claims.set(decision.low)?, claims.set(decision.high)?);
            claims.decisions.push(claims.system.bdd.decide(level, low, high)?);
        }
        let mut offered: BTreeMap<NodeId, Vec<&Claim>> = BTreeMap::new();
        for lemma in &proof.lemmas {
            let Some(formula) = ours(ids, lemma.formula) else { continue };
            offered.entry(formula).or_default().push(&lemma.claim);
        }
        for formula in normal.subformulas(question.fairness().iter().copied()) {
            claims.claimed[formula.index()] = claims.connective(formula)?;
        }
        let mut lemmas = Vec::new();
        let roots = conclusions.iter().flat_map(|c| [c.formula, !c.formula]);
        for formula in normal.subformulas(roots) {
            let (mut all, offered) = (claims.connective(formula)?, offered.remove(&formula));
            let product = offered.as_ref().map(|_| claims.product(formula)).transpose()?;
            let product = Rc::new(product.unwrap_or_default());
            for claim in offered.into_iter().flatten() {
                let states = claims.states(claim, &product)?;
                all = claims.system.bdd.or(all, states)?;
                lemmas.push(Lemma { formula, claim, product: product.clone() });
            }
            claims.claimed[formula.index()] = all;
        }
        claims.kept = claims.system.bdd.size();
        Ok((claims, lemmas))
    }

    pub fn set(&self, id: SetId) -> Result<Bdd, Rejection> {
        let plain = id.decision().map_or(Some(FALSE), |at| self.decisions.get(at).copied());
        let plain = plain.ok_or_else(|| malformed("a set is used before its decision"))?;
        Ok(plain.negated_if(id.is_complement()))
    }

    /// What is claimed for a formula without any lemma about it.
    fn connective(&mut self, formula: NodeId) -> Result<Bdd, Rejection> {
        let (normal, of) = (self.question.normal(), |a: NodeId| self.claimed[a.index()]);
        Ok(match normal.node(formula) {
            Nnf::True => TRUE,
            Nnf::And(a, b) => self.system.bdd.and(of(a), of(b))?,
            Nnf::Or(a, b) => self.system.bdd.or(of(a), of(b))?,
            node @ (Nnf::Atom(atom) | Nnf::NotAtom(atom)) => {
                let literal = self.system.circuit.atom(&normal.atoms()[atom.index()]);
                let literal = literal.ok_or_else(|| malformed("the program lacks an atom"))?;
                self.system.all(&[literal])?.negated_if(node == Nnf::NotAtom(atom))
            }
            _ => FALSE,
        })
    }

    /// The states that one lemma claims.
    fn states(&mut self, claim: &Claim, product: &Product) -> Result<Bdd, Rejection> {
        let last = |set: Option<SetId>| self.set(set.unwrap_or(SetId::EMPTY));
        let (may_be_fair, is_universal) = match claim {
            Claim::Set(set) => return self.set(*set),
            Claim::Chain(sets) => return last(sets.last().copied()),
            Claim::Fair { invariant, .. } => (self.set(*invariant)?, false),
            Claim::Unfair(layers) => (!last(layers.last().map(|layer| layer.states))?, true),
            _ => return Err(malformed("this kind of claim is not known")),
        };
        let System { bdd, order, circuit, .. } = &mut self.system;
        let is_automaton = |&level: &u32| order[level as usize / 2] >= circuit.bits();
        bdd.spend(order.len())?;
        let automaton = bdd.cube((0..2 * order.len() as u32).filter(is_automaton))?;
        Ok(bdd.and_exists(product.start, may_be_fair, automaton)?.negated_if(is_universal))
    }

    /// For `E`, a leaf holds where it is claimed. For `A`, whose path formula is negated here, a
    /// leaf may hold wherever its negation is not claimed.
    fn product(&mut self, formula: NodeId) -> Result<Product, Rejection> {
        let normal = self.question.normal();
        let (automaton, is_universal) = match normal.node(formula) {
            Nnf::E(path) => (PathAutomaton::new(normal, path), false),
            Nnf::A(path) => (PathAutomaton::new(normal, !path), true),
            _ => return Ok(Product::default()),
        };
        let (system, claimed) = (&mut self.system, &self.claimed);
        let first = system.circuit.bits() as usize;
        let places = system.place.get(first..first + automaton.bits as usize);
        let places = places.ok_or_else(|| malformed("the order lacks a bit"))?.to_vec();
        let signal = |bdd: &mut Diagrams, signal| match signal {
            Signal::Leaf(leaf) if is_universal => Ok(!claimed[(!leaf).index()]),
            Signal::Leaf(leaf) => Ok(claimed[leaf.index()]),
            Signal::Bit(bit) => bdd.decide(2 * places[bit as usize], FALSE, TRUE),
        };
        let mut known = vec![None; automaton.gates.all().len()];
        let mut of =
            |bdd: &mut Diagrams, literal| build(bdd, &automaton.gates, &mut known, literal, signal);
        let mut product =
            Product { start: of(&mut system.bdd, automaton.start)?, ..Product::default() };
        for &(now, next) in &automaton.links {
            let (now, next) = (of(&mut system.bdd, now)?, of(&mut system.bdd, next)?);
            let next = system.bdd.partnered(next)?;
            let link = system.bdd.or(!now, next)?;
            product.links.push(system.part(link)?);
        }
        let mut constraints = Vec::new();
        for &constraint in system.circuit.fairness() {
            constraints.push(system.all(&[constraint])?);
        }
        constraints.extend(self.question.fairness().iter().map(|f| claimed[f.index()]));
        for &constraint in &automaton.fairness {
            constraints.push(of(&mut system.bdd, constraint)?);
        }
        constraints.extend(constraints.is_empty().then_some(TRUE));
        product.constraints =
            constraints.into_iter().map(|c| system.part(c)).collect::<Result<_, _>>()?;
        Ok(product)
    }
}
