//! The record that ties verdicts to the exact files and options.

use std::time::Duration;

use certl_model::Input;
use serde_json::{Map, Value, json};

/// What verdicts are about, and how they came to be.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Audit {
    /// The program that reports.
    pub program: String,
    /// The files that the question came from.
    pub inputs: Vec<Input>,
    /// The certificate, if it is in a file.
    pub certificate: Option<Input>,
    /// The options that change what the question means.
    pub semantics: Map<String, Value>,
    /// How long each phase took.
    pub times: Vec<(&'static str, Duration)>,
}

impl Audit {
    pub(crate) fn new(program: &str) -> Audit {
        let (inputs, certificate, semantics, times) = Default::default();
        Audit { program: program.to_owned(), inputs, certificate, semantics, times }
    }

    /// Records an option that changes what the question means.
    pub fn note(&mut self, option: &str, value: impl Into<Value>) {
        self.semantics.insert(option.to_owned(), value.into());
    }

    /// Runs a phase, and records how long it took.
    pub fn time<T>(&mut self, phase: &'static str, run: impl FnOnce() -> T) -> T {
        let start = std::time::Instant::now();
        let result = run();
        self.times.push((phase, start.elapsed()));
        result
    }

    pub(crate) fn json(&self) -> Value {
        let file = |input: &Input| json!({"path": input.path, "sha256": hex(&input.sha256)});
        let seconds = |time: &Duration| json!(time.as_micros() as f64 / 1e6);
        json!({
            "program": self.program,
            "version": env!("CARGO_PKG_VERSION"),
            "inputs": self.inputs.iter().map(file).collect::<Value>(),
            "certificate": self.certificate.as_ref().map(file),
            "semantics": self.semantics,
            "seconds": self.times.iter().map(|(phase, time)| (*phase, seconds(time))).collect::<Value>(),
        })
    }
}

/// Bytes in lower-case hexadecimal.
pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
