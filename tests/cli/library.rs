//! The library gives all that the command does, as types.

use certl::explain::{Detail, End, Value};
use certl::model::{Conjecture, Deadlocks, Model, Question, Settings, Verdict};
use certl::report::{Exit, Output};
use certl::{Check, CheckError, Decide};

use crate::{Folder, corpus};

fn question(file: &str, formulas: &[&str], settings: Settings) -> Question {
    let (mut model, _) = Model::read(corpus(file), None).unwrap();
    let properties = formulas.iter().map(|text| model.property(text).unwrap()).collect();
    Question::new(model, properties, settings).unwrap()
}

#[test]
fn the_library_and_the_command_print_the_same() {
    let formulas = ["AG (coffee & tea -> AX select)", "AF tea"];
    let asked = question("kripke/coffee.kripke", &formulas, Settings::default());
    let checked = Check::default().detail(Detail::Everything).vacuity(true).run(asked).unwrap();
    let arguments = [&corpus("kripke/coffee.kripke"), "-f", formulas[0], "-f", formulas[1]];
    let ran = Folder::with(&[]).certl("check --explain --vacuity", &arguments);
    assert_eq!(checked.report().render(Output::Text), ran.out);
    assert_eq!(checked.exit(), Exit::Fails);

    let unused = &checked.results[0].vacuity.as_ref().unwrap().unused;
    assert_eq!(unused[0].subformula.to_string(), "AX select");
    assert_eq!((checked.results.len(), checked.counterexample(0)), (2, None));
    assert_eq!(checked.counterexample(1).unwrap().end, End::Loop(0));
}

#[test]
fn a_refused_deadlock_comes_with_its_trace() {
    let settings = Settings::default().deadlocks(Deadlocks::Refuse);
    let result = Check::default().run(question("nets/philosophers.pnml", &["TRUE"], settings));
    let Err(CheckError::Deadlock(deadlock)) = result else { panic!("{result:?}") };
    let trace = deadlock.trace.unwrap();
    let last = trace.states().last().unwrap();
    for (place, tokens) in trace.variables.iter().zip(last) {
        assert_eq!(tokens, Value::Integer(place.starts_with("wait").into()), "{place}");
    }
    assert!(trace.positions[1..].iter().all(|at| at.step.as_ref().unwrap().starts_with("left")));
}

#[test]
fn a_stored_certificate_answers_its_question_and_no_other() {
    let ask = |formula| question("kripke/coffee.kripke", &[formula], Settings::default());
    let certificate = Check::default().run(ask("AF tea")).unwrap().certificate;
    let again = Check::default().confirm(ask("AF tea"), certificate.clone()).unwrap();
    assert!(again.is_validated() && again.counterexample(0).is_some());
    assert_eq!(Check::default().confirm(ask("EF tea"), certificate).unwrap().exit(), Exit::Unknown);
}

#[test]
fn formulas_alone_take_the_same_way() {
    let [left, right] = ["AF (p | q)", "AF p | AF q"].map(|text| text.parse().unwrap());
    let decided = Decide::default().run(Conjecture::Equiv(left, right)).unwrap();
    assert!(decided.verdict() == Verdict::Fails && decided.is_validated());
    assert!(decided.html().unwrap().contains("countermodel of 3 states"));
}
