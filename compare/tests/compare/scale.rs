//! Long paths, on a thread with a small stack.

use certl_compare::GaveUp;
use certl_model::comparison::Relation;
use certl_model::{Deadlocks, Verdict};
use certl_report::Likeness;

use crate::{comparison, validate};

/// A path with these labels in turn, which ends in a loop.
fn chain(length: usize, labels: &[&str], last: &str) -> String {
    let step = |at: usize| format!("s{at} {{{}}} -> s{}\n", labels[at % labels.len()], at + 1);
    format!(
        "init s0\n{}s{length} {{{last}}} -> s{length}",
        (0..length).map(step).collect::<String>()
    )
}

fn answer(left: &str, right: &str, relation: Relation) -> Result<Likeness, GaveUp> {
    let work = || {
        let comparison = comparison(left, right, relation, Deadlocks::Refuse);
        let certificate = certl_compare::compare(&comparison, &Default::default())?;
        Ok(validate(&comparison, &certificate).unwrap())
    };
    std::thread::scope(|scope| {
        std::thread::Builder::new()
            .stack_size(512 << 10)
            .spawn_scoped(scope, work)
            .unwrap()
            .join()
            .unwrap()
    })
}

fn formula(left: &str, right: &str, relation: Relation) -> String {
    match answer(left, right, relation) {
        Ok(Likeness::Different(distinction)) => distinction.text().to_owned(),
        other => panic!("{relation}: {other:?}"),
    }
}

#[test]
fn long_chains_are_related_to_themselves() {
    let long = chain(60_000, &["", "p"], "q");
    for relation in Relation::ALL {
        assert_eq!(answer(&long, &long, relation), Ok(Likeness::Related), "{relation}");
    }
}

#[test]
fn a_far_difference_is_told_by_a_short_formula_if_there_is_one() {
    let (ends, never) = (chain(60_000, &[""], "q"), chain(0, &[], ""));
    assert_eq!(formula(&ends, &never, Relation::Bisimulation), "EF q");
    assert_eq!(formula(&ends, &never, Relation::Stutter), "EF q");
    assert_eq!(formula(&ends, &never, Relation::Traces), "G !q");
    assert_eq!(formula(&ends, &never, Relation::Simulation), "AG !q");
}

#[test]
fn a_difference_in_length_is_counted_out_as_far_as_a_formula_can() {
    let [short, long] = [1500, 1501].map(|length| chain(length, &[""], "q"));
    assert_eq!(formula(&short, &long, Relation::Bisimulation).matches('X').count(), 1500);
    let [short, long] = [60_000, 60_001].map(|length| chain(length, &[""], "q"));
    assert_eq!(answer(&short, &long, Relation::Bisimulation), Err(GaveUp::TooLarge));
    assert_eq!(answer(&short, &long, Relation::Stutter).unwrap().verdict(), Verdict::Holds);
}
