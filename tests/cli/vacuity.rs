use serde_json::json;

use crate::Folder;

const NO_REQUESTS: &str = "atoms req\ninit idle\nidle {} -> idle, busy\nbusy {ack} -> idle\n";

#[test]
fn a_request_that_never_comes_is_reported_with_a_proof() {
    let folder = Folder::with(&[("m.kripke", NO_REQUESTS)]);
    let property = ["-f", "AG (req -> AF ack)"];
    folder.certl("check m.kripke --strict", &property).expect(0, "1 holds");
    folder
        .certl("check m.kripke --vacuity --strict", &property)
        .expect(1, "`AF ack` does not matter");
    let report = folder
        .certl("check m.kripke --vacuity --certificate c --output json", &property)
        .expect(0, "")
        .json();
    let unused = json!([{"subformula": "AF ack", "stronger": "AG (req -> FALSE)"}]);
    assert_eq!(report["results"].as_array().unwrap().len(), 1);
    assert_eq!(report["results"][0]["vacuity"], json!({"complete": true, "unused": unused}));
    folder
        .certl("validate check m.kripke --certificate c -f", &["AG (req -> FALSE)"])
        .expect(0, "validated");
    folder.certl("validate check m.kripke --certificate c", &property).expect(0, "validated");
}

#[test]
fn each_occurrence_is_tried_with_its_own_polarity() {
    let folder = Folder::with(&[("m.kripke", NO_REQUESTS)]);
    for (formula, stronger) in [
        ("AG (ack -> AX !ack)", vec![]),
        ("AG EF ack", vec![]),
        ("AG (ack -> EF ack)", vec!["AG (TRUE -> EF ack)"]),
        ("!EF (req & ack)", vec!["!EF (req & TRUE)"]),
        ("G (req -> F ack)", vec!["G (req -> FALSE)"]),
        ("EX ack | EF ack", vec!["FALSE | EF ack", "EX ack | FALSE"]),
        ("AG (req <-> req & ack)", vec![]),
    ] {
        let report = folder
            .certl("check m.kripke --vacuity --output json -f", &[formula])
            .expect(0, "")
            .json();
        let unused = report["results"][0]["vacuity"]["unused"].as_array().unwrap();
        assert_eq!(
            unused.iter().map(|one| one["stronger"].as_str().unwrap()).collect::<Vec<_>>(),
            stronger,
            "{formula}"
        );
    }
}

#[test]
fn a_property_that_fails_or_is_too_large_is_not_called_clean() {
    let folder = Folder::with(&[("m.kripke", NO_REQUESTS)]);
    let failing = folder
        .certl("check m.kripke --vacuity --output json -f", &["AG ack | req"])
        .expect(1, "")
        .json();
    assert!(failing["results"][0]["vacuity"].is_null());
    folder
        .certl("check m.kripke --vacuity -f", &[&("EX ".repeat(80) + "ack")])
        .expect(0, "not every subformula");
}

#[test]
fn the_specifications_of_a_program_are_tried_too() {
    let program = "MODULE main VAR n : 0..3; ASSIGN init(n) := 0; next(n) := (n + 2) mod 4;
        SPEC AG (n = 1 -> AF n = 3) LTLSPEC G (n = 1 -> X n > 2)";
    let folder = Folder::with(&[("m.smv", program)]);
    let report = folder
        .certl("check m.smv --vacuity --certificate c --output json", &[])
        .expect(0, "")
        .json();
    let stronger = |result: usize| {
        report["results"][result]["vacuity"]["unused"][0]["stronger"].as_str().unwrap()
    };
    for stronger in [0, 1].map(stronger) {
        assert!(stronger.contains("n = 1 -> FALSE"), "{stronger}");
        folder.certl("validate check m.smv --certificate c -f", &[stronger]).expect(0, "validated");
    }
}
