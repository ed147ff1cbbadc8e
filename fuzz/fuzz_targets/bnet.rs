//! Boolean networks under both updates, and formulas over them.

#![no_main]

use certl_fuzz::{question, step, two_files};
use certl_model::{Model, Network, Update};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((source, specification)) = two_files(bytes) else { return };
    let Ok(mut network) = Network::parse(&source) else { return };
    if bytes.len() % 2 == 0 {
        network.set_update(Update::Synchronous);
    }
    // Listing the initial states of a wide network is slow by design.
    let is_narrow = network.circuit().bits() <= 8;
    let question = question(Model::Network(network), &specification);
    _ = question.filter(|_| is_narrow).and_then(|question| step(&question));
});
