use crate::{CERTL, Folder, Ran, corpus};

#[test]
fn certl_agrees_with_itself_on_the_suite_through_another_format() {
    let script = r#""$1" check "$2" --spec "$3" | cut -d' ' -f1"#;
    let folder = Folder::with(&[("tool.sh", script)]);
    let command = format!("sh tool.sh '{CERTL}' {{pnml}} {{xml}}");
    let report = folder
        .certl("crosscheck --output json --command", &[&command, "--suite", &corpus("suite")])
        .expect(0, "")
        .json();
    assert!(
        report["cases"].as_u64() > Some(10) && report["outcomes"]["agrees"] == report["cases"],
        "{report}"
    );
    assert!(!folder.path("certl-findings").exists());
}

#[test]
fn a_finding_can_be_validated_reproduced_and_replayed() {
    let folder = Folder::with(&[("tool.sh", "echo holds")]);
    let tool = ["--command", "sh tool.sh {kripke}"];
    let report = folder
        .certl("crosscheck --cases 10 --plan small --jobs 2 --output json", &tool)
        .expect(1, "")
        .json();
    let (finding, saved) =
        (&report["findings"][0], report["findings"][0]["folder"].as_str().unwrap());
    assert_eq!(
        [&finding["outcome"], &finding["formula"], &finding["found"]],
        ["wrong", "FALSE", "holds"]
    );

    let record: serde_json::Value =
        serde_json::from_str(&folder.read(&format!("{saved}/finding.json"))).unwrap();
    let question = record["validate"]
        .as_str()
        .unwrap()
        .replace("certl-", "")
        .replace("case.", &format!("{saved}/case."));
    folder.certl(&question, &[]).expect(1, "certificate validated");
    Ran::from(folder.command("sh").arg(format!("{saved}/command.txt")).output().unwrap())
        .expect(0, "holds");

    folder.certl("crosscheck --replay certl-findings", &[]).expect(2, "say which tool");
    folder
        .certl("crosscheck --replay certl-findings --output junit", &tool)
        .expect(1, "<failure message=\"wrong\">");
    folder.write("tool.sh", "echo fails");
    folder.certl("crosscheck --replay certl-findings", &tool).expect(0, "1 agree");
}

#[test]
fn a_missing_tool_is_an_error_that_says_how_to_install_it() {
    let folder = Folder::with(&[]);
    for (tool, advice) in [
        ("nusmv", "nusmv.fbk.eu"),
        ("storm", "stormpy"),
        ("pymodelchecking", "pip install"),
        ("mctk", "mctk-py"),
    ] {
        let mut command = folder.command(CERTL);
        Ran::from(
            command
                .args(["crosscheck", "--tool", tool])
                .env("PATH", folder.0.path())
                .output()
                .unwrap(),
        )
        .expect(2, advice);
    }
}

#[test]
fn bad_usage_is_refused() {
    let folder = Folder::with(&[]);
    for (line, cause) in [
        ("crosscheck", "--tool"),
        ("crosscheck --tool mctk --shard 3/2", "I/N"),
        ("crosscheck --tool mctk --logic ltl", "lacks this logic"),
        ("crosscheck --tool mctk --suite s --fair", "cannot be used with"),
        ("crosscheck --tool mctk --suite s", "manifest.json"),
        ("crosscheck --replay .", "no finding.json"),
        ("crosscheck --command tool", "names no input"),
        ("crosscheck --command tool{smv} --programs --cases 2", "supports none"),
    ] {
        folder.certl(line, &[]).expect(2, cause);
    }
}
