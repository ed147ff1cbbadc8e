//! Counts what is reachable in a model.

use certl_model::{Deadlocks, Model, Question, Settings};

use crate::Options;
use crate::explicit::Explorer;
use crate::options::Stop;
use crate::schedule::Budget;
use crate::workers::Workers;

/// The size of a model's reachable part. These counts have no certificate.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Survey {
    /// The number of reachable states. It is exact up to 2^53.
    pub reachable: f64,
    /// The number of pairs of a reachable state and a successor, if they were listed.
    pub edges: Option<u64>,
    /// The number of reachable states with no successor, if it is below 2^64.
    pub deadlocks: Option<u64>,
}

/// Counts a model's reachable states, or says which limit was in the way.
pub fn survey(model: Model, options: &Options) -> Result<Survey, String> {
    if let Some(circuit) = model.circuit() {
        return crate::symbolic::survey(circuit, options).map_err(|stop| stop.to_string());
    }
    let settings = Settings::default().deadlocks(Deadlocks::Prune);
    let question = Question::new(model, Vec::new(), settings).map_err(|error| error.to_string())?;
    list(&question, options).map_err(|stop| stop.to_string())
}

fn list(question: &Question, options: &Options) -> Result<Survey, Stop> {
    let (budget, workers) = (&Budget::alone(options), Workers::new(options.threads));
    let mut explorer = Explorer::new(question, budget)?;
    while let Err(stop) = explorer.advance(200_000_000, budget, &workers) {
        options.progress.saw(explorer.size().0);
        if stop != Stop::Fuel {
            return Err(stop);
        }
    }
    let space = explorer.finish(question, budget, &workers)?;
    let (mut states, mut edges, mut deadlocks) = (0_u64, 0, 0);
    for (state, _) in (0..).zip(space.distances()).filter(|(_, distance)| *distance != u32::MAX) {
        let degree = space.successors(state).len() as u64;
        (states, edges, deadlocks) =
            (states + 1, edges + degree, deadlocks + u64::from(degree == 0));
    }
    Ok(Survey { reachable: states as f64, edges: Some(edges), deadlocks: Some(deadlocks) })
}
