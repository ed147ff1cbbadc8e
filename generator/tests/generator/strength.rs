//! How many of the unseen faulty checkers each plan catches. `--nocapture` shows the figures.

use std::path::Path;

use certl_generator::{Case, Cases, Logic, Oracle, Plan, Query, Suite};

use crate::unseen::{FLAWS, check};

/// As many as `certl crosscheck` asks by default.
const CASES: usize = 20_000;

fn queries(plan: Plan, seed: u64, count: usize) -> Vec<Query> {
    let query = |case| if let Case::Query(query) = case { query } else { unreachable!() };
    Cases::random(plan, seed, count).unwrap().iter().map(query).collect()
}

/// What a tool tells of its answer.
#[derive(Clone, Copy, Debug)]
enum Told {
    Verdicts,
    Sets,
}

/// For each flaw, the number of the first case, from 1, that it gives a wrong answer on.
fn first_catches(queries: &[Query], told: Told) -> Vec<Option<usize>> {
    let sound: Vec<_> = queries.iter().map(|query| check(query, None)).collect();
    let is_wrong = |at: usize, flaw| match (told, check(&queries[at], Some(flaw))) {
        (Told::Verdicts, (holds, _)) => holds != sound[at].0,
        (Told::Sets, (_, set)) => set != sound[at].1,
    };
    let first = |flaw| (0..queries.len()).find(|&at| is_wrong(at, flaw));
    FLAWS.iter().map(|&(_, flaw)| first(flaw).map(|at| at + 1)).collect()
}

/// Prints a row, and gives the number of flaws that are caught.
fn measure(name: &str, queries: &[Query], told: Told) -> usize {
    let mut firsts = first_catches(queries, told);
    firsts.sort_by_key(|first| first.unwrap_or(usize::MAX));
    let within = |most: usize| firsts.iter().flatten().filter(|&&first| first <= most).count();
    let median = firsts[firsts.len() / 2].map_or("none".to_owned(), |first| first.to_string());
    let (caught, cases, all) = (within(usize::MAX), queries.len(), FLAWS.len());
    let early = [1000, 3000, 10_000, 20_000].map(within);
    println!("{name}, {told:?}: {cases} cases catch {caught} of {all}, {early:?}; median {median}");
    caught
}

/// A flaw is measured against this checker, so the checker must be right.
#[test]
fn the_checker_with_no_flaw_gives_the_certified_answers() {
    for query in queries(Plan::swarm(Logic::Ctl), 0, 600) {
        let certified = Oracle::default().certify(&query).unwrap();
        assert_eq!(check(&query, None), (certified.holds, certified.satisfying), "{query:?}");
    }
}

#[test]
fn the_new_plan_catches_far_more_unseen_flaws_than_the_old() {
    let [small, swarm] = [Plan::new(Logic::Ctl), Plan::swarm(Logic::Ctl)].map(|plan| {
        measure(&format!("{:?}", plan.strategy), &queries(plan, 0, 1000), Told::Verdicts)
    });
    assert!(swarm > 3 * small);
}

#[test]
#[ignore = "a measurement for the manual, which takes minutes"]
fn figures() {
    let number = |name, usual| std::env::var(name).map_or(usual, |text| text.parse().unwrap());
    for seed in 0..number("CERTL_SEEDS", 1) {
        for plan in [Plan::new(Logic::Ctl), Plan::swarm(Logic::Ctl)] {
            let name = format!("{:?}, seed {seed}", plan.strategy);
            let queries = queries(plan, seed as u64, number("CERTL_CASES", CASES));
            measure(&name, &queries, Told::Verdicts);
            measure(&name, &queries, Told::Sets);
        }
    }
}

#[test]
fn the_second_suite_is_the_stronger() {
    let [first, second] = ["suite", "suite-swarm"].map(|name| {
        let suite =
            Suite::load(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../corpus").join(name))
                .unwrap();
        assert_eq!(suite.missed(), []);
        measure(name, suite.queries(), Told::Verdicts)
    });
    assert!(second > 2 * first);
}
