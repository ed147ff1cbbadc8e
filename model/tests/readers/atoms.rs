//! Proofs know an atom by its printed text, so two atoms that print alike must mean the same.

use certl_logic::{Atom, Formula, Nnf};
use certl_model::{Format, Model, Property, Question, Settings, Source};

/// Names that look like each other, like expressions and like keywords.
const NAMES: [&str; 8] = ["a", "b", "a-b", "a = b", "\"a\"", "\"a = b\"", "deadlock", "TRUE"];

/// A graph with a state for each name, in which that label alone holds.
fn graph() -> Model {
    let state =
        |(at, name)| format!("init s{at}\ns{at} {{{}}} -> s{at}\n", certl_logic::quote(name));
    read(Format::Kripke, NAMES.into_iter().enumerate().map(state).collect())
}

/// A net that puts a token on any one of the places.
fn net() -> Model {
    let branch = |(at, name): (usize, &str)| {
        format!(
            "<place id='p{at}'><name><text>{name}</text></name></place><transition id='t{at}'/>\
             <arc id='i{at}' source='start' target='t{at}'/><arc id='o{at}' source='t{at}' target='p{at}'/>"
        )
    };
    let branches: String = NAMES.into_iter().enumerate().map(branch).collect();
    let start = "<place id='start'><initialMarking><text>1</text></initialMarking></place>";
    read(
        Format::Pnml,
        format!("<pnml><net id='n'><page id='g'>{start}{branches}</page></net></pnml>"),
    )
}

/// A program in which all variables are free.
fn program() -> Model {
    let names = ["a", "b", "a-b", "\"a-b\"", "\"a = b\"", "\"a\"", "deadlock"];
    let variables: String = names.iter().map(|name| format!("{name} : boolean; ")).collect();
    read(Format::Smv, format!("MODULE main VAR {variables} ASSIGN next(a) := a; TRANS FALSE"))
}

fn read(format: Format, text: String) -> Model {
    Model::parse(&Source::new("model", text), format).unwrap()
}

/// The value of each atom in the initial states and their successors, unless the model refuses.
fn values(model: &Model, atoms: &[&Atom]) -> Option<Vec<Vec<bool>>> {
    let property = |atom: &&Atom| Property::new("", Formula::from((*atom).clone()));
    let properties = atoms.iter().map(property).collect();
    let question = Question::new(model.clone(), properties, Settings::default()).ok()?;
    let semantics = question.semantics().unwrap();
    let (mut states, mut steps) = (semantics.initial().unwrap(), Default::default());
    semantics.steps(&states[0], &mut steps).unwrap();
    states.extend(steps.iter().map(|step| step.apply(&states[0])).collect::<Vec<_>>());
    let column = |goal: &Option<certl_model::Goal>| {
        let Nnf::Atom(atom) = question.normal().node(goal.unwrap().formula) else { panic!() };
        states.iter().map(|state| semantics.holds(atom, state)).collect()
    };
    Some(question.goals().iter().map(column).collect())
}

#[test]
fn an_atom_means_beside_any_other_what_it_means_alone() {
    let quoted = NAMES.map(|name| Atom::Name(name.into()).to_string());
    let texts = NAMES.into_iter().chain(quoted.iter().map(String::as_str));
    let atoms: Vec<Atom> =
        texts.flat_map(|text| [Atom::Name(text.into()), Atom::Expression(text.into())]).collect();
    for model in [graph(), net(), program()] {
        let known = |atom| Some((atom, values(&model, &[atom])?.remove(0)));
        let alone: Vec<(&Atom, Vec<bool>)> = atoms.iter().filter_map(known).collect();
        assert!(alone.len() >= 12, "{}", alone.len());
        for (first, first_values) in &alone {
            for (second, second_values) in &alone {
                match values(&model, &[first, second]) {
                    Some(both) => assert!(
                        both[0] == *first_values && both[1] == *second_values,
                        "{first:?} beside {second:?}"
                    ),
                    None => assert_eq!(first.to_string(), second.to_string()),
                }
            }
        }
    }
}

#[test]
fn an_atom_that_a_model_has_read_prints_as_itself() {
    let mut random = quickcheck::Gen::from_size_and_seed(8, 3);
    let pieces = [
        "a",
        "b",
        "\"a\"",
        "\"a = b\"",
        "deadlock",
        "\"deadlock\"",
        "-",
        " - ",
        " = ",
        "(",
        ")",
        "!",
        "1",
        " > ",
    ];
    for mut model in [graph(), net(), program()] {
        let mut meanings = std::collections::HashMap::new();
        for length in (1..=5).cycle().take(1500) {
            let text: String = (0..length).map(|_| *random.choose(&pieces).unwrap()).collect();
            // Each is read by a model that has seen no other atom, and so cannot confuse two.
            let mut fresh = model.clone();
            let Ok(formula) = fresh.formula(&text, certl_logic::Logic::Ctl) else { continue };
            for atom in formula.atoms() {
                let meaning = values(&fresh, &[atom]).unwrap();
                let earlier = meanings.entry(atom.to_string()).or_insert_with(|| meaning.clone());
                assert_eq!(*earlier, meaning, "{text}");
            }
        }
        assert!(meanings.len() >= 4, "{meanings:?}");
        for (printed, meaning) in meanings {
            let formula = model.formula(&printed, certl_logic::Logic::Ctl).unwrap();
            let atoms: Vec<&Atom> = formula.atoms().collect();
            assert_eq!(values(&model, &atoms), Some(meaning), "{printed}");
        }
    }
}
