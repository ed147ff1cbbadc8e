//! What programs and Boolean networks mean, as each engine and the validator see it.

mod bounded;
mod compassion;
mod cone;
mod delays;
mod effort;
mod networks;
mod self_loop;
mod sets;

use certl_checker::{Engine, Options, check};
use certl_model::{Format, Model, Question, Settings, Source, Verdict};

const ENGINES: [Engine; 3] = [Engine::Symbolic, Engine::Explicit, Engine::Local];

/// Reads a program whose text goes on from `MODULE main`.
fn program(body: &str) -> Model {
    let source = Source::new("m.smv", format!("MODULE main\n{body}"));
    Model::parse(&source, Format::Smv).unwrap_or_else(|error| panic!("{error}\n{body}"))
}

/// The question of the model's own properties, and then of these.
fn ask(mut model: Model, formulas: &[&str], settings: Settings) -> Question {
    let mut properties = model.properties().to_vec();
    for text in formulas {
        properties.push(model.property(text).unwrap_or_else(|error| panic!("{error}")));
    }
    Question::new(model, properties, settings).unwrap()
}

/// Asserts that each engine proves these verdicts, `T` or `F` for each property.
#[track_caller]
fn assert_verdicts(question: &Question, expected: &str) {
    for engine in ENGINES {
        let outcome = check(question, &Options::default().engine(engine)).unwrap();
        let findings = certl_validator::validate(question, &outcome.certificate).unwrap();
        let letter = |index| match findings.verdict(question, index) {
            Verdict::Holds => 'T',
            Verdict::Fails => 'F',
            Verdict::Unknown(_) => '?',
        };
        let found: String = (0..question.properties().len()).map(letter).collect();
        let texts: Vec<&str> = question.properties().iter().map(|p| &p.text[..]).collect();
        assert_eq!(found, expected, "{engine:?} on {texts:#?}");
    }
}
