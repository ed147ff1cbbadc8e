//! The readers of graphs, nets and properties.

mod atoms;
mod coloured;
mod editors;
mod encodings;
mod graphs;
mod nets;
mod networks;
mod positions;
mod prism;

use certl_model::{Format, Model, Source};

fn read(text: &str, format: Format) -> Model {
    Model::parse(&Source::new("m", text), format).unwrap_or_else(|error| panic!("{error}"))
}

/// Asserts that each text is refused with a message that has these words.
fn assert_refused(format: Format, table: &[(&str, &str)]) {
    for (text, words) in table {
        let message = Model::parse(&Source::new("m", *text), format).unwrap_err().to_string();
        assert!(message.contains(words), "{text}\ngave: {message}");
    }
}
