//! Specifications in a program, and formulas about one.

use certl_logic::{Formula, Logic};
use certl_model::{Kind, Property, Question, Settings};

use crate::read;

const VARIABLES: &str =
    "VAR p : boolean; q : boolean; x : 0..3; e-1 : {idle, AGq}; IVAR i : boolean;";

fn formula(text: &str) -> String {
    let parsed = read(VARIABLES).unwrap().formula(text, Logic::CtlStar);
    parsed.map_or_else(|error| error.message, |formula| formula.on_infinite_paths().to_string())
}

#[test]
fn properties_come_in_nusmv_s_order() {
    let program = "VAR x : boolean; INVARSPEC x LTLSPEC NAME often := G F x; COMPUTE MIN[x, !x]
        VAR a : m(x); PSLSPEC always x; CTLSPEC EF x MODULE m(y) SPEC AG y";
    let model = read(program).unwrap();
    let found: Vec<_> =
        model.properties().iter().map(|p| (&p.name[..], p.kind, &p.text[..])).collect();
    let expected = [
        ("", Kind::Ctl, "AG y IN a"),
        ("", Kind::Ctl, "EF x"),
        ("", Kind::Other, "MIN[x, !x]"),
        ("often", Kind::Ltl, "G F x"),
        ("", Kind::Other, "always x"),
        ("", Kind::Invariant, "x"),
    ];
    assert_eq!(found, expected);
    assert_eq!(model.properties()[0].formula.as_ref().unwrap().to_string(), "AG a.y");
}

#[test]
fn properties_that_depend_on_fewer_variables_come_first() {
    for (body, expected) in [
        ("SPEC a & b SPEC c SPEC TRUE", "TRUE, c, a & b"),
        ("ASSIGN a := b; init(b) := c; SPEC a SPEC b SPEC c", "c, b, a"),
        ("TRANS next(a) & (b | k) DEFINE k := c; SPEC c SPEC b SPEC a", "a, c, b"),
        ("INIT (a | k) & (b | c | k) DEFINE k := TRUE; SPEC b SPEC a", "a, b"),
        (
            "VAR r : array 0..2 of boolean; SPEC r[1 + 1] SPEC a & b SPEC r[2]",
            "r[2], a & b, r[1 + 1]",
        ),
        (
            "VAR r : array 0..2 of boolean; ASSIGN a := r[1 + 1]; SPEC r[0 + 0] SPEC a",
            "a, r[0 + 0]",
        ),
        (
            "VAR r : array 0..1 of array 0..1 of boolean; SPEC r[0 + 0][1] SPEC a & b & c SPEC r[1][0 + 0]",
            "r[1][0 + 0], a & b & c, r[0 + 0][1]",
        ),
        (
            "VAR r : array 0..2 of boolean; i : m(!r[1 + 1], a); SPEC a \
             MODULE m(p, v) ASSIGN v := p; SPEC p",
            "a, p IN i",
        ),
        (
            "VAR r : array 0..1 of boolean; INIT r[max(0, min(0, toint(a)))]; SPEC a SPEC b & c",
            "b & c, a",
        ),
        ("FAIRNESS b SPEC a SPEC b", "b, a"),
        ("VAR p : process m(a); SPEC a SPEC b MODULE m(v) ASSIGN next(v) := !v;", "b, a"),
    ] {
        let model = read(&format!("VAR a : boolean; b : boolean; c : boolean; {body}")).unwrap();
        let texts: Vec<&str> =
            model.properties().iter().map(|property| &property.text[..]).collect();
        assert_eq!(texts.join(", "), expected, "{body}");
    }
}

#[test]
fn any_boolean_expression_is_an_atom_in_any_notation() {
    for (text, expected) in [
        ("AF x = 1", "AF (x = 1)"),
        ("AG p -> q", "AG p -> q"),
        ("AG (p ? x > 1 : x in {0, 1})", "AG case p : x > 1; TRUE : x in {0, 1}; esac"),
        ("∀□(x+1 >= 2 → ∃◇ e-1 = idle)", "AG (x + 1 >= 2 -> EF (e-1 = idle))"),
        ("A(p U (x + 1) * 2 = 4) && true", "A[p U (x + 1) * 2 = 4] & TRUE"),
        ("AGp || EF e-1 = AGq", "AG p | EF (e-1 = AGq)"),
        ("p --> EX q", "p -> EX q"),
        ("E[p W \"q\"]", "E[p W \"q\"]"),
        ("EBF 1..2 p", "EX (p | EX p)"),
        ("A[p BU 1..2 q]", "p & AX (q | (p & AX q))"),
        ("H[0,1] p", "p & Y p"),
        ("G (i -> X p)", "G (X last(i) -> X p)"),
    ] {
        let squeeze = |text: &str| text.replace(['(', ')'], "");
        assert_eq!(squeeze(&formula(text)), squeeze(expected), "{text}");
    }
}

#[test]
fn a_bad_atom_is_an_error() {
    for (text, expected) in [
        ("AG e-2 = idle", "`e-2` is not declared; did you mean `e-1`?"),
        ("∀□ x", "expected a boolean, found integer"),
        ("AG x-1 = 0", "put spaces around it"),
        ("AG 1 / x = 1", "division by zero, as when x = 0"),
        ("AG i", "`i` reads an input"),
    ] {
        assert!(formula(text).contains(expected), "{text}: {}", formula(text));
    }
}

#[test]
fn a_formula_that_was_not_read_by_the_model_is_checked_against_it() {
    let ask = |text: &str| {
        let property = Property::new("", text.parse::<Formula>().unwrap());
        Question::new(read(VARIABLES).unwrap(), vec![property], Settings::default())
    };
    assert!(ask("AG \"x < 2\" | p").unwrap().semantics().is_ok());
    assert!(ask("AG r").unwrap_err().message.contains("`r` is not declared"));
}
