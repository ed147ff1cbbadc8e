//! The scheduler shares time by the effort that a model reports, so a circuit must count its own.

use certl_model::{Settings, Steps};

use crate::{ask, program};

#[test]
fn listing_the_states_of_a_circuit_stops_at_the_effort_given() {
    let question = ask(program("VAR x : 0..1023;"), &["EF x = 7"], Settings::default());
    let semantics = question.semantics().unwrap();
    assert!(semantics.initial_within(100).unwrap().is_none());
    assert_eq!(semantics.initial_within(1 << 20).unwrap().map(|all| all.len()), Some(1024));

    let mut steps = Steps::default();
    assert_eq!(semantics.steps_within(&[0], &mut steps, 100).unwrap(), None);
    let effort = semantics.steps_within(&[0], &mut steps, 1 << 20).unwrap();
    assert!(effort > Some(1024) && steps.len() == 1024, "{effort:?}");
}
