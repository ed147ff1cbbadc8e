//! Short counterexamples, `--trace`, the report's tables, and `certl simulate`.

use serde_json::{Value, json};
use vcd::Command;

use crate::browser::Browser;
use crate::{Folder, corpus};

const WORDS: &str = "MODULE main VAR n : -2..1; w : unsigned word[40]; s : {idle, busy}; bits : array 0..1 of boolean;
ASSIGN init(n) := -2; next(n) := n < 1 ? n + 1 : 0; init(w) := 0ud40_1; next(w) := 0ud40_1099511627775;
init(s) := idle; next(s) := busy; bits[0] := n = 0; bits[1] := TRUE;
SPEC AF FALSE | AF n = 2";

fn itf(folder: &Folder, line: &str, more: &[&str]) -> Value {
    folder.certl(&format!("check --trace t.itf.json {line}"), more).expect(1, "");
    serde_json::from_str(&folder.read("t.itf.json")).unwrap()
}

#[test]
fn a_trace_has_each_value_in_both_formats() {
    let folder = Folder::with(&[("m.smv", WORDS)]);
    let trace = itf(&folder, "m.smv -f", &["AF n = 2"]);
    let column = |name: &str| {
        trace["states"]
            .as_array()
            .unwrap()
            .iter()
            .map(|state| state[name].get("#bigint").unwrap_or(&state[name]).clone())
            .collect::<Value>()
    };
    assert_eq!((column("n"), &trace["loop"]), (json!(["-2", "-1", "0", "1", "0"]), &json!(2)));
    assert_eq!(
        (&column("w")[1], &column("s")[0], &column("bits[0]")[2]),
        (&json!("1099511627775"), &json!("idle"), &json!(true))
    );

    // The dump is read back by a parser that is not ours.
    folder.certl("check m.smv --trace t.vcd -f", &["AF n = 2"]).expect(1, "");
    let text = folder.read("t.vcd");
    let mut parser = vcd::Parser::new(text.as_bytes());
    let header = parser.parse_header().unwrap();
    let [n, w, s, bit, repeats] =
        [["main", "n"], ["main", "w"], ["main", "s"], ["main", "bits(0)"], ["trace", "loop"]]
            .map(|path| header.find_var(&path).unwrap().code);
    let (mut time, mut changes) = (0, Vec::new());
    for command in parser {
        match command.unwrap() {
            Command::Timestamp(now) => time = now,
            Command::ChangeVector(code, bits) => changes.push((
                code,
                time,
                i128::from_str_radix(&bits.to_string(), 2).unwrap().to_string(),
            )),
            Command::ChangeScalar(code, value) => changes.push((code, time, value.to_string())),
            Command::ChangeString(code, text) => changes.push((code, time, text)),
            other => panic!("{other:?}"),
        }
    }
    let of = |code| {
        changes
            .iter()
            .filter(|change| change.0 == code)
            .map(|change| format!("{}:{}", change.1, change.2))
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(of(n), "0:4294967294 1:4294967295 2:0 3:1 4:0");
    assert_eq!(
        [w, s, bit, repeats].map(of),
        ["0:1 1:1099511627775", "0:idle 1:busy", "0:0 2:1 3:0 4:1", "0:0 2:1"]
    );

    folder.certl("check m.smv --trace t.txt", &[]).expect(2, ".vcd or .itf.json");
    folder.certl("check m.smv -f TRUE --trace none.vcd", &[]).expect(0, "no trace to write");
}

/// The explicit engine's paths are shortest ones.
#[test]
fn the_local_engine_s_counterexamples_are_as_short_as_any() {
    let (folder, mut compared) = (Folder::with(&[]), 0);
    for seed in 0..6 {
        folder
            .certl(
                &format!(
                    "generate model --states 3000 --atoms 8 --degree 3 --seed {seed} -o m.kripke"
                ),
                &[],
            )
            .expect(0, "");
        let atoms: Vec<String> = folder
            .read("m.kripke")
            .lines()
            .find_map(|line| line.strip_prefix("atoms "))
            .unwrap()
            .split(", ")
            .map(String::from)
            .collect();
        let rare = atoms[1..].join(" & ");
        for formula in [
            format!("AG !({rare})"),
            format!("AF ({rare})"),
            format!("!E[!({} & {}) U {rare}]", atoms[0], atoms[1]),
        ] {
            if folder.certl("check m.kripke -f", &[&formula]).code == 1 {
                let [local, explicit] = ["local", "explicit"].map(|engine| {
                    itf(&folder, "m.kripke --engine", &[engine, "-f", &formula])["states"]
                        .as_array()
                        .unwrap()
                        .len()
                });
                assert!(local <= explicit, "{seed} {formula}: {local} against {explicit}");
                compared += 1;
            }
        }
    }
    assert!(compared >= 12, "{compared}");
}

#[test]
fn the_report_hides_variables_and_shows_each_marking() {
    let folder = Folder::with(&[]);
    let net = corpus("nets/philosophers.pnml");
    folder.certl("check --report page.html", &[&net, "-f", "AG !deadlock"]).expect(1, "");
    let Some(mut browser) = Browser::open(&folder, "page.html") else { return };
    let mut run = |script: &str| {
        browser.call("Runtime.evaluate", json!({"expression": script, "returnByValue": true}))["result"]["value"].take()
    };
    let tokens =
        "[...document.querySelectorAll('.tokens')].filter((place) => place.textContent).length";
    assert_eq!(run(tokens), 6);
    run("[...document.querySelectorAll('[data-tokens]')].pop().click()");
    assert_eq!(
        (run(tokens), run("document.querySelectorAll('.fired').length")),
        (json!(3), json!(1))
    );
    let rows =
        "[...document.querySelectorAll('tr[data-row]')].filter((row) => row.offsetHeight).length";
    let before = run(rows).as_u64().unwrap();
    run("document.querySelector('input[data-row]').click()");
    assert_eq!(run(rows), before - 1);
}

#[test]
fn a_walk_follows_the_model_and_its_seed() {
    let folder = Folder::with(&[("m.smv", WORDS)]);
    let walk = folder.certl("simulate m.smv --steps 5 --output json", &[]).json();
    let values: Vec<&Value> =
        walk["states"].as_array().unwrap().iter().map(|state| &state["n"]["#bigint"]).collect();
    assert_eq!(json!(values), json!(["-2", "-1", "0", "1", "0", "1"]));

    let net = corpus("nets/philosophers.pnml");
    let random = |seed| folder.certl("simulate --steps 40 --seed", &[seed, &net]).expect(0, "").out;
    assert!(random("1") == random("1") && random("1") != random("2"));
    folder
        .certl("simulate --take left0 --take left1 --take left2", &[&net])
        .expect(0, "at a deadlock");
    folder.certl("simulate --take left0 --take left0", &[&net]).expect(2, "`left0` is none of the");
    let session = folder.shell(&format!("printf 'left1\\nnonsense\\nback\\nleft2\\nquit\\n' | certl simulate '{net}' -i --trace w.json"));
    session.expect(0, "`nonsense` is none");
    let steps: Value = serde_json::from_str(&folder.read("w.json")).unwrap();
    assert_eq!(
        (&steps["states"][1]["mbt::actionTaken"], &steps["states"][2]),
        (&json!("left2"), &Value::Null)
    );
}

#[test]
fn a_model_with_too_many_choices_to_list_is_sampled() {
    let wide = "MODULE main VAR a : unsigned word[48]; b : unsigned word[48]; TRANS next(b) = a + 0ud48_1 & next(a) != a";
    let folder = Folder::with(&[("m.smv", wide)]);
    let walk = folder.certl("simulate m.smv --steps 8 --output json", &[]).expect(0, "").json();
    let value = |at: usize, name: &str| {
        walk["states"][at][name]["#bigint"].as_str().unwrap().parse::<u64>().unwrap()
    };
    assert!((0..8).all(|at| value(at + 1, "b") == (value(at, "a") + 1) % (1 << 48)));
    assert_eq!((0..=8).map(|at| value(at, "a")).collect::<std::collections::HashSet<_>>().len(), 9);
}
