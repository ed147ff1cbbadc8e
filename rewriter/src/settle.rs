//! Answers a conjecture, with a certificate.

use std::sync::Arc;

use certl_certificate::Certificate;
use certl_certificate::equivalence::{EquivalenceCertificate, Outcome};
use certl_checker::Progress;
use certl_logic::{NodeId, Normal};
use certl_model::{Case, Conjecture, Verdict};
use certl_report::Answer;
use certl_validator::Rejection;
use certl_validator::equivalence::{question, validate};

use crate::limits::{Budget, GaveUp};
use crate::rewrite::{self, Rules};
use crate::structure::{Evaluator, Smallest, Structure, sample, shrink, smallest};
use crate::tableau::{Decision, Time, decide};
use crate::{Chain, Limits, Witness};

/// The e-graph in which a chain is looked for. It is small, since the tableau settles the rest.
const CHAIN_NODES: usize = 400;

/// The word operations of each of the two searches for a model beyond CTL and LTL.
const SEARCH_WORK: usize = 200_000_000;

/// What a search has found out about a conjecture. None of it is validated yet.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settlement {
    /// The question.
    pub conjecture: Conjecture,
    /// The proof of all that is known.
    pub certificate: Certificate,
    /// For each of the conjecture's cases, whether it has a model.
    pub has_model: Vec<Option<bool>>,
    /// Those models.
    pub witnesses: Vec<Witness>,
    /// The rewrite steps, if they are the proof.
    pub chain: Option<Chain>,
    gave_up: Option<GaveUp>,
}

impl Settlement {
    /// The verdict.
    pub fn verdict(&self) -> Verdict {
        match (self.conjecture.verdict(&self.has_model), &self.gave_up) {
            (Verdict::Unknown(_), Some(cause)) => Verdict::Unknown(cause.to_string()),
            (verdict, _) => verdict,
        }
    }

    /// The answer for a report.
    pub fn answer(&self) -> Answer {
        let mut answer = Answer::of_conjecture(&self.conjecture, &self.has_model);
        answer.verdict = self.verdict();
        answer
    }

    /// The witness with the fewest states: a model for `sat`, and else a countermodel.
    pub fn model(&self) -> Option<&Witness> {
        self.witnesses.iter().min_by_key(|witness| witness.states.len())
    }

    /// Whether no structure with fewer states than [`Settlement::model`] would do.
    pub fn is_smallest(&self) -> bool {
        !self.has_model.contains(&None) && self.witnesses.iter().all(|witness| witness.is_smallest)
    }

    /// The same, with only what the validator confirms.
    pub fn validated(self) -> Result<Settlement, Rejection> {
        Ok(Settlement { has_model: validate(&self.conjecture, &self.certificate)?, ..self })
    }
}

/// Answers a conjecture. For CTL and for LTL only the limits can leave it unknown.
///
/// An equivalence is proved by a chain of laws if a short search finds one, since people can read
/// that.
pub fn settle(conjecture: &Conjecture, limits: Limits) -> Settlement {
    settle_until(conjecture, limits, &Arc::default())
}

/// As [`settle`], until another thread [interrupts](Progress::interrupt) it.
pub fn settle_until(
    conjecture: &Conjecture,
    limits: Limits,
    progress: &Arc<Progress>,
) -> Settlement {
    if let Conjecture::Equiv(a, b) = conjecture
        && rewrite::admit(a).and(rewrite::admit(b)).is_ok()
        && let Some(chain) = Rules::table().chain(a, b, CHAIN_NODES)
    {
        return Settlement {
            conjecture: conjecture.clone(),
            certificate: chain.certificate(),
            has_model: vec![Some(false); 2],
            witnesses: Vec::new(),
            chain: Some(chain),
            gave_up: None,
        };
    }
    by_cases(conjecture, Budget::start(limits, Some(progress)))
}

/// As [`settle`], with a model or a refutation for each case, and no use of any law.
pub fn settle_by_cases(conjecture: &Conjecture, limits: Limits) -> Settlement {
    by_cases(conjecture, Budget::start(limits, None))
}

fn by_cases(conjecture: &Conjecture, budget: Budget) -> Settlement {
    let cases = conjecture.cases();
    let mut results: Vec<_> = cases.iter().map(|_| Err(GaveUp::Time)).collect();
    // A hard first case leaves time for the second, and then gets what that has not used.
    let shared = (cases.len() > 1).then(|| (0, budget.halved()));
    for (index, budget) in shared.into_iter().chain((0..cases.len()).rev().map(|i| (i, budget))) {
        if matches!(results[index], Err(GaveUp::Time)) {
            results[index] = settle_case(&cases[index], budget);
        }
    }
    let gave_up = results.iter().find_map(|result| result.as_ref().err().cloned());
    let has_model = results.iter().map(|result| Some(result.as_ref().ok()?.1.is_some())).collect();
    let (outcomes, witnesses): (Vec<_>, Vec<_>) =
        results.into_iter().map(|result| result.unwrap_or((Outcome::Open, None))).unzip();
    Settlement {
        conjecture: conjecture.clone(),
        certificate: Certificate::Equivalence(EquivalenceCertificate::Cases(outcomes)),
        has_model,
        witnesses: witnesses.into_iter().flatten().collect(),
        chain: None,
        gave_up,
    }
}

type Settled = (Outcome, Option<Witness>);

fn settle_case(case: &Case, budget: Budget) -> Result<Settled, GaveUp> {
    let (normal, of_state, of_path) = case.facts();
    let inquiry = Inquiry { case, normal: &normal, facts: of_state, budget };
    let linear = (!of_path.is_empty()).then(|| (Time::Linear, [&of_state[..], &of_path].concat()));
    let mut cause = GaveUp::BeyondReach;
    for (time, facts) in linear.into_iter().chain([(Time::Branching, of_state.into())]) {
        match decide(&normal, &facts, time, budget)? {
            Decision::Refuted(refutation) => return Ok((Outcome::Refuted(refutation), None)),
            Decision::Model(model) if of_path.is_empty() => return inquiry.shrunk(model),
            // Beyond CTL and LTL the tableau takes some formulas for atoms, and so may be mistaken.
            Decision::Model(guess) => match inquiry.shrunk(guess) {
                Err(GaveUp::BeyondReach) => {}
                Err(unchecked @ GaveUp::Unchecked(_)) => cause = unchecked,
                settled => return settled,
            },
        }
    }
    inquiry.search().unwrap_or_else(|| budget.allows(0).and(Err(cause)))
}

/// One case, on its way to a model.
struct Inquiry<'a> {
    case: &'a Case,
    normal: &'a Normal,
    facts: [NodeId; 2],
    budget: Budget<'a>,
}

impl Inquiry<'_> {
    /// Tries all small structures, and then random ones.
    fn search(&self) -> Option<Result<Settled, GaveUp>> {
        let mut evaluator = Evaluator::new(self.normal, &self.facts, self.budget)?;
        evaluator.allow(SEARCH_WORK);
        if let Smallest::Found(model) = smallest(&mut evaluator, usize::MAX) {
            return Some(self.shrunk(model));
        }
        evaluator.allow(SEARCH_WORK);
        Some(self.shrunk(sample(&mut evaluator)?))
    }

    /// Shrinks a structure, and proves that it is a model if it is one.
    fn shrunk(&self, structure: Structure) -> Result<Settled, GaveUp> {
        let evaluator = Evaluator::new(self.normal, &self.facts, self.budget.halved());
        let (structure, is_smallest) = match evaluator {
            Some(mut evaluator) => shrink(&mut evaluator, structure),
            None => (structure, false),
        };
        let witness = Witness::new(self.case, self.normal, structure, is_smallest);
        let unchecked = |error: &dyn ToString| GaveUp::Unchecked(error.to_string());
        let question = question(self.case, &witness.states).map_err(|error| unchecked(&error))?;
        let outcome = certl_checker::check(&question, &self.budget.options());
        let outcome = outcome.map_err(|error| unchecked(&error))?;
        match (
            [0, 1].map(|property| outcome.findings.verdict(&question, property)),
            outcome.certificate,
        ) {
            ([Verdict::Holds, Verdict::Fails], Certificate::Check(proofs)) => {
                Ok((Outcome::Model(witness.states.clone(), proofs), Some(witness)))
            }
            ([Verdict::Unknown(reason), _] | [_, Verdict::Unknown(reason)], _) => {
                Err(unchecked(&reason))
            }
            _ => Err(GaveUp::BeyondReach),
        }
    }
}
