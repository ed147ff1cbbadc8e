//! `certl-validate` itself, on small certificates that ask for much.

use std::process::Command;

use certl_certificate::explicit::Inference::{self, Cases, Trap};
use certl_certificate::explicit::Numbers;
use certl_certificate::{Bytes, Certificate};

use crate::explicit::forge::Forge;
use crate::symbolic;

/// A model, a formula and a certificate, in files.
struct Files {
    folder: tempfile::TempDir,
    model: &'static str,
}

impl Files {
    fn new(name: &'static str, model: &str, formula: &str, certificate: &Certificate) -> Files {
        let folder = tempfile::tempdir().unwrap();
        let bytes = certificate.to_bytes();
        assert!(bytes.len() < 1 << 20, "the certificate is meant to be small");
        std::fs::write(folder.path().join("proof.cert"), bytes).unwrap();
        std::fs::write(folder.path().join("formula"), formula).unwrap();
        std::fs::write(folder.path().join(name), model).unwrap();
        Files { folder, model: name }
    }

    /// The exit code and standard error, after a command of the shell such as `ulimit`.
    fn run(&self, before: &str, options: &str) -> (Option<i32>, String) {
        let question = format!("check {} -f @formula --certificate proof.cert", self.model);
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("{before}; exec \"$0\" {question} {options}")]);
        shell.arg(env!("CARGO_BIN_EXE_certl-validate")).current_dir(self.folder.path());
        let output = shell.output().unwrap();
        (output.status.code(), String::from_utf8(output.stderr).unwrap())
    }

    #[track_caller]
    fn passes_limit(&self, before: &str, options: &str, cause: &str) {
        let (code, error) = self.run(before, &format!("--deadlocks stop {options}"));
        assert!(code == Some(4) && error.contains("`limit`") && error.contains(cause), "{error}");
    }

    #[track_caller]
    fn wants_too_much_memory(&self) {
        self.passes_limit(":", "--max-memory 30M", "the memory limit");
        if cfg!(target_os = "linux") {
            self.passes_limit("ulimit -v 300000", "", "the memory limit");
        }
    }
}

/// A net of 2,000 places with a token each, and as many transitions that only test one.
fn wide_net() -> String {
    let part = |n| {
        format!(
            "<place id='p{n}' initialMarking='1'/><transition id='t{n}'/>\
             <arc source='p{n}' target='t{n}'/><arc source='t{n}' target='p{n}'/>"
        )
    };
    format!("<net>{}</net>", (0..2000).map(part).collect::<String>())
}

fn lemma(formula: &str, inferences: &[Inference]) -> Files {
    let forge = Forge::new(&wide_net(), formula).lemma(formula, None, inferences);
    Files::new("m.pnml", &wide_net(), formula, &forge.certificate())
}

#[test]
fn many_wide_states() {
    // Each state takes one byte in the file, and 5 kB in memory.
    let mut forge = Forge::new(&wide_net(), "p0");
    forge.proof.states.count = 900_000;
    forge.proof.states.differences = Numbers(Bytes(vec![0; 900_000]));
    Files::new("m.pnml", &wide_net(), "p0", &forge.certificate()).wants_too_much_memory();
}

#[test]
fn many_copies_of_a_long_fact() {
    // Each copy takes two bytes in the file, and 32 kB in memory.
    let inferences = [vec![Trap((0..2000).collect())], vec![Cases(1); 400_000]];
    lemma("p0", &inferences.concat()).wants_too_much_memory();
}

#[test]
fn many_passes_through_a_net() {
    let files = lemma("p0", &vec![Trap(vec![0]); 300_000]);
    files.passes_limit(":", "--timeout 0.2", "the time limit");
    files.passes_limit(":", "--max-steps 1000000", "steps of work");
}

#[test]
fn a_bad_order_of_bits() {
    // With all of x before y, the diagram of `x = y` has 2^30 nodes.
    let program = "MODULE main VAR x : word[30]; y : word[30]; INIT x = y";
    let forge = symbolic::forge::Forge::new(program, "x = y");
    let files = Files::new("m.smv", program, "x = y", &forge.certificate());
    files.wants_too_much_memory();
    files.passes_limit(":", "--timeout 0.2", "the time limit");
}

#[test]
fn the_limits_hold_while_the_model_is_read() {
    let forge = Forge::new("init a\na {p}", "p").set("p", &[0]);
    let lines: String = (0..500_000).map(|n| format!("s{n} -> a\n")).collect();
    let files =
        Files::new("m.kripke", &format!("init a\na {{p}}\n{lines}"), "p", &forge.certificate());
    files.passes_limit(":", "--timeout 0.001", "the time limit");
    if cfg!(target_os = "linux") {
        files.passes_limit(":", "--max-memory 1M", "the memory limit");
    }
    let generous = "--deadlocks stop --timeout 600 --max-memory 1G --max-steps 1000";
    assert_eq!(files.run(":", generous), (Some(0), String::new()));
}

#[test]
fn a_rejection_says_what_the_certificate_was_made_for() {
    let model = "init a\na {p} -> a";
    let run = |forge: Forge, is_same: bool| {
        let Certificate::Check(mut made) = forge.certificate() else { unreachable!() };
        made.deadlocks = if is_same { "refuse" } else { "loop" }.into();
        if is_same {
            made.model_sha256 = certl_model::Input::new("m", model.as_bytes()).sha256;
        }
        Files::new("m.kripke", model, "p", &Certificate::Check(made)).run(":", "")
    };
    let has_notes = |(code, error): (Option<i32>, String)| {
        (code.unwrap(), error.contains("file has changed"), error.contains("`--deadlocks loop`"))
    };
    let unproved = Forge::new(model, "p");
    assert_eq!(has_notes(run(unproved.clone(), false)), (4, true, true));
    assert_eq!(has_notes(run(unproved.clone(), true)), (4, false, false));
    assert_eq!(has_notes(run(unproved.clone().concluding(&[]), false)), (3, true, true));
    assert_eq!(has_notes(run(unproved.set("p", &[0]), false)), (0, false, false));
}
