//! What a tool should answer.

use std::panic::{AssertUnwindSafe, catch_unwind};

use certl_logic::{Formula, Unary};
use certl_model::Deadlocks;

use super::answer::Answer;
use crate::{Case, Certified, Error, Oracle, Query};

/// The certified answer, and for a query which states have a path that counts. A fault of certl's
/// own is an answer too, so that a campaign can shrink it like any other.
pub(super) fn expected(oracle: &Oracle, case: &Case) -> (Answer, Vec<bool>) {
    let answer = || match case {
        Case::Query(query) => of_query(oracle, query),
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
