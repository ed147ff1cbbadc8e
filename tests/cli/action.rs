//! `scripts/certl-ci`, run with the environment that `action.yml` gives it.

use std::os::unix::fs::PermissionsExt;

use crate::{CERTL, Folder, LAMP, REPOSITORY, Ran};

/// A workspace whose `cargo` notes its arguments, and "builds" just the binary that they name.
fn workspace() -> Folder {
    let cargo = format!(
        r#"#!/bin/sh
        echo "$*" > cargo.log
        rm -rf target && mkdir -p target/release
        case "$*" in
          *"--bin certl") ln -s '{CERTL}' target/release/certl;;
          *"--bin certl-validate") printf '#!/bin/sh\nexec "%s" validate "$@"\n' '{CERTL}' > target/release/certl-validate
            chmod +x target/release/certl-validate;;
        esac"#
    );
    let folder = Folder::with(&[("my lamp.kripke", LAMP), ("cargo", &cargo)]);
    std::fs::set_permissions(folder.path("cargo"), std::fs::Permissions::from_mode(0o755)).unwrap();
    folder
}

/// Runs the action's step: each `NAME: ${{ inputs.x }}` of its `env` gets the input or its default.
fn step(folder: &Folder, inputs: &[(&str, &str)]) -> Ran {
    let action = std::fs::read_to_string(format!("{REPOSITORY}/action.yml")).unwrap();
    let mut command = folder.command("bash");
    for (variable, rest) in
        action.lines().filter_map(|line| line.trim().split_once(": ${{ inputs."))
    {
        let name = rest.trim_end_matches([' ', '}']);
        let declaration = action.split_once(&format!("\n  {name}:\n")).unwrap().1;
        let default =
            declaration.lines().take(2).find_map(|line| line.trim().strip_prefix("default: "));
        let given = inputs.iter().find(|input| input.0 == name).map(|input| input.1);
        command.env(variable, given.or(default).unwrap_or_default().trim_matches('"'));
    }
    let run = action
        .lines()
        .find_map(|line| line.trim().strip_prefix("run: "))
        .unwrap()
        .trim_matches('\'');
    let path = format!("{}:{}", folder.0.path().display(), std::env::var("PATH").unwrap());
    command.args(["-c", run]).env("PATH", path).env_remove("CERTL_BIN");
    command.envs([("GITHUB_ACTION_PATH", REPOSITORY), ("CARGO_TARGET_DIR", "target")]);
    command
        .envs([("GITHUB_OUTPUT", "outputs"), ("GITHUB_STEP_SUMMARY", "summary")])
        .output()
        .unwrap()
        .into()
}

#[test]
fn one_job_checks_and_another_builds_only_the_validator() {
    let folder = workspace();
    let shared = [
        ("model", "my lamp.kripke"),
        ("certificate", "proofs/lamp.cert"),
        ("question", "-f\r\n  blinks: AG AF lit \n\n"),
    ];
    step(
        &folder,
        &[&shared[..], &[("search", "--timeout=60"), ("junit", "out/check.xml")]].concat(),
    )
    .expect(0, "1 holds");
    assert!(folder.read("out/check.xml").contains("failures=\"0\""));

    let validate = [
        &shared[..],
        &[("mode", "validate"), ("search", "--timeout=60"), ("junit", "out/validate.xml")],
    ]
    .concat();
    step(&folder, &validate).expect(0, "certificate validated");
    assert!(folder.read("cargo.log").contains("--package certl-validator --bin certl-validate"));
    assert!(folder.read("summary").contains("| ✅ | my lamp\\.kripke | blinks | holds |"));

    folder.write("my lamp.kripke", &LAMP.replace("off {} -> on", "off {} -> off"));
    step(&folder, &validate).expect(4, "rejected");
    step(&folder, &shared).expect(1, "counterexample");
    assert_eq!(folder.read("outputs"), "exit-code=0\nexit-code=0\nexit-code=4\nexit-code=1\n");
}

#[test]
fn inputs_are_never_run_and_bad_ones_are_refused() {
    let folder = workspace();
    step(&folder, &[("model", "my lamp.kripke"), ("question", "-f\n$(touch ran); `touch ran`")])
        .expect(2, "error");
    assert!(!folder.path("ran").exists());
    step(&folder, &[]).expect(2, "no model");
    step(&folder, &[("model", "my lamp.kripke"), ("mode", "prove")]).expect(2, "check or validate");
}

#[test]
fn the_action_and_the_hooks_take_a_project_file() {
    let folder = workspace();
    folder.write("my lamp.kripke", &format!("{LAMP}spec blinks: AG AF lit\n"));
    folder.certl("init", &[]).expect(0, "1 check");
    step(&folder, &[("search", "--timeout=60")]).expect(0, "0 of them stored");
    step(&folder, &[("mode", "validate")]).expect(0, "1 of them stored");
    let hooks = std::fs::read_to_string(format!("{REPOSITORY}/.pre-commit-hooks.yaml")).unwrap();
    let entries: Vec<&str> =
        hooks.lines().filter_map(|line| line.trim().strip_prefix("entry: ")).collect();
    assert_eq!(entries.len(), 2);
    entries.iter().for_each(|entry| drop(folder.shell(entry).expect(0, "1 verdict as expected")));

    folder.write(
        "my lamp.kripke",
        &folder.read("my lamp.kripke").replace("off {} -> on", "off {} -> off"),
    );
    step(&folder, &[("mode", "validate"), ("junit", "rejected.xml")])
        .expect(4, "::error file=my lamp.kripke");
    assert!(folder.read("rejected.xml").contains("errors=\"1\""));
    step(&folder, &[("sarif", "out/certl.sarif")]).expect(1, "::error file=my lamp.kripke,line=4,");
    assert!(folder.read("out/certl.sarif").contains("unexpected-verdict"));
    assert!(folder.read("summary").contains("the loop repeats forever"));
}

#[test]
fn an_archive_is_taken_by_its_checksum_and_nothing_is_built() {
    let folder = workspace();
    let pack = format!("mkdir -p r/bin && ln -s '{CERTL}' r/bin/certl && tar -czf r.tar.gz r");
    let sum = folder.shell(&format!("{pack} && sha256sum r.tar.gz")).out[..64].to_owned();
    folder.write("curl", "#!/bin/sh\nwhile [ $1 != --output ]; do shift; done; cp r.tar.gz $2\n");
    folder.shell("chmod +x curl").expect(0, "");
    let run = |archive: &str, sha256: &str, mode: &str| {
        let question = [("model", "my lamp.kripke"), ("question", "-f\nAG AF lit"), ("mode", mode)];
        step(&folder, &[&question[..], &[("archive", archive), ("sha256", sha256)]].concat())
    };
    run("r.tar.gz", &sum, "check").expect(0, "1 holds");
    run("https://example.invalid/r.tar.gz", &sum.to_uppercase(), "check").expect(0, "1 holds");
    run("r.tar.gz", &"0".repeat(64), "check").expect(2, &format!("has the sha256 {sum}, not"));
    run("r.tar.gz", "", "check").expect(2, "needs its sha256");
    run("", &sum, "check").expect(2, "no archive");
    run("absent.tar.gz", &sum, "check").expect(2, "cannot get");
    run("r.tar.gz", &sum, "validate").expect(2, "has no certl-validate");
    assert!(!folder.path("cargo.log").exists());
}
