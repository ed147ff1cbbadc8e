//! Runs every `corpus/**/*.expected`, whose format `corpus/README.md` describes.

use std::path::Path;

use serde_json::Value;

use crate::{Folder, REPOSITORY, files_below};

/// A result as a line of an `.expected` file.
fn line(result: &Value) -> String {
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let states = result["satisfying"]
        .as_array()
        .map(|states| format!(" {{{}}}", states.iter().map(text).collect::<Vec<_>>().join(" ")));
    format!("{} {}{}", text(&result["verdict"]), text(&result["name"]), states.unwrap_or_default())
}

/// The engines that a run is repeated with.
fn engines(model: &str, options: &str) -> &'static [&'static str] {
    match () {
        _ if options.contains("--engine") => &[""],
        _ if options.contains("--all-states") => &["", "--engine explicit"],
        _ if model.ends_with(".smv") => &["", "--engine symbolic"],
        _ => &["", "--engine explicit", "--engine local"],
    }
}

fn run(folder: &Folder, model: &str, options: &str, expected: &[&str]) {
    let has = |verdict| expected.iter().any(|line| line.starts_with(verdict));
    let code = if has("fails") { 1 } else { 3 * i32::from(has("unknown")) };
    for engine in engines(model, options) {
        let check = format!("check {model} {options} --certificate c --output json");
        let mut commands = vec![format!("{check} {engine}")];
        // The validator takes no options of the search.
        commands.extend((!options.contains("--engine")).then(|| format!("validate {check}")));
        for command in commands {
            let report = folder.certl(&command, &[]).expect(code, "").json();
            let found: Vec<String> =
                report["results"].as_array().unwrap().iter().map(line).collect();
            assert_eq!(found, expected, "{command} after {engine}");
            assert_eq!(report["validated"], true);
        }
    }
}

#[test]
fn every_model_gets_its_expected_answers_from_each_engine() {
    let (folder, mut runs) = (Folder::like_the_repository(), 0);
    for path in files_below("corpus") {
        let Some(model) = path.strip_suffix(".expected") else { continue };
        let text = std::fs::read_to_string(Path::new(REPOSITORY).join(&path)).unwrap();
        for block in format!("\n{text}").split("\n$").skip(1) {
            let (options, answers) = block.split_once('\n').unwrap();
            let expected: Vec<&str> = answers.lines().filter(|line| !line.is_empty()).collect();
            run(&folder, model, options, &expected);
            runs += 1;
        }
    }
    assert!(runs >= 25, "{runs}");
}

#[test]
fn every_model_has_expected_answers() {
    let files = files_below("corpus");
    let is_model = |path: &&String| {
        !path.starts_with("corpus/suite")
            && [".kripke", ".json", ".tra", ".pexp", ".pnml", ".tapn", ".smv", ".bnet"]
                .iter()
                .any(|end| path.ends_with(end))
    };
    for model in files.iter().filter(is_model) {
        assert!(files.contains(&format!("{model}.expected")), "{model}");
    }
}
