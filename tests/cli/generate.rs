use certl::generator::{Fault, Suite};

use crate::{Folder, corpus};

#[test]
fn the_shipped_suite_is_small_certified_and_catches_every_faulty_checker() {
    let suite = Suite::load(corpus("suite").as_ref()).unwrap();
    assert!(suite.queries().len() <= 100 && Fault::ALL.len() >= 25);
    assert_eq!(suite.missed(), []);
}

/// The golden suite: a seed must go on giving these cases and answers, in this format.
#[test]
fn the_shipped_suite_is_what_its_command_writes() {
    let folder = Folder::with(&[]);
    folder.certl("generate suite s --cases 3000 --states 8 --minimise", &[]).expect(0, "49 of 49");
    for file in std::fs::read_dir(folder.path("s")).unwrap() {
        let name = file.unwrap().file_name().into_string().unwrap();
        // An engine may find another proof; that the stored ones stay valid is tested above.
        if !name.ends_with(".cert") {
            let shipped = std::fs::read_to_string(corpus(&format!("suite/{name}"))).unwrap();
            assert_eq!(folder.read(&format!("s/{name}")), shipped.replace("\r\n", "\n"), "{name}");
        }
    }
}

#[test]
fn generated_models_and_formulas_fit_together_in_each_format() {
    let folder = Folder::with(&[]);
    folder.write(
        "f.ctl",
        &folder.certl("generate formula --count 30 --seed 5", &[]).expect(0, "").out,
    );
    folder
        .certl("generate model --shape layers --states 40 --initial 3 --seed 5 -o m.kripke", &[])
        .expect(0, "");
    let verdicts = |question: &str| {
        folder.certl(&format!("check {question} --output mcc"), &[]).expect(1, "TRUE").out
    };
    let words = |text: String| -> Vec<String> {
        text.lines().map(|line| line.split(' ').nth(2).unwrap().into()).collect()
    };
    let expected = words(verdicts("m.kripke --spec f.ctl"));
    for (file, properties) in
        [("c.json", ""), ("c.SMV", ""), ("c.pnml", "--spec c.xml"), ("c.tra", "--spec c.spec")]
    {
        folder.certl(&format!("convert m.kripke {file} --spec f.ctl"), &[]).expect(0, "");
        assert_eq!(words(verdicts(&format!("{file} {properties}"))), expected, "{file}");
        folder.certl(&format!("convert {file} back.kripke {properties}"), &[]).expect(0, "");
        assert_eq!(words(verdicts("back.kripke")), expected, "{file}");
    }
}

#[test]
fn the_fairness_of_processes_survives_conversion() {
    let program = "MODULE flip(x) ASSIGN next(x) := !x; FAIRNESS running
        MODULE main VAR a : boolean; b : boolean; p : process flip(a); q : process flip(b);
        SPEC AG AF b SPEC AG AF (a & b)";
    let folder = Folder::with(&[("m.smv", program)]);
    folder.certl("convert m.smv m.kripke", &[]).expect(0, "");
    for model in ["m.smv", "m.kripke"] {
        let report = folder.certl("check --output json", &[model]).json();
        assert_eq!(
            [&report["results"][0]["verdict"], &report["results"][1]["verdict"]],
            ["holds", "fails"]
        );
    }
}

#[test]
fn bad_requests_are_refused_with_their_cause() {
    let folder =
        Folder::with(&[("fair.kripke", "init a\na {p} -> a\nfair p\nspec E (G F p & X p)\n")]);
    for (line, cause) in [
        ("convert fair.kripke m.pnml", "no fairness"),
        ("convert fair.kripke m.smv", "no CTL*"),
        ("convert fair.kripke m.txt", "--to"),
        ("convert fair.kripke missing/m.json", "cannot write"),
        ("generate model --states 0", "--states"),
        ("generate model --density 2", "from 0 to 1"),
        ("generate model --states 3 --initial 4", "more than --states"),
        ("generate model --exhaustive --states 4 -o all", "limit"),
        ("generate formula --weights EZ=1", "no operator `EZ`"),
        ("generate formula --exhaustive --size 9", "500,000"),
        ("generate suite s --fair --deadlocks stop", "neither fairness"),
    ] {
        folder.certl(line, &[]).expect(2, cause);
    }
    assert_eq!(folder.0.path().read_dir().unwrap().count(), 1);
    folder
        .certl("convert --max-states 3", &[&corpus("nets/philosophers.pnml")])
        .expect(2, "--max-states");
}
