//! States, steps and formulas in the model's own terms.

use certl_logic::{Binary, Builder, Node, NodeId, Paths, Unary};
use certl_model::circuit::{Circuit, Role, Variable};
use certl_model::{Model, Question, Semantics, StateId, Step};

use crate::evidence::{Hop, State};

/// A formula is cut off after so many characters.
const FORMULA_WIDTH: usize = 120;

/// The value of each bit of a circuit in a state. Inputs are false.
pub fn bits(circuit: &Circuit, state: &State) -> Vec<bool> {
    let mut bits = vec![false; circuit.bits() as usize];
    for (slot, number) in circuit.slots().zip(state) {
        slot.zip(0..).for_each(|(bit, place)| bits[bit as usize] = number >> place & 1 == 1);
    }
    bits
}

/// A step's label is this many of its first input bits.
const LABEL_BITS: usize = 31;

/// The label of a circuit's step, given the value of each bit at its start.
pub fn label(circuit: &Circuit, bits: &[bool]) -> u32 {
    let inputs = (0..circuit.bits()).filter(|&bit| circuit.is_input(bit)).take(LABEL_BITS);
    inputs.zip(0..).map(|(bit, place)| u32::from(bits[bit as usize]) << place).sum()
}

#[derive(Clone, Copy)]
pub struct Words<'a> {
    pub question: &'a Question,
    pub semantics: &'a dyn Semantics,
}

impl Words<'_> {
    /// A whole state. That of a graph comes with its labels.
    pub fn state(&self, state: &State) -> String {
        let name = self.semantics.state_name(state);
        match self.labels(state) {
            Some(labels) => format!("{name} {{{}}}", labels.join(", ")),
            None => name,
        }
    }

    /// The labels of a state, if the model is a graph.
    pub fn labels(&self, state: &State) -> Option<Vec<String>> {
        let Model::Kripke(kripke) = self.question.model() else { return None };
        let labels = kripke.labels(StateId(state[0])).iter();
        Some(labels.map(|&atom| kripke.atoms()[atom as usize].clone()).collect())
    }

    /// The places or variables whose values differ, with those in `after`. A graph has none.
    pub fn changes(&self, before: &State, after: &State) -> Option<Vec<(String, String)>> {
        match self.question.model() {
            Model::Net(net) => {
                let changed = (0..after.len()).filter(|&place| before[place] != after[place]);
                Some(
                    changed
                        .map(|place| (net.places()[place].clone(), after[place].to_string()))
                        .collect(),
                )
            }
            model if let Some(circuit) = model.circuit() => {
                let [before, after] = [before, after].map(|state| bits(circuit, state));
                let differs = |variable: &&Variable| {
                    variable.bits.clone().any(|bit| before[bit as usize] != after[bit as usize])
                };
                let changed = circuit
                    .variables()
                    .iter()
                    .filter(|variable| variable.role == Role::State)
                    .filter(differs);
                Some(
                    changed
                        .map(|variable| {
                            (variable.name.clone(), variable.value(|bit| after[bit as usize]))
                        })
                        .collect(),
                )
            }
            _ => None,
        }
    }

    /// Each place or variable, with its value in a state. A graph has none.
    pub fn values(&self, state: &State) -> Vec<(String, String)> {
        // No variable has the same value in a state and in its complement.
        let complement: State = state.iter().map(|number| !number).collect();
        self.changes(&complement, state).unwrap_or_default()
    }

    /// The transition that fires or the process that runs, if the model has a name for it.
    pub fn step(&self, label: u32) -> Option<String> {
        match label {
            Step::STUTTER => Some("deadlock".to_owned()),
            _ => self.semantics.step_name(label),
        }
    }

    /// A step, and how the state after it differs from `before`.
    pub fn hop(&self, before: &State, hop: &Hop) -> String {
        let equals = if matches!(self.question.model(), Model::Net(_)) { "=" } else { " = " };
        let effect = match self.changes(before, &hop.state) {
            None => self.state(&hop.state),
            Some(changes) if changes.is_empty() => "no change".to_owned(),
            Some(changes) => changes
                .iter()
                .map(|(name, value)| format!("{name}{equals}{value}"))
                .collect::<Vec<_>>()
                .join(", "),
        };
        self.step(hop.label).map_or(effect.clone(), |step| format!("[{step}] {effect}"))
    }

    /// A formula, without the conditions on fair paths that normal form has added to it.
    pub fn formula(&self, id: NodeId) -> String {
        let (formula, mut builder) = (self.question.normal().formula(id), Builder::new());
        let [yes, no] = [true, false].map(|value| builder.add(Node::Constant(value)));
        let (has_path, has_none) =
            (builder.add(Node::Unary(Unary::EG, yes)), builder.add(Node::Unary(Unary::AF, no)));
        let is_fair = self.question.paths() == Paths::Fair;
        let mut ids = Vec::new();
        for node in formula.nodes() {
            ids.push(match node.map(|operand| ids[operand.index()]) {
                Node::Binary(Binary::And, a, b) if is_fair && b == has_path => a,
                Node::Binary(Binary::Or, a, b) if is_fair && b == has_none => a,
                node => builder.add(node),
            });
        }
        match ids[formula.root().index()] {
            root if is_fair && root == has_none => "no fair path".to_owned(),
            // An SMV atom may start with a negation of its own.
            root => builder.finish(root).excerpt(FORMULA_WIDTH).trim_start_matches("!!").to_owned(),
        }
    }
}
