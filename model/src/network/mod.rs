//! Boolean networks, lowered to a [`Circuit`] with one bit for each variable.

mod bnet;
mod functions;

use std::str::FromStr;

use certl_logic::{Atom, Binary, Formula, Logic, Node, ParseError, Unary, Vocabulary};

use crate::circuit::{Circuit, Encoding, Flip, Interleaving, Literal, Role, Wire};
use crate::kripke::read_declared;
use crate::{Error, Source, suggestion};

/// The atom of the states in which no variable can change, unless a variable has this name.
const STEADY: &str = "steady";

/// Which variables of a [`Network`] change in a step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Update {
    /// Any one of those whose function differs from their value.
    #[default]
    Asynchronous,
    /// All of those at once.
    Synchronous,
}

impl Update {
    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Update::Asynchronous => "asynchronous",
            Update::Synchronous => "synchronous",
        }
    }
}

impl FromStr for Update {
    type Err = String;

    fn from_str(name: &str) -> Result<Update, String> {
        match name {
            "asynchronous" | "async" => Ok(Update::Asynchronous),
            "synchronous" | "sync" => Ok(Update::Synchronous),
            _ => Err("the updates are asynchronous and synchronous".to_owned()),
        }
    }
}

/// Boolean variables, each with a function that gives its next value.
///
/// A state in which no variable can change has a self-loop. All states are initial, unless
/// [`Network::narrow_initial`] says otherwise.
///
/// ```
/// use certl_model::{Network, Source, Update};
///
/// let mut network = Network::parse(&Source::new("switch.bnet", "a, signal & !b\nb, !a"))?;
/// assert_eq!(network.inputs(), 1);
/// network.set_update(Update::Synchronous);
/// # Ok::<(), certl_model::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Network {
    circuit: Box<Circuit>,
    /// For each variable that has a function, the states in which that differs from its value.
    flips: Vec<Flip>,
    steady: Literal,
    update: Update,
}

impl Network {
    /// Reads the `.bnet` format. The update is asynchronous.
    pub fn parse(source: &Source) -> Result<Network, Error> {
        let bnet::Functions { gates, names, functions } = bnet::read(source)?;
        let mut circuit = Box::<Circuit>::default();
        circuit.gates = gates;
        for name in names {
            let bit = circuit.declare(name.to_owned(), Role::State, 1, Encoding::From(0)).start;
            let value = circuit.gates.source(Wire::Now(bit));
            circuit.atoms.insert(name.to_owned(), value);
        }
        circuit.define_self_loop();
        let mut flips = Vec::new();
        for (function, bit) in functions.into_iter().zip(0..) {
            let value = circuit.gates.source(Wire::Now(bit));
            flips.push(Flip { bit, enabled: circuit.gates.xor(value, function) });
        }
        let steady = !circuit.gates.any(flips.iter().map(|flip| flip.enabled));
        circuit.atoms.entry(STEADY.to_owned()).or_insert(steady);
        let mut network = Network { circuit, flips, steady, update: Update::default() };
        network.set_update(network.update);
        Ok(network)
    }

    /// What the network means. Its variables are the file's targets in order, and then the inputs.
    pub fn circuit(&self) -> &Circuit {
        &self.circuit
    }

    /// How many variables have no function, and so keep their values.
    pub fn inputs(&self) -> usize {
        self.circuit.variables().len() - self.flips.len()
    }

    /// Which variables change in a step.
    pub fn update(&self) -> Update {
        self.update
    }

    /// Defines the steps anew.
    pub fn set_update(&mut self, update: Update) {
        let circuit = &mut *self.circuit;
        let mut conjuncts = Vec::new();
        let mut some_changes = Literal::FALSE;
        let mut two_change = Literal::FALSE;
        for bit in 0..circuit.bits() {
            let may_change =
                self.flips.get(bit as usize).map_or(Literal::FALSE, |flip| flip.enabled);
            let changes = !circuit.keeps(bit);
            let gates = &mut circuit.gates;
            conjuncts.push(match update {
                Update::Synchronous => !gates.xor(changes, may_change),
                Update::Asynchronous => gates.or(!changes, may_change),
            });
            let is_second = gates.and(some_changes, changes);
            two_change = gates.or(two_change, is_second);
            some_changes = gates.or(some_changes, changes);
        }
        circuit.interleaving = None;
        if update == Update::Asynchronous {
            conjuncts.push(!two_change);
            conjuncts.push(circuit.gates.or(some_changes, self.steady));
            circuit.interleaving =
                Some(Interleaving { flips: self.flips.clone(), steady: self.steady });
        }
        circuit.transition = conjuncts;
        self.update = update;
    }

    /// Keeps only the initial states that satisfy a condition with no temporal operator.
    pub fn narrow_initial(&mut self, condition: &Formula) -> Result<(), Error> {
        let mut literals: Vec<Literal> = Vec::new();
        for node in condition.nodes() {
            let operands: Vec<Literal> = node.operands().map(|a| literals[a.index()]).collect();
            let gates = &mut self.circuit.gates;
            literals.push(match *node {
                Node::Constant(value) => Literal::from(value),
                Node::Atom(ref atom) => self.literal(atom.text()).map_err(Error::new)?,
                Node::Unary(Unary::Not, _) => !operands[0],
                Node::Binary(Binary::And, ..) => gates.and(operands[0], operands[1]),
                Node::Binary(Binary::Or, ..) => gates.or(operands[0], operands[1]),
                Node::Binary(Binary::Implies, ..) => gates.or(!operands[0], operands[1]),
                Node::Binary(Binary::Xor, ..) => gates.xor(operands[0], operands[1]),
                Node::Binary(Binary::Iff, ..) => !gates.xor(operands[0], operands[1]),
                _ => {
                    return Err(Error::new(
                        "a condition on initial states has no temporal operator",
                    ));
                }
            });
        }
        let conjuncts = self.circuit.gates.conjuncts(&[literals[condition.root().index()]]);
        self.circuit.initial.extend(conjuncts);
        Ok(())
    }

    /// Reads a formula whose atoms are the variables and `steady`.
    pub fn formula(&self, text: &str, logic: Logic) -> Result<Formula, ParseError> {
        certl_logic::parse(text, logic, &mut &*self)
    }

    /// The states in which the atom with this name holds.
    pub(crate) fn literal(&self, name: &str) -> Result<Literal, String> {
        self.circuit.atoms.get(name).copied().ok_or_else(|| {
            let variables = self.circuit.variables().iter().map(|variable| variable.name.as_str());
            let hint = suggestion(name, variables.chain([STEADY]));
            format!("the network has no variable `{name}`{hint}")
        })
    }
}

impl Vocabulary for &Network {
    fn declares(&self, name: &str) -> bool {
        self.circuit.atoms.contains_key(name)
    }

    fn atom(&mut self, text: &str) -> Result<(Atom, usize), ParseError> {
        let (name, length) = read_declared(text, |name| self.declares(name))?;
        self.literal(&name).map_err(|message| ParseError::new(0, message))?;
        Ok((Atom::Name(name.into()), length))
    }

    /// A variable, alone or as in `a = 0`, which is how a trace shows it.
    fn condition(&mut self, text: &str) -> Result<(Formula, usize), ParseError> {
        let (atom, length) = self.atom(text)?;
        let variable = Formula::from(atom);
        let compared = |(symbol, is_equal): (&str, bool)| {
            let right = text[length..].trim_start().strip_prefix(symbol)?.trim_start();
            let rest = right.strip_prefix(['0', '1'])?;
            let is_positive = right.starts_with('1') == is_equal;
            (!rest.starts_with(char::is_alphanumeric))
                .then_some((is_positive, text.len() - rest.len()))
        };
        Ok(match [("==", true), ("=", true), ("!=", false)].into_iter().find_map(compared) {
            None => (variable, length),
            Some((true, length)) => (variable, length),
            Some((false, length)) => (Formula::unary(Unary::Not, &variable), length),
        })
    }
}
