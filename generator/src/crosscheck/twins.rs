//! What two cases with the same verdict say about a tool.

use super::{Answer, Comparison, Outcome};
use crate::Case;

/// Whether the tool's answers to two twins contradict each other, if it answered both.
pub(super) fn are_told_apart(cases: &[Case], pair: &[Comparison]) -> Option<bool> {
    let [a, b] = pair else { return None };
    let is_answered = |twin: &Comparison| matches!(twin.outcome, Outcome::Agrees | Outcome::Wrong);
    let is_open =
        |twin: &Comparison| matches!(twin.outcome, Outcome::Unsettled | Outcome::Inconsistent);
    if cases[0] == cases[1] {
        return None;
    }
    if is_open(a) || is_open(b) {
        return Some(a.found.holds()? != b.found.holds()?);
    }
    // Under fairness a law may change a verdict, and then the two are no twins after all.
    let are_twins = a.expected.holds().is_some() && a.expected.holds() == b.expected.holds();
    (is_answered(a) && is_answered(b) && are_twins).then(|| match a.expected == b.expected {
        true => (a.outcome == Outcome::Wrong || b.outcome == Outcome::Wrong) && a.found != b.found,
        false => a.outcome != b.outcome,
    })
}

/// A user's net may be too large for certl. A tool must still give two twins the same verdict.
pub(super) fn judge_by_each_other(pair: &mut [Comparison]) {
    for index in 0..pair.len() {
        if pair[index].expected != Answer::Timeout {
            continue;
        }
        // A pair is one finding, so a twin that is at fault already does not count against this one.
        let twin = pair
            .get(index ^ 1)
            .filter(|twin| !matches!(twin.outcome, Outcome::Wrong | Outcome::Inconsistent));
        let verdicts = pair[index].found.holds().zip(twin.and_then(|twin| twin.found.holds()));
        pair[index].outcome = match pair[index].found {
            Answer::Unsupported(_) => Outcome::Unsupported,
            Answer::Crash(_) => Outcome::Crash,
            _ if verdicts.is_some_and(|(own, other)| own != other) => Outcome::Inconsistent,
            _ => Outcome::Unsettled,
        };
    }
}
