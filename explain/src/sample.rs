//! Random initial states and steps of a circuit that has too many to list, from a SAT solver.

use batsat::{BasicSolver, Lit, SolverInterface, lbool};
use certl_model::circuit::{Circuit, Gate, Literal, Wire};
use rand::Rng;

use crate::evidence::{Hop, State};
use crate::words::{bits, label};

/// One initial state, if there is any.
pub fn initial(circuit: &Circuit, random: &mut impl Rng) -> Option<State> {
    let [now, _] = solve(circuit, circuit.initial(), None, random)?;
    Some(circuit.state(|bit| now[bit as usize]))
}

/// One step from a state, if there is any.
pub fn step(circuit: &Circuit, state: &State, random: &mut impl Rng) -> Option<Hop> {
    let [now, next] = solve(circuit, circuit.transition(), Some(&bits(circuit, state)), random)?;
    Some(Hop { label: label(circuit, &now), state: circuit.state(|bit| next[bit as usize]) })
}

/// Values of the bits now and next that satisfy some conjuncts, from a given state or from any. The
/// solver tries a random value for each bit first.
fn solve(
    circuit: &Circuit,
    conjuncts: &[Literal],
    state: Option<&[bool]>,
    random: &mut impl Rng,
) -> Option<[Vec<bool>; 2]> {
    let mut solver = BasicSolver::default();
    let mut free = || Lit::new(solver.new_var(lbool::new(random.next_u32() & 1 == 1), true), true);
    let [now, next]: [Vec<Lit>; 2] =
        [(); 2].map(|()| (0..circuit.bits()).map(|_| free()).collect());
    let never = Lit::new(solver.new_var_default(), true);
    let mut clauses = vec![vec![!never]];
    let mut of_gates = vec![never; circuit.gates().all().len()];
    let of = |of_gates: &[Lit], literal: Literal| of_gates[literal.gate()] ^ literal.is_negated();
    for gate in circuit.gates().cone(conjuncts.iter().copied()) {
        of_gates[gate] = match circuit.gates().all()[gate] {
            Gate::False => never,
            Gate::Source(Wire::Now(bit)) => now[bit as usize],
            Gate::Source(Wire::Next(bit)) => next[bit as usize],
            Gate::And(a, b) => {
                // Its value follows from the bits, so the solver never has to choose it.
                let both = Lit::new(solver.new_var(lbool::UNDEF, false), true);
                let (a, b) = (of(&of_gates, a), of(&of_gates, b));
                clauses.extend([vec![!both, a], vec![!both, b], vec![both, !a, !b]]);
                both
            }
        };
    }
    clauses.extend(conjuncts.iter().map(|&conjunct| vec![of(&of_gates, conjunct)]));
    for (bit, &value) in (0..).zip(state.unwrap_or_default()).filter(|bit| !circuit.is_input(bit.0))
    {
        clauses.push(vec![now[bit as usize] ^ !value]);
    }
    for mut clause in clauses {
        solver.add_clause_reuse(&mut clause);
    }
    let values = |solver: &BasicSolver, bits: Vec<Lit>| {
        bits.into_iter().map(|bit| solver.value_lit(bit) == lbool::TRUE).collect()
    };
    (solver.solve_limited(&[]) == lbool::TRUE)
        .then(|| [now, next].map(|bits| values(&solver, bits)))
}
