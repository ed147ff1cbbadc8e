use certl_generator::{Cases, Error, Fault, Logic, Plan, Suite};

fn suite(count: usize) -> Suite {
    Suite::new(&Cases::random(Plan::new(Logic::Ctl), 1, count).unwrap()).unwrap()
}

#[test]
fn minimising_keeps_the_strength_with_fewer_cases() {
    let (whole, tiny) = (suite(200), suite(2));
    assert!(whole.missed().len() < tiny.missed().len() && Fault::ALL.len() >= 25);
    let small = whole.minimised().unwrap();
    assert!(small.missed().iter().all(|fault| whole.missed().contains(fault)));
    assert!(small.queries().len() < Fault::ALL.len());
}

#[test]
fn a_saved_suite_reads_back_and_a_changed_one_does_not() {
    let folder = tempfile::tempdir().unwrap();
    let (suite, file) = (suite(4), |name| folder.path().join(name));
    suite.save(folder.path()).unwrap();
    assert_eq!(Suite::load(folder.path()).unwrap(), suite);

    let manifest = std::fs::read_to_string(file("manifest.json")).unwrap();
    for (changed, complaint) in [
        (
            manifest.replace("\"verdict\": \"", "\"verdict\": \"not "),
            "differs from what the certificate proves",
        ),
        (
            manifest.replace("\"satisfying\": [", "\"satisfying\": [\"s9\"], \"other\": ["),
            "differs from what the certificate proves",
        ),
        (manifest.replace("\"version\": 1", "\"version\": 2"), "this is version 2"),
        (manifest.replace("1.cert", "4.cert"), "4.cert"),
    ] {
        std::fs::write(file("manifest.json"), changed).unwrap();
        let error = Suite::load(folder.path()).unwrap_err().to_string();
        assert!(error.contains(complaint), "{error}");
    }
    std::fs::write(file("manifest.json"), manifest).unwrap();
    std::fs::write(file("2.cert"), "no certificate").unwrap();
    assert!(matches!(Suite::load(folder.path()), Err(Error::Rejected(_))));
}
