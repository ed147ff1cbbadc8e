//! `--steps`: the rounds of each fixpoint, which end in the certified set.

use serde_json::{Value, json};

use crate::{Folder, corpus};

fn labelling(folder: &Folder, line: &str, more: &[&str]) -> Vec<Value> {
    let results =
        folder.certl(&format!("check --steps --output json {line}"), more).json()["results"].take();
    results
        .as_array()
        .unwrap()
        .iter()
        .flat_map(|result| result["labelling"].as_array().unwrap().clone())
        .collect()
}

#[test]
fn the_rounds_are_those_of_the_textbook() {
    let folder =
        Folder::with(&[("m.kripke", "init a\na {p} -> b\nb {p} -> c, d\nc {q} -> c\nd {p} -> c")]);
    let rounds =
        |formula| labelling(&folder, "m.kripke -f", &[formula]).pop().unwrap()["rounds"].take();
    assert_eq!(rounds("EF q"), json!([[], ["c"], ["b", "c", "d"], ["a", "b", "c", "d"]]));
    assert_eq!(
        rounds("AF q"),
        json!([[], ["c"], ["c", "d"], ["b", "c", "d"], ["a", "b", "c", "d"]])
    );
    assert_eq!(
        rounds("EG p"),
        json!([["a", "b", "c", "d"], ["a", "b", "d"], ["a", "b"], ["a"], []])
    );
    assert_eq!(rounds("EX p"), json!([]));
}

/// Rounds that did not end in the certified set would be left out.
#[test]
fn every_fixpoint_has_its_rounds_in_every_mode() {
    let folder = Folder::with(&[]);
    let formulas =
        "EF p\nAF p\nEG p\nAG p\nE[p U q]\nA[p U q]\nE[p W q]\nA[p W q]\nE[p R q]\nA[p R q]\n";
    folder.write("m.ctl", formulas);
    for seed in 0..8 {
        folder
            .certl(
                &format!(
                    "generate model --states 9 --atoms 2 --deadlocks 0.2 --seed {seed} -o m.kripke"
                ),
                &[],
            )
            .expect(0, "");
        for mode in ["stop", "loop", "prune", "loop --fair p --fair !q"] {
            let all = labelling(&folder, &format!("m.kripke --spec m.ctl --deadlocks {mode}"), &[]);
            let ended = all
                .iter()
                .filter(|one| one["rounds"].as_array().unwrap().last() == Some(&one["satisfying"]));
            assert_eq!(ended.count(), 10, "{seed} {mode}");
        }
    }
}

#[test]
fn a_large_model_is_refused() {
    let folder = Folder::with(&[]);
    folder.certl("generate model --states 201 -o m.kripke", &[]).expect(0, "");
    folder.certl("check m.kripke -f TRUE --steps", &[]).expect(2, "at most 200 states");
    folder.certl("check --steps", &[&corpus("compare/mutex-after.smv")]).expect(0, "#1 is");
}
