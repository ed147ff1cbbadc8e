//! The explicit engine's work on an agenda.

use certl_model::Model;

use super::{Explorer, solve};
use crate::Technique;
use crate::options::Stop;
use crate::schedule::Agenda;
use crate::walk::least_markings;
use crate::workers::Workers;

/// The work between two reports to the scheduler. It grows with the states, so that the batches of
/// a large space are worth several threads.
const LEAST_STRIDE: u64 = 500_000;
const MOST_STRIDE: u64 = 20_000_000;

/// Beyond so many states or bytes, the exploration is ever less likely to end.
const DOUBTFUL: (usize, usize) = (4_000_000, 700 << 20);
const HOPELESS: (usize, usize) = (30_000_000, 2000 << 20);

/// Once a net has taken so many bytes, it is worth asking how many markings it has at least.
const WORTH_A_GUESS: usize = 2 << 20;

/// Lists all states, and settles the goals that are still open then.
pub(crate) fn search(agenda: &mut Agenda) -> Result<(), Stop> {
    let (question, budget) = (agenda.question, agenda.budget.clone());
    let workers = Workers::new(agenda.options.threads);
    let mut explorer = Explorer::new(question, &budget)?;
    let mut least = None;
    loop {
        let (states, bytes) = explorer.size();
        if let (None, Model::Net(net), true) = (least, question.model(), bytes > WORTH_A_GUESS) {
            least = Some(least_markings(net) as usize);
        }
        budget.set_share(share(agenda, states.max(least.unwrap_or(0)), bytes));
        let stride = (20 * states as u64).clamp(LEAST_STRIDE, MOST_STRIDE);
        let outcome = explorer.advance(stride, &budget, &workers);
        agenda.options.progress.saw(explorer.size().0);
        match outcome {
            Err(Stop::Fuel) => budget.spend(stride)?,
            outcome => break outcome?,
        }
    }
    let space = explorer.finish(question, &budget, &workers)?;
    let solution = solve(question, &space, &agenda.open(), &budget, &workers)?;
    for (formula, names) in solution.satisfying {
        agenda.name_states(formula, names);
    }
    if let Some(proof) = solution.proof {
        agenda.settle(proof, &[Technique::Listing]);
    }
    for (goal, outcome) in solution.unproved {
        match outcome {
            Ok(()) => agenda.dismiss(goal),
            Err(stop) => agenda.abandon(goal, stop),
        }
    }
    Ok(())
}

/// The length of the engine's turns. One listing settles all goals, so it is worth more the more of
/// them are open. The states of a circuit are costly to list, and seldom few.
fn share(agenda: &Agenda, states: usize, bytes: usize) -> u64 {
    match agenda.open().len() as u64 {
        _ if agenda.question.model().circuit().is_some() => 20,
        _ if states > HOPELESS.0 || bytes > HOPELESS.1 => 3,
        _ if states > DOUBTFUL.0 || bytes > DOUBTFUL.1 => 20,
        goals => (30 * goals).min(500),
    }
}
