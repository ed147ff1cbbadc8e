//! What only a large proof would show of the validator's diagrams.

use certl_validator::Limits;
use certl_validator::symbolic::{Bdd, Diagrams, FALSE, TRUE};

/// The function that is true for this one value of 24 variables.
fn value(diagrams: &mut Diagrams, number: u32) -> Bdd {
    (0..24_u32).rfold(TRUE, |rest, level| {
        let (low, high) = if number >> level & 1 == 1 { (FALSE, rest) } else { (rest, FALSE) };
        diagrams.decide(level, low, high).unwrap()
    })
}

#[test]
fn a_decision_on_a_variable_that_a_branch_has_too_is_reduced() {
    let mut diagrams = Diagrams::new(&Limits::default());
    let variable = diagrams.decide(3, FALSE, TRUE).unwrap();
    assert_eq!(diagrams.decide(3, variable, !variable).unwrap(), FALSE);
}

#[test]
fn a_release_keeps_the_older_diagrams_and_forgets_the_others() {
    let mut diagrams = Diagrams::new(&Limits::default());
    let [a, b] = [5, 6].map(|number| value(&mut diagrams, number));
    let kept = diagrams.size();
    assert!(kept > 24);
    diagrams.or(a, b).unwrap();
    (0..1 << 16).for_each(|number| _ = value(&mut diagrams, number << 8));
    diagrams.release(kept);
    assert_eq!(diagrams.size(), kept);
    assert_eq!([5, 6].map(|number| value(&mut diagrams, number)), [a, b]);
    value(&mut diagrams, 1 << 20);
    let either = diagrams.or(a, b).unwrap();
    assert_eq!(diagrams.and(either, !a).unwrap(), b);
}

#[test]
fn the_steps_are_limited() {
    let mut diagrams = Diagrams::new(&Limits::default());
    assert!(diagrams.spend(u32::MAX as usize).is_ok() && diagrams.spend(1).is_ok());
    assert!(diagrams.spend(1).is_err());
}
