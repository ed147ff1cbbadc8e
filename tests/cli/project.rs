//! `certl init`, `certl project`, and the outputs for CI systems.

use serde_json::{Value, json};

use crate::{Folder, LAMP, REPOSITORY, corpus};

const PROJECT: &str = r#"[[check]]
model = "models/lamp.kripke"
certificate = "proofs/lamp.cert"
arguments = ["--spec", "models/lamp.ctl", "-f@models/one.txt", "--fair=@models/fair.txt"]
expect = { dark = "fails" }

[[check]]
name = "lock"
model = "models/mutex-after.smv"
certificate = "proofs/lock.cert"
search = ["--engine", "symbolic"]
"#;

/// A project in the folder `team`, so that its paths do not lead from where the commands run.
fn folder() -> Folder {
    let folder = Folder::with(&[]);
    folder
        .shell(&format!(
            "mkdir -p team/models && cp '{}' team/models",
            corpus("compare/mutex-after.smv")
        ))
        .expect(0, "");
    for (name, text) in [
        ("certl.toml", PROJECT),
        ("models/lamp.kripke", LAMP),
        ("models/lamp.ctl", "blinks: AG AF lit\n\n  dark: AG !lit\n"),
        ("models/one.txt", "starts: lit"),
        ("models/fair.txt", "lit"),
    ] {
        folder.write(&format!("team/{name}"), text);
    }
    folder
}

fn each(report: &Value, list: &str, field: &str) -> Value {
    report[list].as_array().unwrap().iter().map(|item| item[field].clone()).collect()
}

#[test]
fn only_what_has_changed_is_searched_again() {
    let folder = folder();
    let run =
        |code| folder.certl("project team/certl.toml --output json", &[]).expect(code, "").json();
    folder
        .certl("validate project team/certl.toml", &[])
        .expect(2, "team/proofs/lamp.cert: cannot read");
    assert_eq!(each(&run(0), "checks", "reused"), json!([false, false]));
    let stamps = || folder.shell("stat -c '%i %y' team/proofs/*").out;
    let (before, again) = (stamps(), run(0));
    assert_eq!((each(&again, "checks", "reused"), stamps()), (json!([true, true]), before));
    assert!(again["checks"][0]["audit"]["seconds"].get("check").is_none());
    assert_eq!(
        each(&again, "results", "verdict"),
        json!(["holds", "fails", "holds", "holds", "holds"])
    );
    let confirmed =
        folder.certl("validate project team/certl.toml --output json", &[]).expect(0, "").json();
    assert_eq!(confirmed["results"], again["results"]);

    folder.shell("sed -i 's/outside & !locked/outside/' team/models/mutex-after.smv").expect(0, "");
    folder.certl("validate project team/certl.toml", &[]).expect(4, "the model file has changed");
    assert_eq!(each(&run(1), "checks", "reused"), json!([true, false]));
    folder.certl("validate project team/certl.toml", &[]).expect(1, "1 not");

    // A new property is not settled by the old certificate.
    folder.write("team/models/one.txt", "returns: AG EF !lit");
    folder.certl("validate project team/certl.toml --only lamp", &[]).expect(3, "1 unknown");
    folder.certl("project team/certl.toml --only lamp", &[]).expect(0, "0 of them stored");
}

#[test]
fn a_property_that_should_fail_must_fail() {
    let folder = folder();
    folder.write("team/certl.toml", &PROJECT.replace("dark = ", "blinks = \"fails\", dark = "));
    let run = |output| folder.certl("project team/certl.toml --output", &[output]);
    run("text").expect(1, "AG AF lit  (but is expected to fail)");
    run("junit").expect(1, "<testsuites tests=\"5\" failures=\"1\" errors=\"0\"");
    run("github").expect(1, "::error file=team/models/lamp.ctl,line=1,col=1,title=blinks holds%2C but is expected to fail::");
    assert_eq!(
        each(&run("json").json(), "results", "as_expected"),
        json!([false, true, true, true, true])
    );
    folder.certl("project team/certl.toml --report page.html", &[]).expect(1, "");
    assert!(folder.read("page.html").contains("not as expected"));
    folder
        .certl("project team/certl.toml --report team/models/lamp.ctl", &[])
        .expect(2, "would replace the input");
}

#[test]
fn a_value_can_be_expected() {
    let bound = "<property-set><property><id>most</id><formula><place-bound><place>permits</place></place-bound></formula></property></property-set>";
    let folder = Folder::with(&[("bound.xml", bound)]);
    for (value, code) in [("4", 0), ("3", 1), ("\"inf\"", 1), ("\"fails\"", 1)] {
        let net = corpus("nets/readers.pnml");
        folder.write("certl.toml", &format!("[[check]]\nmodel = '{net}'\ncertificate = 'c'\narguments = ['--spec=bound.xml']\nexpect.most = {value}"));
        folder
            .certl("project", &[])
            .expect(code, if value == "4" { "0 of them stored" } else { "1 of them stored" });
    }
}

#[test]
fn shards_cover_each_check_once() {
    let folder = folder();
    let names = |shard| {
        each(
            &folder
                .certl("project team/certl.toml --output json --shard", &[shard])
                .expect(0, "")
                .json(),
            "checks",
            "name",
        )
    };
    assert_eq!(
        ["1/3", "2/3", "3/3"].map(names),
        [json!(["models/lamp.kripke"]), json!(["lock"]), json!([])]
    );
    folder.certl("project team/certl.toml --only locks", &[]).expect(2, "did you mean `lock`?");
}

#[test]
fn a_mistake_in_the_file_gets_its_line_and_a_suggestion() {
    let folder = folder();
    for (right, wrong, message) in [
        ("expect =", "expects =", "certl.toml:5:1: unknown key `expects`; did you mean `expect`?"),
        (
            "dark =",
            "drak =",
            "certl.toml:5:12: `models/lamp.kripke` has no property `drak`; did you mean `dark`?",
        ),
        (
            "\"fails\"",
            "\"fail\"",
            "certl.toml:5:19: expected \"holds\", \"fails\" or a value; did you mean `fails`?",
        ),
        (
            "[[check]]\nname",
            "[[checks]]\nname",
            "certl.toml:7:3: unknown key `checks`; did you mean `check`?",
        ),
        (
            "\"--spec\"",
            "\"--spek\"",
            "certl.toml:4:13: unexpected argument '--spek' found; did you mean `--spec`?",
        ),
        ("\"--spec\"", "\"--timeout=3\", \"--spec\"", "into `search`"),
        ("\"symbolic\"", "\"fast\"", "certl.toml:11:10: invalid value 'fast'"),
        (
            "lock.cert",
            "./lamp.cert",
            "certl.toml:7:1: `models/lamp.kripke` has this certificate already",
        ),
        (
            "certificate = \"proofs/lock.cert\"",
            "",
            "certl.toml:7:1: this check has no `certificate`",
        ),
        ("proofs/lock.cert", "models/lamp.kripke", "is no certificate"),
        ("name = \"lock\"", "name = lock", "certl.toml:8:8: "),
        ("name = \"lock\"", "name = 3", "certl.toml:8:8: expected some text"),
        (PROJECT, "", "`certl init`"),
    ] {
        folder.write("team/certl.toml", &PROJECT.replace(right, wrong));
        folder.certl("project team/certl.toml", &[]).expect(2, message);
    }
    assert_eq!(folder.read("team/models/lamp.kripke"), LAMP);
}

#[test]
fn init_lists_the_models_and_replaces_nothing() {
    let folder = folder();
    folder.certl("init team", &[]).expect(2, "is there already");
    assert_eq!(folder.read("team/certl.toml"), PROJECT);
    folder.write("package.json", "{}");
    folder.write("bare \"one\".kripke", LAMP);
    folder.write("other \"one\".kripke", &format!("{LAMP}spec lit"));
    let ran = folder.certl("init", &[]).expect(0, "3 checks");
    assert!(ran.err.contains("no property") && !folder.read("certl.toml").contains("package"));
    folder.certl("project", &[]).expect(1, "3 checks: 4 verdicts as expected, 1 not");
}

const HOSTILE: &str = r#"init "\u{a}::error::one ##[error]two"
"\u{a}::error::one ##[error]two" {"```\u{a}# three <b> [x](y) @all {0} %0A"} -> "\u{a}::error::one ##[error]two"
spec "a,b::c|d\u{a}::warning::four <b>": AG !"```\u{a}# three <b> [x](y) @all {0} %0A"
"#;

#[test]
fn names_from_a_model_stay_text() {
    let folder = Folder::with(&[
        ("a,b: c.kripke", HOSTILE),
        ("broken.kripke", "init a\na {} -> a\nspec ::error::x ##[error]y"),
    ]);
    folder.certl("init", &[]).expect(0, "1 check");
    let is_command = |line: &&str| line.trim_start().starts_with("::") || line.contains("##[");
    for command in ["check 'a,b: c.kripke'", "project"] {
        let ran = folder.shell(&format!(
            "rm -f summary; GITHUB_STEP_SUMMARY=summary certl {command} --output github 2>&1"
        ));
        let commands: Vec<&str> = ran.out.lines().filter(is_command).collect();
        assert!(ran.code == 1 && commands.len() == 1, "{}", ran.out);
        let (properties, message) =
            commands[0].strip_prefix("::error ").unwrap().split_once("::").unwrap();
        assert!(
            properties.starts_with("file=a%2Cb%3A c.kripke,line=3,")
                && properties.split(',').count() == 4
        );
        assert!(message.contains("%250A") && message.contains("%0Acounterexample"), "{message}");

        let summary = folder.read("summary");
        let outside_code: String = summary.split("````").step_by(2).collect();
        assert_eq!(summary.matches("````").count(), 2, "{summary}");
        assert!(
            ["<b>", "[x]", " @all", "\n# three", "c|d"]
                .iter()
                .all(|markup| !outside_code.contains(markup)),
            "{summary}"
        );
        let text =
            folder.shell(&format!("certl {command} 2>&1; certl check broken.kripke 2>&1")).out;
        assert_eq!(text.lines().find(is_command), None);
    }
    folder
        .certl("check broken.kripke --output github", &[])
        .expect(2, "::error file=broken.kripke,line=3,");
}

#[test]
fn sarif_has_each_fault_at_its_line_and_fits_the_schema() {
    let folder = folder();
    folder.write("team/a [b].kripke", HOSTILE);
    let more = "[[check]]\nmodel = 'a [b].kripke'\ncertificate = 'a'\n[[check]]\nmodel = 'lost.smv'\ncertificate = 'b'";
    folder.write("team/certl.toml", &(PROJECT.replace("expect =", "# ") + more));
    let ran = folder.certl("project team/certl.toml --output sarif", &[]).expect(2, "");
    let log = ran.json();
    assert_eq!(
        each(&log["runs"][0], "results", "ruleId"),
        json!(["unexpected-verdict", "unexpected-verdict", "no-answer"])
    );
    let location =
        |index: usize| &log["runs"][0]["results"][index]["locations"][0]["physicalLocation"];
    assert_eq!(
        *location(0),
        json!({"artifactLocation": {"uri": "team/models/lamp.ctl"}, "region": {"startLine": 3, "startColumn": 3}})
    );
    assert_eq!(location(1)["artifactLocation"]["uri"], "team/a%20%5Bb%5D.kripke");

    let Some(schema) = std::env::var_os("CERTL_SARIF_SCHEMA") else {
        assert!(std::env::var_os("CERTL_REQUIRE_PEERS").is_none(), "see {REPOSITORY}/.ci/run");
        return crate::skip("SARIF against its schema: CERTL_SARIF_SCHEMA is not set");
    };
    let check = |text: &str| {
        folder.write("log.json", text);
        folder
            .command("check-jsonschema")
            .args(["--regex-variant", "python", "--schemafile"])
            .arg(&schema)
            .arg("log.json")
            .output()
            .unwrap()
            .status
            .success()
    };
    assert!(
        check(&ran.out) && !check(&ran.out.replace("\"level\": \"error\"", "\"level\": \"bad\""))
    );
}
