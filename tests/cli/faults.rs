//! The kinds of fault that users of other model checkers have reported.

use crate::Folder;

/// Each engine, with a file that has the same structure for it.
const ENGINES: [(&str, &str); 4] =
    [("explicit", "m.kripke"), ("local", "m.kripke"), ("symbolic", "m.smv"), ("auto", "m.pnml")];

/// One random structure in three formats.
fn structure(seed: usize) -> Folder {
    let folder = Folder::with(&[]);
    for file in ["m.kripke", "m.smv", "m.pnml"] {
        folder
            .certl(&format!("generate model --states 7 --seed {seed} -o {file}"), &[])
            .expect(0, "");
    }
    folder
}

/// Whether each formula holds. All engines must agree, and explain what they say.
fn verdicts(folder: &Folder, formulas: &[String], options: &str) -> Vec<bool> {
    folder.write("f.ctl", &formulas.join("\n"));
    folder.certl("convert m.kripke m.pnml --spec f.ctl", &[]).expect(0, "");
    let mut all =
        ENGINES.iter().filter(|e| options.is_empty() || e.1 != "m.pnml").map(|(engine, model)| {
            let spec = if *model == "m.pnml" { "m.xml --deadlocks loop" } else { "f.ctl" };
            let line = format!(
                "check {model} --spec {spec} --engine {engine} {options} --explain --output json"
            );
            let ran = folder.certl(&line, &[]);
            let results = ran.json()["results"].as_array().unwrap().clone();
            assert!(ran.code < 2 && results.len() == formulas.len(), "{line}: {ran:?}");
            let holds = |result: &serde_json::Value| {
                assert!(
                    result["explanation"].is_object() || result["vacuous"] == true,
                    "{line}: {result}"
                );
                result["verdict"] == "holds"
            };
            results.iter().map(holds).collect::<Vec<bool>>()
        });
    let first = all.next().unwrap();
    all.for_each(|other| assert_eq!(other, first, "{formulas:?}"));
    first
}

fn random_formulas(folder: &Folder, seed: usize) -> Vec<String> {
    let ran = folder.certl(&format!("generate formula --count 12 --seed {seed}"), &[]);
    ran.expect(0, "").out.lines().map(str::to_owned).collect()
}

#[test]
fn neither_the_run_nor_the_threads_change_a_certificate() {
    let folder = Folder::like_the_repository();
    for question in [
        "corpus/kripke/mutex-naive.kripke --all-states",
        "corpus/nets/readers.pnml --spec corpus/nets/readers.ctl",
        "corpus/nets/readers.pnml --spec corpus/nets/readers.ctl --engine explicit",
        "corpus/smv/alternating-bit.smv",
    ] {
        let runs = [1, 1, 2, 5].map(|threads| {
            let line = format!("check {question} --threads {threads} --explain --certificate c");
            (folder.certl(&line, &[]).expect(1, "").out, std::fs::read(folder.path("c")).unwrap())
        });
        assert!(runs.iter().all(|run| *run == runs[0]), "{question}");
    }
}

#[test]
fn the_order_of_conjuncts_changes_no_answer() {
    for seed in 0..3 {
        let folder = structure(seed);
        let formulas = random_formulas(&folder, seed);
        let joined = |a: usize, b: usize| -> Vec<String> {
            formulas.windows(2).map(|pair| format!("EF (({}) & ({}))", pair[a], pair[b])).collect()
        };
        assert_eq!(verdicts(&folder, &joined(0, 1), ""), verdicts(&folder, &joined(1, 0), ""));
    }
}

#[test]
fn with_one_initial_state_just_one_of_a_formula_and_its_negation_holds() {
    for seed in 3..6 {
        let folder = structure(seed);
        let formulas = random_formulas(&folder, seed);
        let both: Vec<String> =
            formulas.iter().flat_map(|f| [f.clone(), format!("!({f})")]).collect();
        assert!(verdicts(&folder, &both, "").chunks(2).all(|pair| pair[0] != pair[1]), "{seed}");
    }
}

#[test]
fn constants_are_operands_like_any_other() {
    let same = [
        ("A[true R p]", "p"),
        ("E[true R p]", "p"),
        ("A[false R p]", "AG p"),
        ("A[p R true]", "TRUE"),
        ("E[p R false]", "FALSE"),
        ("E[false U p]", "p"),
        ("A[true U p]", "AF p"),
        ("A[p U false]", "FALSE"),
        ("E[p W false]", "EG p"),
        ("A[true W p]", "TRUE"),
        ("AG true", "TRUE"),
        ("EG true", "TRUE"),
        ("AF false", "FALSE"),
        ("AX false", "FALSE"),
    ];
    let laws = same.map(|(a, b)| format!("AG (({a}) <-> {b})"));
    for seed in 6..9 {
        assert_eq!(verdicts(&structure(seed), &laws, ""), [true; 14]);
    }
}

#[test]
fn fairness_counts_wherever_it_is_given() {
    let kripke = "init wait\nwait {} -> wait, done\ndone {p} -> wait\n";
    let smv = "MODULE main VAR p : boolean; INIT !p\n";
    let folder = Folder::with(&[
        ("m.kripke", kripke),
        ("m.smv", smv),
        ("fair.kripke", &format!("{kripke}fair p")),
        ("fair.smv", &format!("{smv}FAIRNESS p")),
        ("justice.smv", &format!("{smv}JUSTICE p")),
    ]);
    let formulas = ["AG AF p", "G F p", "EG !p"].map(String::from);
    assert_eq!(verdicts(&folder, &formulas, "--deadlocks loop"), [false, false, true]);
    assert_eq!(verdicts(&folder, &formulas, "--fair p"), [true, true, false]);
    for model in ["fair.kripke", "fair.smv", "justice.smv"] {
        folder.certl(&format!("check {model} --spec f.ctl"), &[]).expect(1, "2 hold, 1 fails");
    }
    // A proof that leans on fairness is none without it.
    folder.certl("check fair.kripke -f GFp --certificate c", &[]).expect(0, "");
    let unfair =
        folder.certl("validate check m.kripke -f GFp --deadlocks prune --certificate c", &[]);
    unfair.expect(4, "rejected");
}

#[test]
fn a_tautology_ends_even_on_an_unbounded_net() {
    let folder = Folder::like_the_repository();
    for tautology in ["AG TRUE", "AG (deadlock | !deadlock)", "AG (EF deadlock -> EF deadlock)"] {
        folder
            .certl("check corpus/nets/producer.pnml --max-memory 50M -f", &[tautology])
            .expect(0, "validated");
        folder.certl("valid", &[tautology]).expect(0, "validated");
    }
}
