//! Pipes, terminals, signals and writes that are cut short.

use std::io::Read;
use std::process::Stdio;
use std::time::Duration;

use crate::{CERTL, Folder, LAMP, Ran, corpus};

/// Runs a line with a terminal for its output, by util-linux's `script`.
fn on_terminal(folder: &Folder, line: &str) -> String {
    let script =
        format!("env -u NO_COLOR TERM=xterm script --quiet --command \"{line}\" /dev/null");
    folder.shell(&script).out
}

#[test]
fn colour_is_for_terminals_that_do_not_decline_it() {
    let (folder, line) = (Folder::with(&[("m.kripke", LAMP)]), "certl check m.kripke -f lit");
    assert!(on_terminal(&folder, line).contains("\x1b[1;32mholds"));
    for plain in [format!("NO_COLOR=1 {line}"), format!("{line} | cat")] {
        assert!(on_terminal(&folder, &plain).starts_with("holds   spec1"), "{plain}");
    }
}

#[test]
fn progress_is_for_terminals_alone() {
    let (folder, net) = (Folder::with(&[]), corpus("nets/producer.pnml"));
    let line = format!("certl check '{net}' -f 'AG EF ready' --engine explicit --timeout 1");
    assert!(on_terminal(&folder, &line).contains("0 of 1 goals settled"));
    assert_eq!(folder.shell(&line).expect(3, "time limit").err, "");
}

#[test]
fn names_from_a_model_cannot_drive_the_terminal() {
    let model = "init \"a\\u{1b}[2J\\u{a}holds\"\n\"a\\u{1b}[2J\\u{a}holds\" {p} -> \"a\\u{1b}[2J\\u{a}holds\"";
    let folder = Folder::with(&[("m.kripke", model)]);
    let out = folder.certl("check m.kripke -f AF!p --explain", &[]).expect(1, "\\u{1b}[2J").out;
    assert!(!out.contains('\x1b') && !out.lines().any(|line| line.trim().starts_with("holds")));
}

#[test]
fn a_closed_pipe_ends_quietly_with_the_verdicts_code() {
    let folder = Folder::with(&[("p.ctl", &"AG lit\n".repeat(3000)), ("m.kripke", LAMP)]);
    for (line, code) in [("check m.kripke --spec p.ctl", 1), ("generate model --states 9000000", 0)]
    {
        let mut command = folder.command(CERTL);
        command.args(line.split(' ')).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 8]).unwrap();
        assert_eq!(Ran::from(child.wait_with_output().unwrap()).expect(code, "").err, "");
    }
}

#[test]
fn an_output_that_cannot_be_written_is_an_error() {
    let folder = Folder::with(&[("m.kripke", LAMP)]);
    folder.shell("certl check m.kripke -f lit > /dev/full").expect(2, "cannot write");
}

#[test]
fn an_interrupt_during_a_write_leaves_just_the_earlier_file() {
    for signal in ["INT", "TERM"] {
        let folder = Folder::with(&[("m.kripke", LAMP)]);
        let mut command = folder.command(CERTL);
        let mut child = command
            .args("generate model --states 20000000 -o m.kripke".split(' '))
            .spawn()
            .unwrap();
        while folder.names().len() == 1 && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(2));
        }
        folder.shell(&format!("kill -{signal} {}", child.id())).expect(0, "");
        assert_eq!(child.wait().unwrap().code(), Some(130));
        assert_eq!(
            (folder.names(), folder.read("m.kripke")),
            (vec!["m.kripke".to_owned()], LAMP.to_owned())
        );
    }
}

/// Under `ulimit -f`, a write fails as on a full disk if the signal is ignored, and else is killed.
#[test]
fn a_full_disk_or_a_kill_during_a_write_leaves_the_earlier_file_whole() {
    let arbiter = corpus("smv/mutex.smv");
    for writer in [
        format!("check '{arbiter}' --certificate out"),
        format!("check '{}' --report out", corpus("kripke/coffee.kripke")),
        "generate model --states 500 --to smv -o out".to_owned(),
    ] {
        let folder = Folder::with(&[]);
        let earlier =
            std::fs::read(format!("{}/tests/golden/chain.cert", crate::REPOSITORY)).unwrap();
        std::fs::write(folder.path("out"), &earlier).unwrap();
        folder
            .shell(&format!("trap '' XFSZ; ulimit -f 1; certl {writer}"))
            .expect(2, "cannot write");
        assert_eq!(folder.names(), ["out"]);
        let killed = folder.shell(&format!("ulimit -c 0 -f 1; certl {writer}; kill -l $?"));
        assert_eq!(killed.out, "XFSZ\n");
        assert_eq!(std::fs::read(folder.path("out")).unwrap(), earlier);
    }
}
