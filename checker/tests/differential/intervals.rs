//! The symbolic engine for nets against the naive semantics, and forgeries of its certificates.

use certl_certificate::intervals::{Claim, IntervalProof, Lemma, Link, Plan};
use certl_certificate::symbolic::SetId;
use certl_certificate::{CheckCertificate, Conclusion, Evidence, Statement};
use certl_checker::{Engine, Options, check};
use certl_logic::Nnf;
use certl_model::{Deadlocks, Question, Settings, Verdict};
use quickcheck::{Arbitrary, Gen};

use crate::cases::{below, pick, run};
use crate::engines::confirmed;
use crate::forgeries::{FAMILY, Tally, any, drop_or_repeat, families, nudge, nudge_id};
use crate::nets::{NetCase, ask, pnml};
use crate::scale::{letters, rings};

fn symbolic() -> Options {
    Options::default().engine(Engine::Symbolic)
}

fn has_path_formula(question: &Question, property: usize) -> bool {
    let (normal, goal) = (question.normal(), question.goals()[property].unwrap());
    let mut parts = normal.subformulas([goal.root]).into_iter().map(|part| normal.node(part));
    question.deadlocks() == Deadlocks::Prune || parts.any(|f| matches!(f, Nnf::E(_) | Nnf::A(_)))
}

#[test]
fn each_ctl_formula_has_the_naive_verdict_and_no_other_a_wrong_one() {
    fn agree(case: NetCase) {
        let question = case.question(false);
        let findings = confirmed(&question, &symbolic());
        for (index, (verdict, _)) in case.expected(&question).into_iter().enumerate() {
            match findings.verdict(&question, index) {
                Verdict::Unknown(why) => assert!(has_path_formula(&question, index), "{why}"),
                found => assert_eq!(found, verdict),
            }
        }
    }
    run(21, 2000, agree as fn(NetCase));
}

#[test]
fn with_many_tokens_the_verdicts_are_those_of_the_explicit_engine() {
    let random = &mut Gen::from_size_and_seed(10, 22);
    for _ in 0..150 {
        let mut case = NetCase::arbitrary(random);
        case.multiply_tokens(2 + below(random, 6) as u32);
        let question = case.question(false);
        let expected = confirmed(&question, &Options::default().engine(Engine::Explicit));
        let findings = confirmed(&question, &symbolic());
        for index in (0..3).filter(|&index| !has_path_formula(&question, index)) {
            let verdict = expected.verdict(&question, index);
            assert_eq!(findings.verdict(&question, index), verdict, "{case:?}");
        }
    }
}

#[test]
fn a_net_of_ten_to_the_thirty_markings_is_settled() {
    let formulas = ["AG EF p0 = 1", "AG EF (p0 & p15 & p299)", "AG AF p0 = 1", "EF deadlock"];
    let question = ask(rings(30, 10, 1), &formulas, Settings::default());
    assert_eq!(letters(&question, &Options::default()), "hhff");
}

#[test]
fn a_net_with_no_bound_gets_no_wrong_verdict() {
    // One transition adds a token to `p0`, and the other moves one on to `p1`.
    let net = pnml(&[0, 0], &[&[(0, 1, 0), (0, 0, 0)], &[(1, 0, 0), (0, 1, 0)]]);
    let formulas = ["AG EF p0 >= 5", "AG p1 <= 20", "EG p1 = 0", "AG (p1 >= 1 -> AG p1 >= 1)"];
    assert_eq!(letters(&ask(net, &formulas, Settings::default()), &symbolic()), "hfhh");
}

fn mutate_claim(random: &mut Gen, claim: &mut Claim, set: SetId) -> Option<()> {
    match (claim, below(random, 4)) {
        (Claim::Set(states) | Claim::Planned { states, .. }, 0) => *states = set,
        (Claim::Set(states), _) => *states = pick(random, &[set, SetId::ALL]),
        (Claim::Planned { start, .. }, 1) => *start = set,
        (Claim::Planned { within, .. }, 2) => *within = pick(random, &[set, SetId::ALL]),
        (Claim::Planned { plan, .. }, _) => *plan = nudge(random, *plan),
        (Claim::Chain(links), 0) => drop_or_repeat(random, links)?,
        (Claim::Chain(links), 1) => any(random, links)?.event = Some(below(random, 4) as u32),
        (Claim::Chain(links), _) => any(random, links)?.states = set,
        _ => {}
    }
    Some(())
}

fn mutate_plan(random: &mut Gen, plan: &mut Plan) -> Option<()> {
    match plan {
        Plan::Fire(event) => *event = nudge(random, *event),
        Plan::Sequence(parts) => drop_or_repeat(random, parts)?,
        Plan::Split { level, .. } if bool::arbitrary(random) => *level = nudge(random, *level),
        Plan::Split { branches, .. } => any(random, branches)?.1 = below(random, 4) as u32,
        _ => {}
    }
    Some(())
}

/// Changes one field, unless the chosen kind of field is not there.
fn mutate(random: &mut Gen, certificate: &mut CheckCertificate) -> Option<()> {
    let proof = any(random, &mut certificate.proofs)?;
    let Evidence::Intervals(evidence) = &mut proof.evidence else { return None };
    let IntervalProof { order, decisions, branches, plans, lemmas } = evidence;
    let set = SetId(below(random, 2 * decisions.len() + 2) as u32);
    match below(random, 16) {
        0..=3 => {
            let conclusion = any(random, &mut proof.conclusions)?;
            let holds = conclusion.statement == Statement::Fails;
            *conclusion = Conclusion::verdict(conclusion.formula, holds);
            // A forger would back the lie with a claim of the right kind.
            let formula = if holds { conclusion.formula } else { !conclusion.formula };
            let links = [SetId::EMPTY, set].map(|states| Link { states, event: None });
            let (start, plan) = (SetId(below(random, 6) as u32), below(random, 4) as u32);
            let planned = Claim::Planned { states: set, start, within: SetId::ALL, plan };
            let claim = pick(random, &[Claim::Set(set), Claim::Chain(links.to_vec()), planned]);
            lemmas.push(Lemma { formula, claim });
        }
        4..=6 => any(random, lemmas).and_then(|l| mutate_claim(random, &mut l.claim, set))?,
        7 => any(random, plans).and_then(|plan| mutate_plan(random, plan))?,
        8 => any(random, lemmas).map(|lemma| nudge_id(random, &mut lemma.formula))?,
        9 => drop_or_repeat(random, lemmas)?,
        10 => any(random, decisions).map(|d| d.level = nudge(random, d.level))?,
        11 => any(random, branches).map(|branch| branch.set = !branch.set)?,
        12 => any(random, branches).map(|branch| branch.from = nudge(random, branch.from))?,
        13 => any(random, branches)?.set = set,
        14 => {
            let [one, other] = [(); 2].map(|()| below(random, order.len()));
            order.swap(one, other);
        }
        _ => any(random, &mut proof.conclusions).map(|c| nudge_id(random, &mut c.formula))?,
    }
    Some(())
}

#[test]
fn no_forgery_with_intervals_is_believed() {
    let (random, mut tally) = (&mut Gen::from_size_and_seed(10, 23), Tally::new(mutate));
    for _ in 0..families() {
        let mut case = NetCase::arbitrary(random);
        // Only an until under a universal operator gets a plan.
        case.formulas[0] = format!("AG EF ({})", case.formulas[0]);
        let honest = check(&case.question(false), &symbolic()).unwrap().certificate;
        for turn in 0..10 {
            let case = if turn < 3 { case.clone() } else { case.vary(random) };
            let question = case.question(false);
            let expected = case.expected(&question);
            (0..FAMILY / 10).for_each(|_| tally.attack(random, &honest, &question, &expected));
        }
    }
    tally.assert_mixed();
}
