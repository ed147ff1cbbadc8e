//! A small property of a program whose other part no search gets through.

use certl_checker::{Engine, Options, check};
use certl_model::{Settings, Verdict};

use crate::{ask, program};

/// Forwards the clock takes 2^40 steps to wrap, and backwards `digit` takes as many to count down.
#[test]
fn bits_that_a_property_does_not_depend_on_are_forgotten() {
    let model = program(
        "VAR digit : unsigned word[40]; clock : unsigned word[40];
         ASSIGN init(digit) := 0ud40_0; init(clock) := 0ud40_0;
         next(digit) := digit = 0ud40_9 ? 0ud40_0 : digit + 0ud40_1;
         next(clock) := clock + 0ud40_1;
         INVARSPEC digit != 0ud40_1000000000000",
    );
    let question = ask(model, &[], Settings::default());
    let outcome = check(&question, &Options::default().engine(Engine::Symbolic)).unwrap();
    let findings = certl_validator::validate(&question, &outcome.certificate).unwrap();
    assert_eq!(findings.verdict(&question, 0), Verdict::Holds);
}
