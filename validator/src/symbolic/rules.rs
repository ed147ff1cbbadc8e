//! The proof rules for sets of states. Each is the explicit rule of the same name, for all the
//! states of a set at once.

use certl_certificate::symbolic::{Claim, Layer, SetId};
use certl_logic::{Nnf, NodeId};
use certl_model::circuit::Role;

use super::bdd::{Bdd, FALSE, TRUE};
use super::claims::{Claims, Lemma, Product};
use super::malformed;
use super::system::Part;
use crate::Rejection;

type Checked = Result<(), Rejection>;

impl Claims<'_> {
    pub(super) fn check(&mut self, lemma: &Lemma) -> Checked {
        self.system.bdd.release(self.kept);
        let node = self.question.normal().node(lemma.formula);
        self.rule = crate::explicit::rule_for(node);
        let of = |operand: NodeId| self.claimed[operand.index()];
        match (node, lemma.claim) {
            (Nnf::EX(a), &Claim::Set(set)) => self.exists_next(self.set(set)?, of(a)),
            (Nnf::AX(a), &Claim::Set(set)) => self.all_next(self.set(set)?, of(a)),
            (Nnf::EU(a, b), Claim::Chain(sets)) => self.exists_until(sets, of(a), of(b)),
            (Nnf::AU(a, b), Claim::Chain(sets)) => self.all_until(sets, of(a), of(b)),
            (Nnf::ER(a, b), &Claim::Set(set)) => self.exists_release(self.set(set)?, of(a), of(b)),
            (Nnf::AR(a, b), &Claim::Set(set)) => self.all_release(self.set(set)?, of(a), of(b)),
            (Nnf::E(_), Claim::Fair { invariant, chains }) => {
                self.exists_path(self.set(*invariant)?, chains, &lemma.product)
            }
            (Nnf::A(_), Claim::Unfair(layers)) => self.all_paths(layers, &lemma.product),
            _ => Err(malformed("the claim is not of the kind that its operator needs")),
        }
    }

    /// Each state has a successor in the goal.
    fn exists_next(&mut self, states: Bdd, goal: Bdd) -> Checked {
        self.some_step(states, goal, &[], "no successor is claimed for the operand")
    }

    /// Each successor is in the goal.
    fn all_next(&mut self, states: Bdd, goal: Bdd) -> Checked {
        self.every_step(states, goal, &[], "this successor is not claimed for the operand")
    }

    /// The first set is in the goal. What is new in a later one holds on, and can step down.
    fn exists_until(&mut self, chain: &[SetId], hold: Bdd, goal: Bdd) -> Checked {
        self.within(self.first(chain)?, goal, "the chain starts outside the goal")?;
        self.along(chain, |this, new, lower| {
            this.within(new, hold, "it is not claimed for the left operand")?;
            this.some_step(new, lower, &[], "no successor has a lower rank")
        })
    }

    /// The first set is in the goal. What is new in a later one holds on, and must step down.
    fn all_until(&mut self, chain: &[SetId], hold: Bdd, goal: Bdd) -> Checked {
        self.within(self.first(chain)?, goal, "the chain starts outside the goal")?;
        self.along(chain, |this, new, lower| {
            this.within(new, hold, "it is not claimed for the left operand")?;
            this.some_step(new, TRUE, &[], "it has no successor")?;
            this.every_step(new, lower, &[], "this successor has no lower rank")
        })
    }

    /// The invariant holds on. Until the release it has a step that keeps it, or no step at all.
    fn exists_release(&mut self, invariant: Bdd, release: Bdd, hold: Bdd) -> Checked {
        self.within(invariant, hold, "it is not claimed for the right operand")?;
        let open = self.system.bdd.and(invariant, !release)?;
        let staying = self.system.predecessors(invariant, open, &[])?;
        let leaving = self.system.bdd.and(open, !staying)?;
        let moving = self.system.predecessors(TRUE, leaving, &[])?;
        self.within(moving, FALSE, "every successor is outside the invariant")
    }

    /// The invariant holds on, and until the release every step keeps it.
    fn all_release(&mut self, invariant: Bdd, release: Bdd, hold: Bdd) -> Checked {
        self.within(invariant, hold, "it is not claimed for the right operand")?;
        let open = self.system.bdd.and(invariant, !release)?;
        if !self.closed.contains(&invariant) {
            self.every_step(open, invariant, &[], "this successor is outside the invariant")?;
            self.closed.extend((open == invariant).then_some(invariant));
        }
        Ok(())
    }

    /// For each constraint, a path from the invariant meets it on a step back into the invariant.
    fn exists_path(&mut self, invariant: Bdd, chains: &[Vec<SetId>], product: &Product) -> Checked {
        if chains.len() != product.constraints.len() {
            return Err(Rejection::new(self.rule, "there is not one chain for each constraint"));
        }
        for (chain, constraint) in chains.iter().zip(&product.constraints) {
            let last = self.set(chain.last().copied().unwrap_or(SetId::EMPTY))?;
            self.within(invariant, last, "a chain does not reach it")?;
            let meeting = [std::slice::from_ref(constraint), &product.links].concat();
            let cause = "no step into the invariant meets the constraint";
            self.some_step(self.first(chain)?, invariant, &meeting, cause)?;
            self.along(chain, |this, new, lower| {
                this.some_step(new, lower, &product.links, "no successor has a lower rank")
            })?;
        }
        Ok(())
    }

    /// No step leads to a higher layer, and each that meets a layer's constraint leads to a lower.
    fn all_paths(&mut self, layers: &[Layer], product: &Product) -> Checked {
        let mut lower = FALSE;
        for layer in layers {
            self.system.bdd.release(self.kept);
            let states = self.set(layer.states)?;
            let (new, mut meeting) = (self.system.bdd.and(states, !lower)?, product.links.clone());
            if let Some(number) = layer.constraint {
                let constraint = product.constraints.get(number as usize).cloned();
                meeting.insert(0, constraint.ok_or_else(|| malformed("no such constraint"))?);
                let either = self.system.bdd.or(states, lower)?;
                self.every_step(new, either, &meeting[1..], "this successor is in a higher layer")?;
            }
            self.every_step(new, lower, &meeting, "a fair step leads here, and not down")?;
            lower = states;
        }
        Ok(())
    }

    /// Every initial state is claimed for the formula.
    pub(super) fn holds(&mut self, formula: NodeId) -> Checked {
        self.rule = "holds";
        let claimed = self.claimed[formula.index()];
        self.within(self.initial, claimed, "this initial state is not claimed for it")
    }

    /// Some initial state is claimed for the negation.
    pub(super) fn fails(&mut self, formula: NodeId) -> Checked {
        match self.system.bdd.and(self.initial, self.claimed[(!formula).index()])? {
            FALSE => Err(Rejection::new("fails", "no initial state is claimed against it")),
            _ => Ok(()),
        }
    }

    fn first(&self, chain: &[SetId]) -> Result<Bdd, Rejection> {
        self.set(chain.first().copied().unwrap_or(SetId::EMPTY))
    }

    /// Checks what is new in each set of a chain, given the set before it.
    fn along(
        &mut self,
        chain: &[SetId],
        check: impl Fn(&mut Self, Bdd, Bdd) -> Checked,
    ) -> Checked {
        chain.windows(2).try_for_each(|pair| {
            self.system.bdd.release(self.kept);
            let (lower, higher) = (self.set(pair[0])?, self.set(pair[1])?);
            let new = self.system.bdd.and(higher, !lower)?;
            check(self, new, lower)
        })
    }

    fn some_step(&mut self, from: Bdd, into: Bdd, extra: &[Part], cause: &str) -> Checked {
        let able = self.system.predecessors(into, from, extra)?;
        self.within(from, able, cause)
    }

    fn every_step(&mut self, from: Bdd, into: Bdd, extra: &[Part], cause: &str) -> Checked {
        let reached = self.system.successors(from, extra)?;
        self.within(reached, into, cause)
    }

    fn within(&mut self, small: Bdd, large: Bdd, cause: &str) -> Checked {
        let outside = self.system.bdd.and(small, !large)?;
        if outside == FALSE {
            return Ok(());
        }
        let (set, _) = self.system.bdd.path(outside);
        let is_set = |bit: u32| set.binary_search(&(2 * self.system.place[bit as usize])).is_ok();
        let state = self.system.circuit.describe(Role::State, is_set);
        Err(Rejection::new(self.rule, cause).at(state))
    }
}
