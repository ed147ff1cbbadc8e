//! Any model as a Kripke structure.

use std::borrow::Cow;
use std::collections::HashMap;

use certl_logic::{Atom, AtomId, Formula, Nnf, Node};
use certl_model::{Deadlocks, Kripke, Limit, Model, Property, Question, StateId, Steps};

use crate::rewrite::rebuild;
use crate::{Error, Graph, State, Structure};

/// The states of a model under their own names, with the properties of a question about it.
///
/// A Kripke structure keeps all its states and atoms. Of another model this has the reachable
/// states, and an atom for each one in the question.
#[derive(Clone, Debug)]
pub struct Unfolded {
    structure: Structure,
    names: Vec<String>,
    properties: Vec<Property>,
}

impl Unfolded {
    /// Fails if more than `max_states` states are reachable in a net or a program.
    pub fn new(question: &Question, max_states: usize) -> Result<Unfolded, Error> {
        let (mut structure, names) = match question.model() {
            Model::Kripke(kripke) => copy(kripke, question.deadlocks()),
            _ => explore(question, max_states)?,
        };
        let constraints =
            question.fairness().iter().map(|&id| named(&question.normal().formula(id)));
        structure.fairness.extend(constraints);
        let property = |property: &Property| {
            let mut property = question.self_contained(property);
            property.formula = property.formula.map(|formula| named(&formula));
            property
        };
        Ok(Unfolded {
            structure,
            names,
            properties: question.properties().iter().map(property).collect(),
        })
    }

    /// The structure, without the names of its states.
    pub fn structure(&self) -> &Structure {
        &self.structure
    }

    /// The question's properties, over this structure's atoms.
    pub fn properties(&self) -> &[Property] {
        &self.properties
    }
}

impl Graph for Unfolded {
    fn atoms(&self) -> &[String] {
        self.structure.atoms()
    }

    fn size(&self) -> usize {
        self.structure.size()
    }

    fn state(&self, index: usize) -> Cow<'_, State> {
        self.structure.state(index)
    }

    fn name(&self, index: usize) -> Cow<'_, str> {
        self.names[index].as_str().into()
    }

    fn fairness(&self) -> &[Formula] {
        self.structure.fairness()
    }
}

/// The formula with each expression as a name.
fn named(formula: &Formula) -> Formula {
    rebuild(formula, |builder, _, node| match node {
        Node::Atom(atom) => builder.add(Node::Atom(Atom::Name(atom.text().into()))),
        _ => builder.add(node),
    })
}

fn copy(kripke: &Kripke, deadlocks: Deadlocks) -> (Structure, Vec<String>) {
    let state = |id: StateId| {
        let mut successors: Vec<usize> =
            kripke.successors(id).iter().map(|next| next.index()).collect();
        if successors.is_empty() && deadlocks == Deadlocks::Loop {
            successors.push(id.index());
        }
        State {
            initial: false,
            labels: kripke.labels(id).iter().map(|&atom| atom as usize).collect(),
            successors,
        }
    };
    let mut states: Vec<State> = kripke.states().map(state).collect();
    kripke.initial().iter().for_each(|id| states[id.index()].initial = true);
    let names = kripke.states().map(|id| kripke.name(id).into_owned()).collect();
    (Structure { atoms: kripke.atoms().to_vec(), states, fairness: Vec::new() }, names)
}

/// A fairness constraint on steps becomes an atom of the states that such a step leads to, so a
/// state is listed once for each set of constraints that it is entered with.
fn explore(question: &Question, max_states: usize) -> Result<(Structure, Vec<String>), Error> {
    let (semantics, normal) = (question.semantics()?, question.normal());
    let beyond = |limit: Limit| Error::Usage(limit.0);
    let atom = |node: &Nnf| if let Nnf::Atom(atom) = *node { Some(atom) } else { None };
    let atoms: Vec<AtomId> = normal.nodes().iter().filter_map(atom).collect();
    let constraints: Vec<String> =
        (0..semantics.constraints()).map(|bit| format!("fair {}", bit + 1)).collect();
    let names = atoms.iter().map(|atom| normal.atoms()[atom.index()].text().to_owned());
    let mut structure = Structure {
        atoms: names.chain(constraints.clone()).collect(),
        states: Vec::new(),
        fairness: constraints.iter().map(|name| Formula::atom(name)).collect(),
    };

    let initial = semantics.initial().map_err(beyond)?;
    if initial.is_empty() {
        return Err(Error::Usage(
            "the model has no initial state, and a Kripke structure needs one".into(),
        ));
    }
    let initial_count = initial.len();
    let mut found: Vec<(Vec<u32>, u64)> = initial.into_iter().map(|state| (state, 0)).collect();
    let mut numbers: HashMap<_, usize> = found.iter().cloned().zip(0..).collect();
    let (mut names, mut steps) = (Vec::new(), Steps::default());
    let mut namesakes: HashMap<String, usize> = HashMap::new();
    while let Some((state, met)) = found.get_mut(names.len()).map(std::mem::take) {
        if found.len() > max_states {
            return Err(Error::Usage(format!(
                "the model has more than {max_states} states; raise --max-states"
            )));
        }
        semantics.steps(&state, &mut steps).map_err(beyond)?;
        let mut number = |key| {
            *numbers.entry(key).or_insert_with_key(|key| {
                found.push(key.clone());
                found.len() - 1
            })
        };
        let mut successors: Vec<usize> =
            steps.iter().map(|step| number((step.apply(&state), step.fair))).collect();
        successors.sort_unstable();
        successors.dedup();
        let holds = |&label: &usize| match atoms.get(label) {
            Some(&atom) => semantics.holds(atom, &state),
            None => met >> (label - atoms.len()) & 1 == 1,
        };
        let labels = (0..structure.atoms.len()).filter(holds).collect();
        structure.states.push(State { initial: names.len() < initial_count, labels, successors });
        let mut name = semantics.state_name(&state);
        if met != 0 {
            name += &format!(" fair {met:b}");
        }
        // States that differ only in what they record of the last step have one name in the model.
        let copies = namesakes.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1);
        names.push(if *copies == 1 { name } else { format!("{name} copy {copies}") });
    }
    Ok((structure, names))
}
