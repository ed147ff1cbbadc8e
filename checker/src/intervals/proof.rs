//! From what is known to the lemmas that a verdict needs.

use std::collections::BTreeMap;

use certl_certificate::intervals::{Branch, Claim, Decision, IntervalProof, Lemma, Link, Plan};
use certl_certificate::symbolic::SetId;
use certl_logic::{Nnf, NodeId};
use certl_model::intervals::{Diagrams, Halt, Set};
use rustc_hash::FxHashMap;

use super::knowledge::{Fact, Reason};
use super::solver::Solver;
use super::space::Space;

/// The lemmas so far. Each is a fact that has been cut down to what is needed.
#[derive(Clone, Default)]
pub struct Draft {
    lemmas: Vec<(NodeId, Fact)>,
    /// The states that they claim for each formula.
    proved: FxHashMap<NodeId, Set>,
}

struct Prover<'s, 'a> {
    solver: &'s mut Solver<'a>,
    draft: &'s mut Draft,
    /// The states that must still be claimed for each formula. All are known to satisfy it.
    needs: BTreeMap<NodeId, Set>,
}

impl Draft {
    /// Adds the lemmas for a verdict that is known. After a halt, the draft is as it was.
    pub fn prove(&mut self, solver: &mut Solver, goal: NodeId, holds: bool) -> Result<(), Halt> {
        let (count, proved) = (self.lemmas.len(), self.proved.clone());
        let outcome = Prover { solver, draft: self, needs: BTreeMap::new() }.run(goal, holds);
        if outcome.is_err() {
            self.lemmas.truncate(count);
            self.proved = proved;
        }
        outcome
    }

    pub fn sets(&self) -> Vec<Set> {
        let facts = self.lemmas.iter().flat_map(|(_, fact)| fact.sets());
        facts.chain(self.proved.values().copied()).collect()
    }

    pub fn finish(self, space: &Space, order: Vec<u32>) -> IntervalProof {
        let mut writer = Writer {
            proof: IntervalProof { order, ..IntervalProof::default() },
            diagrams: &space.system.diagrams,
            plans: space.planner.plans(),
            set_ids: FxHashMap::default(),
            plan_ids: FxHashMap::default(),
        };
        for (formula, Fact { states, reason }) in self.lemmas {
            let claim = match reason {
                Reason::Direct => Claim::Set(writer.set(states)),
                Reason::Chain(links) => {
                    let link = |(states, event)| Link { states: writer.set(states), event };
                    Claim::Chain(links.into_iter().map(link).collect())
                }
                Reason::Planned { start, within, plan } => Claim::Planned {
                    states: writer.set(states),
                    start: writer.set(start),
                    within: writer.set(within),
                    plan: writer.plan(plan),
                },
            };
            writer.proof.lemmas.push(Lemma { formula, claim });
        }
        writer.proof
    }
}

impl Prover<'_, '_> {
    fn run(&mut self, goal: NodeId, holds: bool) -> Result<(), Halt> {
        let initial = self.solver.space.system.initial;
        if holds {
            self.need(goal, initial)?;
        } else {
            let violating = self.solver.known(!goal, initial)?;
            let one = self.solver.space.pick(violating)?;
            self.need(!goal, one)?;
        }
        // Operators come after their operands, so each formula is met once, with all its needs.
        while let Some((formula, states)) = self.needs.pop_last() {
            let proved = self.draft.proved.get(&formula).copied().unwrap_or(Set::EMPTY);
            if !self.solver.space.without(states, proved)?.is_empty() {
                self.claim(formula, states)?;
            }
        }
        Ok(())
    }

    fn need(&mut self, formula: NodeId, states: Set) -> Result<(), Halt> {
        if formula != NodeId::TRUE && !states.is_empty() {
            let needed = self.needs.entry(formula).or_default();
            *needed = self.solver.space.or(*needed, states)?;
        }
        Ok(())
    }

    /// Needs a formula wherever it is known among some states, and gives the others.
    fn need_known(&mut self, formula: NodeId, among: Set) -> Result<Set, Halt> {
        let known = self.solver.known(formula, among)?;
        self.need(formula, known)?;
        self.solver.space.without(among, known)
    }

    fn add(&mut self, formula: NodeId, fact: Fact) -> Result<(), Halt> {
        let proved = self.draft.proved.entry(formula).or_default();
        *proved = self.solver.space.or(*proved, fact.states)?;
        self.draft.lemmas.push((formula, fact));
        Ok(())
    }

    /// Claims a formula for some states, and passes on what its rule needs of the operands.
    fn claim(&mut self, formula: NodeId, states: Set) -> Result<(), Halt> {
        match self.solver.knowledge.normal.node(formula) {
            Nnf::And(a, b) => {
                [a, b].into_iter().try_for_each(|operand| self.need(operand, states))?
            }
            Nnf::Or(a, b) => {
                let (first, second) = self.solver.knowledge.costs.order(a, b);
                let others = self.need_known(first, states)?;
                self.need(second, others)?;
            }
            Nnf::EX(a) => {
                let next = self.solver.space.successors(states)?;
                let mut good = self.solver.known(a, next)?;
                if self.solver.space.is_single(states)? {
                    good = self.solver.space.pick(good)?;
                }
                self.need(a, good)?;
            }
            Nnf::AX(a) => {
                let next = self.solver.space.successors(states)?;
                self.need(a, next)?;
            }
            Nnf::EU(a, b) | Nnf::AU(a, b) | Nnf::ER(a, b) | Nnf::AR(a, b) => {
                return self.claim_by_facts(formula, (a, b), states);
            }
            _ => {}
        }
        self.add(formula, Fact { states, reason: Reason::Direct })
    }

    fn claim_by_facts(
        &mut self,
        formula: NodeId,
        (a, b): (NodeId, NodeId),
        mut left: Set,
    ) -> Result<(), Halt> {
        for fact in self.solver.knowledge.facts(formula).to_vec() {
            let needed = self.solver.space.and(left, fact.states)?;
            if needed.is_empty() {
                continue;
            }
            left = self.solver.space.without(left, needed)?;
            let fact = self.cut_down(fact, needed)?;
            match &fact.reason {
                Reason::Direct => {
                    self.need(b, fact.states)?;
                    self.need_known(a, fact.states)?;
                }
                Reason::Planned { start, within, .. } => {
                    let passed = self.solver.space.without(*within, *start)?;
                    self.need(b, *start)?;
                    self.need(a, passed)?;
                }
                // The links of a fixpoint grow, so the last has all states.
                Reason::Chain(links) if links.iter().all(|link| link.1.is_none()) => {
                    let passed = self.solver.space.without(fact.states, links[0].0)?;
                    self.need(b, links[0].0)?;
                    self.need(a, passed)?;
                }
                Reason::Chain(links) => {
                    for &(states, _) in links {
                        let passed = self.need_known(b, states)?;
                        self.need(a, passed)?;
                    }
                }
            }
            self.add(formula, fact)?;
        }
        Ok(())
    }

    /// A fact for some of its states. For one state a path is a smaller proof, and a better reason.
    fn cut_down(&mut self, fact: Fact, needed: Set) -> Result<Fact, Halt> {
        let space = &mut self.solver.space;
        match fact.reason {
            Reason::Planned { start, within, .. } if space.is_single(needed)? => {
                let Some(events) = space.path(within, start, needed)? else { return Ok(fact) };
                let (mut links, mut state) = (Vec::new(), needed);
                for event in events {
                    if !space.and(state, start)?.is_empty() {
                        break;
                    }
                    links.push((state, Some(event)));
                    state = space.image(event, state)?;
                }
                links.push((state, None));
                links.reverse();
                Ok(Fact { states: needed, reason: Reason::Chain(links) })
            }
            Reason::Chain(mut links) => {
                let mut enough = 0;
                while !space.without(needed, links[enough].0)?.is_empty() {
                    enough += 1;
                }
                links.truncate(enough + 1);
                Ok(Fact { states: links[enough].0, reason: Reason::Chain(links) })
            }
            _ => Ok(fact),
        }
    }
}

/// Numbers the sets and the plans as a walk from the lemmas meets them, children first.
struct Writer<'s, 'a> {
    proof: IntervalProof,
    diagrams: &'s Diagrams<'a>,
    plans: &'s [Plan],
    set_ids: FxHashMap<Set, SetId>,
    plan_ids: FxHashMap<u32, u32>,
}

impl Writer<'_, '_> {
    fn set(&mut self, set: Set) -> SetId {
        if set.is_complement() {
            return !self.set(!set);
        }
        if set.is_empty() {
            return SetId::EMPTY;
        }
        if let Some(&id) = self.set_ids.get(&set) {
            return id;
        }
        let diagrams = self.diagrams;
        let branches =
            diagrams.branches(set).map(|b| Branch { from: b.from, set: self.set(b.set) });
        let branches: Vec<Branch> = branches.collect();
        let decision = Decision { level: diagrams.level(set), branches: branches.len() as u32 };
        self.proof.decisions.push(decision);
        self.proof.branches.extend(branches);
        let id = SetId(2 * self.proof.decisions.len() as u32);
        self.set_ids.insert(set, id);
        id
    }

    fn plan(&mut self, plan: u32) -> u32 {
        if let Some(&id) = self.plan_ids.get(&plan) {
            return id;
        }
        let mut copy = self.plans[plan as usize].clone();
        match &mut copy {
            Plan::Sequence(parts) => parts.iter_mut().for_each(|part| *part = self.plan(*part)),
            Plan::Split { branches, .. } => {
                branches.iter_mut().for_each(|(_, part)| *part = self.plan(*part))
            }
            _ => {}
        }
        self.proof.plans.push(copy);
        self.plan_ids.insert(plan, self.proof.plans.len() as u32 - 1);
        self.proof.plans.len() as u32 - 1
    }
}
