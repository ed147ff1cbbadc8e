//! The types of variables, and how their values are held in bits.

use std::ops::Range;
use std::sync::Arc;

use super::integer::Integer;
use super::scalar::{Branch, Constant, Scalar};
use super::value::{Value, Word};
use crate::circuit::{Circuit, Encoding, Gates, Literal, Role, Wire, arithmetic};

/// The type of a variable that is no array, with its bounds worked out. Its values have the codes
/// from 0 on, in order.
#[derive(Clone, Debug)]
pub enum Domain {
    Boolean,
    Range(i64, i64),
    Enumeration(Arc<[Constant]>),
    Word { signed: bool, width: u32 },
}

impl Domain {
    /// How many values there are.
    fn count(&self) -> u128 {
        match *self {
            Domain::Boolean => 2,
            Domain::Range(low, high) => u128::from(high.abs_diff(low)) + 1,
            Domain::Enumeration(ref constants) => constants.len() as u128,
            Domain::Word { width, .. } => 1 << width,
        }
    }

    /// How many bits a code has.
    pub fn width(&self) -> u32 {
        self.count().next_power_of_two().ilog2()
    }

    fn encoding(&self) -> Encoding {
        match *self {
            Domain::Boolean => Encoding::boolean(),
            Domain::Range(low, _) => Encoding::From(low),
            Domain::Enumeration(ref constants) => {
                Encoding::Names(constants.iter().map(Constant::to_string).collect())
            }
            Domain::Word { signed, .. } => Encoding::Word { signed },
        }
    }

    /// The value that a code stands for.
    fn decode(&self, code: &[Literal], gates: &mut Gates<Wire>) -> Value {
        match *self {
            Domain::Boolean => Value::Boolean(code[0]),
            Domain::Word { signed, .. } => Value::Word(Word { signed, bits: code.to_vec() }),
            Domain::Range(low, high) => {
                let with_sign = arithmetic::resized(code, code.len() + 1, false);
                let offset = Integer::new(&with_sign, 0, (high - low).into());
                offset.plus(&Integer::constant(low), gates).into()
            }
            Domain::Enumeration(ref constants) => {
                let members: Vec<Scalar> = constants.iter().map(Scalar::from).collect();
                let mut branches = Vec::new();
                for (member, number) in members.iter().zip(0..) {
                    let is_it = gates.equal(code, &arithmetic::constant(number, code.len()));
                    branches.push(Branch::exclusive(is_it, member));
                }
                Value::Scalar(Scalar::merge(&branches, gates))
            }
        }
    }

    /// Reads the code that is on these wires.
    fn read(&self, wires: impl Iterator<Item = Wire>, gates: &mut Gates<Wire>) -> Reading {
        let code: Vec<Literal> = wires.map(|wire| gates.source(wire)).collect();
        let value = Arc::new(self.decode(&code, gates));
        let largest = arithmetic::constant(self.count() as i128 - 1, code.len());
        Reading { value, is_valid: !gates.less(&largest, &code, false) }
    }
}

/// A variable on one side of a step.
#[derive(Clone, Debug)]
pub struct Reading {
    pub value: Arc<Value>,
    /// Whether its code stands for a value.
    pub is_valid: Literal,
}

/// A variable that is no array.
#[derive(Clone, Debug)]
pub struct Declared {
    pub domain: Domain,
    pub role: Role,
    pub is_frozen: bool,
    pub bits: Range<u32>,
    pub now: Reading,
    /// An input has one value for a whole step, so for an input this is the same as `now`.
    pub next: Reading,
}

impl Declared {
    /// Adds a variable to a circuit.
    pub fn new(
        circuit: &mut Circuit,
        name: String,
        domain: &Domain,
        role: Role,
        is_frozen: bool,
    ) -> Declared {
        let bits = circuit.declare(name, role, domain.width(), domain.encoding());
        let now = domain.read(bits.clone().map(Wire::Now), &mut circuit.gates);
        let next = match role {
            Role::Input => now.clone(),
            _ => domain.read(bits.clone().map(Wire::Next), &mut circuit.gates),
        };
        Declared { domain: domain.clone(), role, is_frozen, bits, now, next }
    }

    pub fn reading(&self, is_next: bool) -> &Reading {
        if is_next { &self.next } else { &self.now }
    }
}
