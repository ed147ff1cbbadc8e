//! Guards that protect a division or an index beside a temporal operand.

use crate::read;

fn outcome(specification: &str) -> Result<(), String> {
    read(&format!("VAR n : 0..3; a : array 0..2 of boolean; p : boolean; {specification}"))
        .map(drop)
}

#[test]
fn a_connective_that_is_settled_without_an_atom_guards_it() {
    for specification in [
        "SPEC AG (n != 0 & 3 / n = 1 & EX p -> p)",
        "SPEC AG (EX p & 3 / n = 1 & n != 0)",
        "SPEC AG (n = 3 | EX p | a[n])",
        "SPEC AG !(n < 3 & !(a[n] <-> EF p))",
        "SPEC AG ((n = 3 & (TRUE | EX p)) | (a[n] xor AX p))",
        "LTLSPEC G (n < 3 -> (a[n] -> X a[0]))",
        "LTLSPEC G (next(n) < 3 -> a[next(n)] -> X p)",
        "LTLSPEC (n < 3 & X p & a[n]) U p",
    ] {
        assert_eq!(outcome(specification), Ok(()), "{specification}");
    }
}

#[test]
fn nothing_else_does() {
    for specification in [
        "SPEC AG (n != 1 & 3 / n = 1 & EX p)",
        "SPEC AG (n < 3 -> EX a[n])",
        "SPEC AG (n < 3 | EX p | a[n])",
        "SPEC AG ((n = 3 & EX p) | a[n])",
        "SPEC AG (EX FALSE & a[n])",
        "SPEC AG (a[n] & !a[n] & EX p)",
        "SPEC AG ((n < 3 <-> EX p) -> a[n])",
        "SPEC n < 3 -> E[a[n] U p]",
        "SPEC n < 3 -> EBF 0..1 a[n]",
        "LTLSPEC G (n < 3 -> F a[n])",
        "LTLSPEC G (n < 3 -> a[n] U p)",
        "LTLSPEC G (n < 3 -> a[next(n)] -> X p)",
    ] {
        let error = outcome(specification).expect_err(specification);
        assert!(error.contains("outside the bounds") || error.contains("by zero"), "{error}");
    }
}
