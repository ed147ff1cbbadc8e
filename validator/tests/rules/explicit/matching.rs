//! How a certificate's formulas and conclusions are matched with the question.

use certl_certificate::Statement::{Holds, Partition};
use certl_certificate::{Conclusion, Statement};
use certl_model::{Deadlocks, Question, Settings, Verdict};
use certl_validator::validate;

use super::forge::Forge;

const STEP: &str = "init a\na {p} -> b\nb {q} -> b";

fn honest(settings: Settings) -> Forge {
    Forge::with(STEP, "EX q", settings.deadlocks(Deadlocks::Stop)).set("q", &[1]).set("EX q", &[0])
}

#[test]
fn a_verdict_goes_to_its_formula_whatever_number_that_has() {
    let forge = honest(Settings::default());
    let mut model = forge.question.model().clone();
    let properties = ["EX p", "EX q"].map(|text| model.property(text).unwrap());
    let question = Question::new(model, properties.into(), Settings::default()).unwrap();
    let findings = validate(&question, &forge.certificate()).unwrap();
    assert!(matches!(findings.verdict(&question, 0), Verdict::Unknown(_)));
    assert_eq!(findings.verdict(&question, 1), Verdict::Holds);
}

#[test]
fn what_is_not_asked_is_not_checked() {
    honest(Settings::default()).concluding(&[Holds, Partition]).accepted();
    let about_q =
        |forge: &Forge, statement: Statement| Conclusion { formula: forge.id("q"), statement };

    let mut listing = honest(Settings::default().all_states(true));
    listing.conclusions.push(about_q(&listing, Partition));
    listing.accepted();

    let mut idle = honest(Settings::default()).set("q", &[0]);
    idle.conclusions = vec![about_q(&idle, Holds)];
    assert!(matches!(idle.verdict_on(&idle.question), Ok(Verdict::Unknown(_))));
}
