//! `--explain`, and the path to a refused deadlock, as people read them.

use serde_json::Value;

use crate::{Folder, corpus};

const COUNTER: &str = "MODULE main VAR n : 0..99; idle : boolean; INIT n = 0 & idle TRANS next(n) = n + 1 & next(idle) = idle";

fn steps(result: &Value) -> &Vec<Value> {
    result["explanation"]["reasons"][0]["steps"].as_array().unwrap_or_else(|| panic!("{result}"))
}

#[test]
fn the_river_puzzles_witness_is_its_shortest_solution() {
    for engine in ["auto", "explicit", "local"] {
        let line = format!("check --only solvable --explain --output json --engine {engine}");
        let report = Folder::with(&[]).certl(&line, &[&corpus("kripke/river.kripke")]).json();
        let states: Vec<&str> = steps(&report["results"][0])
            .iter()
            .map(|step| step["state"].as_str().unwrap())
            .collect();
        let solutions = [
            "WC_HG HWC_G C_HWG HGC_W G_HWC HG_WC _HWGC",
            "WC_HG HWC_G W_HGC HWG_C G_HWC HG_WC _HWGC",
        ];
        assert!(solutions.contains(&states.join(" ").as_str()), "{engine}: {states:?}");
    }
}

#[test]
fn a_failing_ltl_property_prints_a_lasso_by_default() {
    let folder = Folder::like_the_repository();
    folder.certl("convert corpus/kripke/coffee.kripke m.smv", &[]).expect(0, "");
    for question in [
        "corpus/kripke/coffee.kripke --engine explicit",
        "corpus/kripke/coffee.kripke --engine local",
        "m.smv --engine symbolic",
    ] {
        let ran = folder.certl(&format!("check {question} -f"), &["G F tea"]);
        let out = ran.expect(1, "this is state 0 again: the loop repeats forever").out;
        assert_eq!(out.lines().count(), 8, "{out}");
    }
}

#[test]
fn a_net_names_its_transitions_and_a_program_the_variables_that_change() {
    let folder = Folder::with(&[("m.smv", COUNTER)]);
    let net = folder
        .certl(
            "check --explain --output json -f",
            &["EF deadlock", &corpus("nets/philosophers.pnml")],
        )
        .json();
    assert!(
        steps(&net["results"][0])
            .iter()
            .all(|step| step["step"].is_string() && step["changes"].is_object())
    );
    for engine in ["explicit", "local", "symbolic"] {
        let line =
            format!("check m.smv --deadlocks loop --explain --output json --engine {engine} -f");
        let report = folder.certl(&line, &["EF n = 2"]).json();
        let changes: Vec<String> =
            steps(&report["results"][0]).iter().map(|step| step["changes"].to_string()).collect();
        assert_eq!(changes, [r#"{"n":"1"}"#, r#"{"n":"2"}"#], "{engine}");
    }
}

#[test]
fn a_long_path_is_folded_in_text_and_whole_in_json() {
    let folder = Folder::with(&[("m.smv", COUNTER)]);
    let (line, property) = ("check m.smv --deadlocks stop -f", "AG n < 90");
    let out = folder.certl(line, &[property]).expect(1, "... 78 steps ...").out;
    assert!(out.contains("90 n = 90") && out.lines().count() < 20, "{out}");
    let report = folder.certl(line, &[property, "--explain", "--output", "json"]).json();
    assert_eq!(steps(&report["results"][0]).len(), 90);
}

#[test]
fn where_a_formula_and_its_negation_both_fail_two_initial_states_are_named() {
    let folder = Folder::with(&[("m.kripke", "init a, b\na {p} -> a\nb {} -> b")]);
    let note = "it is false in the initial state b, and true in a";
    folder.certl("check m.kripke -f AGp --explain", &[]).expect(1, note);
    folder.certl("check m.kripke -f AGp -f !AGp", &[]).expect(1, note);
}

#[test]
fn a_refused_deadlock_comes_with_a_path_and_the_choices() {
    let folder = Folder::like_the_repository();
    folder.write("m.smv", COUNTER);
    for (question, path) in [
        ("corpus/kripke/locks.kripke", " -> "),
        ("corpus/nets/philosophers.pnml --engine explicit", "  1  ["),
        ("corpus/nets/philosophers.pnml --engine local", "  1  ["),
        ("corpus/nets/philosophers.pnml --no-validate", "  1  ["),
        ("m.smv --engine symbolic", "99 n = 99"),
        ("m.smv --engine explicit", "99 n = 99"),
    ] {
        let ran = folder.certl(&format!("check {question} -f TRUE --deadlocks refuse"), &[]);
        assert_eq!(ran.expect(2, path).expect(2, "--deadlocks loop").out, "");
    }
}
