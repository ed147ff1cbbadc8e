//! The proof rules for sets of states. Each is the explicit rule of the same name, for all the
//! states of a set at once.

use std::collections::HashSet;

use certl_certificate::symbolic::{Claim, Layer, SetId};
use certl_logic::{Nnf, NodeId};

use super::claims::{Claims, Lemma};
use super::nodes::{Bdd, FALSE, TRUE};
use super::product::Product;
use super::relation::Part;
use crate::rejection::{Rejection, malformed, rule_for};

/// The share of all states above which a set is dense. Sets that a backward search has found mostly
/// are, and those of reachable states are not.
const DENSE: f64 = 1.0 / 16.0;

type Checked = Result<(), Rejection>;

/// Checks lemmas and conclusions against what is claimed.
pub struct Rules<'c, 'a> {
    claims: &'c mut Claims<'a>,
    /// The name of the rule that is being checked.
    rule: &'static str,
    /// Sets that no step leaves. Many properties have the same one, such as the reachable states.
    closed: HashSet<Bdd>,
}

impl<'c, 'a> Rules<'c, 'a> {
    pub fn new(claims: &'c mut Claims<'a>) -> Self {
        Rules { claims, rule: "", closed: HashSet::new() }
    }

    /// Applies the rule for a lemma's formula.
    pub fn lemma(&mut self, lemma: &Lemma) -> Checked {
        self.tidy()?;
        let formula = self.claims.question.normal().node(lemma.formula);
        self.rule = rule_for(formula);
        match (formula, lemma.claim) {
            (Nnf::EX(a), &Claim::Set(states)) => self.exists_next(states, a),
            (Nnf::AX(a), &Claim::Set(states)) => self.all_next(states, a),
            (Nnf::EU(a, b), Claim::Chain(chain)) => self.exists_until(chain, a, b),
            (Nnf::AU(a, b), Claim::Chain(chain)) => self.all_until(chain, a, b),
            (Nnf::ER(a, b), &Claim::Set(invariant)) => self.exists_release(invariant, a, b),
            (Nnf::AR(a, b), &Claim::Set(invariant)) => self.all_release(invariant, a, b),
            (Nnf::E(_), Claim::Fair { invariant, chains }) => {
                self.exists_path(*invariant, chains, &lemma.product)
            }
            (Nnf::A(_), Claim::Unfair(layers)) => self.all_paths(layers, &lemma.product),
            _ => Err(malformed("the claim is not of the kind that its operator needs")),
        }
    }

    /// `EX a`: each state has a successor with `a`.
    fn exists_next(&mut self, states: SetId, a: NodeId) -> Checked {
        let states = self.claims.set(states)?;
        self.some_step(states, self.claims.of(a), &[], "no successor is claimed for the operand")
    }

    /// `AX a`: each successor has `a`.
    fn all_next(&mut self, states: SetId, a: NodeId) -> Checked {
        let states = self.claims.set(states)?;
        let cause = "this successor is not claimed for the operand";
        self.every_step(states, self.claims.of(a), &[], cause)
    }

    /// `E[a U b]`: the first set has `b`. What is new in a later one has `a`, and can step down.
    fn exists_until(&mut self, chain: &[SetId], a: NodeId, b: NodeId) -> Checked {
        let first = self.claims.set_or_empty(chain.first())?;
        self.require(first, b, "the chain starts outside the goal")?;
        self.along(chain, |this, new, lower| {
            this.require(new, a, "it is not claimed for the left operand")?;
            this.some_step(new, lower, &[], "no successor has a lower rank")
        })
    }

    /// `A[a U b]`: the first set has `b`. What is new in a later one has `a`, and must step down.
    fn all_until(&mut self, chain: &[SetId], a: NodeId, b: NodeId) -> Checked {
        let first = self.claims.set_or_empty(chain.first())?;
        self.require(first, b, "the chain starts outside the goal")?;
        self.along(chain, |this, new, lower| {
            this.require(new, a, "it is not claimed for the left operand")?;
            this.some_step(new, TRUE, &[], "it has no successor")?;
            this.every_step(new, lower, &[], "this successor has no lower rank")
        })
    }

    /// `E[a R b]`: the invariant has `b`. Without `a`, some step keeps it, or there is no step.
    fn exists_release(&mut self, invariant: SetId, a: NodeId, b: NodeId) -> Checked {
        let invariant = self.claims.set(invariant)?;
        self.require(invariant, b, "it is not claimed for the right operand")?;
        let unreleased = self.without(invariant, self.claims.of(a))?;
        let staying = self.claims.system.predecessors(invariant, unreleased, &[])?;
        let others = self.without(unreleased, staying)?;
        let leaving = self.claims.system.predecessors(TRUE, others, &[])?;
        self.within(leaving, FALSE, "every successor is outside the invariant")
    }

    /// `A[a R b]`: the invariant has `b`. Without `a`, every step keeps it.
    fn all_release(&mut self, invariant: SetId, a: NodeId, b: NodeId) -> Checked {
        let invariant = self.claims.set(invariant)?;
        self.require(invariant, b, "it is not claimed for the right operand")?;
        if self.closed.contains(&invariant) {
            return Ok(());
        }
        let unreleased = self.without(invariant, self.claims.of(a))?;
        self.every_step(unreleased, invariant, &[], "this successor is outside the invariant")?;
        if unreleased == invariant {
            self.closed.insert(invariant);
        }
        Ok(())
    }

    /// `E p`: for each constraint, a path from the invariant meets it on a step back into that.
    fn exists_path(&mut self, states: SetId, chains: &[Vec<SetId>], product: &Product) -> Checked {
        let invariant = self.claims.set(states)?;
        if chains.len() != product.constraints.len() {
            return Err(Rejection::new(self.rule, "there is not one chain for each constraint"));
        }
        for (chain, constraint) in chains.iter().zip(&product.constraints) {
            let first = self.claims.set_or_empty(chain.first())?;
            let last = self.claims.set_or_empty(chain.last())?;
            self.within(invariant, last, "a chain does not reach it")?;
            let cause = "no step into the invariant meets the constraint";
            self.some_step(first, invariant, &meeting(constraint, product), cause)?;
            self.along(chain, |this, new, lower| {
                this.some_step(new, lower, &product.links, "no successor has a lower rank")
            })?;
        }
        Ok(())
    }

    /// `A p`: no step leads to a higher layer, and each that meets its layer's constraint leads to
    /// a lower one. Every step meets the constraint of a layer that names none.
    fn all_paths(&mut self, layers: &[Layer], product: &Product) -> Checked {
        const STAYS: &str = "a fair step leads here, and not down";
        let mut lower = FALSE;
        for layer in layers {
            self.tidy()?;
            let states = self.claims.set(layer.states)?;
            let new = self.without(states, lower)?;
            if let Some(number) = layer.constraint {
                let constraint = product.constraints.get(number as usize);
                let constraint = constraint.ok_or_else(|| malformed("no such constraint"))?;
                let either = self.claims.system.bdd.or(states, lower)?;
                let cause = "this successor is in a higher layer";
                self.every_step(new, either, &product.links, cause)?;
                self.every_step(new, lower, &meeting(constraint, product), STAYS)?;
            } else {
                self.every_step(new, lower, &product.links, STAYS)?;
            }
            lower = states;
        }
        Ok(())
    }

    /// Every initial state is claimed for the formula.
    pub fn holds(&mut self, formula: NodeId) -> Checked {
        self.rule = "holds";
        self.require(self.claims.initial, formula, "this initial state is not claimed for it")
    }

    /// Some initial state is claimed for the negation.
    pub fn fails(&mut self, formula: NodeId) -> Checked {
        let against = self.claims.of(!formula);
        if self.claims.system.bdd.and(self.claims.initial, against)? == FALSE {
            return Err(Rejection::new("fails", "no initial state is claimed against it"));
        }
        Ok(())
    }

    /// Checks what is new in each set of a chain, given the set before it.
    fn along(
        &mut self,
        chain: &[SetId],
        check: impl Fn(&mut Self, Bdd, Bdd) -> Checked,
    ) -> Checked {
        for pair in chain.windows(2) {
            self.tidy()?;
            let lower = self.claims.set(pair[0])?;
            let higher = self.claims.set(pair[1])?;
            let new = self.without(higher, lower)?;
            check(self, new, lower)?;
        }
        Ok(())
    }

    /// Each state of `from` has a step into `into` that satisfies the `extra` parts.
    fn some_step(&mut self, from: Bdd, into: Bdd, extra: &[Part], cause: &str) -> Checked {
        let able = self.claims.system.predecessors(into, from, extra)?;
        self.within(from, able, cause)
    }

    /// Each step from `from` that satisfies the `extra` parts leads into `into`.
    fn every_step(&mut self, from: Bdd, into: Bdd, extra: &[Part], cause: &str) -> Checked {
        // A state with no step out of `into` needs no further look. To leave those out first
        // changes no outcome, and is mostly far cheaper where the set is dense.
        let system = &mut self.claims.system;
        let suspects = if system.bdd.share(from)? > DENSE {
            system.predecessors(!into, from, extra)?
        } else {
            from
        };
        let reached = system.successors(suspects, extra)?;
        self.within(reached, into, cause)
    }

    /// All these states are claimed for a formula.
    fn require(&mut self, states: Bdd, formula: NodeId, cause: &str) -> Checked {
        self.within(states, self.claims.of(formula), cause)
    }

    fn within(&mut self, small: Bdd, large: Bdd, cause: &str) -> Checked {
        let outside = self.without(small, large)?;
        if outside == FALSE {
            return Ok(());
        }
        Err(Rejection::new(self.rule, cause).at(self.claims.system.describe(outside)))
    }

    fn without(&mut self, states: Bdd, removed: Bdd) -> Result<Bdd, Rejection> {
        Ok(self.claims.system.bdd.and(states, !removed)?)
    }

    /// Lets go of the diagrams of earlier checks. Only the proof's own sets and what [`Claims`]
    /// has may be held across this.
    fn tidy(&mut self) -> Checked {
        self.claims.system.bdd.release(self.claims.kept);
        Ok(self.claims.system.bdd.spend(1)?)
    }
}

/// The conditions on a step of the product that meets a constraint.
fn meeting(constraint: &Part, product: &Product) -> Vec<Part> {
    std::iter::once(constraint).chain(&product.links).cloned().collect()
}
