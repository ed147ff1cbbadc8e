//! PRISM's other exports: an LTS, intervals, variables, no labels, and all in one file.

use certl_logic::Logic;
use certl_model::{Format, Kripke, Model, Question, Settings, StateId};

use crate::{assert_refused, read};

fn graph(text: &str) -> Kripke {
    let Model::Kripke(kripke) = read(text, Format::Tra) else { panic!("not a graph") };
    kripke
}

#[test]
fn each_kind_of_export_gives_the_same_graph() {
    for text in [
        "# Transitions (LTS)\n3 3 3\n0 0 1\n0 1 2 go\n1 0 0\n",
        "3 3 3\n0 0 1 go\n0 1 2\n1 0 0\n",
        "3 3 3\n0 0 1\n0 1 2\n1 0 0\n",
        "# Transitions (IDTMC)\n3 4\n0 1 [0.2,0.4]\n0 2 [1/2,1] a\n1 0 [1,1]\n2 2 [0,0]\n",
        "# Transitions (IMDP)\n3 2 3\n0 0 1 [0.2,0.4]\n0 0 2 0.6\n1 0 0 [1,1] a\n",
        "3 3\n0 1 .5\n0 2 .5\n1 0 1\n\n# Reward structure \"r\"\n# Transition rewards\n3 1\n2 2 5\n",
    ] {
        let kripke = graph(text);
        let successors = |state| kripke.successors(state).iter().map(|next| next.0).collect();
        let rows: Vec<Vec<u32>> = kripke.states().map(successors).collect();
        assert_eq!(rows, [vec![1, 2], vec![0], vec![]], "{text}");
        assert_eq!(kripke.initial(), [StateId(0)]);
        assert!(kripke.warnings()[0].contains("state 0 is taken to be initial"));
    }
    assert_refused(
        Format::Tra,
        &[
            ("2 1\n0 1 [0,0.5]\n", "m:2:5: `[0,0.5]` starts at 0"),
            ("2 1\n0 1 [0.5,0]\n", "is no probability"),
            ("2 1\n0 0 1 0.5\n", "expected `SOURCE TARGET PROBABILITY [ACTION]`"),
            ("# Transitions (LTS)\n2 1 1\n0 0 1 0\n", "expected `SOURCE CHOICE TARGET [ACTION]`"),
            ("2 2 2\n0 0 1 1\n1 0 1\n", "expected `SOURCE CHOICE TARGET PROBABILITY [ACTION]`"),
            ("# Transitions (SMG)\n2 1 1\n0 0 1 1\n", "kind `SMG`"),
            ("# Transitions (MDP)\n2 1\n0 1 1\n", "not the header of a MDP"),
            ("0 0\n", "no initial state"),
            ("1 0\n# States\n# States\n", "a second `# States`"),
        ],
    );
}

/// The states are the pairs of an `x` from -1 to 2 and a `b`. The label `b` is in the last one.
fn with_variables() -> (Model, Vec<(i64, bool)>) {
    let states: Vec<(i64, bool)> = (-1..=2).flat_map(|x| [(x, false), (x, true)]).collect();
    let line = |(at, (x, b)): (usize, &(i64, bool))| format!("{at}:({x},{b},{})\n", !b);
    let lines: String = states.iter().enumerate().map(line).collect();
    let labels = "# Labels\n0=\"init\" 1=\"b\" 2=\"x = 0\"\n1: 0\n7: 1\n";
    (read(&format!("8 0\n# States\n(x,b,c)\n{lines}\n{labels}"), Format::Tra), states)
}

#[test]
fn atoms_compare_the_variables() {
    type Meaning = fn(i64, bool) -> bool;
    let table: [(&str, &str, Meaning); 9] = [
        ("x=2", "x = 2", |x, _| x == 2),
        ("x!=-1", "x != -1", |x, _| x != -1),
        ("1 ≤ x", "1 <= x", |x, _| 1 <= x),
        ("x*x-1>0", "x * x - 1 > 0", |x, _| x * x - 1 > 0),
        ("2*(x-1) == 3-x-2", "2 * (x - 1) = 3 - x - 2", |x, _| 2 * (x - 1) == 3 - x - 2),
        ("c", "c = true", |_, b| !b),
        ("b=TRUE", "b = true", |_, b| b),
        ("(b != c)", "b != c", |_, _| true),
        ("b", "b", |x, b| x == 2 && b),
    ];
    for (text, spelling, meaning) in table {
        let (mut model, states) = with_variables();
        let property = model.property(text).unwrap();
        assert_eq!(property.text, spelling);
        let settings = Settings::default().deadlocks(certl_model::Deadlocks::Stop);
        let question = Question::new(model, vec![property.clone(), property], settings).unwrap();
        let Model::Kripke(kripke) = question.model() else { panic!("not a graph") };
        let label = kripke.label(spelling).unwrap();
        for (state, (x, b)) in kripke.states().zip(states) {
            assert_eq!(kripke.labels(state).contains(&label), meaning(x, b), "{text} in {x}, {b}");
        }
    }
}

#[test]
fn a_variable_is_never_taken_for_something_else() {
    let (mut model, _) = with_variables();
    assert_eq!(model.warnings(), ["`b` is a label and a variable; alone, it is the label"]);
    assert_eq!(model.formula("x=1->c<->x<2", Logic::Ctl).unwrap().atoms().count(), 3);
    for (text, words) in
        [("x", "expected a comparison"), ("x = z", "no variable `z`"), ("c < 1", "truth value")]
    {
        assert!(model.property(text).unwrap_err().message.contains(words), "{text}");
    }
    let both = model.property("x = 0").unwrap();
    let settings = Settings::default().deadlocks(certl_model::Deadlocks::Stop);
    let error = Question::new(model, vec![both], settings).unwrap_err();
    assert!(error.message.contains("is a label and a comparison"));

    for states in
        ["(x)\n0:(1)", "(x)\n1:(1)\n0:(1)", "(x)\n0:(1)\n1:(true)", "(x,x)\n0:(1,1)\n1:(1,1)"]
    {
        let kripke = graph(&format!("2 0\n# States\n{states}\n# Labels\n0=\"init\"\n0: 0"));
        assert!(kripke.variables().is_empty() && kripke.warnings()[0].ends_with("left out"));
    }
}
