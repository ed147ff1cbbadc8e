//! The warnings that follow from what is proved of a model.
//!
//! Under `--deny-warnings` a missing proof is a warning too. Otherwise whoever left the proof of a
//! fault out of a certificate would turn a gate green.

use certl_model::{Deadlocks, Findings, Question};

use crate::Answer;

/// Ends a warning about a goal that is not settled.
const UNPROVED: &str = "`--deny-warnings` needs that proof, which `certl check` looks for under \
    the same flag";

/// Initial states that no property speaks of.
pub(crate) fn of_initial_states(
    question: &Question,
    findings: &Findings,
    answers: &[Answer],
) -> Option<String> {
    if answers.iter().any(|answer| answer.vacuous) {
        let warning = "no initial state has an infinite fair path, so properties hold vacuously; \
                       look for contradictory initial conditions or fairness, or for deadlocks";
        return Some(warning.to_owned());
    }
    match findings.holds(question.has_path()?) {
        Some(false) => {
            Some("some initial states have no infinite fair path, and are left out".to_owned())
        }
        None if question.denies_warnings() => {
            Some(format!("nothing proves that each initial state has a fair path; {UNPROVED}"))
        }
        Some(true) | None => None,
    }
}

/// A deadlock that `prune` hides. `path` says how it is reached.
pub(crate) fn of_deadlocks(question: &Question, findings: &Findings, path: &str) -> Option<String> {
    match findings.holds(question.hides_no_deadlock()?) {
        Some(false) => {
            Some(format!("{}: a reachable state has no successor{path}", Deadlocks::HIDDEN))
        }
        None if question.denies_warnings() => {
            Some(format!("nothing proves that `--deadlocks prune` hides no deadlock; {UNPROVED}"))
        }
        Some(true) | None => None,
    }
}
