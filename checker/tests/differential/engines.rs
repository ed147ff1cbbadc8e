//! Each engine's verdicts are the naive ones, and the validator accepts them.

use certl_certificate::Certificate;
use certl_checker::{Engine, Options, check};
use certl_logic::{Binary, Formula, Unary};
use certl_model::{Deadlocks, Findings, Question, Verdict};

use crate::cases::{Case, run, tuples};

pub const ENGINES: [Engine; 3] = [Engine::Explicit, Engine::Local, Engine::Auto];

/// What the validator confirms of an engine's certificate, after a trip through the file format.
pub fn confirmed(question: &Question, options: &Options) -> Findings {
    let outcome = check(question, options).unwrap();
    let certificate = Certificate::from_bytes(&outcome.certificate.to_bytes()).unwrap();
    let mut findings = certl_validator::validate(question, &certificate)
        .unwrap_or_else(|rejection| panic!("{rejection}"));
    findings.adopt_reasons(&outcome.findings);
    assert_eq!(findings, outcome.findings);
    findings
}

fn assert_sets(case: &Case) {
    let question = case.question(true);
    let findings = confirmed(&question, &Options::default());
    for (index, formula) in case.formulas.iter().enumerate() {
        assert_eq!(
            findings.satisfying(&question, index).unwrap(),
            case.satisfying(formula),
            "{formula} in {case:?}"
        );
    }
}

#[test]
fn verdicts_are_those_of_the_naive_semantics() {
    fn agree(case: Case) {
        let question = case.question(false);
        let expected: Vec<Verdict> = case
            .formulas
            .iter()
            .map(|f| case.naive(|n| n.holds(f, &case.initial)).into())
            .collect();
        let has_path = case.naive(|naive| naive.has_path());
        for engine in [Engine::Explicit, Engine::Local] {
            let findings = confirmed(&question, &Options::default().engine(engine));
            let found: Vec<Verdict> =
                (0..expected.len()).map(|index| findings.verdict(&question, index)).collect();
            assert_eq!(found, expected, "{engine:?}");
            assert_eq!(
                findings.is_vacuous(&question, 0),
                case.initial.iter().all(|&state| !has_path[state])
            );
        }
    }
    run(1, 3000, agree as fn(Case));
}

#[test]
fn satisfying_sets_are_those_of_the_naive_semantics() {
    run(2, 1500, (|case| assert_sets(&case)) as fn(Case));
}

#[test]
fn every_structure_of_up_to_three_states_meets_every_operator() {
    let operators =
        "EX p,AX p,EF p,AF p,EG p,AG p,E[p U q],A[p U q],E[p W q],A[p W q],E[p R q],A[p R q]";
    let formulas: Vec<Formula> = operators.split(',').map(|text| text.parse().unwrap()).collect();
    for (states, deadlocks) in (1..=3)
        .flat_map(|n| [Deadlocks::Stop, Deadlocks::Loop, Deadlocks::Prune].map(|mode| (n, mode)))
    {
        // The modes differ only at a deadlock, and any labelling is a sorted one of a renamed graph.
        let is_new = |graph: &Case| {
            deadlocks == Deadlocks::Stop || graph.successors.iter().any(Vec::is_empty)
        };
        for graph in Case::graphs(states, deadlocks).filter(is_new) {
            for labels in tuples(states, 4).filter(|labels| labels.is_sorted()) {
                assert_sets(&Case { labels, formulas: formulas.clone(), ..graph.clone() });
            }
        }
    }
}

#[test]
fn a_ctl_formula_has_the_same_states_on_the_way_of_ctl_star() {
    fn agree(mut case: Case) {
        // A conjunct that is always true keeps each quantifier from fusing with its operator.
        let detour = |formula: &Formula| {
            let mut builder = certl_logic::Builder::new();
            let always = builder.import(&"p U TRUE | X p".parse().unwrap());
            let mut ids = Vec::new();
            for node in formula.nodes() {
                use certl_logic::Node::{Binary as Two, Unary as One};
                let parts = match node.map(|a| ids[a.index()]) {
                    One(op, a) if let Some((quantifier, op)) = op.parts() => {
                        Ok((quantifier, One(op, a)))
                    }
                    Two(op, a, b) if let Some((quantifier, op)) = op.parts() => {
                        Ok((quantifier, Two(op, a, b)))
                    }
                    other => Err(other),
                };
                let node = parts.map_or_else(
                    |other| other,
                    |(quantifier, path)| {
                        let path = builder.add(path);
                        One(quantifier, builder.add(Two(Binary::And, path, always)))
                    },
                );
                ids.push(builder.add(node));
            }
            builder.finish(ids[formula.root().index()])
        };
        case.deadlocks = Deadlocks::Loop;
        case.formulas = vec![case.formulas[0].clone(), detour(&case.formulas[0])];
        let question = case.question(true);
        let findings = confirmed(&question, &Options::default());
        assert_eq!(
            findings.satisfying(&question, 0).unwrap(),
            findings.satisfying(&question, 1).unwrap()
        );
    }
    run(3, 1000, agree as fn(Case));
}

#[test]
fn a_formula_and_its_negation_never_both_hold_unless_vacuously() {
    fn differ(mut case: Case) {
        let formula = Formula::unary(Unary::EX, &case.formulas[0]);
        case.formulas = vec![Formula::unary(Unary::Not, &formula), formula];
        let question = case.question(false);
        let findings = confirmed(&question, &Options::default());
        let both = (0..2).all(|index| findings.verdict(&question, index) == Verdict::Holds);
        assert_eq!(both, findings.is_vacuous(&question, 0));
    }
    run(4, 500, differ as fn(Case));
}

#[test]
fn the_order_of_conjuncts_and_the_run_change_nothing() {
    fn agree(mut case: Case) {
        let [a, b] = [&case.formulas[0], &case.formulas[1]];
        case.formulas =
            vec![Formula::binary(Binary::And, a, b), Formula::binary(Binary::And, b, a)];
        for engine in ENGINES {
            let (question, options) = (case.question(false), Options::default().engine(engine));
            let [first, second] = [(); 2].map(|()| check(&question, &options).unwrap());
            assert_eq!(first.findings.verdict(&question, 0), first.findings.verdict(&question, 1));
            assert_eq!(first.certificate, second.certificate);
        }
    }
    run(5, 300, agree as fn(Case));
}

#[test]
fn constants_are_operands_like_any_other() {
    let mut formulas: Vec<Formula> = Vec::new();
    for operand in ["TRUE", "FALSE"] {
        formulas.extend(
            ["EX", "AX", "EF", "AF", "EG", "AG"]
                .map(|op| format!("{op} {operand}").parse().unwrap()),
        );
        for (quantifier, op) in
            ["E", "A"].into_iter().flat_map(|q| ["U", "W", "R"].map(|op| (q, op)))
        {
            let pairs = [(operand, "p"), ("p", operand), (operand, operand)];
            formulas
                .extend(pairs.map(|(a, b)| format!("{quantifier}[{a} {op} {b}]").parse().unwrap()));
        }
    }
    for graph in [Deadlocks::Stop, Deadlocks::Loop, Deadlocks::Prune]
        .into_iter()
        .flat_map(|mode| Case::graphs(2, mode))
    {
        assert_sets(&Case { labels: vec![1, 0], formulas: formulas.clone(), ..graph });
    }
}
