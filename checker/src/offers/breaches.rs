//! Names a broken condition of each examination that fails.

use std::time::Duration;

use certl_certificate::{CheckCertificate, Conclusion, Evidence, Offered};
use certl_logic::NodeId;
use certl_model::{Error, Model, Net};
use certl_validator::explicit::Claims;

use super::rounds::{Posed, Rounds};

/// The time for a search that only names a condition, besides as much as the verdicts took.
const PATIENCE: Duration = Duration::from_secs(2);

pub(super) fn name(rounds: &mut Rounds) -> Result<(), Error> {
    let Model::Net(net) = rounds.own.model() else { return Ok(()) };
    for (position, property) in rounds.own.properties().iter().enumerate() {
        let (Some(examination), Some(goal)) = (property.examination, rounds.own.goals()[position])
        else {
            continue;
        };
        if rounds.findings.holds(goal.root) != Some(false) {
            continue;
        }
        let conditions = net.conditions(examination)?;
        let goals = conditions.iter().map(|condition| rounds.pose(condition.is_broken()));
        let goals: Vec<Posed> = goals.collect::<Result<_, _>>()?;
        if conclude_from_claims(rounds, net, goal.root, &goals).is_none() {
            let patience = PATIENCE + rounds.elapsed();
            rounds.run(
                &goals,
                Some(rounds.time_left().map_or(patience, |left| left.min(patience))),
            )?;
        }
        let broken = (0..).zip(&goals).find(|(_, goal)| rounds.is_met(**goal) == Some(true));
        let offer = broken.map(|(condition, _)| (position, Offered::Breach(condition)));
        rounds.prove_offers(offer.into_iter().collect(), None)?;
    }
    Ok(())
}

/// An explicit proof that a conjunction fails has a claim against one of its parts. Makes that one
/// more conclusion of the proof, which takes no search.
fn conclude_from_claims(
    rounds: &mut Rounds,
    net: &Net,
    whole: NodeId,
    parts: &[Posed],
) -> Option<()> {
    let is_about_whole = |conclusion: &Conclusion| conclusion.formula == whole;
    let proof =
        rounds.proofs.iter_mut().find(|proof| proof.conclusions.iter().any(is_about_whole))?;
    let Evidence::Explicit(explicit) = &proof.evidence else { return None };
    let normal = rounds.grown.normal();
    let ids = CheckCertificate::new(normal, "").identify(normal);
    let claims = Claims::new(&rounds.grown, &ids, explicit).ok()?;
    let initial = claims.table().find(net.initial());
    let &(broken, _) = parts.iter().find(|part| claims.claims(!part.0, initial))?;
    proof.conclusions.push(Conclusion::verdict(broken, false));
    rounds.found.record(broken, false.into());
    Some(())
}
