//! The plan `swarm`, and the twins of its cases.

use certl_generator::{Case, Cases, Logic, Oracle, Plan, Query, operator_count};
use certl_logic::Fragment;
use certl_model::Deadlocks;

fn pairs(plan: Plan, seed: u64, count: usize) -> Vec<[Query; 2]> {
    let query = |case| if let Case::Query(query) = case { query } else { unreachable!() };
    let queries: Vec<Query> =
        Cases::random(plan, seed, 2 * count).unwrap().iter().map(query).collect();
    queries.chunks(2).map(|pair| [pair[0].clone(), pair[1].clone()]).collect()
}

#[test]
fn most_cases_are_tiny_and_the_rest_have_a_long_tail() {
    let queries: Vec<Query> =
        pairs(Plan::swarm(Logic::Ctl), 0, 1000).into_iter().map(|[query, _]| query).collect();
    let count = |test: &dyn Fn(&Query) -> bool| queries.iter().filter(|query| test(query)).count();
    assert!(
        count(&|query| query.structure.states.len() <= 8 && operator_count(&query.formula) <= 8)
            > 500
    );
    assert!(count(&|query| query.structure.states.len() > 256) > 10);
    assert!(count(&|query| query.structure.atoms.len() > 64) > 3);
    assert!(count(&|query| operator_count(&query.formula) > 32) > 10);
    assert!(
        count(&|query| query.structure.states.iter().any(|state| state.successors.len() > 64)) > 3
    );
    assert!(
        count(&|query| query.structure.states.iter().filter(|state| state.initial).count() > 64)
            > 10
    );
    let is_shared = |query: &Query| {
        let operators = query.formula.nodes().iter().filter(|node| node.operands().count() > 0);
        operators.count() < operator_count(&query.formula)
    };
    assert!(count(&is_shared) > 50);
}

#[test]
fn cases_keep_to_the_bounds_and_the_logic() {
    for (logic, size) in [(Logic::Ctl, 0), (Logic::Ctl, 9), (Logic::Ltl, 4), (Logic::CtlStar, 5)] {
        let mut plan = Plan::swarm(logic);
        (plan.states, plan.atoms, plan.size) = (1 + 2 * size, 1 + size, size);
        for [query, _] in pairs(plan.clone(), 1, 150) {
            let structure = &query.structure;
            assert!(structure.states.len() <= plan.states && structure.atoms.len() <= plan.atoms);
            assert!(
                operator_count(&query.formula) <= size && !structure.has_deadlock(),
                "{query:?}"
            );
            assert!(logic != Logic::Ctl || query.formula.is_ctl());
            assert!(
                logic != Logic::Ltl
                    || matches!(query.formula.fragment(), Fragment::Ltl | Fragment::Propositional)
            );
        }
    }
}

#[test]
fn twins_differ_and_have_one_verdict_in_every_setting() {
    for (logic, fair, deadlocks) in [
        (Logic::Ctl, false, Deadlocks::Refuse),
        (Logic::Ctl, false, Deadlocks::Stop),
        (Logic::Ctl, true, Deadlocks::Prune),
        (Logic::Ltl, false, Deadlocks::Refuse),
        (Logic::CtlStar, true, Deadlocks::Loop),
    ] {
        let mut plan = Plan::swarm(logic);
        (plan.fair, plan.deadlocks, plan.states, plan.size) =
            (fair, deadlocks, 40, plan.size.min(8));
        let (mut holding, mut differing) = (0, 0);
        for [query, twin] in pairs(plan, 2, 100) {
            let [a, b] =
                [&query, &twin].map(|query| Oracle::default().certify(query).unwrap().holds);
            assert_eq!(a, b, "{}{}", Case::Query(query), Case::Query(twin));
            (holding, differing) =
                (holding + usize::from(a), differing + usize::from(query != twin));
        }
        assert!(
            (15..=85).contains(&holding) && differing > 70,
            "{logic:?}: {holding}, {differing}"
        );
    }
}
