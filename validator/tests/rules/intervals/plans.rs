//! Plans, which prove an `EU` for a whole set.

use certl_certificate::intervals::Plan::{Fire, Sequence, Split};
use certl_certificate::intervals::{Claim, Plan};
use certl_certificate::symbolic::SetId;

use super::forge::Forge;

/// That the last plan leads back from `start` to `states`, through `within`.
fn planned(plans: &[Plan], [states, start, within]: [&[u32]; 3]) -> Forge {
    Forge::new("E[p2 = 0 U p3 = 1]").claim(|forge| {
        forge.proof.plans = plans.to_vec();
        let [states, start, within] = [states, start, within].map(|places| forge.set(places));
        Claim::Planned { states, start, within, plan: plans.len().wrapping_sub(1) as u32 }
    })
}

const HONEST: [&[u32]; 3] = [&[0, 1, 3], &[3], &[0, 1, 3]];

#[test]
fn planned_until() {
    let plans = [Fire(3), Fire(0), Sequence(vec![0, 1])];
    planned(&plans, HONEST).accepted();
    planned(&plans, [&[0], &[1], &[0, 1]]).breaks("exists_until", "outside the goal");
    planned(&plans, [&[0], &[3], &[0, 1, 2]]).breaks("exists_until", "left operand");
    planned(&plans, [&[0], &[3], &[0, 3]]).breaks("exists_until", "does not reach");
    planned(&[], HONEST).breaks("well_formed", "no such plan");
}

#[test]
fn a_plan_is_followed_once_and_in_its_order() {
    planned(&[Fire(3), Fire(0), Sequence(vec![1, 0])], HONEST).breaks("exists_until", "not reach");
    planned(&[Fire(3), Fire(0), Sequence(vec![1, 0, 1])], HONEST).accepted();
}

#[test]
fn a_split_follows_the_plan_of_each_interval() {
    let with = |branches| {
        let split = Split { level: 0, branches };
        planned(&[Sequence(Vec::new()), Fire(3), split, Fire(0), Sequence(vec![2, 3])], HONEST)
    };
    with(vec![(0, 1), (1, 0)]).accepted();
    with(vec![(0, 0), (1, 1)]).breaks("exists_until", "does not reach");
}

#[test]
fn plan() {
    let malformed = |plans: &[Plan]| planned(plans, HONEST).breaks("plan", "malformed");
    let split = |level, branches: &[(u32, u32)]| Split { level, branches: branches.to_vec() };
    malformed(&[Fire(5)]);
    malformed(&[Sequence(vec![0])]);
    malformed(&[Fire(3), Sequence(vec![0]), Sequence(vec![1])]);
    malformed(&[Fire(3), split(0, &[])]);
    malformed(&[Fire(3), split(0, &[(1, 0)])]);
    malformed(&[Fire(3), split(0, &[(0, 1)])]);
    malformed(&[Sequence(Vec::new()), split(4, &[(0, 0)])]);
    // Below the split, nothing would test that `p1` has the token which the event takes.
    malformed(&[Fire(3), split(1, &[(0, 0)])]);
    malformed(&[Fire(3), split(2, &[(0, 0)])]);
}

#[test]
fn the_work_of_a_plan_counts_against_the_limits() {
    let long = Forge::new("EF p3 >= 1").claim(|forge| {
        forge.proof.plans = vec![Fire(3), Fire(0), Sequence([0, 1].repeat(10_000))];
        let (states, start) = (forge.set(&[0]), forge.set(&[3]));
        Claim::Planned { states, start, within: SetId::ALL, plan: 2 }
    });
    long.accepted();
    long.change(|forge| forge.limits.diagram_steps = 5000).breaks("limit", "");
}
