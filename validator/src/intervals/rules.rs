//! The proof rules. Each is the explicit rule of the same name, for all states of a set at once.

use certl_certificate::intervals::{Claim, IntervalProof, Link};
use certl_certificate::symbolic::SetId;
use certl_logic::{AtomId, Nnf, NodeId};
use certl_model::Question;
use certl_model::intervals::{Built, Set};

use super::claims::Claims;
use super::plans::Plans;
use crate::rejection::{Rejection, malformed, rule_for};

/// Diagrams that no claim needs are freed once they have so many branches, or more than the claims.
const GARBAGE: usize = 1 << 22;

type Checked = Result<(), Rejection>;

pub(super) struct Rules<'a> {
    question: &'a Question,
    claims: Claims<'a>,
    plans: Plans<'a>,
    /// The rule that is being checked.
    rule: &'static str,
    /// The size of the diagrams that the claims need.
    kept: usize,
}

impl<'a> Rules<'a> {
    pub fn new(
        question: &'a Question,
        claims: Claims<'a>,
        proof: &'a IntervalProof,
    ) -> Result<Self, Rejection> {
        let plans = Plans::new(&proof.plans, &claims.system.events, proof.order.len())?;
        let kept = claims.system.diagrams.size();
        Ok(Rules { question, claims, plans, rule: "", kept })
    }

    /// Applies the rule for a formula.
    pub fn lemma(&mut self, formula: NodeId, claim: &Claim) -> Checked {
        self.tidy();
        let node = self.question.normal().node(formula);
        self.rule = rule_for(node);
        let states = self.claims.set(claim.states())?;
        let of = |operand| self.claims.of(operand);
        match (node, claim) {
            (Nnf::Atom(atom), Claim::Set(_)) => self.literal(states, atom, true),
            (Nnf::NotAtom(atom), Claim::Set(_)) => self.literal(states, atom, false),
            (Nnf::And(a, b), Claim::Set(_)) => self.conjunction(states, of(a), of(b)),
            (Nnf::Or(a, b), Claim::Set(_)) => self.disjunction(states, of(a), of(b)),
            (Nnf::EX(a), Claim::Set(_)) => self.exists_next(states, of(a)),
            (Nnf::AX(a), Claim::Set(_)) => self.all_next(states, of(a)),
            (Nnf::EU(a, b), Claim::Chain(links)) => self.exists_until(links, of(a), of(b)),
            (Nnf::EU(a, b), &Claim::Planned { start, within, plan, .. }) => {
                self.planned_until(states, (start, within, plan), of(a), of(b))
            }
            (Nnf::AU(a, b), Claim::Chain(links)) => self.all_until(links, of(a), of(b)),
            (Nnf::ER(a, b), Claim::Set(_)) => self.exists_release(states, of(a), of(b)),
            (Nnf::AR(a, b), Claim::Set(_)) => self.all_release(states, of(a), of(b)),
            _ => Err(malformed("the claim is not of a kind that its operator can have")),
        }
    }

    /// `p`, `!p`: the model agrees.
    fn literal(&mut self, states: Set, atom: AtomId, value: bool) -> Checked {
        let satisfying = self.claims.system.satisfying(atom, states)?;
        self.within(states, satisfying.negated_if(!value), "the model says otherwise")
    }

    /// `a & b`: each state has both.
    fn conjunction(&mut self, states: Set, a: Set, b: Set) -> Checked {
        self.within(states, a, "it is not claimed for the left operand")?;
        self.within(states, b, "it is not claimed for the right operand")
    }

    /// `a | b`: each state has one.
    fn disjunction(&mut self, states: Set, a: Set, b: Set) -> Checked {
        let others = self.without(states, a)?;
        self.within(others, b, "it is claimed for neither operand")
    }

    /// `EX a`: each state has a successor with `a`.
    fn exists_next(&mut self, states: Set, a: Set) -> Checked {
        self.some_step(states, a, "no successor is claimed for the operand")
    }

    /// `AX a`: each successor has `a`.
    fn all_next(&mut self, states: Set, a: Set) -> Checked {
        self.every_step(states, a, "a successor is not claimed for the operand")
    }

    /// `E[a U b]`: what is new in a link, and lacks `b`, has `a` and a step into the link before.
    fn exists_until(&mut self, links: &[Link], a: Set, b: Set) -> Checked {
        const CAUSE: &str = "no successor has a lower rank";
        self.along(links, a, b, |rules, new, lower, event| match event {
            None => rules.some_step(new, lower, CAUSE),
            Some(event) if event as usize >= rules.claims.system.events.all().len() => {
                Err(malformed("there is no such event"))
            }
            Some(event) => {
                let able = rules.claims.system.step(event, new, lower)?;
                rules.within(new, able, CAUSE)
            }
        })
    }

    /// `E[a U b]`: a plan leads back to each state from those with `b`, through those with `a`.
    fn planned_until(
        &mut self,
        states: Set,
        (start, within, plan): (SetId, SetId, u32),
        a: Set,
        b: Set,
    ) -> Checked {
        let start = self.claims.set(start)?;
        let within = self.claims.set(within)?;
        self.within(start, b, "the plan starts outside the goal")?;
        let passed = self.without(within, start)?;
        self.within(passed, a, "it is not claimed for the left operand")?;
        let system = &mut self.claims.system;
        let reached = self.plans.run(&mut system.diagrams, &system.events, plan, within, start)?;
        self.within(states, reached, "the plan does not reach it")
    }

    /// `A[a U b]`: what is new in a link, and lacks `b`, has `a`, moves, and must enter the link before.
    fn all_until(&mut self, links: &[Link], a: Set, b: Set) -> Checked {
        self.along(links, a, b, |rules, new, lower, _| {
            rules.some_step(new, Set::ALL, "the path ends here, short of the goal")?;
            rules.every_step(new, lower, "a successor has no lower rank")
        })
    }

    /// `E[a R b]`: each state has `b`; and `a`, or a step that stays in the set, or no step at all.
    fn exists_release(&mut self, invariant: Set, a: Set, b: Set) -> Checked {
        self.within(invariant, b, "it is not claimed for the right operand")?;
        let open = self.without(invariant, a)?;
        let staying = self.claims.system.any_step(open, invariant)?;
        let leaving = self.without(open, staying)?;
        self.every_step(leaving, Set::EMPTY, "no successor is in the invariant set")
    }

    /// `A[a R b]`: each state has `b`; and `a`, or every step stays in the set.
    fn all_release(&mut self, invariant: Set, a: Set, b: Set) -> Checked {
        self.within(invariant, b, "it is not claimed for the right operand")?;
        let open = self.without(invariant, a)?;
        self.every_step(open, invariant, "a successor is outside the invariant set")
    }

    /// Every initial state is claimed for the formula.
    pub fn holds(&mut self, formula: NodeId) -> Checked {
        self.rule = "holds";
        let claimed = self.claims.of(formula);
        self.within(self.claims.system.initial, claimed, "this initial state is not claimed for it")
    }

    /// Some initial state is claimed for the negation.
    pub fn fails(&mut self, formula: NodeId) -> Checked {
        let against = self.claims.of(!formula);
        let system = &mut self.claims.system;
        if system.diagrams.and(system.initial, against)?.is_empty() {
            return Err(Rejection::new("fails", "no initial state is claimed against it"));
        }
        Ok(())
    }

    /// For each link, makes sure that the states which are new in it and lack `b` have `a`, and
    /// hands them to `descend` with the link before. Before the first link comes the empty set.
    fn along(
        &mut self,
        links: &[Link],
        a: Set,
        b: Set,
        descend: impl Fn(&mut Self, Set, Set, Option<u32>) -> Checked,
    ) -> Checked {
        let mut lower = Set::EMPTY;
        for link in links {
            self.tidy();
            let states = self.claims.set(link.states)?;
            let new = self.without(states, lower)?;
            let new = self.without(new, b)?;
            self.within(new, a, "it is not claimed for the left operand")?;
            descend(self, new, lower, link.event)?;
            lower = states;
        }
        Ok(())
    }

    fn some_step(&mut self, from: Set, into: Set, cause: &str) -> Checked {
        let able = self.claims.system.any_step(from, into)?;
        self.within(from, able, cause)
    }

    fn every_step(&mut self, from: Set, into: Set, cause: &str) -> Checked {
        let escaping = self.claims.system.any_step(from, !into)?;
        self.within(escaping, Set::EMPTY, cause)
    }

    fn within(&mut self, small: Set, large: Set, cause: &str) -> Checked {
        let outside = self.without(small, large)?;
        if outside.is_empty() {
            return Ok(());
        }
        Err(Rejection::new(self.rule, cause).at(self.claims.system.name(outside)))
    }

    fn without(&mut self, a: Set, b: Set) -> Built {
        self.claims.system.diagrams.without(a, b)
    }

    /// After this, only the proof's own sets and those that are claimed may be used.
    fn tidy(&mut self) {
        if self.claims.system.diagrams.size() > 2 * self.kept + GARBAGE {
            self.claims.tidy();
        }
    }
}
