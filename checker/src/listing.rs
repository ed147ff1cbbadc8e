//! Lists a model's initial states and steps within an engine's budget.
//!
//! One state of a circuit can have a million steps, each as large as the state. So the listing is
//! tried with a bound on its effort, which grows until the listing ends or the budget does.

use certl_model::{Semantics, Steps};

use crate::options::Stop;
use crate::schedule::Budget;

const FIRST_EFFORT: u64 = 1 << 17;

/// The work, in about nanoseconds, and the most bytes that one unit of a model's effort stands for.
const WORK_PER_EFFORT: u64 = 12;
const BYTES_PER_EFFORT: u64 = 4;

/// The work of storing a successor, besides so much for each of its numbers.
const WORK_PER_STEP: u64 = 150;
const WORK_PER_NUMBER: u64 = 6;

pub(crate) fn initial(semantics: &dyn Semantics, budget: &Budget) -> Result<Vec<Vec<u32>>, Stop> {
    persist(budget, |effort| Ok(semantics.initial_within(effort)?))
}

/// Replaces `steps` with those from a state. Gives the work of listing and storing them, which the
/// caller must report.
pub(crate) fn steps(
    semantics: &dyn Semantics,
    state: &[u32],
    steps: &mut Steps,
    budget: &Budget,
) -> Result<u64, Stop> {
    let effort = persist(budget, |effort| Ok(semantics.steps_within(state, steps, effort)?))?;
    let storing = WORK_PER_STEP + WORK_PER_NUMBER * state.len() as u64;
    Ok(WORK_PER_EFFORT * effort + storing * (1 + steps.len() as u64))
}

fn persist<T>(
    budget: &Budget,
    mut attempt: impl FnMut(u64) -> Result<Option<T>, Stop>,
) -> Result<T, Stop> {
    let mut effort = FIRST_EFFORT;
    loop {
        if let Some(listed) = attempt(effort)? {
            return Ok(listed);
        }
        effort *= 2;
        if effort * BYTES_PER_EFFORT > budget.memory() as u64 {
            return Err(Stop::Memory);
        }
        // An attempt cannot be paused, so it is paid for in advance, while the other engines go on.
        budget.spend(WORK_PER_EFFORT * effort)?;
    }
}
