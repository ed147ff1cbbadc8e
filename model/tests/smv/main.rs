//! The SMV reader: what programs mean, and which ones are refused.

mod arithmetic;
mod exact;
mod formulas;
mod guards;
mod meaning;
mod origins;
mod refusals;

use std::collections::BTreeSet;

use certl_model::{Format, Model, Question, Settings, Source, Steps};

/// Reads a program whose text goes on from `MODULE main`, on line 2.
fn read(body: &str) -> Result<Model, String> {
    let source = Source::new("m.smv", format!("MODULE main\n{body}"));
    Model::parse(&source, Format::Smv).map_err(|error| error.to_string())
}

fn question(body: &str) -> Question {
    let model = read(body).unwrap_or_else(|error| panic!("{error}\n{body}"));
    Question::new(model, Vec::new(), Settings::default()).unwrap()
}

/// The initial states, in words.
fn initial(body: &str) -> BTreeSet<String> {
    let question = question(body);
    let semantics = question.semantics().unwrap();
    semantics.initial().unwrap().iter().map(|state| semantics.state_name(state)).collect()
}

/// The steps from the initial states, as `state [inputs] successor`.
fn first_steps(body: &str) -> BTreeSet<String> {
    let question = question(body);
    let (semantics, mut steps) = (question.semantics().unwrap(), Steps::default());
    let mut found = BTreeSet::new();
    for state in semantics.initial().unwrap() {
        semantics.steps(&state, &mut steps).unwrap();
        found.extend(steps.iter().map(|step| {
            let inputs = semantics.step_name(step.label).unwrap_or_default();
            let [from, to] = [&state, &step.apply(&state)].map(|s| semantics.state_name(s));
            format!("{from} [{inputs}] {to}")
        }));
    }
    found
}

fn set<const N: usize>(members: [&str; N]) -> BTreeSet<String> {
    members.into_iter().map(str::to_owned).collect()
}
