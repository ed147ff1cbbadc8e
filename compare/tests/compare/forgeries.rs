//! For each rule, a certificate that breaks that rule alone, about models that are not related.

use certl_certificate::Certificate;
use certl_certificate::comparison::{
    ComparisonCertificate as Proof, Difference, Inclusion, Part, Stuttering,
};
use certl_certificate::explicit::Numbers;
use certl_model::Deadlocks;
use certl_model::comparison::Relation::{
    self, Bisimulation, Simulation, Stutter, TraceInclusion, Traces,
};
use certl_model::comparison::Side;

use crate::{comparison, validate};

const P_FOREVER: &str = "init a\na {p} -> a";
const Q_FOREVER: &str = "init a\na {q} -> a";
const P_THEN_Q: &str = "init a\na {p} -> b\nb {q} -> b";
const P_MAYBE_Q: &str = "init a\na {p} -> a, b\nb {q} -> b";

fn numbers(values: &[u64]) -> Numbers {
    values.iter().copied().collect()
}

#[track_caller]
fn rejected(left: &str, right: &str, relation: Relation, proof: Proof, rule: &str) {
    let comparison = comparison(left, right, relation, Deadlocks::Refuse);
    let rejection = validate(&comparison, &Certificate::Comparison(Box::new(proof))).unwrap_err();
    assert_eq!(rejection.rule, rule, "{rejection}");
}

#[test]
fn bisimulation() {
    let classes = |classes: &[u64]| Proof::Bisimulation(numbers(classes));
    rejected(P_FOREVER, Q_FOREVER, Bisimulation, classes(&[0, 0]), "same_label");
    rejected(P_FOREVER, P_THEN_Q, Bisimulation, classes(&[0, 0, 1]), "same_steps");
    rejected(P_FOREVER, P_THEN_Q, Bisimulation, classes(&[0, 1, 2]), "initial");
    for malformed in [&[0][..], &[0, 0, 0], &[1, 1], &[0, 2]] {
        rejected(P_FOREVER, P_FOREVER, Bisimulation, classes(malformed), "well_formed");
    }
}

#[test]
fn stuttering() {
    let proof = |classes: &[u64], ranks: &[u64], depths: &[u64], anchors: &[u64]| {
        let [classes, ranks, depths, anchors] = [classes, ranks, depths, anchors].map(numbers);
        Proof::Stutter(Stuttering { classes, ranks, depths, anchors })
    };
    rejected(P_FOREVER, Q_FOREVER, Stutter, proof(&[0, 0], &[0, 0], &[0, 0], &[]), "same_label");
    rejected(P_FOREVER, P_MAYBE_Q, Stutter, proof(&[0, 1, 2], &[0; 3], &[0; 3], &[]), "initial");
    // The left state has no way to `q`: it hides behind a rank, or claims the right one's exit.
    rejected(P_FOREVER, P_MAYBE_Q, Stutter, proof(&[0, 0, 1], &[0; 3], &[0; 3], &[]), "same_exits");
    rejected(P_FOREVER, P_MAYBE_Q, Stutter, proof(&[0, 0, 1], &[1, 0, 0], &[0; 3], &[]), "settles");
    rejected(
        P_FOREVER,
        P_MAYBE_Q,
        Stutter,
        proof(&[0, 0, 1], &[0; 3], &[0, 1, 0], &[0]),
        "anchored",
    );
    rejected(
        P_FOREVER,
        P_MAYBE_Q,
        Stutter,
        proof(&[0, 0, 1], &[0; 3], &[0, 1, 0], &[3]),
        "well_formed",
    );
    // A silent step leads to the state, but not from the anchor that it names.
    let later = "init a\na {p} -> b\nb {p} -> b, c\nc {q} -> c";
    rejected(
        P_FOREVER,
        later,
        Stutter,
        proof(&[0, 0, 0, 1], &[0, 1, 0, 0], &[0, 0, 1, 0], &[0]),
        "anchored",
    );
    rejected(
        P_THEN_Q,
        P_MAYBE_Q,
        Stutter,
        proof(&[0, 1, 0, 1], &[0; 4], &[0; 4], &[]),
        "divergence",
    );
}

#[test]
fn simulation() {
    let proof =
        |classes: &[u64], pairs: &[(u32, u32)]| Proof::Simulation(numbers(classes), pairs.to_vec());
    rejected(P_FOREVER, Q_FOREVER, Simulation, proof(&[0, 1], &[(0, 1)]), "same_label");
    rejected(P_MAYBE_Q, P_FOREVER, Simulation, proof(&[0, 1, 2], &[(0, 2)]), "simulates");
    rejected(P_MAYBE_Q, P_FOREVER, Simulation, proof(&[0, 1, 2], &[(2, 0)]), "initial");
    rejected(P_MAYBE_Q, P_FOREVER, Simulation, proof(&[0, 1, 0], &[]), "same_steps");
    rejected(P_FOREVER, P_FOREVER, Simulation, proof(&[0, 0], &[(0, 1)]), "well_formed");
}

#[test]
fn traces() {
    let proof = |classes: &[u64], family: &[(u32, &[u32])]| {
        let family =
            family.iter().map(|&(class, within)| Inclusion { class, within: within.to_vec() });
        Proof::Traces(numbers(classes), family.collect())
    };
    rejected(P_FOREVER, Q_FOREVER, TraceInclusion, proof(&[0, 1], &[(0, &[1])]), "same_label");
    rejected(P_FOREVER, Q_FOREVER, TraceInclusion, proof(&[0, 1], &[(0, &[])]), "same_label");
    rejected(P_MAYBE_Q, P_FOREVER, TraceInclusion, proof(&[0, 1, 2], &[(0, &[2])]), "follows");
    rejected(P_MAYBE_Q, P_FOREVER, TraceInclusion, proof(&[0, 1, 2], &[(0, &[0, 2])]), "initial");
    // Inclusion one way is not equality.
    rejected(P_FOREVER, P_MAYBE_Q, Traces, proof(&[0, 1, 2], &[(0, &[1])]), "initial");
    rejected(P_FOREVER, P_FOREVER, Traces, proof(&[0, 0], &[(0, &[1])]), "well_formed");
    rejected(P_FOREVER, P_FOREVER, Simulation, proof(&[0, 0], &[]), "well_formed");
}

/// A formula with true proofs of whatever its verdicts are.
fn difference(left: &str, right: &str, formula: &[Part], holds_in_left: bool) -> Proof {
    let comparison = comparison(left, right, Bisimulation, Deadlocks::Refuse);
    let [left, right] = [Side::Left, Side::Right].map(|side| {
        let question = certl_validator::comparison::question(&comparison, formula, side).unwrap();
        match certl_checker::check(&question, &Default::default()).unwrap().certificate {
            Certificate::Check(proofs) => proofs,
            other => panic!("{other:?}"),
        }
    });
    Proof::Difference(Difference { formula: formula.to_vec(), holds_in_left, left, right })
}

/// Here the models are related, and the formula does hold in just one of them.
#[test]
fn a_formula_of_the_wrong_logic() {
    let forged = |left, right, relation, formula: &[Part], holds_in_left| {
        rejected(left, right, relation, difference(left, right, formula, holds_in_left), "logic");
    };
    let (p, q) = (Part::Literal(0, true), Part::Literal(1, true));
    let slower = "init a\na {p} -> b\nb {p} -> c\nc {q} -> c";
    for next in [Part::EX(0), Part::AX(0), Part::X(0)] {
        forged(P_THEN_Q, slower, Stutter, &[q, next], true);
    }
    for existential in [Part::EX(0), Part::EF(0)] {
        forged(P_FOREVER, P_MAYBE_Q, Simulation, &[q, existential], false);
        forged(P_FOREVER, P_MAYBE_Q, TraceInclusion, &[q, existential], false);
    }
    forged(P_THEN_Q, P_MAYBE_Q, Simulation, &[p, Part::EG(0)], false);
    forged(P_FOREVER, P_MAYBE_Q, Simulation, &[p, q, Part::EU(0, 1)], false);
    forged(P_FOREVER, P_MAYBE_Q, Simulation, &[p, Part::AG(0), Part::Not(1)], false);
    forged(P_FOREVER, P_MAYBE_Q, Simulation, &[p, Part::AG(0)], true);
    forged(P_FOREVER, P_MAYBE_Q, TraceInclusion, &[p, Part::G(0)], true);
    let late = "init a\na {} -> b\nb {} -> c, d\nc {p} -> c\nd {q} -> d";
    let early = "init a\na {} -> b, e\nb {} -> c\ne {} -> d\nc {p} -> c\nd {q} -> d";
    forged(
        late,
        early,
        Traces,
        &[p, q, Part::AX(0), Part::AX(1), Part::Or(2, 3), Part::AX(4)],
        false,
    );
}

#[test]
fn a_formula_that_does_not_tell_them_apart() {
    for (value, holds_in_left) in [(true, true), (true, false), (false, true), (false, false)] {
        let proof = difference(P_FOREVER, P_FOREVER, &[Part::Literal(0, value)], holds_in_left);
        rejected(P_FOREVER, P_FOREVER, Bisimulation, proof, "differs");
    }
    let Proof::Difference(true_one) =
        difference(P_FOREVER, Q_FOREVER, &[Part::Literal(0, true)], true)
    else {
        panic!()
    };
    for formula in [vec![], vec![Part::EX(0)], vec![Part::Literal(2, true)]] {
        let proof = Proof::Difference(Difference { formula, ..true_one.clone() });
        rejected(P_FOREVER, Q_FOREVER, Bisimulation, proof, "well_formed");
    }
}
