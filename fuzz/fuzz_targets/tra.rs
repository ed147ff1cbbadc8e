//! PRISM's and Storm's files, apart and in one text, and the atoms that compare variables.

#![no_main]

use certl_fuzz::{question, step, two_files};
use certl_model::{Format, Kripke, Model, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((transitions, labels)) = two_files(bytes) else { return };
    if let Ok(kripke) = Kripke::from_tra(&transitions, &labels) {
        _ = question(kripke.into(), &Source::new("spec", "EF init")).and_then(|q| step(&q));
    }
    if let Ok(model) = Model::parse(&transitions, Format::Tra) {
        _ = question(model, &labels).and_then(|question| step(&question));
    }
});
