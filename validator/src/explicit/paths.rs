//! The rules for `E` and `A` over fair paths, on the product of the model with a tableau.
//!
//! The constraints are numbered: the model's own, then the question's formulas, then the tableau's
//! eventualities.

use super::product::{Product, Transition};
use super::rules::{Outcome, Site, Successor, Violation, ensure};

/// A step of the product: a move of the tableau, together with a step of the model.
#[derive(Clone, Copy)]
struct Joint<'a> {
    by: &'a Transition,
    next: &'a Successor,
}

impl Site<'_> {
    /// Applies the rule for a layer of a product.
    pub fn check_layer(&self, product: &Product, layer: usize) -> Outcome {
        if product.is_existential {
            self.exists_path(product, layer)
        } else {
            self.all_paths(product, layer)
        }
    }

    /// `E p`: for each constraint, some move whose guard is claimed and some step stay in the claim,
    /// and meet the constraint or lower its rank. With no constraint, to stay is enough.
    fn exists_path(&self, product: &Product, layer: usize) -> Outcome {
        let here = product.layer(layer);
        let progresses = |constraint: usize, joint: Joint| {
            let Some(target) = joint.by.target else { return false };
            let Some(state) = joint.next.state else { return false };
            let there = product.layer(target);
            there.contains(state)
                && (product.constraints() == 0
                    || self.is_known(constraint, true, joint)
                    || there.rank(constraint, state) < here.rank(constraint, self.state))
        };
        let is_enabled = |by: &&Transition| by.guard.iter().all(|&formula| self.has(formula));
        for constraint in 0..product.constraints().max(1) {
            let is_possible = product.transitions(layer).iter().filter(is_enabled).any(|by| {
                self.successors.iter().any(|next| progresses(constraint, Joint { by, next }))
            });
            let cause = "no step stays in the set and brings a fairness constraint nearer";
            ensure(is_possible, cause)?;
        }
        Ok(())
    }

    /// `A p`: unless its guard is refuted, each move with each step stays in the claim. The rank
    /// falls, or it stays and the step misses the constraint that the rank names.
    fn all_paths(&self, product: &Product, layer: usize) -> Outcome {
        let here = product.layer(layer).rank(0, self.state).unwrap_or(0);
        let named = (here as usize).checked_rem(product.constraints());
        let is_missed = |joint| named.is_some_and(|named| self.is_known(named, false, joint));
        let is_refuted = |by: &Transition| by.guard.iter().any(|&formula| self.has(!formula));
        for by in product.transitions(layer).iter().filter(|by| !is_refuted(by)) {
            for (index, next) in self.successors.iter().enumerate() {
                let there = match (by.target, next.state) {
                    (Some(target), Some(state)) => product.layer(target).rank(0, state),
                    _ => None,
                };
                let there = there.ok_or(Violation::Successor(index, "has no rank"))?;
                if there > here || (there == here && !is_missed(Joint { by, next })) {
                    return Err(Violation::Successor(index, "has no lower rank, and may be fair"));
                }
            }
        }
        Ok(())
    }

    /// Whether it is known that a step meets a constraint, or with `meets` false, that it does not.
    fn is_known(&self, constraint: usize, meets: bool, joint: Joint) -> bool {
        let on_steps = self.claims.semantics.constraints();
        if constraint < on_steps {
            return has_bit(joint.next.fair, constraint) == meets;
        }
        let formulas = self.claims.question.fairness();
        if let Some(&formula) = formulas.get(constraint - on_steps) {
            return self.has(if meets { formula } else { !formula });
        }
        let eventuality = constraint - on_steps - formulas.len();
        has_bit(joint.by.postponed, eventuality) != meets
    }
}

fn has_bit(bits: u64, position: usize) -> bool {
    bits >> position & 1 == 1
}
