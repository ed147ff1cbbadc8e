//! The part of a circuit that one path takes.

use std::collections::BTreeMap;

use certl_logic::AtomId;

use super::{Circuit, Wire};
use crate::{Limit, Question, Semantics, Steps};

/// A step's label is its first so many input bits.
const LABEL_BITS: usize = 31;

/// A step that the path takes from some state.
struct Taken {
    label: u32,
    fair: u64,
    successor: Vec<u32>,
}

/// One initial state of a circuit, and some of its steps. Each is checked by evaluating the gates,
/// so no others are listed. What needs only some path holds of the circuit if it holds of this.
///
/// A *frame* has a value for each bit: a state, and the inputs of the step that leaves it.
pub struct Excerpt<'a> {
    circuit: &'a Circuit,
    whole: Box<dyn Semantics + 'a>,
    initial: Vec<u32>,
    steps: BTreeMap<Vec<u32>, Vec<Taken>>,
    last: Vec<bool>,
}

impl<'a> Excerpt<'a> {
    /// The path of just this frame, whose state must be initial.
    pub fn start(question: &'a Question, frame: Vec<bool>) -> Result<Self, &'static str> {
        let circuit = question.model().circuit().ok_or("the model is no circuit")?;
        let whole = question.semantics().map_err(|_| "the model lacks an atom")?;
        if whole.constraints() < circuit.fairness().len() {
            return Err("the model has too many fairness constraints");
        }
        let gates = evaluate(circuit, &frame, &frame)?;
        if !circuit.initial().iter().all(|condition| condition.value(&gates)) {
            return Err("the first state is not initial");
        }
        let initial = circuit.state(|bit| frame[bit as usize]);
        Ok(Excerpt { circuit, whole, initial, steps: BTreeMap::new(), last: frame })
    }

    /// Adds a frame, to whose state the last frame must step.
    pub fn extend(&mut self, frame: Vec<bool>) -> Result<(), &'static str> {
        let circuit = self.circuit;
        let gates = evaluate(circuit, &self.last, &frame)?;
        if !circuit.transition().iter().all(|condition| condition.value(&gates)) {
            return Err("the model has no such step");
        }
        let inputs = (0..circuit.bits()).filter(|&bit| circuit.is_input(bit)).take(LABEL_BITS);
        let label = number(inputs.map(|bit| self.last[bit as usize])) as u32;
        let fair = number(circuit.fairness().iter().map(|constraint| constraint.value(&gates)));
        let state = circuit.state(|bit| self.last[bit as usize]);
        let successor = circuit.state(|bit| frame[bit as usize]);
        self.steps.entry(state).or_default().push(Taken { label, fair, successor });
        self.last = frame;
        Ok(())
    }
}

fn evaluate(circuit: &Circuit, now: &[bool], next: &[bool]) -> Result<Vec<bool>, &'static str> {
    if next.len() != circuit.bits() as usize {
        return Err("a frame has another number of bits than the model");
    }
    Ok(circuit.gates().evaluate(|wire| match wire {
        Wire::Now(bit) => now[bit as usize],
        Wire::Next(bit) => next[bit as usize],
    }))
}

/// The number with these bits, the least significant first.
fn number(bits: impl Iterator<Item = bool>) -> u64 {
    bits.zip(0..u64::BITS).map(|(bit, place)| u64::from(bit) << place).sum()
}

impl Semantics for Excerpt<'_> {
    fn bounds(&self) -> Vec<u32> {
        self.whole.bounds()
    }

    fn initial(&self) -> Result<Vec<Vec<u32>>, Limit> {
        Ok(vec![self.initial.clone()])
    }

    fn steps(&self, state: &[u32], steps: &mut Steps) -> Result<(), Limit> {
        steps.clear();
        for taken in self.steps.get(state).into_iter().flatten() {
            for (slot, &value) in taken.successor.iter().enumerate() {
                if value != state[slot] {
                    steps.change(slot as u32, value);
                }
            }
            steps.push(taken.label, taken.fair);
        }
        Ok(())
    }

    fn holds(&self, atom: AtomId, state: &[u32]) -> bool {
        self.whole.holds(atom, state)
    }

    fn constraints(&self) -> usize {
        self.whole.constraints()
    }

    fn state_name(&self, state: &[u32]) -> String {
        self.whole.state_name(state)
    }

    fn step_name(&self, label: u32) -> Option<String> {
        self.whole.step_name(label)
    }
}
