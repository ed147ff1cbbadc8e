//! The certificate decoder, and the validator behind it. Each input gets a right checksum, and no
//! verdict that it wins may be wrong.

#![no_main]

use std::sync::LazyLock;

use certl_certificate::Certificate;
use certl_model::{Conjecture, Model, Question, Settings, Source, Verdict};
use sha2::{Digest, Sha256};

/// Models of the corpus with their own properties or a file of them. `fuzz/run` has their proofs.
const MODELS: [(&str, Option<&str>); 6] = [
    ("kripke/exercise.kripke", None),
    ("logics/fairness.kripke", None),
    ("nets/producer.pnml", Some("nets/producer.ctl")),
    ("nets/readers.pnml", Some("nets/readers.ctl")),
    ("networks/switch.bnet", Some("networks/switch.ctl")),
    ("smv/mutex.smv", None),
];

/// Each question, with the verdicts that the first run in its `.expected` file lists.
static QUESTIONS: LazyLock<Vec<(Question, Vec<Verdict>)>> = LazyLock::new(|| {
    let read = |&(name, specification): &(&str, Option<&str>)| {
        let path = |name| format!("{}/../corpus/{name}", env!("CARGO_MANIFEST_DIR"));
        let (mut model, _) = Model::read(path(name), None).unwrap();
        let properties = match specification {
            Some(file) => model.specification(&Source::read(path(file)).unwrap()).unwrap(),
            None => model.properties().to_vec(),
        };
        let expected = std::fs::read_to_string(path(name) + ".expected").unwrap();
        let lines = expected.lines().filter(|l| l.starts_with("holds") || l.starts_with("fails"));
        let verdicts = lines.take(properties.len()).map(|l| l.starts_with("holds").into()).collect();
        (Question::new(model, properties, Settings::default()).unwrap(), verdicts)
    };
    MODELS.iter().map(read).collect()
});

/// Pairs of formulas, with whether they are equivalent.
static CONJECTURES: LazyLock<[(Conjecture, bool); 3]> = LazyLock::new(|| {
    let pairs = [("EF EF p", "EF p", true), ("G F p", "AG AF p", true), ("AF p", "EF p", false)];
    pairs.map(|(a, b, same)| (Conjecture::Equiv(a.parse().unwrap(), b.parse().unwrap()), same))
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    _ = Certificate::from_bytes(bytes);
    let body = &bytes[..bytes.len().saturating_sub(32)];
    let Ok(certificate) = Certificate::from_bytes(&[body, &Sha256::digest(body)].concat()) else {
        return;
    };
    for (question, expected) in QUESTIONS.iter() {
        let Ok(findings) = certl_validator::validate(question, &certificate) else { continue };
        for (index, expected) in expected.iter().enumerate() {
            let found = findings.verdict(question, index);
            assert!(matches!(found, Verdict::Unknown(_)) || found == *expected);
        }
    }
    for (conjecture, same) in CONJECTURES.iter() {
        if let Ok(cases) = certl_validator::equivalence::validate(conjecture, &certificate) {
            assert_ne!(conjecture.verdict(&cases), Verdict::from(!same));
        }
    }
});
