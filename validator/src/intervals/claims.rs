//! Rebuilds a proof's sets, and works out the states that it claims for each formula.

use std::collections::HashSet;

use certl_certificate::Conclusion;
use certl_certificate::intervals::{Branch, Claim, IntervalProof};
use certl_certificate::symbolic::SetId;
use certl_logic::NodeId;
use certl_model::Question;
use certl_model::intervals::{END, Level, Meter, Set, System};

use crate::matching::Matching;
use crate::rejection::{Rejection, malformed};

/// What a proof claims of a question's formulas. Decoding it does not make it true.
pub struct Claims<'a> {
    /// The model, in the proof's order.
    pub system: System<'a>,
    /// The lemmas that the conclusions can rest on, with the question's ids.
    pub lemmas: Vec<(NodeId, &'a Claim)>,
    /// By formula.
    claimed: Vec<Set>,
    decisions: Vec<Set>,
}

impl<'a> Claims<'a> {
    /// Decodes a proof that has been validated, with no limits.
    pub fn new(
        question: &'a Question,
        ids: &[Option<NodeId>],
        proof: &'a IntervalProof,
        conclusions: &[Conclusion],
    ) -> Result<Self, Rejection> {
        Claims::within(question, Matching(ids), proof, conclusions, Box::new(|_| true))
    }

    pub(super) fn within(
        question: &'a Question,
        matching: Matching,
        proof: &'a IntervalProof,
        conclusions: &[Conclusion],
        meter: Meter<'a>,
    ) -> Result<Self, Rejection> {
        let system = System::new(question, &proof.order, meter)?.ok_or_else(|| {
            malformed("the order does not list each variable of a net or an asynchronous network")
        })?;
        let normal = question.normal();
        let claimed = vec![Set::EMPTY; normal.nodes().len()];
        let mut claims = Claims { system, lemmas: Vec::new(), claimed, decisions: Vec::new() };
        claims.claimed[NodeId::TRUE.index()] = Set::ALL;

        let mut rest = &proof.branches[..];
        for decision in &proof.decisions {
            let branches = rest.split_off(..decision.branches as usize);
            let branches = branches.ok_or_else(|| malformed("a decision lacks its branches"))?;
            let set = claims.decide(decision.level, branches)?;
            claims.decisions.push(set);
        }

        let roots = conclusions.iter().flat_map(|c| [c.formula, !c.formula]);
        let relevant: HashSet<NodeId> = normal.subformulas(roots).into_iter().collect();
        for lemma in &proof.lemmas {
            let formula = matching.ours(lemma.formula).filter(|ours| relevant.contains(ours));
            let Some(formula) = formula else { continue };
            let states = claims.set(lemma.claim.states())?;
            claims.claimed[formula.index()] =
                claims.system.diagrams.or(claims.of(formula), states)?;
            claims.lemmas.push((formula, &lemma.claim));
        }
        Ok(claims)
    }

    fn decide(&mut self, level: Level, branches: &[Branch]) -> Result<Set, Rejection> {
        let starts = branches.iter().map(|branch| branch.from);
        if level as usize >= self.system.levels().len() || !ascend_from_zero(starts) {
            return Err(malformed("a decision does not split the values of a variable"));
        }
        let sets = branches.iter().map(|branch| self.set(branch.set));
        let sets: Vec<Set> = sets.collect::<Result<_, _>>()?;
        if sets.iter().any(|&set| self.system.diagrams.level(set) <= level) {
            return Err(malformed("a decision leads to one that is not below it"));
        }
        let mut at = 0;
        Ok(self.system.diagrams.build(level, |_, _| {
            at += 1;
            Ok((sets[at - 1], branches.get(at).map_or(END, |next| next.from.into())))
        })?)
    }

    /// A set of the proof.
    pub fn set(&self, id: SetId) -> Result<Set, Rejection> {
        let plain = id.decision().map_or(Some(Set::EMPTY), |at| self.decisions.get(at).copied());
        let plain = plain.ok_or_else(|| malformed("a set is used before its decision"))?;
        Ok(plain.negated_if(id.is_complement()))
    }

    /// The states that are claimed for a formula.
    pub fn of(&self, formula: NodeId) -> Set {
        self.claimed[formula.index()]
    }

    /// Frees all diagrams but those of the proof and of the claims.
    pub(super) fn tidy(&mut self) {
        self.system.keep_only([&self.decisions[..], &self.claimed].concat());
    }
}

/// Whether these are the least values of intervals that cover all numbers.
pub(super) fn ascend_from_zero(starts: impl Iterator<Item = u32> + Clone) -> bool {
    starts.clone().next() == Some(0) && starts.is_sorted_by(|a, b| a < b)
}
