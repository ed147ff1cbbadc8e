//! `verified/certl-verified` against `certl validate`, through the command line.

use std::path::Path;

use serde_json::Value;

use crate::{Folder, LAMP, REPOSITORY, Ran, files_below, skip};

/// Whether the checker is built. If not, and if that is allowed, the test says that it is skipped.
fn is_built() -> bool {
    let is_built = Path::new(REPOSITORY).join("verified/bin/certl-verified").exists();
    if !is_built {
        assert!(std::env::var_os("CERTL_REQUIRE_PEERS").is_none(), "run verified/build");
        skip("the verified checker: it is not built");
    }
    is_built
}

fn verified(folder: &Folder, line: &str, more: &[&str]) -> Ran {
    let mut command = folder.command(&format!("{REPOSITORY}/verified/certl-verified"));
    command.args(line.split_whitespace()).args(more).output().unwrap().into()
}

fn is_not_covered(result: &Value) -> bool {
    let reason = result["reason"].as_str().unwrap_or("");
    result["verdict"] == "unknown" && reason.starts_with("the verified checker does not cover")
}

/// Holds the two against each other on a new certificate. Gives the number of results they share.
fn compare(folder: &Folder, question: &str, more: &[&str], search: &str) -> usize {
    let check = format!("check {question} --certificate c --output json");
    assert!([0, 1, 3].contains(&folder.certl(&format!("{check} {search}"), more).code), "{check}");
    let ours = folder.certl(&format!("validate {check}"), more);
    let theirs = verified(folder, &check, more);
    let [expected, found] = [&ours, &theirs].map(Ran::json);
    let results = |report: &Value| report["results"].as_array().unwrap().clone();
    let pairs = results(&expected).into_iter().zip(results(&found));
    let covered: Vec<_> = pairs.filter(|(_, found)| !is_not_covered(found)).collect();
    for (expected, found) in &covered {
        for field in ["name", "kind", "formula", "verdict", "vacuous", "satisfying"] {
            assert_eq!(expected[field], found[field], "{check} {search}");
        }
    }
    if covered.len() == results(&expected).len() {
        assert_eq!(
            (ours.code, &expected["warnings"]),
            (theirs.code, &found["warnings"]),
            "{check}"
        );
    }
    covered.len()
}

#[test]
fn both_checkers_agree_on_the_corpus() {
    if !is_built() {
        return;
    }
    let (folder, mut shared) = (Folder::like_the_repository(), 0);
    for path in files_below("corpus") {
        let Some(model) = path.strip_suffix(".expected") else { continue };
        let text = std::fs::read_to_string(Path::new(REPOSITORY).join(&path)).unwrap();
        let runs = text.lines().filter_map(|line| line.strip_prefix('$'));
        for options in runs.filter(|options| !options.contains("--engine")) {
            let question = format!("{model} {options}");
            shared += compare(&folder, &question, &[], "");
            if !options.contains("--all-states") && !model.ends_with(".smv") {
                shared += compare(&folder, &question, &[], "--engine local");
            }
        }
    }
    assert!(shared > 100, "{shared}");
}

#[test]
fn warnings_and_refusals_are_those_of_the_validator() {
    if !is_built() {
        return;
    }
    let net = "<net><place id='p' initialMarking='1'/><transition id='t'/>\
               <arc source='p' target='t'/></net>";
    let folder = Folder::with(&[("m.pnml", net), ("m.kripke", "init a, b\na {p} -> a\nb")]);
    for options in ["", "--strict", "--deny-warnings", "--all-states"] {
        for model in ["m.pnml", "m.kripke"] {
            let question = format!("{model} --deadlocks prune {options}");
            assert_eq!(compare(&folder, &question, &["-f", "AG p"], ""), 1);
        }
    }
    let check = "check m.pnml --certificate c --deadlocks";
    folder.certl(&format!("{check} stop"), &["-f", "AG EX TRUE"]).expect(1, "fails");
    verified(&folder, &format!("{check} refuse -f p"), &[]).expect(2, "deadlock");
}

#[test]
fn what_is_not_covered_is_unknown_and_says_so() {
    if !is_built() {
        return;
    }
    let iffs = (0..40).fold("lit".to_owned(), |inner, _| format!("(EX lit <-> {inner})"));
    let folder = Folder::with(&[("m.smv", "MODULE main VAR x : boolean;"), ("m.kripke", LAMP)]);
    for (model, formula, what) in
        [("m.smv", "EF x", "models other than graphs and nets"), ("m.kripke", &iffs, "so large")]
    {
        let check = format!("check {model} --certificate c");
        folder.certl(&check, &["-f", formula]).expect(0, "holds");
        verified(&folder, &check, &["-f", formula]).expect(3, "does not cover").expect(3, what);
    }
}

#[test]
fn an_examination_is_covered_unless_its_answer_is_offered() {
    if !is_built() {
        return;
    }
    let net = "<net><place id='p' initialMarking='1'/><transition id='t'/>\
               <arc source='p' target='t'/></net>";
    let folder = Folder::with(&[("m.pnml", net)]);
    for mode in ["stop", "prune"] {
        let question = format!("m.pnml --deadlocks {mode} --examination ReachabilityDeadlock");
        assert_eq!(compare(&folder, &question, &[], ""), 1);
    }
    assert_eq!(compare(&folder, "m.pnml --examination Liveness", &[], ""), 1);

    // That `q` is unbounded follows only from the offer of a marking that grows.
    let places = "<place id='i' initialMarking='1'/><place id='p'/><place id='q'/><place id='o'/>";
    let transitions = ["a", "b", "c"].map(|id| format!("<transition id='{id}'/>"));
    let arcs = ["ia", "ap", "pb", "bp", "bq", "pc", "qc", "co"]
        .map(|ends| format!("<arc source='{}' target='{}'/>", &ends[..1], &ends[1..]));
    folder
        .write("m.pnml", &format!("<net>{places}{}{}</net>", transitions.concat(), arcs.concat()));
    let check = "check m.pnml --certificate c --examination Soundness";
    folder.certl(check, &[]).expect(1, "fails");
    verified(&folder, check, &[]).expect(3, "does not cover an answer that the certificate offers");
}

#[test]
fn a_proof_about_another_model_is_rejected_by_its_rule() {
    if !is_built() {
        return;
    }
    let stuck = "init on\non {lit} -> off\noff {} -> off\n";
    let folder = Folder::with(&[("lamp.kripke", LAMP), ("stuck.kripke", stuck), ("junk", "junk")]);
    let question = ["-f", "AG AF lit", "--certificate", "c"];
    folder.certl("check lamp.kripke", &question).expect(0, "holds");
    verified(&folder, "check lamp.kripke", &question).expect(0, "certificate validated");
    verified(&folder, "check stuck.kripke", &question).expect(4, "rule `all_until`");
    verified(&folder, "check lamp.kripke -f lit --certificate junk", &[]).expect(4, "not a certl");
}

#[test]
fn a_long_list_of_states_takes_no_stack_and_limits_hold() {
    if !is_built() {
        return;
    }
    // Each state is initial, and the first has a step to each.
    const STATES: usize = 300_000;
    let all = (0..STATES).map(|state| state.to_string()).collect::<Vec<_>>().join(", ");
    let chain: String = (1..STATES).map(|state| format!("{state} -> {}\n", state - 1)).collect();
    let folder = Folder::with(&[("m.kripke", &format!("init {all}\n0 {{p}} -> {all}\n{chain}"))]);
    assert_eq!(compare(&folder, "m.kripke --all-states", &["-f", "AG AF p"], ""), 1);
    let check = "check m.kripke --certificate c";
    let limited = |limit: &str| verified(&folder, &format!("{check} {limit}"), &["-f", "AG AF p"]);
    limited("--timeout 0.01").expect(4, "the time limit");
    if cfg!(target_os = "linux") {
        limited("--max-memory 5M").expect(4, "the memory limit");
    }
}
