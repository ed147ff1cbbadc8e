//! Campaigns against stand-in tools: small shell scripts with known habits.

use std::sync::atomic::Ordering;
use std::time::Duration;

use certl_generator::crosscheck::{Campaign, Outcome, Replay, Summary, Tool};
use certl_generator::{
    AllStructures, Case, Cases, Error, Logic, Nets, Plan, Query, operator_count,
};

/// `sh -c SCRIPT sh ARGUMENTS`, so that the script finds the arguments in `$1` and on.
fn script(script: &str, arguments: &str) -> Campaign {
    Campaign::new(
        Tool::command(&format!("sh -c {} sh {arguments}", shell_words::quote(script))).unwrap(),
    )
}

/// Formulas on one state that has `p` and a self-loop.
fn on_one_state(formulas: &[&str]) -> Cases {
    let structure = AllStructures::new(1, 1, false).unwrap().get(1);
    Cases::listed(
        formulas
            .iter()
            .map(|text| Case::Query(Query::new(structure.clone(), text.parse().unwrap())))
            .collect(),
    )
}

fn run(campaign: &Campaign, cases: &Cases) -> Summary {
    campaign.run(cases, &|_| {}).unwrap()
}

#[test]
fn each_kind_of_answer_is_told_apart() {
    let habits = r#"echo chatter; case "$2" in
        p) echo holds;; "EX p") echo TRUE states s0;; "!p") echo states; exit 1;; "AX p") echo states;;
        "EF p") echo unsupported EF;; "AF p") echo oops >&2; exit 3;; "EG p") echo holds; kill -9 $$;;
        "p & p") echo states 7;; *) sleep 60;; esac"#;
    let mut campaign = script(habits, "{kripke} {formula}");
    (campaign.timeout, campaign.max_findings) = (Duration::from_secs(2), 0);
    let summary = run(
        &campaign,
        &on_one_state(&["p", "EX p", "!p", "AX p", "EF p", "AF p", "EG p", "p & p", "AG p"]),
    );
    let outcomes =
        [Outcome::Agrees, Outcome::Wrong, Outcome::Unsupported, Outcome::Crash, Outcome::Timeout];
    assert_eq!(outcomes.map(|outcome| summary.count(outcome)), [3, 1, 1, 3, 1]);
    assert_eq!(summary.disagreements(), 5);
    assert!(summary.junit().contains("5 not shrunk") && summary.junit().contains("<skipped/>"));
}

#[test]
fn a_crash_in_a_batch_is_laid_at_its_own_case() {
    let stops_at_af = r#"id=0; for formula in $(grep -o '"formula":"[^"]*"' "$1" | tr -d ' '); do
        case $formula in *AF*) exit 9;; esac; echo "$id holds"; id=$((id + 1)); done"#;
    let summary = run(
        &script(stops_at_af, "{batch}"),
        &on_one_state(&["p", "EX p", "AG (p | AF p)", "EF p", "EG p"]),
    );
    assert_eq!([Outcome::Agrees, Outcome::Crash].map(|outcome| summary.count(outcome)), [4, 1]);
    let Case::Query(query) = summary.findings()[0].case() else { unreachable!() };
    assert_eq!(query.formula.to_string(), "AF TRUE");
}

#[test]
fn disagreements_are_shrunk_merged_saved_and_replayed() {
    let (campaign, folder) = (script("echo holds", "{json}"), tempfile::tempdir().unwrap());
    let mut summary = run(&campaign, &Cases::random(Plan::new(Logic::Ctl), 0, 20).unwrap());
    assert!(summary.count(Outcome::Wrong) > 2);
    let [finding] = summary.findings() else { panic!("{summary}") };
    let Case::Query(query) = finding.case().clone() else { unreachable!() };
    assert_eq!((query.structure.states.len(), operator_count(&query.formula)), (1, 0));

    summary.save(&campaign, folder.path()).unwrap();
    let saved = folder.path().read_dir().unwrap().next().unwrap().unwrap().path();
    for name in [
        "case.kripke",
        "case.cert",
        "command.txt",
        "finding.json",
        "tool/0.json",
        "tool/stdout.txt",
    ] {
        assert!(saved.join(name).is_file(), "{name}");
    }
    for place in [&saved, folder.path()] {
        let replay = Replay::load(place).unwrap();
        assert_eq!((replay.cases, replay.peer), (vec![Case::Query(query.clone())], None));
    }
}

#[test]
fn shards_cover_each_case_once() {
    let mut campaign = script("echo holds", "{kripke}");
    campaign.max_findings = 0;
    let cases = Cases::random(Plan::new(Logic::Ctl), 3, 21).unwrap();
    let whole = run(&campaign, &cases);
    let parts = [1, 2, 3].map(|shard| {
        campaign.shard = (shard, 3);
        run(&campaign, &cases)
    });
    assert_eq!(parts.each_ref().map(Summary::cases), [8, 7, 6]);
    assert_eq!(parts.iter().map(Summary::disagreements).sum::<usize>(), whole.disagreements());
}

#[test]
fn a_campaign_that_compares_nothing_is_no_pass() {
    let cases = on_one_state(&["p"]);
    let missing = Campaign::new(Tool::command("./no-such-checker {kripke}").unwrap());
    assert!(matches!(missing.run(&cases, &|_| {}), Err(Error::MissingTool(_))));
    assert!(matches!(
        script("echo unsupported all", "{smv}").run(&cases, &|_| {}),
        Err(Error::Usage(_))
    ));
    for template in ["", "checker", "checker {batch} {smv}", "checker '{smv}"] {
        assert!(Tool::command(template).is_err(), "{template}");
    }
}

#[test]
fn a_stop_ends_the_tool_and_its_children() {
    let folder = tempfile::tempdir().unwrap();
    let pipe = folder.path().join("pipe");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let mut campaign = script(
        r#"(sleep 30; echo survived) > "$2" & wait"#,
        &format!("{{kripke}} '{}'", pipe.display()),
    );
    campaign.timeout = Duration::from_secs(600);
    std::thread::scope(|scope| {
        let running = scope.spawn(|| campaign.run(&on_one_state(&["p"]), &|_| {}));
        // The pipe opens once the tool's child runs, and ends once that is gone.
        let child = std::fs::File::open(&pipe).unwrap();
        campaign.stop.store(true, Ordering::Relaxed);
        assert_eq!(std::io::read_to_string(child).unwrap(), "");
        assert!(matches!(running.join().unwrap(), Err(Error::Interrupted)));
    });
}

#[test]
fn a_contest_tool_gets_its_folder_and_its_result_lines_are_read() {
    let cases = Cases::nets(Nets::Contest, Plan::swarm(Logic::Ctl), 0, 12).unwrap();
    let counts = |line: &str| {
        let tool = format!(r#"test -s "$1/model.pnml" && test -s "$1/$2.xml" && echo {line}"#);
        let mut campaign = script(&tool, "{contest} {examination}");
        campaign.max_findings = 0;
        let summary = campaign.run(&cases, &|_| {})?;
        Ok::<_, Error>([Outcome::Agrees, Outcome::Wrong].map(|outcome| summary.count(outcome)))
    };
    let [holding, failing] = counts("FORMULA net-00 TRUE TECHNIQUES EXPLICIT").unwrap();
    assert!(holding > 0 && failing > 0 && holding + failing == 12);
    assert_eq!(counts("FORMULA net-00 FALSE TECHNIQUES EXPLICIT").unwrap(), [failing, holding]);
    assert!(matches!(counts("FORMULA net-00 CANNOT_COMPUTE"), Err(Error::Usage(_))));
}
