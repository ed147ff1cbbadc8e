//! The explicit semantics of a circuit: its initial states, and the steps from one state.
//!
//! A state is a list of numbers, one for each of the circuit's [slots](Circuit::slots).

use certl_logic::{Atom, AtomId};

use super::cone::{Cone, Values, value};
use super::solutions::{Problem, TooMany};
use super::{Circuit, Flip, Literal, Role, Wire};
use crate::{Error, Limit, Semantics, Step, Steps};

/// A step's label is its input bits, if there are no more than these.
const LABEL_BITS: usize = 31;

/// The most fairness constraints that a step can say it meets.
const MAX_CONSTRAINTS: usize = u64::BITS as usize;

/// Where a state keeps a bit.
#[derive(Clone, Copy)]
struct Place {
    slot: usize,
    shift: u32,
}

/// A circuit with the atoms of a question.
pub(crate) struct Enumeration<'a> {
    circuit: &'a Circuit,
    /// For each bit, unless it is an input.
    places: Vec<Option<Place>>,
    /// The bits in each slot.
    widths: Vec<usize>,
    inputs: Vec<u32>,
    /// Its unknowns are the bits of a state.
    initial: Problem,
    /// The unknowns of these two are the inputs, and then the bits of the successor.
    steps: Problem,
    self_loop: Problem,
    /// If one bit changes at a time: when each flip is enabled. No search is needed then.
    flips: Option<(&'a [Flip], Cone)>,
    atoms: Vec<Cone>,
}

impl<'a> Enumeration<'a> {
    pub(crate) fn new(circuit: &'a Circuit, atoms: &[Atom]) -> Result<Self, Error> {
        let gates = circuit.gates();
        let mut places = vec![None; circuit.bits() as usize];
        for (slot, bits) in circuit.slots().enumerate() {
            for (bit, shift) in bits.zip(0..) {
                places[bit as usize] = Some(Place { slot, shift });
            }
        }
        let (inputs, stored): (Vec<u32>, Vec<u32>) =
            (0..circuit.bits()).partition(|&bit| circuit.is_input(bit));
        let state: Vec<Wire> = stored.iter().map(|&bit| Wire::Now(bit)).collect();
        let successor = stored.iter().map(|&bit| Wire::Next(bit));
        let step: Vec<Wire> = inputs.iter().map(|&bit| Wire::Now(bit)).chain(successor).collect();
        let flips = circuit.interleaving().map(|interleaving| {
            let enabled: Vec<Literal> =
                interleaving.flips.iter().map(|flip| flip.enabled).collect();
            (&interleaving.flips[..], Cone::new(gates, &enabled))
        });
        let cone = |atom: &Atom| match circuit.atom(atom) {
            Some(literal) => Ok(Cone::new(gates, &[literal])),
            None => Err(Error::new(format!("the program has not read the atom `{atom}`"))),
        };
        Ok(Enumeration {
            circuit,
            places,
            widths: circuit.slots().map(|bits| bits.len()).collect(),
            inputs,
            initial: Problem::new(gates, circuit.initial(), &[], &state),
            steps: Problem::new(gates, circuit.transition(), circuit.fairness(), &step),
            self_loop: Problem::new(gates, circuit.self_loop(), circuit.fairness(), &step),
            flips,
            atoms: atoms.iter().map(cone).collect::<Result<_, _>>()?,
        })
    }

    /// The value of a wire, if the state tells it.
    fn wire(&self, state: &[u32], wire: Wire) -> Option<bool> {
        let Wire::Now(bit) = wire else { return None };
        self.places[bit as usize].map(|place| state[place.slot] >> place.shift & 1 == 1)
    }

    /// The numbers of the state whose bits are at these gates.
    fn numbers(&self, mut gates: &[usize], values: &Values) -> impl Iterator<Item = u32> {
        self.widths.iter().map(move |&width| {
            let (slot, rest) = gates.split_at(width);
            gates = rest;
            number(slot, values)
        })
    }

    /// Adds a step for each solution of `problem` from `state`. `label` is given its input bits.
    /// Gives the effort that it took, or `None` if it has stopped at `most_effort`.
    fn add_steps(
        &self,
        problem: &Problem,
        state: &[u32],
        label: fn(u32) -> u32,
        steps: &mut Steps,
        most_effort: u64,
    ) -> Result<Option<u64>, Limit> {
        let (inputs, successor) = problem.unknowns.split_at(self.inputs.len());
        let named_inputs = &inputs[..inputs.len().min(LABEL_BITS)];
        let found = |values: &Values| {
            for (slot, number) in self.numbers(successor, values).enumerate() {
                if number != state[slot] {
                    steps.change(slot as u32, number);
                }
            }
            let met = problem.observed(values).zip(0..MAX_CONSTRAINTS);
            let fair = met.map(|(is_met, constraint)| u64::from(is_met) << constraint).sum();
            steps.push(label(number(named_inputs, values)), fair);
        };
        let solved = problem.solve(|wire| self.wire(state, wire), most_effort, found);
        solved.map_err(|TooMany| too_many("steps from one state"))
    }

    /// Adds a step for each flip that is enabled, or else the self-loop of a steady state.
    fn add_flips(&self, flips: &[Flip], enabled: &Cone, state: &[u32], steps: &mut Steps) {
        let values = enabled.evaluate(|wire| self.wire(state, wire));
        for (flip, &literal) in flips.iter().zip(&enabled.roots) {
            if value(&values, literal) == Some(true)
                && let Some(Place { slot, shift }) = self.places[flip.bit as usize]
            {
                steps.change(slot as u32, state[slot] ^ (1 << shift));
                steps.push(0, 0);
            }
        }
        if steps.is_empty() {
            steps.push(0, 0);
        }
    }
}

/// The number whose bits are at these gates, least significant first.
fn number(gates: &[usize], values: &Values) -> u32 {
    gates.iter().rev().fold(0, |high, &gate| high << 1 | u32::from(values[gate] == Some(true)))
}

fn too_many(what: &str) -> Limit {
    Limit(format!("the model has too many {what} to list; use the symbolic engine"))
}

impl Semantics for Enumeration<'_> {
    fn bounds(&self) -> Vec<u32> {
        self.widths.iter().map(|width| u32::MAX >> (32 - width)).collect()
    }

    fn initial(&self) -> Result<Vec<Vec<u32>>, Limit> {
        self.initial_within(u64::MAX)?.ok_or_else(|| too_many("initial states"))
    }

    fn initial_within(&self, effort: u64) -> Result<Option<Vec<Vec<u32>>>, Limit> {
        if self.circuit.fairness().len() > MAX_CONSTRAINTS {
            let message =
                format!("over {MAX_CONSTRAINTS} fairness constraints need the symbolic engine");
            return Err(Limit(message));
        }
        let mut states = Vec::new();
        let found =
            |values: &Values| states.push(self.numbers(&self.initial.unknowns, values).collect());
        let solved = self.initial.solve(|_| None, effort, found);
        let taken = solved.map_err(|TooMany| too_many("initial states"))?;
        Ok(taken.map(|_| states))
    }

    fn steps(&self, state: &[u32], steps: &mut Steps) -> Result<(), Limit> {
        // No search comes near this effort, so none stops early.
        self.steps_within(state, steps, u64::MAX).map(drop)
    }

    fn steps_within(
        &self,
        state: &[u32],
        steps: &mut Steps,
        effort: u64,
    ) -> Result<Option<u64>, Limit> {
        steps.clear();
        match &self.flips {
            Some((flips, enabled)) => {
                self.add_flips(flips, enabled, state, steps);
                Ok(Some(enabled.effort()))
            }
            None => self.add_steps(&self.steps, state, |inputs| inputs, steps, effort),
        }
    }

    fn holds(&self, atom: AtomId, state: &[u32]) -> bool {
        let cone = &self.atoms[atom.index()];
        value(&cone.evaluate(|wire| self.wire(state, wire)), cone.roots[0]) == Some(true)
    }

    fn constraints(&self) -> usize {
        self.circuit.fairness().len().min(MAX_CONSTRAINTS)
    }

    fn stutter(&self, state: &[u32]) -> u64 {
        let mut steps = Steps::default();
        let found = self.self_loop(state, &mut steps);
        found.ok().and(steps.iter().next()).map_or(0, |step| step.fair)
    }

    fn self_loop(&self, state: &[u32], steps: &mut Steps) -> Result<(), Limit> {
        steps.clear();
        self.add_steps(&self.self_loop, state, |_| Step::STUTTER, steps, u64::MAX).map(drop)
    }

    fn state_name(&self, state: &[u32]) -> String {
        self.circuit.describe(Role::State, |bit| self.wire(state, Wire::Now(bit)) == Some(true))
    }

    fn step_name(&self, label: u32) -> Option<String> {
        let bit = |bit| self.inputs.binary_search(&bit).is_ok_and(|at| label >> at & 1 == 1);
        let is_named = (1..=LABEL_BITS).contains(&self.inputs.len());
        is_named.then(|| self.circuit.describe(Role::Input, bit))
    }
}
