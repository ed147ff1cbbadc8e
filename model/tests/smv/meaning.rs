//! The states and the steps of small programs.

use crate::{first_steps, initial, question, set};

#[test]
fn an_unassigned_variable_takes_each_value_of_its_type_and_no_other() {
    assert_eq!(initial("VAR x : {a, 7, -1};"), set(["x = a", "x = 7", "x = -1"]));
    let steps = first_steps("VAR x : 1..3; INIT x = 2");
    assert_eq!(steps, set(["x = 2 [] x = 1", "x = 2 [] x = 2", "x = 2 [] x = 3"]));
}

#[test]
fn a_set_is_a_choice() {
    let program = "VAR x : 0..9; DEFINE d := {1, 3} union 7..8; ASSIGN init(x) := case TRUE : d; TRUE : 0; esac;";
    assert_eq!(initial(program), set(["x = 1", "x = 3", "x = 7", "x = 8"]));
}

#[test]
fn invariants_bind_both_ends_of_a_step() {
    let program = "VAR x : 0..3; y : boolean; ASSIGN y := x = 2; INVAR x in 1..2 INIT x < 2";
    let steps = ["x = 1, y = FALSE [] x = 1, y = FALSE", "x = 1, y = FALSE [] x = 2, y = TRUE"];
    assert_eq!(first_steps(program), set(steps));
}

#[test]
fn inputs_label_steps_and_frozen_variables_stay() {
    let program =
        "IVAR i : 0..2; FROZENVAR k : 1..2; VAR x : 0..4; INIT k = 2 & x = 0 TRANS next(x) = i * k";
    let steps = (0..3).map(|i| format!("k = 2, x = 0 [i = {i}] k = 2, x = {}", 2 * i));
    assert_eq!(first_steps(program), steps.collect());
}

#[test]
fn one_process_runs_and_what_only_others_assign_stays() {
    let program = "VAR x : 0..3; p : process add(x, 1); q : process add(x, 2); INIT x = 0
        MODULE add(v, n) ASSIGN next(v) := (v + n) mod 4;";
    let steps = [("main", 0), ("p", 1), ("q", 2)]
        .map(|(who, x)| format!("x = 0 [_process_selector_ = {who}] x = {x}"));
    assert_eq!(first_steps(program), steps.into());
}

#[test]
fn a_step_meets_the_fairness_of_the_process_that_runs() {
    let question = question("VAR p : process m; q : process m; MODULE m FAIRNESS running");
    let (semantics, mut steps) = (question.semantics().unwrap(), certl_model::Steps::default());
    semantics.steps(&[], &mut steps).unwrap();
    let mut met: Vec<_> =
        steps.iter().map(|step| (semantics.step_name(step.label).unwrap(), step.fair)).collect();
    met.sort();
    let expected = [("main", 0), ("p", 1), ("q", 2)]
        .map(|(who, fair)| (format!("_process_selector_ = {who}"), fair));
    assert_eq!(met, expected);
}

#[test]
fn names_reach_through_parameters_in_both_directions() {
    let program = "VAR a : cell(b, self, size); b : cell(a, self, 1); DEFINE size := 1 + 1; top := 1;
        ASSIGN init(b.v) := 0;
        MODULE cell(other, parent, n) VAR v : 0..n; DEFINE other.seen := v; INIT v + seen = parent.top";
    assert_eq!(initial(program), set(["a.v = 1, b.v = 0"]));
}

#[test]
fn arrays_nest_and_take_any_index() {
    let program =
        "VAR a : array -1..0 of array 0..1 of 1..4; i : 0..1; DEFINE d := [[1, 2], [3, 4]];
        ASSIGN init(a[-1]) := d[1]; init(a[0]) := d[0]; INIT a[i - 1][i] = 2";
    assert_eq!(
        initial(program),
        set(["a[-1][0] = 3, a[-1][1] = 4, a[0][0] = 1, a[0][1] = 2, i = 1"])
    );
}

#[test]
fn a_fault_that_a_guard_rules_out_is_none() {
    for body in [
        "INIT x != 0 -> 4 / x = 2",
        "INIT 4 / x = 2 | x = 0",
        "INIT case x < 2 : x != 1; esac INIT x < 2 & x >= 0 | FALSE",
        "VAR a : array 0..1 of {on}; INIT x < 2 ? a[x] = on & x = 0 : TRUE",
        "ASSIGN init(x) := case FALSE : 7; TRUE : {0, 2}; esac; DEFINE unused := 1 / 0;",
    ] {
        assert!(!initial(&format!("VAR x : 0..2; {body}")).is_empty(), "{body}");
    }
    let wide = "VAR x : 0..65535; y : 0..65535; ASSIGN next(x) := x + y <= 65535 ? y + x : x - (65535 - y);";
    assert!(crate::read(wide).is_ok());
}

#[test]
fn text_is_read_as_people_write_it() {
    let program = "\u{feff}/-- a\n comment --/ VAR VAR\tand-gate$1#: boolean; \"two words\" : boolean; größe : −1..0;\r
        ISA more ASSIGN DEFINE INIT ¬and-gate$1# ∧\u{a0}“two words” & größe ≠ 0; MODULE more() INIT running->FALSE
        VAR running : boolean; -- the end";
    let state = "and-gate$1# = FALSE, \"two words\" = TRUE, größe = -1, running = FALSE";
    assert_eq!(initial(program), set([state]));
}

#[test]
fn long_chains_are_no_nesting() {
    let definitions: String = (0..20_000).map(|n| format!("d{n} := !d{};\n", n + 1)).collect();
    let conjunction = vec!["d0"; 100_000].join(" & ");
    let program = format!("VAR d20000 : boolean; DEFINE {definitions} INIT {conjunction}");
    assert_eq!(initial(&program), set(["d20000 = TRUE"]));
    let brackets = format!("VAR x : boolean; INIT {}x{}", "(".repeat(4000), " & x)".repeat(4000));
    assert_eq!(initial(&brackets), set(["x = TRUE"]));
}

#[test]
fn too_many_states_to_list_is_a_limit() {
    let question = question("VAR w : word[40];");
    assert!(
        question.semantics().unwrap().initial().unwrap_err().0.contains("too many initial states")
    );
}

#[test]
fn an_indexed_name_may_be_declared_beside_a_scalar() {
    let program = "VAR lamp : boolean; lamp[1] : 0..1; DEFINE lamp[2] := lamp[1] + 1;
        ASSIGN init(lamp) := lamp[2] = 2; init(lamp[1]) := 1;";
    assert_eq!(initial(program), set(["lamp = TRUE, lamp[1] = 1"]));
}

#[test]
fn processes_may_copy_from_each_other_and_main_is_one_of_them() {
    let program = "VAR a : 0..1; b : 0..1; p : process copy(a, b); q : process copy(b, a);
        INIT a = 0 & b = 1 TRANS _process_selector_ != main
        MODULE copy(mine, other) ASSIGN next(mine) := next(other);";
    let steps = [("p", 1), ("q", 0)].map(|(who, both)| {
        format!("a = 0, b = 1 [_process_selector_ = {who}] a = {both}, b = {both}")
    });
    assert_eq!(first_steps(program), steps.into());
    let within_one = "VAR a : boolean; b : boolean; p : process swap(a, b);
        MODULE swap(x, y) ASSIGN next(x) := next(y); next(y) := next(x);";
    assert!(crate::read(within_one).unwrap_err().contains("circular assignment"));
    assert!(crate::read("INIT main = main").unwrap_err().contains("`main` is not declared"));
}

#[test]
fn a_computed_word_may_have_over_64_bits() {
    let declared = "DEFINE ones := 0uh64_ffffffffffffffff; one := 0ud64_1; zero := 0ud64_0;";
    for identity in [
        "(ones :: ones) + (zero :: one) = zero :: zero",
        "extend(ones, 64) * extend(ones, 64) = (ones - one) :: one",
        "(ones :: zero) / resize(ones, 128) = one :: zero",
        "((zero :: zero :: zero :: zero :: one) << 300)[300:300] = 0ub1_1",
        "(signed(ones :: zero :: zero :: zero :: zero) >> 319)[63:0] = ones",
        "toint(0ud8_1 :: zero) = 65536 * 65536 * 65536 * 65536",
    ] {
        assert_eq!(initial(&format!("{declared} INIT {identity}")).len(), 1, "{identity}");
        assert_eq!(initial(&format!("{declared} INIT !({identity})")).len(), 0, "{identity}");
    }
    for (body, cause) in [
        ("toint(ones :: ones) > 0", "more than 120 bits"),
        ("(resize(one, 512) :: one)[0:0] = 0ub1_1", "more than 512 bits"),
    ] {
        assert!(crate::read(&format!("{declared} INIT {body}")).unwrap_err().contains(cause));
    }
}
