//! How a search ends early, and what it says of itself.

use std::process::Stdio;

use crate::{CERTL, Folder, Ran, corpus};

/// On the unbounded net, the first is easy. The second is true, but no engine can prove it.
const FORMULAS: &str = "easy: EF x + y = 2\nhard: AG EF x = y\n";

const NET: &str = r#"<pnml><net id="n" type="http://www.pnml.org/version-2009/grammar/ptnet"><page id="g">
<place id="x"><initialMarking><text>1</text></initialMarking></place><place id="y"/>
<transition id="more_x"/><transition id="more_y"/>
<arc id="a" source="more_x" target="x"/><arc id="b" source="more_y" target="y"/>
</page></net></pnml>"#;

fn folder() -> Folder {
    Folder::with(&[("n.pnml", NET), ("p.ctl", FORMULAS)])
}

#[test]
fn at_the_total_limit_what_is_settled_is_validated() {
    let ran = folder().shell("certl check n.pnml --spec p.ctl --timeout 1000 --total-timeout 1");
    let out = ran.expect(3, "the time limit was reached").out;
    assert!(out.starts_with("holds   easy") && out.contains("certificate validated"), "{out}");
}

#[test]
fn the_total_limit_holds_while_the_input_is_read() {
    let line = "sleep 2 | certl check - --format kripke --total-timeout 0.2";
    folder().shell(line).expect(3, "before the input was read");
}

#[test]
fn after_an_interrupt_what_is_settled_is_validated_and_no_file_is_replaced() {
    let folder = folder();
    folder.shell("certl check n.pnml -f TRUE --certificate old").expect(0, "");
    let old = std::fs::read(folder.path("old")).unwrap();
    let mut command = folder.command(CERTL);
    command.args("check n.pnml --spec p.ctl --certificate old --report new.html".split(' '));
    let child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // Waits for half a second of processor time, however busy the machine is.
    let ticks = format!("awk '{{ exit $14 + $15 < 50 }}' /proc/{}/stat", child.id());
    folder.shell(&format!("until {ticks}; do sleep 0.05; done; kill -INT {}", child.id()));
    let out = Ran::from(child.wait_with_output().unwrap()).expect(130, "was interrupted").out;
    assert!(out.starts_with("holds   easy") && out.contains("certificate validated"), "{out}");
    assert_eq!(std::fs::read(folder.path("old")).unwrap(), old);
    assert!(folder.path("new.html").exists());
}

#[test]
fn a_terminal_gets_each_verdict_as_it_is_found() {
    let line = "certl check n.pnml --spec p.ctl --total-timeout 1.5";
    let out =
        folder().shell(&format!("TERM=xterm script --quiet --command '{line}' /dev/null")).out;
    assert!(out.contains("found: easy holds (not yet validated)"), "{out}");
}

#[test]
fn the_contest_s_lines_name_the_techniques_that_were_used() {
    let line = |options: &str| folder().shell(&format!("certl check {options} --output mcc")).out;
    assert_eq!(
        line("n.pnml -f 'AG x >= 1' --engine local"),
        "FORMULA spec1 TRUE TECHNIQUES TOPOLOGICAL\n"
    );
    assert_eq!(
        line("n.pnml -f 'EF y = 2' --engine local"),
        "FORMULA spec1 TRUE TECHNIQUES EXPLICIT\n"
    );
    let program = format!("'{}' -f 'AG TRUE' --engine symbolic", corpus("smv/mutex.smv"));
    assert_eq!(line(&program), "FORMULA spec1 TRUE TECHNIQUES DECISION_DIAGRAMS\n");
}
