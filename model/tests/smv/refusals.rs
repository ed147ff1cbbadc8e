//! Programs that NuSMV rejects, and those beyond the limits.

use crate::read;

#[track_caller]
fn refused(body: &str, cause: &str) {
    let error = read(body).err().unwrap_or_else(|| panic!("accepted: {body:.200}"));
    assert!(error.starts_with("m.smv:") && error.contains(cause), "{body:.200}\n{error}");
}

#[test]
fn a_fault_is_reported_with_its_place_and_an_example() {
    let error = read("VAR x : 0..3;\nASSIGN\n  next(x) := x + 1;").unwrap_err();
    assert_eq!(
        error,
        "m.smv:4:8: cannot assign 4 to `x`, whose type lacks that value, as when x = 3"
    );
    let error = read(
        "VAR x : {a, b, c};\nDEFINE d := case\n x = a : TRUE; x = b : FALSE; esac;\nTRANS next(d)",
    )
    .unwrap_err();
    assert_eq!(
        error,
        "m.smv:3:13: the conditions of this `case` are not exhaustive, as when next(x) = c"
    );
}

#[test]
fn faults_count_in_unreachable_states_too() {
    for (body, cause) in [
        ("INVAR x < 3 ASSIGN next(x) := x + 1;", "cannot assign 4"),
        ("ASSIGN init(x) := 0; next(x) := {0, 7};", "cannot assign 7"),
        ("ASSIGN x := -1..2;", "cannot assign -1"),
        ("VAR s : {a, b}; t : {a, c}; ASSIGN init(s) := t;", "cannot assign c"),
        ("VAR s : {a, 1, 3}; ASSIGN init(s) := 1..3;", "cannot assign 2"),
        ("INIT (case x < 2 : 1; esac) * 0 = 0", "not exhaustive"),
        ("SPEC AG case x < 2 : TRUE; esac", "not exhaustive"),
        ("FAIRNESS 1 mod x = 0", "division by zero"),
        ("VAR w : word[2]; TRANS 0ub2_11 / w = w", "division by zero"),
        ("VAR w : word[2]; INVAR w << x = w", "beyond the word's width"),
        ("VAR a : array 0..2 of boolean; INVARSPEC a[x]", "the index 3 is outside the bounds 0..2"),
        ("VAR y : 0..999; z : 0..999; INIT 1 / (y * z - 31 * 997) = 0", "division by zero"),
    ] {
        refused(&format!("VAR x : 0..3; {body}"), cause);
    }
}

#[test]
fn assignments_are_single_and_not_circular() {
    for (body, cause) in [
        ("ASSIGN init(x) := y; init(x) := y;", "assigned more than once"),
        ("ASSIGN x := y; next(x) := y;", "assigned more than once"),
        (
            "VAR a : m(x); b : m(x); MODULE m(v) ASSIGN next(v) := v;",
            "`x` is assigned more than once",
        ),
        ("ASSIGN init(x) := y; y := !x;", "circular assignment: x depends on y depends on x"),
        ("ASSIGN next(x) := next(d); next(y) := next(x); DEFINE d := y;", "circular assignment"),
        ("DEFINE d := e; e := !d;", "defined in terms of itself"),
        ("VAR a : m(a.p); MODULE m(p) INIT p", "circular"),
        ("DEFINE d := x; ASSIGN init(d) := y;", "no variable"),
        ("IVAR i : boolean; ASSIGN next(i) := x;", "is an input"),
        ("FROZENVAR f : boolean; ASSIGN next(f) := x;", "is frozen"),
        ("VAR a : array 0..1 of boolean; ASSIGN init(a[toint(x)]) := y;", "constant indexes"),
    ] {
        refused(&format!("VAR x : boolean; y : boolean; {body}"), cause);
    }
    let circle: String = (0..3000).map(|n| format!("d{n} := !d{};", (n + 1) % 3000)).collect();
    refused(&format!("DEFINE {circle}"), "defined in terms of itself");
}

#[test]
fn types_must_agree() {
    for body in [
        "ASSIGN init(b) := 1;",
        "ASSIGN init(n) := case TRUE : 1; FALSE : on; esac;",
        "ASSIGN init(w) := 0ub3_0;",
        "ASSIGN init(w) := {0ub2_0, 0ub2_1};",
        "INIT n",
        "INIT s = 1",
        "INIT s < s",
        "INIT n = {1, 2}",
        "INIT w + 1 = w",
        "INIT signed(w) = w",
        "INIT case 1 : b; esac",
        "INIT (b ? 1 : b) = 1",
        "INIT bool(w)",
        "INIT n in {on, off}",
        "INIT s in 0..1",
        "INIT w[0]",
        "DEFINE unused := b + 1;",
    ] {
        refused(
            &format!("VAR b : boolean; n : 0..1; s : {{on, off}}; w : word[2]; {body}"),
            "type error",
        );
    }
}

#[test]
fn each_section_takes_only_its_own_kind_of_expression() {
    for (body, cause) in [
        ("INIT next(x)", "`next` cannot stand"),
        ("DEFINE d := next(x); TRANS next(d)", "`next` cannot stand"),
        ("FAIRNESS next(x)", "`next` cannot stand"),
        ("COMPASSION (next(x), x)", "`next` cannot stand"),
        ("COMPASSION (x, AF x)", "temporal operator"),
        ("INVAR i", "an input variable"),
        ("TRANS next(i)", "has no next value"),
        ("SPEC AG i", "reads an input"),
        ("INIT AG x", "temporal operator"),
        ("SPEC G x", "belongs after `LTLSPEC`"),
        ("LTLSPEC AG x", "belongs after `SPEC`"),
        ("INVARSPEC x U x", "belongs after `LTLSPEC`"),
        ("SPEC (AG x) = x", "temporal operator"),
        ("SPEC EBF 2..1 x", "is empty"),
    ] {
        refused(&format!("VAR x : boolean; IVAR i : boolean; {body}"), cause);
    }
}

#[test]
fn declarations_must_make_sense() {
    for (body, cause) in [
        ("VAR x : boolean; DEFINE x := TRUE;", "`x` is declared twice"),
        ("MODULE main", "declared twice"),
        ("VAR x : {a, b, a};", "listed twice"),
        ("VAR x : 3..1;", "is empty"),
        ("VAR x : word[65];", "1 to 64 bits"),
        ("VAR x : 0..1; y : 0..x;", "constant"),
        ("VAR x : bolean;", "no such module"),
        ("VAR a : m(1); MODULE m", "takes 0 arguments"),
        ("VAR a : boolean; s : {a, b}; INIT a", "ambiguous"),
        ("VAR count : boolean;", "the keyword `count`"),
        ("VAR ready : boolean; INIT redy", "did you mean `ready`?"),
        ("INIT 0ud2_4 = 0ud2_0", "does not fit"),
        ("INIT 4294967296 > 0", "beyond 32-bit"),
        ("SPEC NAME a := TRUE SPEC NAME a := TRUE", "two properties"),
        ("INIT TRUE /-- open", "never closed"),
        ("INIT TRUE TRUE", "expected an operator"),
    ] {
        refused(body, cause);
    }
}

#[test]
fn what_is_not_supported_is_refused_by_name() {
    for (body, cause) in [
        ("#define N 3", "give `--pre cpp`"),
        ("VAR x : boolean;\n#include \"a.smv\"", "preprocessor"),
        ("VAR x : integer;", "`integer` is an extension of nuXmv"),
        ("IVAR x : real;", "`real` is an extension of nuXmv"),
        ("INIT 1.5 > 1", "real numbers"),
        ("VAR x : boolean; FUN f : boolean -> boolean;", "`FUN` is an extension"),
        ("@TIME_DOMAIN continuous", "annotation"),
        ("VAR m : array word[2] of word[2];", "word arrays"),
        ("VAR a : array 0..1 of m; MODULE m", "no arrays of instances"),
        ("INIT floor(1) = 1", "no such function"),
    ] {
        refused(body, cause);
    }
}

#[test]
fn a_program_beyond_a_limit_is_refused() {
    let million = |text: &str| text.repeat(1_000_000);
    for opening in ["(", "!", "case ", "{", "- ", "a[", "AG ", "TRUE ? ", "abs("] {
        refused(&format!("SPEC {}", million(opening)), "nests more than 5000");
    }
    refused(&format!("INIT a{}", million(".b")), "nests more than 5000");
    refused(&format!("VAR a : {}", million("array 0..1 of ")), "nests more than 5000");
    refused("VAR a : m; MODULE m VAR b : n; MODULE n ISA m", "`m` contains itself");
    refused("VAR a : array 0..2000000000 of boolean;", "over 1000000 declarations");
    refused("VAR a : array 0..999 of array 0..999 of boolean;", "more than 30000 bits");
    refused("SPEC EBF 0..99999 TRUE", "a bound from 0 to 10000");
    let doubling: String =
        (0..60).map(|n| format!("MODULE m{n} VAR a : m{0}; b : m{0};\n", n + 1)).collect();
    refused(&format!("VAR a : m0; {doubling} MODULE m60"), "over 1000000 declarations");
    let doubling: String = (0..60).map(|n| format!("d{} := d{n} union d{n};", n + 1)).collect();
    refused(&format!("DEFINE d0 := 1; {doubling}"), "over 1000000 members");
}
