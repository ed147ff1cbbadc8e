//! `certl compare` and `certl minimize`, across formats.

use serde_json::json;

use crate::{Folder, corpus};

const RELATIONS: [&str; 5] = ["bisimulation", "stutter", "simulation", "traces", "trace-inclusion"];

const COUNTER: &str = "MODULE main VAR n : 0..3; ASSIGN init(n) := 0; next(n) := (n + 1) mod 4;
DEFINE odd := n mod 2 = 1;";

const TOGGLE: &str = r#"<pnml><net id="n" type="http://www.pnml.org/version-2009/grammar/ptnet"><page id="g">
<place id="even"><initialMarking><text>1</text></initialMarking></place><place id="odd"/>
<transition id="up"/><transition id="down"/>
<arc id="a" source="even" target="up"/><arc id="b" source="up" target="odd"/>
<arc id="c" source="odd" target="down"/><arc id="d" source="down" target="even"/></page></net></pnml>"#;

fn folder() -> Folder {
    let folder = Folder::with(&[
        ("counter.smv", COUNTER),
        ("short.smv", &COUNTER.replace("mod 4", "mod 3")),
        ("toggle.pnml", TOGGLE),
        ("toggle.kripke", "init a\na {} -> b\nb {odd} -> a"),
        ("ends.kripke", "init a\na {} -> b\nb {odd}"),
    ]);
    folder.shell(&format!("cp '{}'/* .", corpus("compare"))).expect(0, "");
    folder
}

/// The verdict of both binaries, after `certl check` has confirmed the formula if there is one.
fn compare(folder: &Folder, left: &str, right: &str, options: &str) -> bool {
    let question = format!("compare {left} {right} {options} --certificate c --output json");
    let ran = folder.certl(&question, &[]);
    assert!(ran.code < 2, "{question}: {ran:?}");
    let confirmed = folder.certl(&format!("validate {question}"), &[]).expect(ran.code, "");
    assert_eq!(confirmed.json()["results"], ran.json()["results"]);
    folder.certl("inspect c --states", &[]).expect(0, "kind: comparison");
    let result = &ran.json()["results"][0];
    if let Some(formula) = result["distinguishing"].as_str() {
        let mode = ran.json()["audit"]["semantics"]["deadlocks"].as_str().unwrap().to_owned();
        for (model, side) in [(left, "left"), (right, "right")] {
            let code = i32::from(result["holds_in"] != side);
            folder
                .certl("check --deadlocks", &[&mode, model, "-f", formula])
                .expect(code, "validated");
        }
    }
    ran.code == 0
}

#[test]
fn the_examples_are_related_as_the_theory_says() {
    let folder = folder();
    let verdicts = |left, right, more: &str| {
        RELATIONS
            .map(|relation| compare(&folder, left, right, &format!("--relation {relation} {more}")))
    };
    assert_eq!(verdicts("late.kripke", "early.kripke", ""), [false, false, false, true, true]);
    assert_eq!(verdicts("early.kripke", "late.kripke", ""), [false, false, true, true, true]);
    let inside = "--observe a_inside --observe b_inside";
    assert_eq!(
        verdicts("mutex-after.smv", "mutex-before.smv", inside),
        [false, true, true, false, true]
    );
    assert_eq!(verdicts("counter.smv", "toggle.pnml", "--observe odd"), [true; 5]);
    assert_eq!(verdicts("toggle.kripke", "toggle.pnml", ""), [true; 5]);
    assert_eq!(verdicts("short.smv", "toggle.kripke", ""), [false, true, false, false, false]);
}

#[test]
fn variables_are_observed_by_value() {
    let folder = folder();
    for options in ["", "--observe n"] {
        assert!(!compare(
            &folder,
            "counter.smv",
            "short.smv",
            &format!("--relation stutter {options}")
        ));
    }
    let observed = &folder.certl("compare counter.smv short.smv --output json", &[]).json()["results"]
        [0]["observed"];
    assert_eq!(*observed, json!(["n = 0", "n = 1", "n = 2", "n = 3"]));
    assert!(compare(&folder, "counter.smv", "short.smv", "--relation stutter --observe n=0"));
    folder.write("two.pnml", &TOGGLE.replace("<text>1<", "<text>2<"));
    assert!(!compare(
        &folder,
        "toggle.pnml",
        "two.pnml",
        "--relation trace-inclusion --deadlocks loop"
    ));
}

#[test]
fn what_is_not_supported_is_refused() {
    let folder = folder();
    let refused = |line: &str, cause: &str| folder.certl(line, &[]).expect(2, cause);
    refused("compare ends.kripke toggle.kripke", "ends.kripke: deadlock");
    refused(
        "compare ends.kripke toggle.kripke --relation traces --deadlocks stop",
        "infinite paths",
    );
    refused("compare counter.smv toggle.pnml", "--observe");
    refused("compare counter.smv toggle.pnml --observe even", "counter.smv: cannot observe `even`");
    refused("compare counter.smv short.smv --observe EX(odd)", "no condition on one state");
    refused("compare counter.smv short.smv --max-states 2", "--max-states");
    refused("compare counter.smv short.smv --certificate short.smv", "would replace the input");
    refused("minimize counter.smv counter.smv", "would replace the input");
    refused("minimize counter.smv --relation traces", "bisimulation");
    refused("minimize counter.smv small.dot --certificate c", "no certificate");
    refused("minimize counter.smv small.smv --certificate c", "no certificate");
    assert!(!folder.path("small.smv").exists());
    refused(&format!("compare counter.smv {}", corpus("smv/mutex.smv")), "fairness");
    for mode in ["stop", "loop"] {
        assert!(!compare(&folder, "ends.kripke", "toggle.kripke", &format!("--deadlocks {mode}")));
    }
    folder.certl("compare late.kripke toggle.kripke", &[]).expect(1, "has no atom `odd`");
}

#[test]
fn a_quotient_in_any_format_is_confirmed_and_keeps_the_verdicts() {
    let folder = folder();
    folder
        .certl("generate model --states 60 --atoms 2 --seed 3 -o random.kripke", &[])
        .expect(0, "");
    folder.certl("convert random.kripke random.tra", &[]).expect(0, "");
    for (model, options) in [
        ("counter.smv", "--observe odd"),
        ("toggle.pnml", "--observe odd"),
        ("late.kripke", ""),
        ("random.tra", ""),
    ] {
        for out in ["q.kripke", "q.json", "q.tra", "q.smv", "q.pnml"] {
            if model == "random.tra" && ["q.smv", "q.pnml"].contains(&out) {
                // The label `init` is a keyword in SMV, and is not observed in a net.
                continue;
            }
            for relation in &RELATIONS[..2] {
                let question =
                    format!("{model} {out} {options} --relation {relation} --certificate c");
                folder
                    .certl(&format!("minimize {question}"), &[])
                    .expect(0, "equivalent to its quotient");
                folder.certl(&format!("validate compare {question}"), &[]).expect(0, "1 holds");
            }
        }
    }
    for seed in 0..6 {
        let (relation, weights) = [("bisimulation", "EU=3"), ("stutter", "EX=0,AX=0")][seed % 2];
        let setup = format!(
            "certl generate model --states 40 --atoms 1 --seed {seed} -o m.kripke &&
             certl generate formula --count 100 --atoms 1 --seed {seed} --weights {weights} > m.ctl &&
             certl minimize m.kripke --relation {relation} > q.kripke"
        );
        folder.shell(&setup).expect(0, "");
        let [whole, quotient] = ["m.kripke", "q.kripke"].map(|model| {
            folder.certl("check --spec m.ctl --output json", &[model]).json()["results"].take()
        });
        assert!(whole == quotient && whole.as_array().unwrap().len() == 100, "{seed}");
    }
}
