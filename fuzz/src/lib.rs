//! What the fuzz targets do with a model that a reader has accepted.

use certl_model::{Deadlocks, Model, Question, Settings, Source, Steps};

/// The input as two files, which a line with just `%%` divides.
pub fn two_files(bytes: &[u8]) -> Option<(Source, Source)> {
    let at = bytes.windows(4).position(|window| window == b"\n%%\n").unwrap_or(bytes.len());
    let decode = |part: &[u8]| Source::decode("input", part.to_vec()).ok();
    Some((decode(&bytes[..at])?, decode(bytes.get(at + 4..).unwrap_or_default())?))
}

/// The question of a model's own properties, and of those in a file.
pub fn question(mut model: Model, specification: &Source) -> Option<Question> {
    let mut properties = model.properties().to_vec();
    properties.extend(model.specification(specification).unwrap_or_default());
    Question::new(model, properties, Settings::default().deadlocks(Deadlocks::Loop)).ok()
}

/// Takes the steps from one initial state, which must stay within the model's bounds.
pub fn step(question: &Question) -> Option<()> {
    let (semantics, mut steps) = (question.semantics().ok()?, Steps::default());
    let state = semantics.initial().ok()?.pop()?;
    semantics.steps(&state, &mut steps).ok()?;
    for next in steps.iter().take(8).map(|step| step.apply(&state)) {
        assert!(next.iter().zip(semantics.bounds()).all(|(&value, bound)| value <= bound));
        semantics.state_name(&next);
    }
    Some(())
}
