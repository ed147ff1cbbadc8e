//! What scripts rely on: exit codes, output formats and the ways to give a question.

use serde_json::json;

use crate::{CERTL, Folder, LAMP, Ran, corpus};

fn lamp() -> Folder {
    Folder::with(&[("m.kripke", LAMP)])
}

#[test]
fn each_exit_code_has_its_cause() {
    let folder = lamp();
    folder.certl("check m.kripke --certificate c -f", &["AG AF lit"]).expect(0, "1 holds");
    folder.certl("check m.kripke -f EFlit -f AGlit", &[]).expect(1, "1 holds, 1 fails");
    folder.certl("check m.kripke -f AGlid", &[]).expect(2, "did you mean");
    folder.certl("check m.kripke", &[]).expect(2, "no property");
    folder.certl("check missing.kripke -f TRUE", &[]).expect(2, "missing.kripke");
    folder.certl("check m.kripke --no-such-option", &[]).expect(2, "Usage");
    folder.certl("validate check m.kripke --certificate c -f EXlit", &[]).expect(3, "unknown");
    folder
        .certl("validate check m.kripke --certificate m.kripke -f lit", &[])
        .expect(4, "rejected");
    folder.write("m.kripke", &LAMP.replace("off {} -> on", "off {} -> off"));
    folder
        .certl("validate check m.kripke --certificate c -f", &["AG AF lit"])
        .expect(4, "has changed");
}

#[test]
fn a_failure_outranks_an_unknown() {
    let producer = corpus("nets/producer.pnml");
    let properties = "-f FALSE --spec corpus/nets/producer.ctl";
    let folder = Folder::like_the_repository();
    folder.certl("check -f FALSE --certificate c", &[&producer]).expect(1, "");
    let ran = folder.certl(&format!("validate check {properties} --certificate c"), &[&producer]);
    ran.expect(1, "1 fails, 3 unknown");
}

#[test]
fn a_model_saved_with_other_line_ends_still_validates() {
    let folder = lamp();
    folder.certl("check m.kripke -f AGAFlit --certificate c", &[]).expect(0, "");
    folder.write("m.kripke", &LAMP.replace('\n', "\r\n"));
    let ran = folder.certl("validate check m.kripke -f AGAFlit --certificate c", &[]).expect(0, "");
    assert_eq!(ran.err, "");
}

#[test]
fn json_has_the_results_in_order_and_an_audit_record() {
    let folder = Folder::with(&[("m.kripke", LAMP), ("p.ctl", "# comment\nblinks: G F lit\n")]);
    let line = "check m.kripke -f AGlit --spec p.ctl -f EXlit --only blinks --only spec1";
    let options = ["--all-states", "--certificate", "c", "--output", "json"];
    let report = folder.certl(line, &options).expect(1, "").json();
    let results = json!([
        {"name": "spec1", "kind": "ctl", "formula": "AG lit", "verdict": "fails", "satisfying": []},
        {"name": "blinks", "kind": "ltl", "formula": "G F lit", "verdict": "holds", "satisfying": ["on", "off"],
         "position": {"file": "p.ctl", "line": 2, "column": 1}},
    ]);
    assert_eq!(report["results"], results);
    let record = |path: &str| {
        let input = certl::model::Input::new(path, &std::fs::read(folder.path(path)).unwrap());
        json!({"path": path, "sha256": certl::report::hex(&input.sha256)})
    };
    let confirmed = folder.certl(&format!("validate {line}"), &options).expect(1, "").json();
    for audit in [&report["audit"], &confirmed["audit"]] {
        assert_eq!(audit["inputs"], json!([record("m.kripke"), record("p.ctl")]));
        assert_eq!(audit["certificate"], record("c"));
        assert_eq!(audit["semantics"]["deadlocks"], "refuse");
        assert_eq!(audit["version"], env!("CARGO_PKG_VERSION"));
        assert!(audit["seconds"]["validate"].is_f64());
    }
}

#[test]
fn junit_is_well_formed_whatever_the_names() {
    let model = "init \"</a>\"\n\"</a>\" {\"x&y\"} -> \"]]>\"\n\"]]>\" {} -> \"]]>\"\n\
                 spec \"<b c='\\u{1b}'>\": AG \"x&y\"\nspec EF \"x&y\"";
    let ran = Folder::with(&[("m.kripke", model)]).certl("check m.kripke --output junit", &[]);
    let xml = ran.expect(1, "").out;
    let document = roxmltree::Document::parse(&xml).unwrap();
    let find = |tag| document.descendants().find(|node| node.has_tag_name(tag)).unwrap();
    assert_eq!(
        ["tests", "failures"].map(|name| find("testsuite").attribute(name)),
        [Some("2"), Some("1")]
    );
    assert_eq!(find("testcase").attribute("name"), Some("<b c='\\u{1b}'>"));
    assert!(find("failure").text().unwrap().contains("]]> {}"));
}

#[test]
fn mcc_has_a_line_for_each_formula() {
    let (net, spec) = (corpus("nets/philosophers.pnml"), corpus("nets/philosophers.xml"));
    let out = lamp().certl("check --output mcc", &[&net, "--spec", &spec]).expect(1, "").out;
    let starts: Vec<&str> =
        out.lines().map(|line| line.split_once(" TECHNIQUES ").unwrap().0).collect();
    assert_eq!(starts, ["FORMULA neighbours TRUE", "FORMULA live FALSE", "FORMULA stuck TRUE"]);
}

#[test]
fn standard_input_and_at_files_are_read() {
    let folder = Folder::with(&[("m.txt", LAMP), ("f.txt", "AG\n  AF lit\n")]);
    let piped = |line: &str| {
        let input = std::fs::File::open(folder.path("m.txt")).unwrap();
        Ran::from(folder.command(CERTL).args(line.split(' ')).stdin(input).output().unwrap())
    };
    piped("check - --format kripke -f @f.txt").expect(0, "AG AF lit");
    piped("check - -f lit").expect(2, "--format");
    assert_eq!(piped("info - --format kripke --output json").json()["reachable"], 2);
}

#[test]
fn a_vacuous_verdict_says_so_and_fails_when_strict() {
    let folder = lamp();
    let line = "check m.kripke -f FALSE --fair FALSE";
    let ran = folder.certl(line, &[]).expect(0, "vacuously");
    assert!(ran.out.lines().next().unwrap().contains("vacuously") && ran.err.contains("warning"));
    assert_eq!(folder.certl(line, &["--output", "json"]).json()["results"][0]["vacuous"], true);
    folder.certl(line, &["--strict"]).expect(1, "vacuously");
}

#[test]
fn a_verdict_that_is_not_validated_says_so() {
    lamp().certl("check m.kripke -f lit --no-validate", &[]).expect(0, "not validated");
}

#[test]
fn questions_about_formulas_are_validated_with_the_same_arguments() {
    let folder = lamp();
    for (question, code) in [
        (&["equiv", "AF (p | q)", "AF p | AF q"][..], 1),
        (&["equiv", "!EF p", "AG !p"], 0),
        (&["implies", "AG AF p", "G F p"], 0),
        (&["valid", "EF p -> AF p"], 1),
        (&["sat", "EG p & EF !p"], 0),
    ] {
        let arguments = [question, &["--certificate", "c"]].concat();
        folder.certl("", &arguments).expect(code, "validated");
        folder.certl("validate", &arguments).expect(code, "validated");
        let other = folder.certl("validate valid --certificate c", &["AG r"]);
        assert!(matches!(other.code, 1 | 3 | 4), "{other:?}");
    }
}

#[test]
fn each_command_has_help_with_an_example_and_completes() {
    let folder = lamp();
    let script = folder.certl("completions bash", &[]).expect(0, "--deadlocks").out;
    let commands = "check equiv implies valid sat normalize laws classify info inspect generate \
                    convert crosscheck completions";
    for command in commands.split_whitespace() {
        folder.certl(command, &["--help"]).expect(0, "Example");
        assert!(script.contains(command), "{command}");
    }
}

#[test]
fn a_guess_at_the_code_page_is_a_warning() {
    let folder = Folder::with(&[]);
    std::fs::write(folder.path("m.kripke"), b"init s\ns {pr\xeat} -> s\n").unwrap();
    let ran = folder.certl("check m.kripke --output json -f", &["AG prêt"]);
    let ran = ran.expect(0, "m.kripke:2: not UTF-8, so read as Windows-1252");
    assert_eq!(ran.json()["warnings"].as_array().unwrap().len(), 1);
}
