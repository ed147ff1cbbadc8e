//! The parser and the printer.

use certl_logic::{
    AnyName, Atom, Binary, Formula, Fragment, Logic, Normal, Notation, ParseError, Paths, Unary,
    Vocabulary, parse,
};
use quickcheck::{Arbitrary, Gen, QuickCheck};

fn read(text: &str) -> Formula {
    text.parse().unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn every_notation_reads_as_the_standard_one() {
    let table: [(&str, &[&str]); 16] = [
        (
            "AG p",
            &[
                "A G p",
                "AGp",
                "A(G p)",
                "∀□p",
                "∀ [] p",
                "AG(p)",
                "AG \"p\"",
                "AG “p”",
                "AG\u{a0}p;",
            ],
        ),
        ("AG EF p", &["AGEF p", "AGEFp", "∀□∃◇p", "A G E F p", "AG (E <> p)"]),
        ("EX p", &["∃○p", "EXp", "E X p"]),
        ("A[p U q]", &["A(p U q)", "p AU q", "AU(p, q)", "A [ p U q ]", "∀(p U q)"]),
        ("E[p W q]", &["E(p W q)", "p EW q", "EW(p,q)"]),
        ("E[p R q]", &["E[p V q]", "p ER q"]),
        ("E[(p & q) U (r | s)]", &["E[p & q U r | s]", "E(p & q U r | s)", "EU(p & q, r | s)"]),
        (
            "!p & q | r -> s <-> t",
            &["¬p ∧ q ∨ r → s ↔ t", "~p && q || r => s <=> t", "!p /\\ q \\/ r –> s <−> t"],
        ),
        ("TRUE | FALSE", &["true | false", "True | False", "⊤ ∨ ⊥"]),
        ("(AG p) -> q", &["AG p -> q"]),
        ("p -> (q -> r)", &["p -> q -> r"]),
        ("p -> (q <-> r)", &["p -> q <-> r"]),
        ("((p & q) | r) xor s", &["p & q | r xor s"]),
        ("p & (q U r)", &["p & q U r"]),
        ("A (F (G a))", &["A F G a", "AFGa", "AF G a"]),
        ("E ((G F p) & (q U r))", &["E (G F p & q U r)"]),
    ];
    for (standard, others) in table {
        others.iter().for_each(|other| assert_eq!(read(other), read(standard), "{other}"));
    }
}

#[test]
fn ordinary_names_are_not_taken_apart() {
    for name in ["Go", "AGENT", "Error", "FALSEHOOD", "Off", "größe", "x.y", "U2"] {
        assert_eq!(read(name), Formula::atom(name));
    }
}

struct Declared(&'static [&'static str]);

impl Vocabulary for Declared {
    fn declares(&self, name: &str) -> bool {
        self.0.contains(&name)
    }

    fn atom(&mut self, text: &str) -> Result<(Atom, usize), ParseError> {
        AnyName.atom(text)
    }
}

#[test]
fn a_declared_name_wins_over_an_operator() {
    let declared =
        |text| parse(text, Logic::Ctl, &mut Declared(&["AGp", "p", "A", "Ack", "F"])).unwrap();
    assert_eq!(declared("AGp"), Formula::atom("AGp"));
    assert_eq!(declared("EFp"), read("EF p"));
    assert_eq!(declared("EFAck"), read("EF Ack"));
    assert_eq!(declared("A[A U F] & A"), read("A[\"A\" U \"F\"] & \"A\""));
}

#[test]
fn what_is_not_ctl_is_told_why_and_where() {
    let why = |text| parse(text, Logic::Ctl, &mut AnyName).unwrap_err().to_string();
    let quantifier = why("p | E (p & AX q)");
    assert!(
        quantifier.starts_with("not CTL: `E` must be followed at once by X, F, G"),
        "{quantifier}"
    );
    assert!(quantifier.ends_with("\n  p | E (p & AX q)\n      ^"), "{quantifier}");
    let until = why("p U q");
    assert!(
        until.contains("needs an `A` or `E`") && until.ends_with("\n  p U q\n    ^"),
        "{until}"
    );
    assert!(why("AF G a").ends_with("\n  AF G a\n     ^"));
}

#[test]
fn syntax_errors_have_a_place() {
    let table = [
        ("", 0, "expected a formula"),
        ("p &", 3, "the end"),
        ("(p", 2, "`)`"),
        ("p q", 2, "found `q`"),
        ("\"p", 0, "never closed"),
        ("E[p U q)", 7, "`]`"),
    ];
    for (text, offset, words) in table {
        let error = text.parse::<Formula>().unwrap_err();
        assert!(error.offset == offset && error.message.contains(words), "{text}: {error:?}");
    }
}

#[test]
fn nesting_has_a_limit_and_length_has_none() {
    let error = ("(".repeat(1_000_000) + "p").parse::<Formula>().unwrap_err();
    assert!(error.message.contains("more than 1000 deep"));
    assert_eq!(read(&format!("{}p{}", "(".repeat(1000), ")".repeat(1000))), read("p"));
    for long in
        ["AX ".repeat(100_000) + "p", ["p"; 100_000].join(" & "), ["p"; 100_000].join(" -> ")]
    {
        assert_eq!(read(&long).to_string(), long);
    }
}

#[test]
fn nested_equivalences_and_weak_untils_stay_linear() {
    let text = (0..60).fold("p".to_owned(), |inner, n| format!("A[q{n} W (r{n} <-> {inner})]"));
    let mut normal = Normal::new();
    let root = normal.add(&read(&text), Paths::Fair);
    assert!(normal.nodes().len() < 60 * 20);
    assert_eq!(normal.excerpt(root, 100).chars().count(), 103);
}

#[test]
fn a_formula_knows_its_logic() {
    use Fragment::*;
    let table = [
        ("p & !q", Propositional),
        ("AG EF p", Ctl),
        ("F G p", Ltl),
        ("A F G p", Ltl),
        ("E G F p", CtlStar),
        ("A (F G p) | AG EF q", CtlStar),
        ("G EF p", CtlStar),
    ];
    table
        .into_iter()
        .for_each(|(text, fragment)| assert_eq!(read(text).fragment(), fragment, "{text}"));
}

#[derive(Clone, Debug)]
struct Any(Formula);

impl Arbitrary for Any {
    fn arbitrary(random: &mut Gen) -> Any {
        use {Binary::*, Unary::*};
        let names = [
            "p",
            "q",
            "AGp",
            "A",
            "U",
            "true",
            "EU",
            "two words",
            "a\"b\\",
            "line\n",
            "1",
            "",
            "é",
            "Y",
            "AGENT",
            "not",
            "and",
            "M",
            "EBF",
            "x = 1",
        ];
        let mut pool: Vec<Formula> =
            (0..3).map(|_| Formula::atom(random.choose(&names).unwrap())).collect();
        pool.push(Formula::constant(bool::arbitrary(random)));
        for _ in 0..8 {
            let [a, b] = [&pool[pool.len() - 2..], &pool[..]]
                .map(|from| random.choose(from).unwrap().clone());
            pool.push(match bool::arbitrary(random) {
                true => Formula::unary(
                    *random
                        .choose(&[Not, EX, AX, EF, AF, EG, AG, E, A, X, F, G, Y, Z, H, O])
                        .unwrap(),
                    &a,
                ),
                false => {
                    let op = *random
                        .choose(&[
                            And, Or, Xor, Implies, Iff, EU, AU, EW, AW, ER, AR, U, W, R, S, T,
                        ])
                        .unwrap();
                    if bool::arbitrary(random) {
                        Formula::binary(op, &a, &b)
                    } else {
                        Formula::binary(op, &b, &a)
                    }
                }
            });
        }
        Any(pool.pop().unwrap())
    }
}

#[test]
fn printing_round_trips() {
    fn round_trips(Any(formula): Any) {
        assert_eq!(read(&formula.to_string()), formula, "{formula}");
        let text = formula.excerpt_in(Notation::Unicode, usize::MAX);
        assert_eq!(read(&text), formula, "{text}");
        let text = formula.excerpt_in(Notation::Latex, usize::MAX);
        // A backslash in a name is escaped for the typesetter, and not for the parser.
        if !text.contains("textbackslash") {
            assert_eq!(read(&text), formula, "{text}");
        }
    }
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(10, 1))
        .tests(3000)
        .quickcheck(round_trips as fn(Any));
}

#[test]
fn a_formula_beyond_the_limit_on_length_is_refused() {
    let error = ("!".repeat(16 << 20) + "p").parse::<Formula>().unwrap_err();
    assert_eq!(error.message, "a formula has at most 16 MiB");
}
