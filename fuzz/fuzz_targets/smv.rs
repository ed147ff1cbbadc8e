//! The SMV language, and formulas over a program.

#![no_main]

use certl_fuzz::{question, step, two_files};
use certl_model::{Format, Model};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((source, specification)) = two_files(bytes) else { return };
    let Ok(Model::Smv(program)) = Model::parse(&source, Format::Smv) else { return };
    // Listing the steps of a wide program is slow by design.
    let is_narrow = program.circuit().bits() <= 12;
    let question = question(Model::Smv(program), &specification);
    _ = question.filter(|_| is_narrow).and_then(|question| step(&question));
});
