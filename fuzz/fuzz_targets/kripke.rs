//! The Kripke format, its JSON twin, and files of properties.

#![no_main]

use certl_fuzz::{question, step, two_files};
use certl_model::{Format, Model};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((source, specification)) = two_files(bytes) else { return };
    for model in [Format::Kripke, Format::Json].map(|format| Model::parse(&source, format)) {
        _ = model.ok().and_then(|model| step(&question(model, &specification)?));
    }
});
