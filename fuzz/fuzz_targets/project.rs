//! The project file. Reading it opens no model.

#![no_main]

use std::path::Path;

use certl_model::Source;
use certl_report::project::Project;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(source) = Source::decode("certl.toml", bytes.to_vec()) {
        _ = Project::parse(&source, Path::new(""));
    }
});
