//! Formulas as they are pasted from textbooks, papers and other tools.

use certl_logic::{AnyName, Atom, Formula, Logic, NoModel, Notation, ParseError, Vocabulary};
use certl_logic::{parse, unrealised};

fn read(text: &str) -> Formula {
    text.parse::<Formula>().unwrap_or_else(|error| panic!("{error}")).on_infinite_paths()
}

#[track_caller]
fn assert_same(table: &[(&str, &str)]) {
    for (pasted, standard) in table {
        assert_eq!(read(pasted).to_string(), read(standard).to_string(), "{pasted}");
    }
}

#[track_caller]
fn assert_refused(text: &str, offset: usize, cause: &str) {
    let error = text.parse::<Formula>().expect_err(text);
    assert!(error.offset == offset && error.message.contains(cause), "{text}: {error:?}");
}

#[test]
fn in_square_brackets_a_path_operator_covers_what_follows() {
    assert_same(&[
        ("E [ F \"a\" & \"b\" ]", "EF (a & b)"),
        ("A [ G a => E [ F b | c ] ]", "AG (a -> EF (b | c))"),
        ("A [ G F !a & b ]", "A (G F (!a & b))"),
        ("E [ X (x = 1) | (y = 2) ]", "EX (x = 1 | y = 2)"),
        ("E [ F<=2 a & b ]", "EBF 0..2 (a & b)"),
        // None of these is PRISM, or PRISM agrees.
        ("A [ G F a -> G F b ]", "A ((G F a) -> (G F b))"),
        ("E [ a & F b ]", "E (a & (F b))"),
        ("E [ !F a & b ]", "E ((!F a) & b)"),
        ("E [ (F a) & b ]", "E ((F a) & b)"),
        ("E [ X a U F b ]", "E ((X a) U (F b))"),
        ("E (F a & b)", "E ((F a) & b)"),
        ("EF a & b", "(EF a) & b"),
    ]);
    assert_refused("A [ G a => (F b) ]", 8, "parentheses");
    assert_refused("E [ F a & b U c ]", 8, "parentheses");
    assert_refused("E [ a & b U F c ]", 6, "parentheses");
}

#[test]
fn a_quantifier_takes_the_until_after_it() {
    assert_same(&[
        ("∃p U q", "E[p U q]"),
        ("A p W q", "A[p W q]"),
        ("∀¬p U ∃○q", "A[!p U EX q]"),
        ("∃(p ∧ q) U r ∧ s", "E[(p & q) U r] & s"),
        ("∀□(p → ∃q U ∀r U s)", "AG (p -> E[q U A[r U s]])"),
        ("AG (p -> E q U r)", "AG (p -> E[q U r])"),
        ("¬∃∀□p U q", "!E[AG p U q]"),
        ("A (F ∃p U q)", "AF E[p U q]"),
        ("EX p U q", "(EX p) U q"),
    ]);
    assert_refused("r | ∃p ∧ q U r", 4, "parentheses");
    assert!(parse("∃p U q", Logic::Ctl, &mut AnyName).is_ok());
}

#[test]
fn under_a_lone_quantifier_the_until_stays_outside_with_a_warning() {
    let formula = read("A (E p U X q)");
    assert_eq!(formula, read("A ((E p) U X q)"));
    assert!(formula.warning().unwrap().contains("`E p` does not cover the until"));
    assert_eq!(read("A (EX p U X q)").warning(), None);
    assert_eq!(read("(E p) U q").to_string(), "(E p) U q");
}

#[test]
fn a_name_that_spot_would_split_gets_a_warning() {
    let warned = |texts: &[&str]| {
        let mut names = NoModel::default();
        texts.iter().for_each(|text| _ = parse(text, Logic::CtlStar, &mut names).unwrap());
        let first_word = |warning: &String| warning.split('`').nth(1).unwrap().to_owned();
        names.warnings().iter().map(first_word).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(warned(&["Ga -> Xp1 U Fb"]), "Fb Ga Xp1");
    assert_eq!(warned(&["Freq", "!req"]), "Freq");
    assert_eq!(warned(&["Free & Green & G1 & \"Ga\" & GFa"]), "");
}

#[test]
fn words_and_digits_of_other_tools_are_read() {
    assert_same(&[
        ("not (p and not q) or r", "!(p & !q) | r"),
        ("NOT p AND q OR r implies s iff t", "!p & q | r -> s <-> t"),
        ("∃(true ∪ p)", "E[TRUE U p]"),
        ("p 𝒰 q", "p U q"),
        ("p M q", "q U (p & q)"),
        ("E[p & r M q]", "E[q U (p & r & q)]"),
        ("1 U a | X 0", "TRUE U a | X FALSE"),
    ]);
    assert_refused("2 U a", 0, "no atom");
}

#[test]
fn a_new_keyword_is_still_a_name() {
    let names = |text| read(text).atoms().map(Atom::text).collect::<Vec<_>>().join(" ");
    assert_eq!(names("not & and | or -> M U EBF"), "not and or M EBF");
    assert_eq!(read("not and or"), read("\"not\" & \"or\""));
    assert_eq!(read("not M & F not"), read("!\"M\" & F \"not\""));

    struct Digits;
    impl Vocabulary for Digits {
        fn declares(&self, name: &str) -> bool {
            matches!(name, "0" | "A" | "B")
        }

        fn atom(&mut self, text: &str) -> Result<(Atom, usize), ParseError> {
            let name = text.get(..1).filter(|name| self.declares(name));
            Ok((Atom::Name(name.ok_or(ParseError::new(0, "unknown"))?.into()), 1))
        }
    }
    let formula = parse("0 | 1 | A and B", Logic::Ctl, &mut Digits).unwrap();
    assert_eq!(formula, read("\"0\" | TRUE | \"A\" & B"));
}

#[test]
fn bounds_need_no_model() {
    assert_same(&[
        ("F[0,2] p", "p | X (p | X p)"),
        ("G[1..2] p", "X (p & X p)"),
        ("◇[1:1] p", "X p"),
        ("F<=1 p", "p | X p"),
        ("O[0,1] p", "p | Y p"),
        ("p U[1,2] q", "p & X (q | p & X q)"),
        ("EF[0,1] p & ABG 1..1 q", "(p | EX p) & AX q"),
        ("A[p & r BU 0..1 q]", "q | p & r & AX q"),
        ("E [ p U<=1 q ]", "q | p & EX q"),
        ("A F[0,1] G p", "A (G p | X G p)"),
        ("F <= 1", "!\"F > 1\""),
    ]);
    assert!(parse("AG AF[0,3] p", Logic::Ctl, &mut AnyName).is_ok());
    assert!(parse("F[0,3] p", Logic::Ctl, &mut AnyName).is_err());
    assert_refused("F[2,1] p", 1, "is empty");
    assert_refused("F[0,99999999999] p", 1, "a bound from 0 to 10000");
    assert_refused(&("F[10000,10000] ".repeat(101) + "p"), 0, "add up to over");
}

#[test]
fn a_comparison_is_an_atom_in_one_spelling() {
    assert_same(&[
        ("AG x=1", "AG \"x = 1\""),
        ("x != 1 | 1 == x", "!\"x = 1\" | \"x = 1\""),
        ("x <= 3 & 3 ≥ x & x >= -1", "!\"x > 3\" & !\"x > 3\" & !\"x < -1\""),
        ("((x+1)*2 < a[i]) -> X = on", "\"(x + 1) * 2 < a[i]\" -> \"X = on\""),
        ("x mod 2 = 0 U cs[0]", "\"x mod 2 = 0\" U \"cs[0]\""),
        ("p<->q=>r<=>s->t-->u", "p <-> q -> r <-> s -> t -> u"),
        ("G<>p", "G F p"),
    ]);
    assert_refused("x + 1", 2, "expected an operator");
}

#[test]
fn comparisons_that_no_value_satisfies_are_found() {
    let is_realised = |state: &[(&str, bool)]| unrealised(state).is_none();
    assert!(is_realised(&[("x = 1", true), ("x = 2", false), ("y = 2", true), ("p", true)]));
    assert!(is_realised(&[("x > 1", true), ("x < 3", true), ("x = 5", false)]));
    assert!(is_realised(&[("s = idle", false), ("s = busy", false), ("t = idle", true)]));
    assert!(is_realised(&[("x + y < z", true)]));
    assert!(!is_realised(&[("s = idle", true), ("s = busy", true)]));
    assert!(!is_realised(&[("x > 1", true), ("x < 2", true)]));
    assert!(!is_realised(&[("x > 1", false), ("x < 1", false), ("x = 1", false)]));
    assert!(!is_realised(&[("x = y", true), ("y = x", false)]));
    assert!(!is_realised(&[("x < x + 1", false)]));
    assert!(!is_realised(&[("b = TRUE", false), ("b = FALSE", false)]));
    assert!(!is_realised(&[("b = TRUE", true), ("b", false)]));
    let both = [("x = 1", true), ("q", false), ("x = 2", true)];
    assert_eq!(unrealised(&both), Some(vec![both[0], both[2]]));
}

#[test]
fn latex_is_read_as_it_is_typeset() {
    assert_same(&[
        (r"\forall \square p", "AG p"),
        (
            r"$\mathbf{AG}\,(\mathit{req}_1 \rightarrow \mathbf{A}\mathbf{F}~g_{12})$",
            "AG (req_1 -> AF g_12)",
        ),
        (r"\[ \exists\left(\neg\varphi \mathbin{\mathcal{U}} \psi\right) \]", "E[!φ U ψ]"),
        (
            r"\Box\Diamond p \Rightarrow \bigcirc\top \wedge \overline{p \lor q}",
            "G F p -> X TRUE & !(p | q)",
        ),
        (r"\AG \EF \text{in\_use}", "AG EF in_use"),
        (r"{\bf G} x \leq 3", "G x <= 3"),
        (r"\lozenge_{[0,1]} p \land \mathsf{G}^{\leq 1} q", "F[0,1] p & G[0,1] q"),
        (r"p /\q \/ r", "p & q | r"),
        (r#""a\b" \lor q"#, "ab | q"),
    ]);
    assert_refused(r"p \land \foo q", 8, r"unknown LaTeX command `\foo`");
    assert_refused(r"\square p \lor \land q", 15, "expected a formula");
    assert_refused(r"p \land ~q", 8, "a space");
    assert_refused(r"\mathbf{G p", 11, "expected `}`");
}

#[test]
fn formulas_are_printed_for_papers_and_slides() {
    let formula = read("AG (in_use & x != 1 -> E[!p U AX TRUE])");
    assert_eq!(formula.excerpt_in(Notation::Unicode, 99), "∀□(in_use ∧ ¬(x = 1) → ∃[¬p U ∀○⊤])");
    assert_eq!(
        formula.excerpt_in(Notation::Latex, 999),
        r"\forall \square (\mathit{in\_use} \land \neg (x = 1) \rightarrow \exists[\neg p \mathbin{\mathsf{U}} \forall \bigcirc \top])"
    );
}
