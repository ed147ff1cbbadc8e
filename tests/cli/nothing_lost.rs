//! No output replaces an input, and a certificate replaces only a certificate.

use crate::{Folder, LAMP};

fn folder() -> Folder {
    let folder = Folder::with(&[
        ("m.kripke", LAMP),
        ("other.kripke", LAMP),
        ("m.ctl", "AF lit\n"),
        ("f.txt", "AF lit"),
        ("m.smv", "MODULE main VAR x : boolean; SPEC x | !x"),
        ("m.ord", "x\n"),
        ("g.tra", "1 1\n0 0 1\n"),
        ("g.lab", "0=\"init\"\n0: 0\n"),
    ]);
    folder
        .shell("ln -s m.kripke soft && ln m.kripke hard && mkdir d && ln -s .. d/up")
        .expect(0, "");
    folder.shell("ln -s m.ctl out.spec && ln -s g.lab h.lab").expect(0, "");
    folder
}

#[test]
fn no_output_replaces_an_input_under_any_name() {
    let folder = folder();
    let contents = || folder.shell("sha256sum *.* hard; ls -a").out;
    let before = contents();
    for command in [
        "check m.kripke -f lit --certificate m.kripke",
        "check m.kripke -f lit --report ./d/../m.kripke",
        "check m.kripke -f lit --report soft",
        "check soft --format kripke -f lit --report m.kripke",
        "check m.kripke -f lit --report hard",
        "check m.kripke -f lit --report d/up/m.kripke",
        "check m.kripke -f lit --report \"$PWD/m.kripke\"",
        "check - --format kripke -f lit --report m.kripke < m.kripke",
        "check m.kripke --spec m.ctl --report m.ctl",
        "check m.kripke -f @f.txt --report f.txt",
        "check m.smv --order m.ord --report m.ord",
        "check g.tra -f init --report g.lab",
        "sat @f.txt --model f.txt",
        "sat @f.txt --report f.txt",
        "valid @f.txt --certificate f.txt",
        "classify @f.txt --model f.txt",
        "normalize @f.txt --certificate f.txt",
        "convert m.kripke m.kripke",
        "convert m.kripke soft --to smv",
        "convert m.kripke --spec m.ctl out.tra",
        "convert g.tra h.tra",
    ] {
        folder.shell(&format!("certl {command}")).expect(2, "would replace the input");
        assert_eq!(contents(), before, "{command}");
    }
}

#[test]
fn two_outputs_need_two_files() {
    let folder = folder();
    folder
        .certl("check m.kripke -f lit --certificate x --report d/up/x", &[])
        .expect(2, "same file");
    folder.certl("sat p --model x --report ./x", &[]).expect(2, "same file");
    assert!(!folder.path("x").exists());
    folder
        .certl("check m.kripke -f lit --certificate /dev/null --report /dev/null", &[])
        .expect(0, "");
}

#[test]
fn a_certificate_replaces_only_a_certificate_or_an_empty_file() {
    let folder = folder();
    for command in ["check m.kripke -f lit", "sat p", "classify p", "normalize p"] {
        folder.certl(command, &["--certificate", "other.kripke"]).expect(2, "is no certificate");
        assert_eq!(folder.read("other.kripke"), LAMP);
        folder.write("proof", "");
        for _ in 0..2 {
            folder.certl(command, &["--certificate", "proof"]).expect(0, "");
        }
        // One that was cut off is still a certificate, and worth nothing.
        folder.shell("truncate -s 10 proof").expect(0, "");
        folder.certl(command, &["--certificate", "proof"]).expect(0, "");
        folder.certl("inspect proof", &[]).expect(0, "version: 1");
    }
}

#[test]
fn a_replay_leaves_the_findings_that_it_reads_as_they_are() {
    let folder = Folder::with(&[]);
    let tool = |answer: &str| format!("sh -c 'echo {answer}' {{kripke}}");
    folder.certl("crosscheck --cases 20 --command", &[&tool("holds")]).expect(1, "");
    let contents = || folder.shell("find certl-findings -type f | sort | xargs sha256sum").out;
    let before = contents();
    let ran = folder.certl("crosscheck --replay certl-findings --command", &[&tool("true")]);
    let after = contents();
    assert!(ran.code == 1 && before.lines().all(|line| after.contains(line)), "{after}");
}
