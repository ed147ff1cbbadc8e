//! A part of a circuit that can be evaluated apart from the rest, with some wires unknown.

use super::{Gate, Gates, Literal, Wire};

/// For each gate of a [`Cone`], its value if that is known.
pub type Values = [Option<bool>];

pub fn value(values: &Values, literal: Literal) -> Option<bool> {
    values[literal.gate()].map(|value| value != literal.is_negated())
}

/// The gates that some literals depend on, numbered anew.
pub struct Cone {
    /// Operands first.
    pub gates: Vec<Gate<Wire>>,
    /// The literals, in the new numbers.
    pub roots: Vec<Literal>,
}

impl Cone {
    /// The effort of one evaluation. It goes through the gates in order, which is quick.
    pub fn effort(&self) -> u64 {
        self.gates.len() as u64 / 4
    }

    pub fn new(all: &Gates<Wire>, roots: &[Literal]) -> Cone {
        let members = all.cone(roots.iter().copied());
        let renumbered = |literal: Literal| {
            let positive = Literal::of(members.partition_point(|&gate| gate < literal.gate()));
            if literal.is_negated() { !positive } else { positive }
        };
        let copied = |&gate: &usize| match all.all()[gate] {
            Gate::And(a, b) => Gate::And(renumbered(a), renumbered(b)),
            other => other,
        };
        Cone {
            gates: members.iter().map(copied).collect(),
            roots: roots.iter().copied().map(renumbered).collect(),
        }
    }

    /// The value of each gate, where the wires that are known settle it.
    pub fn evaluate(&self, wire: impl Fn(Wire) -> Option<bool>) -> Vec<Option<bool>> {
        let mut values = Vec::with_capacity(self.gates.len());
        for &gate in &self.gates {
            values.push(match gate {
                Gate::False => Some(false),
                Gate::Source(source) => wire(source),
                Gate::And(a, b) => match (value(&values, a), value(&values, b)) {
                    (Some(false), _) | (_, Some(false)) => Some(false),
                    (Some(true), Some(true)) => Some(true),
                    _ => None,
                },
            });
        }
        values
    }
}
