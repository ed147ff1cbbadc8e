//! Examinations, bounds, and what `info` and `convert` make of a net.

use serde_json::json;

use crate::Folder;

const BOUNDS: &str = "corpus/nets/producer.pnml --spec corpus/nets/producer-bounds.xml";
const ORDER: &str = "corpus/nets/order.pnml";

#[test]
fn both_commands_give_values_and_breaches() {
    let folder = Folder::like_the_repository();
    for command in ["check", "validate check"] {
        let run = |question: &str, code| {
            let line = format!("{command} {question} --certificate {code}.cert --output json");
            folder.certl(&line, &[]).expect(code, "").json()["results"].take()
        };
        let bounds = run(BOUNDS, 0);
        assert_eq!([&bounds[0]["value"], &bounds[1]["value"]], [&json!(1), &json!("inf")]);
        assert_eq!([&bounds[0]["kind"], &bounds[0]["verdict"]], ["other", "holds"]);
        let mixed =
            run(&format!("{ORDER} --examination onesafe -f closed --examination Soundness"), 1);
        assert_eq!([0, 1, 2].map(|at| &mixed[at]["name"]), ["OneSafe", "spec2", "Soundness"]);
        assert!(mixed[2]["breach"].as_str().unwrap().starts_with("improper completion: `"));
    }
    folder
        .certl(&format!("validate check {BOUNDS} --certificate 0.cert --only stock"), &[])
        .expect(0, "= inf");
    folder
        .certl(&format!("check {BOUNDS} --output mcc"), &[])
        .expect(0, "FORMULA producers 1 TECHNIQUES");
    folder.certl("inspect 0.cert", &[]).expect(0, "the value 1");
}

#[test]
fn an_unbounded_workflow_is_unsound_with_a_finite_trace() {
    let net = "<net><place id='i'/><place id='busy'/><place id='mail'/><place id='o'/>
        <transition id='1' name='open'/><transition id='2' name='remind'/><transition id='3' name='close'/>
        <arc source='i' target='1'/><arc source='1' target='busy'/><arc source='busy' target='2'/>
        <arc source='2' target='busy'/><arc source='2' target='mail'/><arc source='busy' target='3'/>
        <arc source='mail' target='3'/><arc source='3' target='o'/></net>";
    let folder = Folder::with(&[("w.pnml", net)]);
    let ran = folder.certl("check w.pnml --examination Soundness --report w.html", &[]);
    let ran = ran
        .expect(1, "unbounded: `mail` can get any number of tokens")
        .expect(1, "[remind] mail=1");
    assert_eq!(ran.err, "", "the marking that counts has a token");
}

#[test]
fn an_examination_is_known_and_of_a_net() {
    let folder = Folder::like_the_repository();
    folder
        .certl(&format!("check {ORDER} --examination UpperBounds"), &[])
        .expect(2, "--spec FILE.xml");
    folder
        .certl("check corpus/kripke/coffee.kripke --examination Liveness", &[])
        .expect(2, "nets only");
    folder
        .certl("check corpus/nets/trains.pnml --examination Soundness", &[])
        .expect(2, "without colours");
}

#[test]
fn info_names_the_dialect_and_the_size_before_unfolding() {
    let folder = Folder::like_the_repository();
    let info = |path: &str| folder.certl(&format!("info corpus/{path} --output json"), &[]).json();
    let trains = info("nets/trains.pnml");
    assert_eq!(trains["drawn"], json!({"places": 2, "transitions": 1}));
    assert_eq!([&trains["places"], &trains["transitions"]], [12, 8]);
    assert_eq!(info("nets/crossing.tapn")["dialect"], "TAPAAL");
    assert_eq!(info("kripke/retry.pexp")["dialect"], "PRISM IDTMC");
}

#[test]
fn convert_takes_each_meaning_of_a_deadlock() {
    let folder = Folder::like_the_repository();
    let convert = |mode| {
        folder.certl(
            &format!("convert {ORDER} {mode}.kripke --deadlocks {mode} -f"),
            &["EG TRUE & AG EX TRUE"],
        )
    };
    convert("refuse").expect(2, "the reachable state {closed=2} has no successor");
    assert_eq!(convert("loop").expect(0, "").err, "");
    folder.certl("check loop.kripke", &[]).expect(0, "1 holds");
    for (mode, code) in [("stop", 1), ("prune", 0)] {
        convert(mode).expect(0, &format!("check the result with `--deadlocks {mode}`"));
        folder.certl(&format!("check {mode}.kripke --deadlocks {mode}"), &[]).expect(code, "");
    }
}
