//! The bounded engine against the naive semantics, and forgeries of its witnesses.

use certl_certificate::{CheckCertificate, Evidence};
use certl_checker::{Engine, Options, Technique, check};
use certl_logic::Formula;
use certl_model::{Deadlocks, Question, Settings, Verdict};
use quickcheck::{Arbitrary, Gen};

use crate::cases::{Case, below, pick};
use crate::engines::confirmed;
use crate::forgeries::{self, FAMILY, Tally, any, drop_or_repeat, families, vary};
use crate::scale::letters;
use crate::schedule::program;
use crate::symbolic::{question, verdicts};

/// Formulas that one path refutes.
const CTL: [&str; 6] = ["AG p", "AF q", "AX AX p", "A[p U q]", "AG (p -> AF q)", "A[p R q]"];
const LTL: [&str; 7] =
    ["G F p", "F G q", "G (p -> X q)", "p U G q", "G (p -> O q)", "F (q & Z p)", "G (p -> p S q)"];

fn bounded() -> Options {
    Options::default().engine(Engine::Bounded)
}

/// A case with one such formula, which fails. The engine would never end on one that holds.
fn failing(random: &mut Gen) -> Case {
    loop {
        let mut case = Case::arbitrary(random);
        let is_ctl = case.deadlocks == Deadlocks::Stop || bool::arbitrary(random);
        let formula: Formula = pick(random, if is_ctl { &CTL } else { &LTL }).parse().unwrap();
        case.formulas = vec![formula];
        // A witness cannot show that a state has no step, nor that all initial states have a path.
        let has_paths = case.naive(|naive| naive.has_path()).iter().all(|&has_path| has_path);
        let is_total = !case.successors.iter().any(Vec::is_empty);
        if is_total && has_paths && verdicts(&case) == [Verdict::Fails] {
            return case;
        }
    }
}

#[test]
fn it_finds_each_counterexample_that_is_a_path_or_a_lasso() {
    let random = &mut Gen::from_size_and_seed(10, 31);
    for _ in 0..400 {
        let case = failing(random);
        let question = question(&case, bool::arbitrary(random));
        let found = confirmed(&question, &bounded()).holds(question.goals()[0].unwrap().root);
        assert_eq!(found, Some(false), "{case:?}");
    }
}

#[test]
fn it_answers_where_steps_cannot_be_listed_and_have_no_small_diagram() {
    let program = program(
        "MODULE main VAR a : unsigned word[24]; b : unsigned word[24]; n : 0..7;
         IVAR x : unsigned word[24];
         ASSIGN init(n) := 0; next(n) := n < 7 ? n + 1 : 7; next(a) := a * b + x; next(b) := a;
         INVARSPEC n = 5 -> a != 0ud24_12345
         LTLSPEC F G a != 0ud24_7",
    );
    let (model, properties) = (program.model().clone(), program.properties().to_vec());
    let settings = Settings::default().deadlocks(Deadlocks::Loop);
    let question = Question::new(model, properties, settings).unwrap();
    assert_eq!(letters(&question, &bounded()), "ff");
    let outcome = check(&question, &bounded()).unwrap();
    assert_eq!(outcome.techniques(&question, 1), [Technique::BoundedModelChecking]);
}

#[test]
fn it_leaves_a_goal_that_no_path_refutes() {
    let question = program("MODULE main VAR x : boolean; ASSIGN next(x) := x; SPEC AG EF x");
    assert_eq!(letters(&question, &bounded()), "u");
}

/// Changes a frame, or else the explicit proof as any other is changed.
fn mutate(random: &mut Gen, certificate: &mut CheckCertificate) -> Option<()> {
    let at = below(random, certificate.proofs.len().max(1));
    let Evidence::Witness(mut witness) = certificate.proofs.get(at)?.evidence.clone() else {
        return None;
    };
    match below(random, 4) {
        0 => drop_or_repeat(random, &mut witness.frames)?,
        1 => any(random, &mut witness.frames)?.0[0] ^= 1 << below(random, 6),
        _ => {
            certificate.proofs[at].evidence = Evidence::Explicit(witness.proof.clone());
            forgeries::mutate(random, certificate);
            if let Evidence::Explicit(proof) = &certificate.proofs[at].evidence {
                witness.proof = proof.clone();
            }
        }
    }
    certificate.proofs[at].evidence = Evidence::Witness(witness);
    Some(())
}

#[test]
fn no_forged_witness_is_believed() {
    let (random, mut tally) = (&mut Gen::from_size_and_seed(10, 32), Tally::new(mutate));
    for _ in 0..families() {
        let (case, has_inputs) = (failing(random), bool::arbitrary(random));
        let honest = check(&question(&case, has_inputs), &bounded()).unwrap().certificate;
        for turn in 0..5 {
            let case = if turn < 2 { case.clone() } else { vary(random, &case) };
            let (question, expected) =
                (question(&case, has_inputs), (verdicts(&case).remove(0), 0));
            let expected = std::slice::from_ref(&expected);
            (0..FAMILY / 5).for_each(|_| tally.attack(random, &honest, &question, expected));
        }
    }
    tally.assert_mixed();
}
