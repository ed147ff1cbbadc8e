//! How many of the unseen faulty checkers each plan catches.

use certl_generator::{Case, Cases, Logic, Oracle, Plan};

use crate::unseen::check;

/// A flaw is measured against this checker, so the checker must be right.
#[test]
fn the_checker_with_no_flaw_gives_the_certified_answers() {
    for case in Cases::random(Plan::new(Logic::Ctl), 0, 1000).unwrap().iter() {
        let Case::Query(query) = case else { unreachable!() };
        let certified = Oracle::default().certify(&query).unwrap();
        assert_eq!(check(&query, None), (certified.holds, certified.satisfying), "{query:?}");
    }
}
