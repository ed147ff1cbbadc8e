//! Runs tests/cases/cases.tsv: small inputs that are easy to misread, each with the right answer and why.
//!
//! `expected` has conditions, split by spaces:
//!
//! | Condition | Meaning |
//! |---|---|
//! | `TFT`, `=3,5` | the verdicts or the values, one for each property; the validator must confirm them |
//! | `exit:N` | the exit code |
//! | `warns:WORD` | a warning has the word |
//! | `refused:WORD` | exit 2, and the message has the word |
//! | `kept:FILE` | the file is unchanged afterwards |

use serde_json::Value;

use crate::{Folder, REPOSITORY, Ran};

fn answers(ran: &Ran) -> String {
    let results = ran.json()["results"].as_array().unwrap().clone();
    let letter = |result: &Value| match result["verdict"].as_str() {
        Some("holds") => 'T',
        Some("fails") => 'F',
        _ => '?',
    };
    match results
        .iter()
        .map(|result| Some(result.get("value")?.to_string()))
        .collect::<Option<Vec<_>>>()
    {
        Some(values) => format!("={}", values.join(",")),
        None => results.iter().map(letter).collect(),
    }
}

fn is_met(folder: &Folder, question: &str, ran: &Ran, condition: &str) -> bool {
    match condition.split_once(':') {
        Some(("exit", code)) => ran.code.to_string() == code,
        Some(("warns", word)) => ran.json()["warnings"].to_string().to_lowercase().contains(word),
        Some(("refused", word)) => ran.code == 2 && ran.err.to_lowercase().contains(word),
        Some(("kept", file)) => {
            folder.shell(&format!("cmp {file} '{REPOSITORY}/tests/cases/{file}'")).code == 0
        }
        _ => {
            let confirmed = || {
                folder
                    .shell(&format!("certl validate {question} --certificate proof --output json"))
            };
            ran.code < 2 && answers(ran) == condition && answers(&confirmed()) == condition
        }
    }
}

#[test]
fn each_case_gets_its_right_answer() {
    let folder = Folder::with(&[]);
    folder.shell(&format!("cp '{REPOSITORY}'/tests/cases/* .")).expect(0, "");
    let (table, mut wrong) = (folder.read("cases.tsv"), Vec::new());
    for row in table.lines().skip(1) {
        let [name, question, expected, _why] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let proof = if question.contains("--certificate") { "" } else { "--certificate proof" };
        let ran = folder.shell(&format!("certl {question} {proof} --output json"));
        if !expected.split(' ').all(|condition| is_met(&folder, question, &ran, condition)) {
            wrong.push(format!(
                "{name}: expected {expected}, got exit {}\n{}{}",
                ran.code, ran.out, ran.err
            ));
        }
    }
    assert!(wrong.is_empty() && table.lines().count() > 60, "{}", wrong.join("\n"));
}
