//! The scheduler: what several engines give together.

use std::time::Duration;

use certl_checker::{Engine, Options, Technique, check};
use certl_model::{Format, Model, Question, Settings, Source, Verdict};

use crate::engines::confirmed;
use crate::nets::ask;
use crate::scale::{letters, rings};

pub fn program(text: &str) -> Question {
    let model = Model::parse(&Source::new("m.smv", text), Format::Smv).unwrap();
    let properties = model.properties().to_vec();
    Question::new(model, properties, Settings::default()).unwrap()
}

/// Few states are reachable, but the steps' diagram is huge: each word becomes a product of two.
fn multipliers() -> Question {
    program(
        "MODULE main VAR a : unsigned word[24]; b : unsigned word[24]; n : 0..9;
         ASSIGN init(a) := 0ud24_3; init(b) := 0ud24_5; init(n) := 0;
         next(n) := n < 9 ? n + 1 : 9; next(a) := n < 9 ? a * b : a; next(b) := n < 9 ? a * a : b;
         SPEC AG a != 0ud24_0 SPEC EF a = 0ud24_4",
    )
}

#[test]
fn an_engine_that_is_stuck_holds_up_no_other() {
    let question = multipliers();
    for threads in [1, 4] {
        assert_eq!(letters(&question, &Options::default().threads(threads)), "hf");
    }
    let outcome = check(&question, &Options::default()).unwrap();
    assert_eq!(outcome.techniques(&question, 0), [Technique::Listing]);
}

#[test]
fn with_several_engines_answering_the_threads_change_nothing() {
    let formulas = [
        "EF (p2 & p5 & p50)",
        "AG p0 + p1 + p2 = 1",
        "EG !p1",
        "AG (p4 -> AF p5)",
        "EF p59",
        "AX p0",
    ];
    let question = ask(rings(20, 3, 1), &formulas, Settings::default());
    let certificate =
        |threads| check(&question, &Options::default().threads(threads)).unwrap().certificate;
    let alone = certificate(1);
    assert!([2, 3, 8, 2].into_iter().all(|threads| certificate(threads) == alone));
}

#[test]
fn a_hard_property_takes_no_easy_one_with_it() {
    let formulas = ["AG EF p0 = 1", "EF p2 = 1"];
    let question = ask(rings(40, 3, 1), &formulas, Settings::default());
    let options =
        Options::default().engine(Engine::Local).total_timeout(Duration::from_millis(500));
    assert_eq!(letters(&question, &options), "uh");
}

#[test]
fn an_interrupt_ends_the_search_with_its_reason() {
    let (question, options) = (multipliers(), Options::default().engine(Engine::Symbolic));
    options.progress.interrupt();
    let verdict = confirmed(&question, &options).verdict(&question, 0);
    assert_eq!(verdict, Verdict::Unknown("the search was interrupted".to_owned()));
}

#[test]
fn the_search_for_a_hidden_deadlock_does_not_hold_up_a_verdict() {
    // The counter is stuck after 2^40 steps, unless it is reset.
    let question = program(
        "MODULE main VAR n : unsigned word[40]; IVAR reset : boolean;
         INIT n = 0ud40_0 TRANS n != !0ud40_0 & next(n) = (reset ? 0ud40_0 : n + 0ud40_1)
         SPEC EX n = 0ud40_1",
    );
    let findings = confirmed(&question, &Options::default());
    assert_eq!(findings.verdict(&question, 0), Verdict::Holds);
    assert_eq!(findings.holds(question.side_goals()[0]), None);
}
