//! Stored certificates and outputs, which every later release must go on reading and writing.
//!
//! `CERTL_BLESS=1` writes those that are missing, and never one that exists.

use std::path::Path;

use certl::certificate::Certificate;
use serde_json::Value;

use crate::{Folder, REPOSITORY, is_blessing};

/// A name, a question, the options of its search, and what `certl inspect` says of its kind.
const CERTIFICATES: [(&str, &str, &str, &str); 13] = [
    ("explicit", "check corpus/kripke/exercise.kripke", "--engine explicit", "a ranking function"),
    ("all-states", "check corpus/kripke/channel.kripke --all-states", "", "settled in every state"),
    ("stop", "check corpus/kripke/locks.kripke --deadlocks stop", "", "deadlocks: stop"),
    ("fair", "check corpus/kripke/coffee.kripke --fair tea", "", "fair paths"),
    ("paths", "check corpus/logics/reset.kripke", "", "fair paths"),
    ("lemma", "check corpus/nets/producer.pnml --spec corpus/nets/producer.ctl", "", "inference"),
    ("symbolic", "check corpus/smv/alternating-bit.smv", "", "a chain of"),
    (
        "symbolic-ltl",
        "check corpus/smv/mutex.smv --only no_starvation --only always_back",
        "",
        "layer",
    ),
    (
        "intervals",
        "check corpus/nets/readers.pnml --spec corpus/nets/readers.ctl",
        "--engine symbolic",
        "a plan",
    ),
    ("chain", "equiv !AG(a&b) EF!a|EF!b", "", "kind: chain"),
    ("refutation", "implies p&AG(p->AXp) AGp", "", "refuted"),
    ("linear-refutation", "equiv FG(p&q) FGp&FGq", "", "refuted"),
    ("countermodel", "equiv AF(p|q) AFp|AFq", "", "outcome: model"),
];

/// A name, and a command that prints JSON.
const OUTPUTS: [(&str, &str); 9] = [
    ("check", "check corpus/kripke/coffee.kripke --explain --vacuity --all-states"),
    ("info", "info corpus/nets/readers.pnml"),
    ("inspect", "inspect tests/golden/all-states.cert --states"),
    ("equiv", "equiv AF(p|q) AFp|AFq"),
    ("sat", "sat EGp&AF!p"),
    ("normalize", "normalize !AG(p->AFq) --form nnf --explain"),
    ("classify", "classify AFAGa"),
    ("distributive", "laws --distributive"),
    ("crosscheck", "crosscheck --suite corpus/suite --max-findings 1 --command"),
];

/// Whether `found` has all that `stored` has. A release may add fields.
fn extends(found: &Value, stored: &Value) -> bool {
    match (found, stored) {
        (Value::Object(found), Value::Object(stored)) => {
            stored.iter().all(|(name, value)| found.get(name).is_some_and(|f| extends(f, value)))
        }
        (Value::Array(found), Value::Array(stored)) => {
            found.len() == stored.len() && found.iter().zip(stored).all(|(f, s)| extends(f, s))
        }
        _ => found == stored,
    }
}

fn assert_as_stored(name: &str, mut found: Value) {
    let path = format!("{REPOSITORY}/tests/golden/{name}.json");
    if is_blessing() && !Path::new(&path).exists() {
        // These differ between runs, releases or checkouts, so only their presence is kept.
        for varying in ["/audit/seconds", "/audit/certificate"] {
            found
                .pointer_mut(varying)
                .and_then(Value::as_object_mut)
                .into_iter()
                .for_each(|o| o.clear());
        }
        for (object, field) in
            [("/audit", "version"), ("/audit", "inputs"), ("/findings/0", "folder")]
        {
            found.pointer_mut(object).and_then(Value::as_object_mut).map(|o| o.remove(field));
        }
        std::fs::write(&path, format!("{found:#}\n")).unwrap();
    }
    let stored: Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    assert!(extends(&found, &stored), "{name}: {found:#}");
}

#[test]
fn stored_certificates_validate_and_outputs_keep_their_fields() {
    let folder = Folder::like_the_repository();
    for (name, question, search, kind) in CERTIFICATES {
        let file = format!("tests/golden/{name}.cert");
        if is_blessing() && !folder.path(&file).exists() {
            assert!(
                folder.certl(&format!("{question} {search} --certificate {file}"), &[]).code < 2
            );
        }
        let ran =
            folder.certl(&format!("validate {question} --certificate {file} --output json"), &[]);
        assert!(ran.code < 2 && !ran.out.contains("unknown"), "{name}: {ran:?}");
        assert_as_stored(name, ran.json());
        folder.certl("inspect", &[&file]).expect(0, kind);
        assert!(
            folder.certl("inspect --states --output json", &[&file]).json()["kind"].is_string()
        );

        let bytes = std::fs::read(folder.path(&file)).unwrap();
        assert!(Certificate::from_bytes(&bytes).unwrap().to_bytes() == bytes, "{name}");
    }
    for (name, line) in OUTPUTS {
        let tool: &[&str] =
            if name == "crosscheck" { &["sh -c 'echo holds' {kripke}"] } else { &[] };
        assert_as_stored(name, folder.certl(line, &[tool, &["--output", "json"]].concat()).json());
    }
}
