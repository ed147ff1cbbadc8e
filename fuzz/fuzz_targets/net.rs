//! PNML as editors save it, the contest's XML, TAPAAL's queries, and the atoms of nets.

#![no_main]

use certl_fuzz::{question, step, two_files};
use certl_model::{Examination, Format, Model, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((source, specification)) = two_files(bytes) else { return };
    if let Ok(mut model) = Model::parse(&source, Format::Pnml) {
        _ = model.specification(&Source::new("queries.q", specification.text()));
        _ = model.examination(Examination::Soundness);
        _ = question(model, &specification).and_then(|question| step(&question));
    }
});
