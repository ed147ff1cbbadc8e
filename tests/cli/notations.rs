//! Formulas and models as they come from elsewhere, through the commands.

use crate::{Folder, LAMP, corpus};

const ONE_STEP: &str = "MODULE main VAR x : 0..1; INIT x = 0 TRANS x = 0 & next(x) = 1";

#[test]
fn a_converted_program_keeps_the_verdicts_of_its_steps_and_its_compassion() {
    let lock = "MODULE main VAR asks : boolean; gets : boolean; COMPASSION (asks, gets)
        LTLSPEC G F asks -> G F gets LTLSPEC F gets";
    let folder = Folder::with(&[("step.smv", ONE_STEP), ("lock.smv", lock)]);
    let formulas = ["-f", "F G next(x) = x", "-f", "G next(x) != x"];
    folder.certl("convert step.smv step.kripke --loop-deadlocks", &formulas).expect(0, "");
    folder.certl("convert lock.smv lock.kripke", &[]).expect(0, "");
    for converted in ["step.kripke", "lock.kripke"] {
        let report = folder.certl("check --output json", &[converted]).json();
        let verdicts = [0, 1].map(|index| report["results"][index]["verdict"].clone());
        assert_eq!(verdicts, ["holds", "fails"], "{converted}");
    }
}

#[test]
fn both_binaries_warn_of_a_doubtful_reading() {
    let folder = Folder::with(&[]);
    for (formula, warning) in
        [("Ga & F !a", "`Ga` is read as one name"), ("x = 1 & x = 2", "independent")]
    {
        for command in ["sat --certificate c", "validate sat --certificate c"] {
            folder.certl(command, &[formula]).expect(0, warning);
            folder.certl(command, &[formula, "--deny-warnings"]).expect(1, warning);
        }
    }
    folder.certl("sat --deny-warnings", &["x > 1 & x != 2"]).expect(0, "holds");
}

#[test]
fn each_command_prints_in_the_notation_that_is_asked_for() {
    let folder = Folder::with(&[("lamp.kripke", LAMP), ("law", "AG p <-> !EF !p")]);
    folder.certl("check lamp.kripke --notation unicode -f", &["AG AF lit"]).expect(0, "∀□∀◇lit");
    folder.certl("laws law --notation unicode", &[]).expect(0, "∀□p ↔ ¬∃◇¬p");
    let chain = r"= \exists \lozenge p";
    folder.certl("equiv --notation latex", &["EF EF p", "EF p"]).expect(0, chain);
}

#[test]
fn the_options_of_a_format_are_part_of_the_question_and_fit_only_that_format() {
    let folder = Folder::with(&[("lamp.kripke", LAMP)]);
    let network = corpus("networks/switch.bnet");
    let question = [&network[..], "-f", "AG EF steady", "--certificate", "c"];
    folder.certl("check", &question).expect(0, "holds");
    folder.certl("validate check --update synchronous", &question).expect(4, "rejected");
    folder.certl("check --init red&!red", &question).expect(0, "vacuous");
    folder.certl("check --init EFred", &question).expect(2, "--init:1:1");
    for option in ["--update synchronous", "--init lit", "--pre cpp"] {
        folder.certl(&format!("check lamp.kripke -f lit {option}"), &[]).expect(2, "only");
    }
}
