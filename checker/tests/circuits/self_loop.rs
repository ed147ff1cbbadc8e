//! Under `--deadlocks loop`, a condition on steps is evaluated on a deadlock's self-loop too.

use certl_logic::Logic;
use certl_model::{Deadlocks, Settings};

use crate::{ask, assert_verdicts, program};

/// One step, which needs `go` and `k = 3`, and then a deadlock.
const ONE_STEP: &str = "VAR x : 0..1; IVAR go : boolean; k : 2..4; ASSIGN init(x) := 0;
    TRANS x = 0 & next(x) = 1 & go & k = 3\n";

fn looping() -> Settings {
    Settings::default().deadlocks(Deadlocks::Loop)
}

#[test]
fn an_atom_reads_the_first_value_of_each_input_and_the_same_state() {
    for (formula, expected) in [
        ("G (go & !go)", "F"),
        ("G go", "F"),
        ("go & X G !go", "T"),
        ("k = 3 & X G k = 2", "T"),
        ("G (next(x) != x)", "F"),
        ("F G (next(x) = x)", "T"),
        ("G (next(x) = 1)", "T"),
        ("X (Y go & X !Y go)", "T"),
        ("G F (next(x) > x)", "F"),
    ] {
        assert_verdicts(&ask(program(ONE_STEP), &[formula], looping()), expected);
    }
}

#[test]
fn an_initial_deadlock_has_the_self_loop_as_its_first_step() {
    let model = program("VAR x : boolean; IVAR go : boolean; TRANS FALSE");
    assert_verdicts(&ask(model, &["G (go & !go)", "go", "G !go", "AG EX TRUE"], looping()), "FFTT");
}

#[test]
fn an_invariant_on_steps_covers_the_self_loop() {
    let invariants = format!("{ONE_STEP} INVARSPEC go INVARSPEC next(x) > x INVARSPEC next(x) = 1");
    assert_verdicts(&ask(program(&invariants), &[], looping()), "FFT");
    let stopping = Settings::default().deadlocks(Deadlocks::Stop);
    assert_verdicts(&ask(program(&invariants), &[], stopping), "TTT");
}

#[test]
fn the_self_loop_is_fair_exactly_if_it_meets_the_constraint() {
    // `FALSE` holds only where no path is fair.
    for (constraint, expected) in [("go", "T"), ("!go", "F"), ("k = 2 & x = 1", "F")] {
        let own = program(&format!("{ONE_STEP} FAIRNESS {constraint}"));
        assert_verdicts(&ask(own, &["FALSE"], looping()), expected);
    }
    for (constraint, expected) in [("go", "T"), ("!go", "F"), ("next(x) != x", "T")] {
        let mut model = program(ONE_STEP);
        let settings = looping().fair(model.formula(constraint, Logic::CtlStar).unwrap());
        assert_verdicts(&ask(model, &["FALSE"], settings), expected);
    }
}

#[test]
fn on_the_self_loop_main_is_the_process_that_runs() {
    let model = program("VAR p : process idle; TRANS FALSE MODULE idle");
    assert_verdicts(&ask(model, &["G running", "F p.running"], looping()), "TF");
}
