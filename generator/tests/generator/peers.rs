//! The adapters against the real tools, which `scripts/install-peers` installs.

use std::io::Write;
use std::path::{Path, PathBuf};

use certl_generator::crosscheck::{Campaign, Outcome, Peer, Replay, Summary};
use certl_generator::{Case, Cases, Logic, Plan, operator_count};
use certl_model::{Deadlocks, Format, Model, Source};

use crate::export::{AWKWARD, queries, unfold};

/// A campaign against a peer, unless that is missing and `CERTL_REQUIRE_PEERS` is not 1.
fn installed(peer: Peer) -> Option<Campaign> {
    let campaign = Campaign::new(peer);
    let Err(error) = campaign.probe() else { return Some(campaign) };
    assert!(std::env::var_os("CERTL_REQUIRE_PEERS").is_none_or(|value| value != "1"), "{error}");
    // The test harness hides `eprintln!` of a test that passes.
    let test = std::thread::current().name().unwrap_or_default().to_owned();
    let line =
        format!("skipped {test}: {} is not installed (see scripts/install-peers)\n", peer.name());
    std::io::stderr().write_all(line.as_bytes()).unwrap();
    None
}

fn random(campaign: &Campaign, mut plan: Plan, seed: u64, count: usize) -> Summary {
    plan.weights.retain(|operator| campaign.tool.has(operator));
    campaign.run(&Cases::random(plan, seed, count).unwrap(), &|_| {}).unwrap()
}

fn assert_agrees(campaign: &Campaign, plan: Plan, count: usize) {
    let summary = random(campaign, plan, 0, count);
    assert_eq!(summary.count(Outcome::Agrees), count, "{summary}");
}

fn assert_takes_awkward_names(campaign: &Campaign) {
    let model =
        unfold(Model::parse(&Source::new("awkward", AWKWARD), Format::Kripke).unwrap(), None);
    let cases =
        Cases::listed(queries(&model, Deadlocks::Refuse).into_iter().map(Case::Query).collect());
    let summary = campaign.run(&cases, &|_| {}).unwrap();
    assert_eq!(summary.count(Outcome::Agrees), 2, "{summary}");
}

fn fault(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("faults").join(name)
}

#[test]
fn the_stored_findings_are_still_wrong_answers() {
    for (peer, name) in [(Peer::Mctk, "mctk-self-loop"), (Peer::Aeon, "aeon-weak-until")] {
        let Some(campaign) = installed(peer) else { continue };
        let cases = Cases::listed(Replay::load(&fault(name)).unwrap().cases);
        let summary = campaign.run(&cases, &|_| {}).unwrap();
        assert_eq!(summary.count(Outcome::Wrong), 1, "{summary}");
    }
}

#[test]
fn nusmv_stops_on_the_stored_programs_and_certl_reads_them() {
    let Some(_) = installed(Peer::NuSmv) else { return };
    for (name, complaint) in [
        ("nusmv-resize.smv", "Assertion"),
        ("nusmv-mixed-case.smv", "Assertion"),
        ("nusmv-mixed-ltl.smv", "TYPE ERROR"),
    ] {
        Model::read(fault(name), None).unwrap();
        let folder = tempfile::tempdir().unwrap();
        let mut nusmv = std::process::Command::new("NuSMV");
        let stderr = nusmv.arg(fault(name)).current_dir(&folder).output().unwrap().stderr;
        assert!(String::from_utf8_lossy(&stderr).contains(complaint), "{name}");
    }
}

#[test]
fn mctk_misses_self_loops_for_each_of_ten_seeds() {
    let Some(mut campaign) = installed(Peer::Mctk) else { return };
    campaign.max_findings = 2;
    for seed in 0..10 {
        let summary = random(&campaign, Plan::new(Logic::Ctl), seed, 100);
        assert!(
            summary.count(Outcome::Wrong) > 0 && summary.count(Outcome::Agrees) > 50,
            "{summary}"
        );
        for finding in summary.findings() {
            let Case::Query(query) = finding.case() else { unreachable!() };
            assert!(
                query.structure.states.len() <= 2 && operator_count(&query.formula) <= 2,
                "{summary}"
            );
        }
    }
}

#[test]
fn nusmv_agrees_on_ctl_and_ltl_with_fairness_and_deadlocks() {
    let Some(campaign) = installed(Peer::NuSmv) else { return };
    assert_takes_awkward_names(&campaign);
    for logic in [Logic::Ctl, Logic::Ltl] {
        for (fair, deadlocks) in [(false, Deadlocks::Loop), (true, Deadlocks::Prune)] {
            let mut plan = Plan::new(logic);
            (plan.fair, plan.deadlocks) = (fair, deadlocks);
            assert_agrees(&campaign, plan, 50);
        }
    }
}

#[test]
fn nusmv_agrees_on_random_programs() {
    let Some(campaign) = installed(Peer::NuSmv) else { return };
    let summary = campaign.run(&Cases::programs(0, 60), &|_| {}).unwrap();
    assert!(summary.disagreements() == 0 && summary.count(Outcome::Agrees) > 40, "{summary}");
}

#[test]
fn storm_agrees_on_ctl() {
    let Some(campaign) = installed(Peer::Storm) else { return };
    assert_takes_awkward_names(&campaign);
    assert_agrees(&campaign, Plan::new(Logic::Ctl), 200);
}

#[test]
fn pymodelchecking_agrees_on_ctl() {
    let Some(campaign) = installed(Peer::PyModelChecking) else { return };
    assert_takes_awkward_names(&campaign);
    assert_agrees(&campaign, Plan::new(Logic::Ctl), 200);
}
