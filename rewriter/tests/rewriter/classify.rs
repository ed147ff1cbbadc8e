//! The logics of a formula, and whether LTL can say it.

use certl_generator::{Logic, Random};
use certl_logic::Linear;
use certl_logic::{Binary, Formula, Normal, Paths, Unary};
use certl_model::Verdict;
use certl_rewriter::{Limits, classify, compare_with_ltl};

use crate::{cases, formula, random_formula, survives};

#[test]
fn syntax_gives_the_logics() {
    for (text, expected) in [
        ("p & !q", [true, true, true, true]),
        ("AG p", [true, true, false, true]),
        ("AG (p -> AF q)", [true, true, false, false]),
        ("!AG AF p", [true, false, true, false]),
        ("AG EF p", [true, false, false, false]),
        ("AG p <-> q", [true, false, false, false]),
        ("A F G p", [false, false, false, true]),
        ("E G F p", [false, false, false, false]),
    ] {
        let is = classify(&formula(text));
        assert_eq!([is.ctl, is.actl, is.ectl, is.ltl], expected, "{text}");
    }
}

#[test]
fn ltl_says_some_formulas_and_not_others() {
    for (text, ltl, is_same) in [
        ("AX a", "X a", true),
        ("AF a", "F a", true),
        ("AG AF a", "G F a", true),
        ("AG (a -> AX A[!a W b])", "G (a -> X (!a W b))", true),
        ("A[a U (!a & AG b)]", "a U (!a & G b)", true),
        ("!EF EG a", "!F G a", true),
        ("AF AF a", "F a", true),
        ("AF AG a", "F G a", false),
        ("AF (a & AX a)", "F (a & X a)", false),
        ("AG EF a", "G F a", false),
        ("AX a | AX b", "X a | X b", false),
        ("AF AX a", "F X a", false),
        ("E G F a", "G F a", false),
    ] {
        let comparison = compare_with_ltl(&formula(text), Limits::default()).unwrap();
        assert_eq!(comparison.ltl.to_string(), ltl);
        assert_eq!(comparison.settlement.verdict(), Verdict::from(is_same), "{text}");
        assert_eq!(comparison.settlement.model().is_none(), is_same, "{text}");
    }
}

/// The validator takes the linear reading as a theorem, so it is tried against model checking.
#[test]
fn the_linear_reading_follows_and_is_equivalent_where_exact() {
    let mut exact = 0;
    for seed in 0..cases("CERTL_DECISIONS", 500) {
        let random = &mut Random::new(seed);
        let given =
            random_formula(random, if seed % 4 == 0 { Logic::CtlStar } else { Logic::Ctl }, 5);
        let mut normal = Normal::new();
        let root = normal.add(&given, Paths::Maximal);
        let linear = Linear::of(&mut normal, root);
        let reading = Formula::unary(Unary::A, &normal.formula(linear.path));
        let sign = if linear.is_exact { Binary::Iff } else { Binary::Implies };
        exact += usize::from(linear.is_exact && linear.path != root);
        assert!(survives(&Formula::binary(sign, &given, &reading), random), "{given}");
    }
    assert!(exact > 20, "{exact}");
}
