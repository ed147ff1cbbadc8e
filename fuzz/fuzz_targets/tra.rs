//! The `.tra` and `.lab` files.

#![no_main]

use certl_fuzz::{question, step, two_files};
use certl_model::{Kripke, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((transitions, labels)) = two_files(bytes) else { return };
    if let Ok(kripke) = Kripke::from_tra(&transitions, &labels) {
        _ = question(kripke.into(), &Source::new("spec", "EF init")).and_then(|q| step(&q));
    }
});
