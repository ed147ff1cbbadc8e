//! Examinations and bounds of random nets, against their definitions on a plain list of markings.

use std::collections::BTreeSet;

use certl_certificate::{Certificate, Evidence, Offered};
use certl_checker::{Options, check};
use certl_model::{
    Deadlocks, Examination, Findings, Model, Property, Quantity, Question, Settings, Settled,
    Value, Verdict,
};
use certl_validator::validate;
use quickcheck::{Arbitrary, Gen};

use crate::cases::{below, pick, run};
use crate::nets::pnml;

const PLACES: usize = 5;
const SINK: usize = PLACES - 1;
type Marking = [u32; PLACES];

/// Past so many markings a net counts as unbounded, which the test then confirms in its own way.
const MANY: usize = 400;

/// A net whose first place is its only source and whose last is its only sink.
#[derive(Clone, Debug)]
struct Workflow {
    /// What each transition takes and gives.
    transitions: Vec<(Marking, Marking)>,
    deadlocks: Deadlocks,
}

impl Arbitrary for Workflow {
    fn arbitrary(random: &mut Gen) -> Workflow {
        let one = |place: usize| std::array::from_fn(|at| u32::from(at == place));
        let mut transitions: Vec<(Marking, Marking)> =
            (0..SINK).map(|p| (one(p), one(p + 1))).collect();
        for _ in 0..below(random, 3) {
            transitions.push((one(below(random, SINK)), one(1 + below(random, SINK))));
        }
        for _ in 0..below(random, 3) {
            let at = below(random, transitions.len());
            match below(random, 2) {
                0 => transitions[at].0[below(random, SINK)] += 1,
                _ => transitions[at].1[1 + below(random, SINK)] += 1,
            }
        }
        let deadlocks = pick(random, &[Deadlocks::Stop, Deadlocks::Loop, Deadlocks::Prune]);
        Workflow { transitions, deadlocks }
    }
}

impl Workflow {
    fn model(&self, initial: Marking) -> Model {
        let arcs = |(take, give): &(Marking, Marking)| {
            (0..PLACES).map(|p| (take[p], give[p], 0)).collect()
        };
        let arcs: Vec<Vec<_>> = self.transitions.iter().map(arcs).collect();
        pnml(&initial, &arcs.iter().map(Vec::as_slice).collect::<Vec<_>>())
    }

    fn fire(&self, transition: usize, marking: Marking) -> Option<Marking> {
        let (take, give) = self.transitions[transition];
        let is_enabled = (0..PLACES).all(|p| marking[p] >= take[p]);
        is_enabled.then(|| std::array::from_fn(|p| marking[p] - take[p] + give[p]))
    }

    /// The markings from `start` on, nearest first, up to a few more than [`MANY`].
    fn reachable(&self, start: Marking) -> Vec<Marking> {
        let (mut list, mut seen) = (vec![start], BTreeSet::from([start]));
        for at in 0..=MANY {
            let Some(&marking) = list.get(at) else { break };
            let next = (0..self.transitions.len()).filter_map(|t| self.fire(t, marking));
            list.extend(next.filter(|&next| seen.insert(next)));
        }
        list
    }

    fn can_fire(&self, transition: usize, from: Marking) -> bool {
        self.reachable(from).into_iter().any(|marking| self.fire(transition, marking).is_some())
    }

    fn question(&self, mut model: Model, examinations: &[Examination], sums: &[&str]) -> Question {
        let mut properties: Vec<Property> = examinations
            .iter()
            .map(|&examination| model.examination(examination).unwrap())
            .collect();
        let bound = |sum: &&str| Property::of_quantity("", *sum, Quantity::Tokens(sum.to_string()));
        properties.extend(sums.iter().map(bound));
        Question::new(model, properties, Settings::default().deadlocks(self.deadlocks)).unwrap()
    }
}

fn confirmed(question: &Question) -> (Findings, Certificate) {
    let outcome = check(question, &Options::default()).unwrap();
    let findings = validate(question, &outcome.certificate).unwrap();
    for at in 0..question.properties().len() {
        assert_eq!(findings.verdict(question, at), outcome.findings.verdict(question, at));
        assert_eq!(findings.settled(at), outcome.findings.settled(at));
    }
    (findings, outcome.certificate)
}

#[test]
fn soundness_is_as_defined_and_a_breach_is_true() {
    fn agree(case: Workflow) {
        // The marking in the file does not count.
        let question = case.question(case.model([0, 2, 0, 0, 0]), &[Examination::Soundness], &[]);
        let (findings, _) = confirmed(&question);
        let (start, end) = ([1, 0, 0, 0, 0], [0, 0, 0, 0, 1]);
        let markings = case.reachable(start);
        let mut breaches = BTreeSet::new();
        for place in 0..PLACES {
            if markings.len() > MANY && markings.iter().any(|m| m[place] > 4) {
                breaches.insert(format!("unbounded: `p{place}`"));
            }
            if markings.iter().any(|m| m[SINK] > 0 && m[place] > end[place]) {
                breaches.insert(format!("improper completion: `p{place}`"));
            }
        }
        if markings.len() <= MANY {
            if markings.iter().any(|&marking| !case.reachable(marking).contains(&end)) {
                breaches.insert("no option to complete".to_owned());
            }
            let dead = (0..case.transitions.len()).filter(|&t| !case.can_fire(t, start));
            breaches.extend(dead.map(|t| format!("dead transition: `t{t}`")));
        }
        assert_eq!(findings.verdict(&question, 0), breaches.is_empty().into());
        match findings.settled(0) {
            Some(Settled::Breach(found)) => {
                assert!(breaches.iter().any(|breach| found.starts_with(breach)), "{found}");
            }
            other => assert!(other.is_none() && breaches.is_empty()),
        }
    }
    run(14, 150, agree as fn(Workflow));
}

#[test]
fn global_properties_and_bounds_are_as_defined() {
    fn agree(mut case: Workflow, is_closed: bool, tokens: bool) {
        use Examination::*;
        case.transitions.extend(is_closed.then_some(([0, 0, 0, 0, 1], [1, 0, 0, 0, 0])));
        let start = [1 + u32::from(tokens), 0, 0, 0, 0];
        let markings = case.reachable(start);
        if markings.len() > MANY {
            let question = case.question(case.model(start), &[], &["p0 + p1 + p2 + p3 + p4"]);
            assert_eq!(confirmed(&question).0.settled(0), Some(&Settled::Value(Value::Infinite)));
            return;
        }
        let all = || 0..case.transitions.len();
        let expected = [
            markings.iter().any(|&m| all().all(|t| case.fire(t, m).is_none())),
            markings.iter().flatten().all(|&tokens| tokens <= 1),
            all().all(|t| case.can_fire(t, start)),
            markings.iter().all(|&m| all().all(|t| case.can_fire(t, m))),
            (0..PLACES).any(|p| markings.iter().all(|m| m[p] == start[p])),
        ];
        let examinations = [ReachabilityDeadlock, OneSafe, QuasiLiveness, Liveness, StableMarking];
        let question = case.question(case.model(start), &examinations, &["p4", "p1 + p3", "p4"]);
        let (findings, _) = confirmed(&question);
        for (at, holds) in expected.into_iter().enumerate() {
            assert_eq!(findings.verdict(&question, at), holds.into(), "{}", examinations[at]);
        }
        for (at, places) in [(5, &[4][..]), (6, &[1, 3]), (7, &[4])] {
            let most = markings.iter().map(|m| places.iter().map(|&p| u64::from(m[p])).sum()).max();
            assert_eq!(
                findings.settled(at),
                most.map(|n| Settled::Value(Value::Finite(n))).as_ref()
            );
        }
    }
    run(15, 60, agree as fn(Workflow, bool, bool));
}

/// The bound of the second place, where `tokens` move there one at a time.
fn moving(tokens: u32) -> Question {
    let bound = Property::of_quantity("", "p1", Quantity::Tokens("p1".into()));
    let model = pnml(&[tokens, 0], &[&[(1, 0, 0), (0, 1, 0)]]);
    Question::new(model, vec![bound], Settings::default()).unwrap()
}

#[test]
fn a_bound_beyond_the_sample_is_found_by_search() {
    let (findings, _) = confirmed(&moving(20_011));
    assert_eq!(findings.settled(0), Some(&Settled::Value(Value::Finite(20_011))));
}

#[test]
fn the_proofs_of_one_value_settle_no_other() {
    let (_, honest) = confirmed(&moving(3));
    for forged in [0, 2, 4, u64::MAX].map(Offered::Number) {
        let mut certificate = honest.clone();
        let Certificate::Check(check) = &mut certificate else { panic!("not of model checking") };
        let Some(Evidence::Offer(offer)) = check.proofs.last_mut().map(|proof| &mut proof.evidence)
        else {
            panic!("no offer")
        };
        offer.answer = forged;
        let verdict = validate(&moving(3), &certificate).map(|found| found.verdict(&moving(3), 0));
        assert!(matches!(verdict, Err(_) | Ok(Verdict::Unknown(_))));
    }
    assert!(validate(&moving(4), &honest).is_err() && validate(&moving(2), &honest).is_err());
}
