//! The explicit semantics of a circuit: its solutions are listed by three-valued search.

use certl_logic::{Atom, AtomId};

use super::{Circuit, Gate, Literal, Role, Wire};
use crate::{Error, Limit, Semantics, Step, Steps};

/// The most initial states, and the most steps from one state.
const MAX_SOLUTIONS: usize = 1 << 20;

/// The most values that one search may give to gates, beyond one pass over the circuit.
const MAX_WORK: usize = 1 << 28;

/// A step's label is its input bits, if there are no more than these.
const LABEL_BITS: usize = 31;

/// Some gates of a circuit, numbered anew so that they can be evaluated apart from the rest.
struct Cone {
    gates: Vec<Gate<Wire>>,
    roots: Vec<Literal>,
}

impl Cone {
    fn new(circuit: &Circuit, roots: &[Literal]) -> Cone {
        let cone = circuit.gates.cone(roots.iter().copied());
        let local = |literal: Literal| {
            let positive = Literal::of(cone.partition_point(|&gate| gate < literal.gate()));
            if literal.is_negated() { !positive } else { positive }
        };
        let renumbered = |&gate: &usize| match circuit.gates.all()[gate] {
            Gate::And(a, b) => Gate::And(local(a), local(b)),
            other => other,
        };
        let roots = roots.iter().copied().map(local).collect();
        Cone { gates: cone.iter().map(renumbered).collect(), roots }
    }

    /// The value of each gate, where the wires that are known settle it.
    fn evaluate(&self, wire: impl Fn(Wire) -> Option<bool>) -> Vec<Option<bool>> {
        let mut values = Vec::with_capacity(self.gates.len());
        for &gate in &self.gates {
            values.push(match gate {
                Gate::False => Some(false),
                Gate::Source(source) => wire(source),
                Gate::And(a, b) => match (value(&values, a), value(&values, b)) {
                    (Some(false), _) | (_, Some(false)) => Some(false),
                    (a, b) => a.and(b),
                },
            });
        }
        values
    }
}

fn value(values: &[Option<bool>], literal: Literal) -> Option<bool> {
    values[literal.gate()].map(|value| value != literal.is_negated())
}

/// Constraints, and the wires to find values for.
struct Problem {
    /// Its roots are the constraints, then some literals that are only read.
    cone: Cone,
    constraints: usize,
    /// For each gate, the gates that read it.
    readers: Vec<Vec<usize>>,
    /// The gate of each unknown wire.
    unknowns: Vec<usize>,
}

impl Problem {
    fn new(
        circuit: &Circuit,
        constraints: &[Literal],
        read: &[Literal],
        wires: &[Wire],
    ) -> Problem {
        let mut cone = Cone::new(circuit, &[constraints, read].concat());
        let mut places = rustc_hash::FxHashMap::default();
        let mut readers = vec![Vec::new(); cone.gates.len() + wires.len()];
        for (at, &gate) in cone.gates.iter().enumerate() {
            match gate {
                Gate::False => {}
                Gate::Source(wire) => _ = places.insert(wire, at),
                Gate::And(a, b) => {
                    [a, b].iter().for_each(|operand| readers[operand.gate()].push(at))
                }
            }
        }
        let place = |wire: &Wire| {
            places.get(wire).copied().unwrap_or_else(|| {
                cone.gates.push(Gate::Source(*wire));
                cone.gates.len() - 1
            })
        };
        let unknowns = wires.iter().map(place).collect();
        Problem { cone, constraints: constraints.len(), readers, unknowns }
    }

    /// A bit for each of the first 64 literals that are only read, if it holds in a solution.
    fn fairness_met(&self, values: &[Option<bool>]) -> u64 {
        let constraints = self.cone.roots[self.constraints..].iter().take(64);
        constraints.rev().fold(0, |mask, &c| mask << 1 | u64::from(value(values, c) == Some(true)))
    }

    /// Calls `found` with the values of the gates in each solution. Gives the effort that it took,
    /// or `None` if it has stopped at `most_effort`.
    fn solve(
        &self,
        known: impl Fn(Wire) -> Option<bool>,
        what: &str,
        most_effort: u64,
        mut found: impl FnMut(&[Option<bool>]),
    ) -> Result<Option<u64>, Limit> {
        let values = self.cone.evaluate(known);
        let mut search = Search { problem: self, values, trail: Vec::new(), work: 0 };
        let constraints = &self.cone.roots[..self.constraints];
        let mut consistent = constraints.iter().all(|&c| search.set(c)) && search.propagate(0);
        // For each open choice: the unknown, and the length of the trail before it.
        let mut choices: Vec<(usize, usize)> = Vec::new();
        let (mut next, mut solutions) = (0, 0);
        while solutions <= MAX_SOLUTIONS && search.work <= MAX_WORK {
            let effort = (search.work + solutions * self.unknowns.len()) as u64;
            if effort > most_effort {
                return Ok(None);
            }
            if consistent {
                let is_open = |&at: &usize| search.values[self.unknowns[at]].is_none();
                if let Some(open) = (next..self.unknowns.len()).find(is_open) {
                    choices.push((open, search.trail.len()));
                    next = open + 1;
                    consistent = search.decide(!Literal::of(self.unknowns[open]));
                    continue;
                }
                found(&search.values);
                solutions += 1;
            }
            let Some((open, length)) = choices.pop() else {
                return Ok(Some(effort + self.cone.gates.len() as u64 / 4));
            };
            search.trail.drain(length..).for_each(|gate| search.values[gate] = None);
            next = open + 1;
            consistent = search.decide(Literal::of(self.unknowns[open]));
        }
        Err(Limit(format!("the model has too many {what} to list; use the symbolic engine")))
    }
}

/// Values for some of the gates, and the order in which they got them.
struct Search<'a> {
    problem: &'a Problem,
    values: Vec<Option<bool>>,
    trail: Vec<usize>,
    work: usize,
}

impl Search<'_> {
    /// Makes a literal true, unless it is false.
    fn set(&mut self, literal: Literal) -> bool {
        value(&self.values, literal).unwrap_or_else(|| {
            self.values[literal.gate()] = Some(!literal.is_negated());
            self.trail.push(literal.gate());
            self.work += 1;
            true
        })
    }

    fn decide(&mut self, literal: Literal) -> bool {
        let start = self.trail.len();
        self.set(literal) && self.propagate(start)
    }

    /// Draws the consequences of the trail from `at` on; false if they contradict each other.
    fn propagate(&mut self, mut at: usize) -> bool {
        let problem = self.problem;
        while let Some(&gate) = self.trail.get(at) {
            if !(self.deduce(gate) && problem.readers[gate].iter().all(|&r| self.deduce(r))) {
                return false;
            }
            at += 1;
        }
        true
    }

    /// Sets what follows from one gate being the conjunction of its operands.
    fn deduce(&mut self, gate: usize) -> bool {
        let Gate::And(a, b) = self.problem.cone.gates[gate] else { return true };
        match (self.values[gate], value(&self.values, a), value(&self.values, b)) {
            (_, Some(false), _) | (_, _, Some(false)) => self.set(!Literal::of(gate)),
            (_, Some(true), Some(true)) => self.set(Literal::of(gate)),
            (Some(true), ..) => self.set(a) && self.set(b),
            (Some(false), Some(true), _) => self.set(!b),
            (Some(false), _, Some(true)) => self.set(!a),
            _ => true,
        }
    }
}

/// A circuit with the atoms of a question.
pub(crate) struct Enumeration<'a> {
    circuit: &'a Circuit,
    /// For each state bit, its number in a state and its place there.
    places: Vec<Option<(usize, u32)>>,
    widths: Vec<usize>,
    inputs: Vec<u32>,
    initial: Problem,
    steps: Problem,
    self_loop: Problem,
    /// If one bit changes at a time: when each flip is enabled. No search is needed then.
    flips: Option<Cone>,
    atoms: Vec<Cone>,
}

impl<'a> Enumeration<'a> {
    pub(crate) fn new(circuit: &'a Circuit, atoms: &[Atom]) -> Result<Self, Error> {
        let mut places = vec![None; circuit.bits() as usize];
        for (slot, bits) in circuit.slots().enumerate() {
            bits.zip(0..).for_each(|(bit, place)| places[bit as usize] = Some((slot, place)));
        }
        let (inputs, stored): (Vec<u32>, Vec<u32>) =
            (0..circuit.bits()).partition(|&bit| circuit.is_input(bit));
        let state: Vec<Wire> = stored.iter().map(|&bit| Wire::Now(bit)).collect();
        let successor = stored.iter().map(|&bit| Wire::Next(bit));
        let step: Vec<Wire> = inputs.iter().map(|&bit| Wire::Now(bit)).chain(successor).collect();
        let cone = |atom: &Atom| match circuit.atom(atom) {
            Some(literal) => Ok(Cone::new(circuit, &[literal])),
            None => Err(Error::new(format!("the program has not read the atom `{atom}`"))),
        };
        let flips = circuit.interleaving().map(|interleaving| {
            let enabled: Vec<Literal> =
                interleaving.flips.iter().map(|flip| flip.enabled).collect();
            Cone::new(circuit, &enabled)
        });
        Ok(Enumeration {
            flips,
            circuit,
            places,
            widths: circuit.slots().map(|bits| bits.len()).collect(),
            inputs,
            initial: Problem::new(circuit, &circuit.initial, &[], &state),
            steps: Problem::new(circuit, &circuit.transition, &circuit.fairness, &step),
            self_loop: Problem::new(circuit, &circuit.self_loop, &circuit.fairness, &step),
            atoms: atoms.iter().map(cone).collect::<Result<_, _>>()?,
        })
    }

    fn wire(&self, state: &[u32], wire: Wire) -> Option<bool> {
        let Wire::Now(bit) = wire else { return None };
        self.places[bit as usize].map(|(slot, place)| state[slot] >> place & 1 == 1)
    }

    /// The numbers of the state whose bits are at these gates.
    fn numbers(&self, mut gates: &[usize], values: &[Option<bool>]) -> impl Iterator<Item = u32> {
        self.widths.iter().map(move |&width| {
            let (slot, rest) = gates.split_at(width);
            gates = rest;
            code(slot, values)
        })
    }

    /// Adds a step for each solution of `problem` from `state`. `label` is given its input bits.
    fn add_steps(
        &self,
        problem: &Problem,
        state: &[u32],
        label: fn(u32) -> u32,
        steps: &mut Steps,
        effort: u64,
    ) -> Result<Option<u64>, Limit> {
        let (inputs, successor) = problem.unknowns.split_at(self.inputs.len());
        let named_inputs = &inputs[..inputs.len().min(LABEL_BITS)];
        let found = |values: &[_]| {
            for (slot, number) in self.numbers(successor, values).enumerate() {
                if number != state[slot] {
                    steps.change(slot as u32, number);
                }
            }
            steps.push(label(code(named_inputs, values)), problem.fairness_met(values));
        };
        problem.solve(|wire| self.wire(state, wire), "steps from one state", effort, found)
    }
}

fn code(gates: &[usize], values: &[Option<bool>]) -> u32 {
    gates.iter().rev().fold(0, |code, &gate| code << 1 | u32::from(values[gate] == Some(true)))
}

impl Semantics for Enumeration<'_> {
    fn bounds(&self) -> Vec<u32> {
        self.widths.iter().map(|width| u32::MAX >> (32 - width)).collect()
    }

    fn initial(&self) -> Result<Vec<Vec<u32>>, Limit> {
        Ok(self.initial_within(u64::MAX)?.expect("no effort exceeds the largest number"))
    }

    fn initial_within(&self, effort: u64) -> Result<Option<Vec<Vec<u32>>>, Limit> {
        if self.circuit.fairness.len() > 64 {
            return Err(Limit("over 64 fairness constraints need the symbolic engine".to_owned()));
        }
        let mut states = Vec::new();
        let found =
            |values: &[_]| states.push(self.numbers(&self.initial.unknowns, values).collect());
        let taken = self.initial.solve(|_| None, "initial states", effort, found)?;
        Ok(taken.map(|_| states))
    }

    fn steps(&self, state: &[u32], steps: &mut Steps) -> Result<(), Limit> {
        self.steps_within(state, steps, u64::MAX).map(drop)
    }

    fn steps_within(
        &self,
        state: &[u32],
        steps: &mut Steps,
        effort: u64,
    ) -> Result<Option<u64>, Limit> {
        steps.clear();
        let Some((interleaving, cone)) = self.circuit.interleaving().zip(self.flips.as_ref())
        else {
            return self.add_steps(&self.steps, state, |inputs| inputs, steps, effort);
        };
        let values = cone.evaluate(|wire| self.wire(state, wire));
        for (flip, &enabled) in interleaving.flips.iter().zip(&cone.roots) {
            if let (Some(true), Some((slot, place))) =
                (value(&values, enabled), self.places[flip.bit as usize])
            {
                steps.change(slot as u32, state[slot] ^ 1 << place);
                steps.push(0, 0);
            }
        }
        if steps.is_empty() {
            steps.push(0, 0);
        }
        Ok(Some(cone.gates.len() as u64 / 4))
    }

    fn holds(&self, atom: AtomId, state: &[u32]) -> bool {
        let cone = &self.atoms[atom.index()];
        value(&cone.evaluate(|wire| self.wire(state, wire)), cone.roots[0]) == Some(true)
    }

    fn constraints(&self) -> usize {
        self.circuit.fairness.len().min(64)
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
