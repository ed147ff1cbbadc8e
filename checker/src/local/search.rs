//! The local engine's work on an agenda: rounds of attempts, each round with more work.

use certl_certificate::Evidence;
use rustc_hash::FxHashMap;

use super::Local;
use crate::Technique;
use crate::options::Stop;
use crate::schedule::Agenda;

/// The work of a goal's first attempt.
const FIRST_ATTEMPT: u64 = 30_000;

/// The engine gives up on a goal after so many attempts that ended at a limit.
const STRIKES: u32 = 4;

/// The length of its turns on a circuit. The model overstates the effort of listing steps, so
/// these take about half the time of the symbolic engine's.
const CIRCUIT_SHARE: u64 = 110;

pub(crate) fn search(agenda: &mut Agenda) -> Result<(), Stop> {
    let budget = agenda.budget.clone();
    if agenda.question.model().circuit().is_some() {
        budget.set_share(CIRCUIT_SHARE);
    }
    let mut local = Local::new(agenda.question, budget.clone())?;
    let mut strikes: FxHashMap<_, u32> = FxHashMap::default();
    let mut fuel = FIRST_ATTEMPT;
    for round in 0.. {
        let goals = agenda.pressing();
        if goals.is_empty() {
            break;
        }
        for goal in goals {
            if !agenda.is_open(goal) {
                continue;
            }
            // What it has kept only saves it time, and other engines cannot do without memory.
            if budget.has_rivals() && local.bytes() > budget.memory() / 3 {
                local.clear();
            }
            match local.attempt(goal, round, fuel) {
                Ok(proof) => {
                    let techniques = techniques(&proof.evidence);
                    agenda.settle(proof, &techniques);
                }
                Err(Stop::Fuel) => {}
                Err(stop) if stop.is_final() => return Err(stop),
                Err(stop) => {
                    local.clear();
                    let strikes = strikes.entry(goal).or_default();
                    *strikes += 1;
                    if *strikes == STRIKES {
                        agenda.abandon(goal, stop);
                    }
                }
            }
            agenda.options.progress.saw(local.states());
        }
        fuel = fuel.saturating_add(fuel / 4);
    }
    Ok(())
}

fn techniques(evidence: &Evidence) -> Vec<Technique> {
    use certl_certificate::explicit::Inference::{Linear, Trap};
    let Evidence::Explicit(proof) = evidence else { return Vec::new() };
    let mut inferences = proof.lemmas.iter().flat_map(|lemma| &lemma.inferences);
    let uses_net = inferences.any(|inference| matches!(inference, Linear { .. } | Trap(_)));
    let searched = (proof.states.count > 0 || !uses_net).then_some(Technique::LocalSearch);
    searched.into_iter().chain(uses_net.then_some(Technique::StateEquation)).collect()
}
