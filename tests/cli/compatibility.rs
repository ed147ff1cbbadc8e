//! Stored certificates and outputs, which every later release must go on reading and writing.
//!
//! `CERTL_BLESS=1` writes those that are missing, and never one that exists.

use std::path::Path;

use certl::certificate::Certificate;
use serde_json::Value;

use crate::{Folder, REPOSITORY, is_blessing};

/// A name, a question, the options of its search, and what `certl inspect` says of its kind.
const CERTIFICATES: &[(&str, &str, &str, &str)] = &[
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
        "evidence: intervals",
    ),
    (
        "network",
        "check corpus/networks/switch.bnet --spec corpus/networks/switch.ctl",
        "--engine symbolic",
        "a plan",
    ),
    ("witness", "check corpus/smv/mutex.smv -f AG(a.place=idle)", "--engine bounded", "frames"),
    ("delay", "check tests/golden/delay.smv", "", "offer"),
    ("breach", "check corpus/nets/order.pnml --examination Soundness", "", "offer"),
    (
        "bounds",
        "check corpus/nets/producer.pnml --spec corpus/nets/producer-bounds.xml",
        "",
        "offer",
    ),
    (
        "bisimulation",
        "compare corpus/compare/late.kripke corpus/compare/late.kripke",
        "",
        "classes",
    ),
    (
        "difference",
        "compare corpus/compare/late.kripke corpus/compare/early.kripke",
        "",
        "holds_in",
    ),
    (
        "traces",
        "compare corpus/compare/late.kripke corpus/compare/early.kripke --relation traces",
        "",
        "inclusions",
    ),
    (
        "simulation",
        "compare corpus/compare/early.kripke corpus/compare/late.kripke --relation simulation",
        "",
        "pairs",
    ),
    (
        "stutter",
        "compare corpus/compare/mutex-before.smv corpus/compare/mutex-after.smv --observe a_inside \
         --relation stutter",
        "",
        "proof: stutter",
    ),
    ("chain", "equiv !AG(a&b) EF!a|EF!b", "", "kind: chain"),
    ("refutation", "implies p&AG(p->AXp) AGp", "", "refuted"),
    ("linear-refutation", "equiv FG(p&q) FGp&FGq", "", "refuted"),
    ("countermodel", "equiv AF(p|q) AFp|AFq", "", "outcome: model"),
];

/// A name, and a command that prints JSON.
const OUTPUTS: &[(&str, &str)] = &[
    ("check", "check corpus/kripke/coffee.kripke --explain --vacuity --all-states"),
    ("info", "info corpus/nets/readers.pnml"),
    ("inspect", "inspect tests/golden/all-states.cert --states"),
    ("equiv", "equiv AF(p|q) AFp|AFq"),
    ("sat", "sat EGp&AF!p"),
    ("normalize", "normalize !AG(p->AFq) --form nnf --explain"),
    ("classify", "classify AFAGa"),
    ("distributive", "laws --distributive"),
    ("crosscheck", "crosscheck --suite corpus/suite --max-findings 1 --command"),
    ("steps", "check corpus/kripke/coffee.kripke --only tea_is_certain --steps"),
    ("compare", "compare corpus/compare/late.kripke corpus/compare/early.kripke"),
    ("minimize", "minimize corpus/compare/mutex-after.smv small.kripke --observe a_inside"),
    ("simulate", "simulate corpus/nets/philosophers.pnml --take left0 --take left1 --steps 2"),
    ("project", "validate project tests/golden/certl.toml"),
];

/// A file's name, and a shell command that prints another text that programs read.
const TEXTS: [(&str, &str); 2] = [
    ("github.txt", "certl check corpus/kripke/coffee.kripke --output github | grep ^::"),
    (
        "trace.vcd",
        "certl check corpus/kripke/coffee.kripke --trace run.vcd >/dev/null; grep -v certl run.vcd",
    ),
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

/// Leaves out what differs between runs, releases or checkouts.
fn drop_what_varies(value: &mut Value) {
    match value {
        Value::Object(fields) => {
            fields.remove("folder");
            if let Some(Value::Object(audit)) = fields.get_mut("audit") {
                audit.retain(|name, _| name != "version" && name != "inputs");
                for name in ["seconds", "certificate"] {
                    if let Some(Value::Object(part)) = audit.get_mut(name) {
                        part.clear();
                    }
                }
            }
            if let Some(Value::Object(meta)) = fields.get_mut("#meta") {
                meta.remove("description");
            }
            if let Some(Value::Object(driver)) = fields.get_mut("driver") {
                driver.retain(|name, _| !name.to_lowercase().ends_with("version"));
            }
            fields.values_mut().for_each(drop_what_varies);
        }
        Value::Array(items) => items.iter_mut().for_each(drop_what_varies),
        _ => {}
    }
}

fn assert_as_stored(name: &str, mut found: Value) {
    let path = format!("{REPOSITORY}/tests/golden/{name}.json");
    if is_blessing() && !Path::new(&path).exists() {
        drop_what_varies(&mut found);
        std::fs::write(&path, format!("{found:#}\n")).unwrap();
    }
    let stored: Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    assert!(extends(&found, &stored), "{name}: {found:#}");
}

#[test]
fn stored_certificates_validate_and_outputs_keep_their_fields() {
    let folder = Folder::like_the_repository();
    for &(name, question, search, kind) in CERTIFICATES {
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
    for &(name, line) in OUTPUTS {
        let tool: &[&str] =
            if name == "crosscheck" { &["sh -c 'echo holds' {kripke}"] } else { &[] };
        assert_as_stored(name, folder.certl(line, &[tool, &["--output", "json"]].concat()).json());
    }
    let sarif = folder.certl("check corpus/kripke/coffee.kripke --output sarif", &[]);
    assert_as_stored("sarif", sarif.json());
    for (name, line) in TEXTS {
        let (path, found) = (format!("{REPOSITORY}/tests/golden/{name}"), folder.shell(line).out);
        if is_blessing() && !Path::new(&path).exists() {
            std::fs::write(&path, &found).unwrap();
        }
        assert_eq!(found, std::fs::read_to_string(path).unwrap(), "{name}");
    }
}
