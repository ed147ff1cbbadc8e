//! Lists all values of some wires that satisfy some constraints.
//!
//! The search tries false and then true for each wire, and skips only what contradicts the values
//! so far. So it misses no solution, and finds none twice.

use rustc_hash::FxHashMap;

use super::cone::{Cone, Values, value};
use super::{Gate, Gates, Literal, Wire};

/// The most solutions of one search.
const MAX_SOLUTIONS: usize = 1 << 20;

/// The most values that one search may give to gates, beyond one pass over the circuit.
const MAX_WORK: usize = 1 << 28;

/// A search has gone beyond a limit.
pub struct TooMany;

/// Constraints, and the wires to find values for.
pub struct Problem {
    /// Its roots are the constraints, and then the observed literals.
    cone: Cone,
    constraints: usize,
    /// For each gate, the gates that read it.
    readers: Vec<Vec<usize>>,
    /// The gate of each unknown wire.
    pub unknowns: Vec<usize>,
}

/// A wire that has been tried as false, and is still to be tried as true.
struct Choice {
    /// Its position among the unknowns.
    unknown: usize,
    /// The length of the trail before it.
    trail: usize,
}

impl Problem {
    /// The `observed` literals constrain nothing, but have their values in each solution.
    pub fn new(
        gates: &Gates<Wire>,
        constraints: &[Literal],
        observed: &[Literal],
        wires: &[Wire],
    ) -> Problem {
        let mut cone = Cone::new(gates, &[constraints, observed].concat());
        let mut gate_of = FxHashMap::default();
        let mut readers = vec![Vec::new(); cone.gates.len() + wires.len()];
        for (at, &gate) in cone.gates.iter().enumerate() {
            match gate {
                Gate::False => {}
                Gate::Source(wire) => _ = gate_of.insert(wire, at),
                Gate::And(a, b) => {
                    readers[a.gate()].push(at);
                    readers[b.gate()].push(at);
                }
            }
        }
        let mut unknowns = Vec::new();
        for &wire in wires {
            // A wire that nothing reads takes both values too.
            unknowns.push(*gate_of.entry(wire).or_insert_with(|| {
                cone.gates.push(Gate::Source(wire));
                cone.gates.len() - 1
            }));
        }
        Problem { cone, constraints: constraints.len(), readers, unknowns }
    }

    /// Whether each observed literal holds in a solution.
    pub fn observed(&self, values: &Values) -> impl Iterator<Item = bool> {
        let literals = self.cone.roots[self.constraints..].iter();
        literals.map(|&literal| value(values, literal) == Some(true))
    }

    /// Calls `found` with the values of the gates in each solution. Each wire that the constraints
    /// read must be either `known` or one of the unknowns. Gives the effort that it took, or `None`
    /// if it has stopped at `most_effort`, with only some of the solutions found.
    pub fn solve(
        &self,
        known: impl Fn(Wire) -> Option<bool>,
        most_effort: u64,
        mut found: impl FnMut(&Values),
    ) -> Result<Option<u64>, TooMany> {
        let values = self.cone.evaluate(known);
        let mut search = Search { problem: self, values, trail: Vec::new(), work: 0 };
        let constraints = &self.cone.roots[..self.constraints];
        let mut is_consistent = constraints.iter().all(|&c| search.set(c)) && search.propagate(0);
        let mut choices: Vec<Choice> = Vec::new();
        // All unknowns before this one have values.
        let mut first_open = 0;
        let mut solutions = 0;
        while solutions <= MAX_SOLUTIONS && search.work <= MAX_WORK {
            let effort = (search.work + solutions * self.unknowns.len()) as u64;
            if effort > most_effort {
                return Ok(None);
            }
            if is_consistent {
                let is_open = |&unknown: &usize| search.values[self.unknowns[unknown]].is_none();
                if let Some(unknown) = (first_open..self.unknowns.len()).find(is_open) {
                    choices.push(Choice { unknown, trail: search.trail.len() });
                    first_open = unknown + 1;
                    is_consistent = search.decide(!Literal::of(self.unknowns[unknown]));
                    continue;
                }
                found(&search.values);
                solutions += 1;
            }
            let Some(Choice { unknown, trail }) = choices.pop() else {
                return Ok(Some(effort + self.cone.effort()));
            };
            search.undo(trail);
            first_open = unknown + 1;
            is_consistent = search.decide(Literal::of(self.unknowns[unknown]));
        }
        Err(TooMany)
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
    /// Makes a literal true. Gives false if it is false already.
    fn set(&mut self, literal: Literal) -> bool {
        if let Some(value) = value(&self.values, literal) {
            return value;
        }
        self.values[literal.gate()] = Some(!literal.is_negated());
        self.trail.push(literal.gate());
        self.work += 1;
        true
    }

    /// Forgets the values that came after the trail had this length.
    fn undo(&mut self, length: usize) {
        for gate in self.trail.drain(length..) {
            self.values[gate] = None;
        }
    }

    /// Makes a literal true, with its consequences. Gives false if they contradict each other.
    fn decide(&mut self, literal: Literal) -> bool {
        let start = self.trail.len();
        self.set(literal) && self.propagate(start)
    }

    /// Draws the consequences of the trail from `at` on. Gives false if they contradict each other.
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
