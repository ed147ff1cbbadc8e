//! The decision procedure.

use std::time::Duration;

use certl_generator::{Logic, Random};
use certl_logic::{Binary, Formula, Unary};
use certl_model::Verdict;
use certl_rewriter::{Conjecture, Limits, settle};

use crate::{cases, decided, equiv, formula, random_formula, survives};

fn all(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| format!("({})", part(index))).collect::<Vec<_>>().join(" & ")
}

fn sat(text: &str) -> Verdict {
    decided(&Conjecture::Sat(formula(text))).verdict()
}

/// A binary counter that starts at zero.
fn counter(bits: usize) -> String {
    all(bits, |bit| {
        let flips = format!(
            "(b{bit} xor (TRUE{}))",
            (0..bit).map(|low| format!(" & b{low}")).collect::<String>()
        );
        format!("!b{bit} & AG ({flips} -> AX b{bit}) & AG (!{flips} -> AX !b{bit})")
    })
}

/// Three conjuncts, so that about as many are satisfiable as not.
fn random_conjunction(random: &mut Random, logic: Logic, largest: usize) -> Formula {
    let always = if logic == Logic::Ctl { Unary::AG } else { Unary::G };
    let [a, b, c] = [(); 3].map(|()| random_formula(random, logic, largest));
    Formula::binary(Binary::And, &Formula::binary(Binary::And, &a, &b), &Formula::unary(always, &c))
}

fn random_formulas_are_all_settled(logic: Logic, largest: usize, usual: u64) {
    let mut refuted = 0;
    let count = cases("CERTL_DECISIONS", usual);
    for seed in 0..count {
        let random = &mut Random::new(seed);
        let formula = random_conjunction(random, logic, largest);
        match decided(&Conjecture::Sat(formula.clone())).verdict() {
            Verdict::Holds => {}
            Verdict::Fails => {
                refuted += 1;
                assert!(survives(&Formula::unary(Unary::Not, &formula), random), "{formula}");
            }
            Verdict::Unknown(reason) => panic!("{formula}: {reason}"),
        }
    }
    assert!((count / 10..count * 9 / 10).contains(&refuted), "{refuted} of {count} were refuted");
}

#[test]
fn ctl_is_decided_and_no_valid_formula_fails_on_a_random_structure() {
    random_formulas_are_all_settled(Logic::Ctl, 7, 600);
}

#[test]
fn ltl_is_decided_and_no_valid_formula_fails_on_a_random_structure() {
    random_formulas_are_all_settled(Logic::Ltl, 4, 300);
}

#[test]
fn what_is_proved_of_ctl_star_survives_random_structures() {
    let mut proved = 0;
    for seed in 0..cases("CERTL_DECISIONS", 60) {
        let random = &mut Random::new(seed);
        let [a, b] = [(); 2].map(|()| random_formula(random, Logic::CtlStar, 3));
        if decided(&Conjecture::Implies(a.clone(), b.clone())).verdict() == Verdict::Holds {
            proved += 1;
            assert!(survives(&Formula::binary(Binary::Implies, &a, &b), random), "{a} -> {b}");
        }
    }
    assert!(proved > 0);
}

#[test]
fn countermodels_have_the_fewest_states() {
    for (left, right, states, directions) in [
        ("AF (p | q)", "AF p | AF q", 3, [true, false]),
        ("EG (p & q)", "EG p & EG q", 3, [false, true]),
        ("EX EG p", "EG EX p", 2, [false, true]),
        ("AG AF p", "AF AG p", 2, [true, false]),
        ("p", "q", 1, [true, true]),
    ] {
        let settlement = decided(&equiv(left, right));
        assert_eq!(settlement.has_model, directions.map(Some), "{left}");
        assert_eq!(settlement.model().unwrap().states.len(), states, "{left}");
        assert!(settlement.is_smallest(), "{left}");
    }
}

#[test]
fn a_counter_needs_all_its_states() {
    let settlement = decided(&Conjecture::Sat(formula(&counter(6))));
    assert_eq!(settlement.model().unwrap().states.len(), 64);
    let full = all(6, |bit| format!("b{bit}"));
    assert_eq!(sat(&format!("{} & AG AF ({full})", counter(6))), Verdict::Holds);
    assert_eq!(sat(&format!("{} & EG !({full})", counter(6))), Verdict::Fails);
}

#[test]
fn irrelevant_combinations_are_not_enumerated() {
    let duties = all(40, |index| format!("AG (r{index} -> AF g{index}) & AG EF r{index}"));
    assert_eq!(sat(&duties), Verdict::Holds);
    assert_eq!(sat(&format!("{duties} & AG (g17 -> AX x) & AG !x")), Verdict::Fails);
    let relay = all(40, |index| format!("G (t{index} -> X F t{})", index + 1));
    assert_eq!(sat(&format!("{relay} & G F t0 & F G !t40")), Verdict::Fails);
}

#[test]
fn eventualities_that_exclude_each_other_take_turns() {
    let apart = "AG !(a & b) & AG !(b & c) & AG !(a & c)";
    assert_eq!(sat(&format!("{apart} & AG AF a & AG AF b & AG EF c")), Verdict::Holds);
    assert_eq!(sat(&format!("{apart} & AG AF a & AG AF b & EF EG c")), Verdict::Fails);
}

#[test]
fn constants_and_tautologies_are_settled() {
    for text in
        ["TRUE", "EX TRUE", "AG TRUE", "A[TRUE R p] <-> p", "!AX FALSE", "!EG FALSE", "E X TRUE"]
    {
        assert_eq!(decided(&Conjecture::Valid(formula(text))).verdict(), Verdict::Holds, "{text}");
        assert_eq!(sat(text), Verdict::Holds, "{text}");
        assert_eq!(sat(&format!("!({text})")), Verdict::Fails, "{text}");
    }
    let nested = (0..60).fold("p".to_owned(), |inner, _| format!("(AF q <-> {inner})"));
    assert_eq!(decided(&equiv(&nested, "p")).verdict(), Verdict::Holds);
}

#[test]
fn ltl_with_its_past_is_decided() {
    for (left, right, holds) in [
        ("F G F p", "G F p", true),
        ("G F p", "F G p", false),
        ("X (p U q)", "X p U X q", true),
        ("G (q -> O p)", "!(!p U (q & !p))", true),
        ("X Y p", "p", true),
        ("Y X p", "p", false),
        ("F H p", "p", true),
        ("G (p S q)", "q & G (p | q)", true),
        ("Z FALSE", "TRUE", true),
        ("X Z FALSE", "FALSE", true),
    ] {
        assert_eq!(decided(&equiv(left, right)).verdict(), holds.into(), "{left}");
    }
}

#[test]
fn ctl_is_compared_with_ltl_and_ctl_star() {
    for (left, right, directions) in [
        ("AG AF p", "G F p", [Some(false), Some(false)]),
        ("AF AG p", "F G p", [Some(false), Some(true)]),
        ("E G F p", "EG EF p", [None, Some(true)]),
        ("E (F p & F q)", "EF p & EF q", [None, Some(true)]),
        // The inner quantifier forgets the past, so `Y` is false there.
        ("AX A Y p", "X Y p", [None, Some(true)]),
    ] {
        assert_eq!(decided(&equiv(left, right)).has_model, directions, "{left}");
    }
}

#[test]
fn a_limit_gives_unknown() {
    let hard = Conjecture::Sat(formula(&counter(30)));
    let (mut small, mut brief) = (Limits::default(), Limits::default());
    (small.memory, brief.time) = (1 << 20, Some(Duration::ZERO));
    for (limits, word) in [(small, "memory"), (brief, "time")] {
        let verdict = settle(&hard, limits).validated().unwrap().verdict();
        assert!(matches!(&verdict, Verdict::Unknown(why) if why.contains(word)), "{verdict:?}");
    }
}

#[test]
fn the_same_question_gives_the_same_bytes() {
    for conjecture in [equiv("AG AF p", "AG EF p"), equiv("AG (p & q)", "!(EF !q | EF !p)")] {
        let [first, second] = [(); 2].map(|()| settle(&conjecture, Limits::default()).certificate);
        assert_eq!(first.to_bytes(), second.to_bytes());
    }
}
