//! What a tool should answer.

use std::panic::{AssertUnwindSafe, catch_unwind};

use certl_logic::{Formula, Unary};
use certl_model::{Conjecture, Deadlocks, Verdict};

use super::answer::Answer;
use crate::{Case, Certified, Error, FormulaQuery, Oracle, Query, Task};

/// The certified answer, and for a query which states have a path that counts. A fault of certl's
/// own is an answer too, so that a campaign can shrink it like any other.
pub(super) fn expected(oracle: &Oracle, case: &Case, found: &Answer) -> (Answer, Vec<bool>) {
    let answer = || match case {
        Case::Query(query) => of_query(oracle, query),
        Case::Network(network) => of_query(oracle, &network.unfolded()),
        Case::Net(_) => {
            let answer = |holds| Answer::Query { holds: Some(holds), satisfying: None };
            Ok((oracle.verdict(case)?.map_or(Answer::Timeout, answer), Vec::new()))
        }
        Case::Formula(query) => Ok((of_formula(oracle, query, found)?, Vec::new())),
        Case::Program(_) => {
            let (verdicts, reachable) = oracle.verdicts(case)?;
            Ok((Answer::Program { verdicts, reachable: Some(reachable) }, Vec::new()))
        }
    };
    match catch_unwind(AssertUnwindSafe(answer)) {
        Ok(Ok(expected)) => expected,
        Ok(Err(Error::Model(error))) if matches!(case, Case::Program(_)) => {
            (Answer::Rejected(error.to_string()), Vec::new())
        }
        Ok(Err(error)) => (Answer::Crash(error.to_string()), Vec::new()),
        Err(_) => (Answer::Crash("certl panicked".to_owned()), Vec::new()),
    }
}

/// The conjecture that decides whether a tool's answer about a formula is right.
pub(super) fn conjecture(query: &FormulaQuery, found: &Answer) -> Option<Conjecture> {
    let formula = query.formula.clone();
    match (query.task, found) {
        (Task::Sat, _) => Some(Conjecture::Sat(formula)),
        (Task::Simplify, Answer::Formula(result)) => {
            Some(Conjecture::Equiv(formula, result.clone()))
        }
        (Task::Simplify, _) => None,
    }
}

fn of_formula(oracle: &Oracle, query: &FormulaQuery, found: &Answer) -> Result<Answer, Error> {
    let Some(conjecture) = conjecture(query, found) else { return Ok(Answer::Equivalent(None)) };
    Ok(match (oracle.settle(&conjecture)?.verdict(), query.task) {
        (Verdict::Unknown(reason), _) => Answer::Crash(reason),
        (verdict, Task::Sat) => Answer::Satisfiable(verdict == Verdict::Holds),
        (verdict, Task::Simplify) => Answer::Equivalent(Some(verdict == Verdict::Holds)),
    })
}

fn of_query(oracle: &Oracle, query: &Query) -> Result<(Answer, Vec<bool>), Error> {
    let Certified { holds, satisfying, .. } = oracle.certify(query)?;
    let counted = if query.deadlocks == Deadlocks::Prune || !query.structure.fairness.is_empty() {
        let has_path = Formula::unary(Unary::EG, &Formula::constant(true));
        oracle.satisfying(&Query { formula: has_path, ..query.clone() })?
    } else {
        vec![true; satisfying.len()]
    };
    Ok((Answer::Query { holds: Some(holds), satisfying: Some(satisfying) }, counted))
}
