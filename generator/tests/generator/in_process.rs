//! Campaigns against checkers in this process, for each kind of case.

use certl_generator::crosscheck::{Campaign, Checker, Outcome, Replay, Reply, Summary, Tool};
use certl_generator::{Case, Cases, Logic, Nets, Operator, Oracle, Plan, Task};
use certl_model::{Format, Model, Source};

use crate::unseen::{Flaw, check};

fn run(checker: impl Checker + 'static, cases: &Cases) -> (Campaign, Summary) {
    let mut campaign = Campaign::new(Tool::in_process("mine", checker));
    campaign.max_findings = 2;
    let summary = campaign.run(cases, &|_| {}).unwrap();
    (campaign, summary)
}

fn graphs(count: usize) -> Cases {
    Cases::random(Plan::swarm(Logic::Ctl), 0, count).unwrap()
}

fn labelling(flaw: Option<Flaw>) -> impl Checker {
    move |case: &Case| {
        let Case::Query(query) = case else { return Reply::Unsupported("this".into()) };
        let set = check(query, flaw).1;
        Reply::States((0..set.len()).filter(|&state| set[state]).collect())
    }
}

#[test]
fn a_sound_checker_passes() {
    assert_eq!(run(labelling(None), &graphs(200)).1.count(Outcome::Agrees), 200);
}

#[test]
fn a_fault_behind_a_size_shrinks_to_that_size_and_gets_its_page() {
    let (mut campaign, summary) = run(labelling(Some(Flaw::SetsOfOneWord)), &graphs(100));
    let finding = &summary.findings()[0];
    let Case::Query(query) = finding.case() else { unreachable!() };
    assert_eq!(query.structure.states.len(), 65, "{summary}");

    campaign.version = Some("1.2".into());
    let page = finding.page(&campaign).unwrap();
    let parts = ["Tool: `mine`", "Version: 1.2", "s64 {", "certl-validate check case.kripke"];
    for part in parts.into_iter().chain([&*finding.expected(), &*finding.found()]) {
        assert!(page.contains(part), "{part}: {page}");
    }
}

#[test]
fn a_panic_a_misfit_and_a_missing_operator_are_told_apart() {
    struct WithoutAf;
    impl Checker for WithoutAf {
        fn check(&self, case: &Case) -> Reply {
            labelling(None).check(case)
        }
        fn has(&self, operator: Operator) -> bool {
            operator != "AF".parse().unwrap()
        }
    }
    let summary = run(WithoutAf, &graphs(200)).1;
    assert!(summary.count(Outcome::Unsupported) > 10 && summary.disagreements() == 0);

    let summary = run(|_: &Case| -> Reply { panic!("oops") }, &graphs(1)).1;
    assert_eq!(summary.findings()[0].found(), "no answer: panicked: oops");
    for reply in [Reply::States(vec![9999]), Reply::Formula("TRUE".parse().unwrap())] {
        assert_eq!(run(move |_: &Case| reply.clone(), &graphs(1)).1.count(Outcome::Crash), 1);
    }
}

#[test]
fn each_kind_of_case_is_shrunk_saved_with_a_proof_and_replayed() {
    let plan = || Plan::swarm(Logic::Ctl);
    for (cases, most_lines) in [
        (Cases::nets(Nets::All, plan(), 0, 20), 3),
        (Cases::nets(Nets::Workflow, plan(), 0, 20), 6),
        (Cases::networks(plan(), 0, 20), 3),
        (Cases::formulas(Task::Sat, plan(), 0, 20), 1),
    ] {
        let (campaign, mut summary) = run(|_: &Case| Reply::Verdict(true), &cases.unwrap());
        let (case, folder) = (summary.findings()[0].case().clone(), tempfile::tempdir().unwrap());
        assert!(case.to_string().lines().count() <= most_lines, "{summary}");
        summary.save(&campaign, folder.path()).unwrap();
        assert!(Replay::load(folder.path()).unwrap().cases.contains(&case));
        let mut saved = folder.path().read_dir().unwrap().flatten();
        assert!(saved.all(|finding| finding.path().join("case.cert").is_file()));
    }
}

#[test]
fn a_simplifier_is_held_to_an_equivalent_formula() {
    let simplifier = |old: &'static str, new: &'static str| {
        move |case: &Case| {
            let Case::Formula(query) = case else { unreachable!() };
            Reply::Formula(query.formula.to_string().replace(old, new).parse().unwrap())
        }
    };
    let mut plan = Plan::swarm(Logic::Ctl);
    plan.size = 5;
    let cases = Cases::formulas(Task::Simplify, plan, 0, 40).unwrap();
    assert_eq!(run(simplifier("EF ", "EF EF "), &cases).1.count(Outcome::Agrees), 40);
    let (campaign, summary) = run(simplifier("AF ", "EF "), &cases);
    let page = summary.findings()[0].page(&campaign).unwrap();
    assert!(page.contains("certl-validate equiv 'AF "), "{page}");
}

#[test]
fn cases_from_a_model_begin_with_its_own_property() {
    let text = "init a\na {p} -> b\nb {q} -> a, c\nc {} -> c\nspec AG (p -> EF q)";
    let model = Model::parse(&Source::new("m", text), Format::Kripke).unwrap();
    let cases = Cases::from_model(model, Plan::swarm(Logic::Ctl), 0, 40).unwrap();
    let queries: Vec<_> = cases
        .iter()
        .map(|case| if let Case::Query(query) = case { query } else { unreachable!() })
        .collect();
    assert_eq!(queries[0].formula.to_string(), "AG (p -> EF q)");
    assert!(queries.iter().any(|query| query.structure.states.len() > 3));
    for pair in queries.chunks(2) {
        let holds = |query| Oracle::default().certify(query).unwrap().holds;
        assert_eq!(holds(&pair[0]), holds(&pair[1]));
    }
}

#[test]
fn twins_convict_a_tool_where_certl_has_no_answer() {
    let text = include_str!("../../../corpus/nets/readers.pnml");
    let model = Model::parse(&Source::new("net", text), Format::Pnml).unwrap();
    let cases = Cases::from_model(model, Plan::swarm(Logic::Ctl), 0, 30).unwrap();
    let by_length = |case: &Case| Reply::Verdict(case.to_string().len().is_multiple_of(2));
    let mut campaign = Campaign::new(Tool::in_process("by length", by_length));
    (campaign.oracle.timeout, campaign.max_findings) = (Some(std::time::Duration::ZERO), 4);
    let summary = campaign.run(&cases, &|_| {}).unwrap();
    let is_inconsistent = |finding: &&certl_generator::crosscheck::Finding| {
        finding.outcome() == Outcome::Inconsistent
    };
    let page = summary.findings().iter().find(is_inconsistent).unwrap().page(&campaign).unwrap();
    assert!(page.starts_with("# Two verdicts for one question"), "{page}");
}
