use certl_model::{
    Deadlocks, Format, Kripke, KripkeBuilder, Model, Question, Settings, Source, StateId,
};

use crate::{assert_refused, read};

/// Each state as `name {labels} successors`, with `*` on the initial ones.
pub fn outline(model: &Model) -> String {
    let Model::Kripke(kripke) = model else { panic!("not a graph") };
    let state = |s: StateId| {
        let labels: Vec<&str> =
            kripke.labels(s).iter().map(|&atom| &*kripke.atoms()[atom as usize]).collect();
        let successors: Vec<_> =
            kripke.successors(s).iter().map(|&next| kripke.name(next)).collect();
        let star = if kripke.initial().contains(&s) { "*" } else { "" };
        format!("{star}{} {{{}}} {}", kripke.name(s), labels.join(" "), successors.join(" "))
    };
    kripke.states().map(state).collect::<Vec<_>>().join("; ")
}

#[test]
fn lines_come_in_any_order() {
    let text = "spec live: AG EF \"a b\" # why\nfair p\nidle-1 {p, \"a b\"}->init init\ninit {} -> idle-1, 7\n7\ninit idle-1, 7\natoms never";
    let model = read(text, Format::Kripke);
    assert_eq!(outline(&model), "*idle-1 {p a b} init; init {} idle-1 7; *7 {} ");
    assert_eq!(
        (&*model.properties()[0].name, &*model.properties()[0].text),
        ("live", "AG EF \"a b\"")
    );
    let json = r#"{"init": ["idle-1", 7], "fair": ["p"], "specs": [{"name": "live", "formula": "AG EF \"a b\""}],
        "states": [{"name": "idle-1", "labels": ["p", "a b"], "successors": ["init"]},
                   {"name": "init", "successors": ["idle-1", "7"]}, {"name": 7}]}"#;
    let twin = read(json, Format::Json);
    assert_eq!((outline(&twin), twin.properties()), (outline(&model), model.properties()));
}

#[test]
fn faults_in_a_structure_have_a_place_and_a_cause() {
    assert_refused(
        Format::Kripke,
        &[
            ("init s0\ns0 {} -> s9", "m:2:10: no state `s9`; did you mean `s0`?"),
            ("init s1\ns0 {}", "m:1:6: no state `s1`"),
            ("init s0\ns0 {}\ns0 {}", "m:3:1: state `s0` is declared twice"),
            ("s0 {} -> s0", "no initial state"),
            ("", "no initial state"),
            ("init s0\ns0 {p -> s0", "m:2:7: expected an atom or `}`"),
            ("init s0\ns0 {} ->", "expected a successor"),
            ("inti s0", "m:1:1: expected `{` or `->` after the state `inti`"),
            (
                "init s0\ns0 {ready} -> s0\nspec AG redy",
                "m:3:9: the model has no atom `redy`; did you mean `ready`?",
            ),
            ("init s0\ns0 {} -> s0\nfair", "m:3:5: expected something after `fair`"),
        ],
    );
    assert_refused(
        Format::Json,
        &[
            (
                "{\"init\": [\"a\"],\n \"states\": [{\"name\": \"a\", \"successors\": [\"b\"]}]}",
                "m:2:42: no state `b`",
            ),
            ("{\"init\": [], \"states\": [], \"edges\": []}", "unknown field `edges`"),
            ("{\"init\": [null], \"states\": []}", "m:1:11: expected a string"),
            (&"[".repeat(1_000_000), "m:1:"),
        ],
    );
}

fn tra(transitions: &str, labels: &str) -> Result<String, String> {
    let kripke =
        Kripke::from_tra(&Source::new("m.tra", transitions), &Source::new("m.lab", labels));
    kripke.map(|kripke| outline(&kripke.into())).map_err(|error| error.to_string())
}

#[test]
fn prism_and_storm_files_are_graphs() {
    let expected = Ok("*0 {init} 1 2; 1 {goal} 1; 2 {} ".to_owned());
    let prism = "# Labels\n0=\"init\" 1=\"deadlock\" 2=\"goal\"\n0: 0\n1: 2\n";
    let storm = "#DECLARATION\ninit goal\n#END\n0 init\n1 goal\n";
    assert_eq!(tra("3 4\n0 1 0.5\n0 2 1/2\n1 1 1e-400 tick\n2 0 0.0\n", prism), expected);
    assert_eq!(tra("# Transitions (MDP)\n3 3 3\n0 0 1 1 a\n0 1 2 1 b\n1 0 1 1\n", prism), expected);
    assert_eq!(tra("dtmc\n1\t1\u{a0}1\n\n0 2 .5\n0 1 0.5", storm), expected);
    assert_eq!(tra("MDP\n0 0 1 1\n0 1 2 1\n1 0 1 1\n", storm), expected);
    for (transitions, labels, words) in [
        ("3 4\n0 1 1\n", prism, "m.tra:1:1: the header says 4 transitions, but 1 follow"),
        ("3 1\n0 3 1\n", prism, "m.tra:2:3: state 3 is out of range"),
        ("3 1\n0 1 -1\n", prism, "m.tra:2:5: `-1` is no probability"),
        ("3 1\n0 1 0,5\n", prism, "`0,5` is no probability"),
        ("ma\n0 0 1 1\n", storm, "no other kind is supported"),
        ("dtmc\n0 4000000000 1\n", storm, "out of range"),
        ("4000000000 0\n", prism, "far more than the files describe"),
        (
            "dtmc\n0 0 1\n",
            "#DECLARATION\ninit\n#END\n0 inti\n",
            "m.lab:4:3: no label `inti` is declared; did you mean `init`?",
        ),
        ("dtmc\n0 0 1\n", "#DECLARATION\ninit\n#END\n", "m.lab: no initial state"),
    ] {
        assert!(
            tra(transitions, labels).unwrap_err().contains(words),
            "{:?}",
            tra(transitions, labels)
        );
    }
}

#[test]
fn a_builder_refuses_what_a_reader_would() {
    let mut builder = KripkeBuilder::new();
    let state = builder.state("s", []);
    assert!(builder.clone().build().unwrap_err().message.contains("no initial state"));
    builder.initial(state);
    assert!(
        builder
            .clone()
            .edge(state, StateId(1))
            .clone()
            .build()
            .unwrap_err()
            .message
            .contains("never added")
    );
    builder.state("s", []);
    assert!(builder.build().unwrap_err().message.contains("declared twice"));
}

#[test]
fn a_question_refuses_parts_that_do_not_fit() {
    let ask = |text: &str, settings: Settings| {
        let model = read(&format!("init a\na {{p}} -> b\nb -> a, c\nc\n{text}"), Format::Kripke);
        let properties = model.properties().to_vec();
        Question::new(model, properties, settings).unwrap_err().to_string()
    };
    let stop = || Settings::default().deadlocks(Deadlocks::Stop);
    assert!(
        ask("spec p", Settings::default())
            .contains("reached by a -> b -> c\nsay what a deadlock means")
    );
    assert!(ask("fair p", stop()).starts_with("fairness needs infinite paths"));
    let beyond = ask("spec x: F G p", stop());
    assert!(
        beyond.contains("`--deadlocks loop`")
            && beyond.contains("not CTL")
            && beyond.ends_with('^'),
        "{beyond}"
    );
    assert!(
        ask("fair EF p", Settings::default().deadlocks(Deadlocks::Loop))
            .contains("has a temporal operator")
    );
}
