//! PNML, the contest's XML, and the atoms of nets.

#![no_main]

use certl_fuzz::{question, step, two_files};
use certl_model::{Format, Model};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((source, specification)) = two_files(bytes) else { return };
    if let Ok(model) = Model::parse(&source, Format::Pnml) {
        _ = question(model, &specification).and_then(|question| step(&question));
    }
});
