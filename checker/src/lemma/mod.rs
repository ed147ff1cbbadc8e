//! Proofs that need no states: a formula is true everywhere by Boolean reasoning, or by the net's
//! linear invariants, traps and siphons.

mod equation;
mod refute;
mod simplex;
mod structure;

use std::collections::BTreeSet;

use certl_certificate::explicit::{Inference, Lemma};
use certl_logic::NodeId;
use certl_model::{Model, Question};

use crate::options::Stop;
use crate::schedule::Budget;
use equation::Equation;
use refute::Refuter;

/// A proof that no state which is reachable from some origin satisfies a formula.
#[derive(Clone)]
pub(crate) struct Refutation {
    pub inferences: Vec<Inference>,
    /// The lemmas that it relies on.
    pub uses: Vec<NodeId>,
}

#[derive(Clone)]
enum Status {
    /// An attempt with less than so much work would be in vain.
    Open(u64),
    /// The formula holds nowhere. Lemmas are numbered as they are found.
    Refuted(usize, Refutation),
}

/// Work that is counted against a limit.
struct Meter {
    spent: u64,
    limit: u64,
    budget: Budget,
    /// The part of `spent` that the scheduler has been told of.
    reported: u64,
    next_check: u64,
}

impl Meter {
    fn new(limit: u64, budget: &Budget) -> Meter {
        Meter { spent: 0, limit, budget: budget.clone(), reported: 0, next_check: 0 }
    }

    fn report(&mut self) -> Result<(), Stop> {
        self.budget.spend(self.spent - std::mem::replace(&mut self.reported, self.spent))
    }

    #[inline]
    fn charge(&mut self, work: usize) -> Result<(), Stop> {
        self.spent += work as u64;
        if self.spent >= self.next_check {
            self.next_check = self.spent + 500_000;
            self.report()?;
        }
        if self.spent > self.limit { Err(Stop::Fuel) } else { Ok(()) }
    }
}

pub(crate) struct Prover<'a> {
    question: &'a Question,
    equation: Option<Equation<'a>>,
    /// By formula.
    statuses: Vec<Status>,
    /// By formula: its value, if it is the same in all reachable states.
    constants: Vec<Option<bool>>,
    found: usize,
    /// Work that was offered and not yet used, so that small shares add up to one useful attempt.
    savings: u64,
}

impl<'a> Prover<'a> {
    pub fn new(question: &'a Question) -> Self {
        let count = question.normal().nodes().len();
        let equation =
            if let Model::Net(net) = question.model() { Some(Equation::new(net)) } else { None };
        let mut constants = vec![None; count];
        constants[..2].copy_from_slice(&[Some(true), Some(false)]);
        let least = equation.as_ref().map_or(0, Equation::least_work);
        Prover {
            question,
            equation,
            statuses: vec![Status::Open(least); count],
            constants,
            found: 0,
            savings: 0,
        }
    }

    #[inline]
    pub fn constant(&self, formula: NodeId) -> Option<bool> {
        self.constants[formula.index()]
    }

    /// Looks for constants among a goal's subformulas, from the atoms up. A formula that some state
    /// is known to satisfy is not worth trying.
    pub fn find_constants(
        &mut self,
        goal: NodeId,
        fuel: u64,
        budget: &Budget,
        is_seen: impl Fn(NodeId) -> bool,
    ) -> Result<(), Stop> {
        let normal = self.question.normal();
        let origin = self.equation.as_ref().map_or(&[][..], |equation| equation.net.initial());
        self.savings = self.savings.saturating_add(fuel);
        for formula in normal.subformulas([goal, !goal]) {
            let Status::Open(least) = self.statuses[formula.index()] else { continue };
            if least > self.savings / 2
                || self.constant(formula).is_some()
                || is_seen(formula)
                || normal.is_path(formula)
            {
                continue;
            }
            let mut meter = Meter::new(self.savings / 2, budget);
            self.statuses[formula.index()] = match self.refute(formula, origin, &mut meter) {
                Ok(Some(refutation)) => {
                    self.constants[formula.index()] = Some(false);
                    self.constants[(!formula).index()] = Some(true);
                    self.found += 1;
                    Status::Refuted(self.found, refutation)
                }
                Ok(None) => Status::Open(u64::MAX),
                Err(Stop::Fuel) => Status::Open(2 * meter.limit + 1),
                Err(stop) => return Err(stop),
            };
            self.savings = self.savings.saturating_sub(meter.spent);
        }
        Ok(())
    }

    /// Tries to show that no state from `origin` on satisfies a formula. Also gives the work done.
    pub fn refute_from(
        &mut self,
        formula: NodeId,
        origin: &[u32],
        fuel: u64,
        budget: &Budget,
    ) -> Result<(Option<Refutation>, u64), Stop> {
        if self.equation.as_ref().is_none_or(|equation| fuel < equation.least_work()) {
            return Ok((None, 0));
        }
        let mut meter = Meter::new(fuel, budget);
        match self.refute(formula, origin, &mut meter) {
            Err(Stop::Fuel) => Ok((None, meter.spent)),
            outcome => Ok((outcome?, meter.spent)),
        }
    }

    fn refute(
        &mut self,
        formula: NodeId,
        origin: &[u32],
        meter: &mut Meter,
    ) -> Result<Option<Refutation>, Stop> {
        if let Some(equation) = &mut self.equation {
            equation.start_from(origin, meter)?;
        }
        let normal = self.question.normal();
        let outcome =
            Refuter::new(normal, &self.constants, self.equation.as_mut(), meter).run(formula);
        meter.report().and(outcome)
    }

    /// The lemmas for some constant formulas and all that those use, each after what it uses.
    pub fn lemmas(&self, mut formulas: Vec<NodeId>) -> Vec<Lemma> {
        let (mut seen, mut lemmas) = (BTreeSet::new(), Vec::new());
        while let Some(formula) = formulas.pop() {
            if let Status::Refuted(number, refutation) = &self.statuses[(!formula).index()]
                && seen.insert(formula)
            {
                formulas.extend(&refutation.uses);
                lemmas.push((
                    number,
                    Lemma { formula, origin: None, inferences: refutation.inferences.clone() },
                ));
            }
        }
        lemmas.sort_by_key(|lemma| lemma.0);
        lemmas.into_iter().map(|lemma| lemma.1).collect()
    }
}
