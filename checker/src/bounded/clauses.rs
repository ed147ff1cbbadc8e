//! Gates as clauses. Trees of conjunctions and choices get one variable each, and constants none.

use certl_model::circuit::{Circuit, Gate, Literal, Wire};

use super::sat::{Lit, Sat};
use crate::options::Stop;
use crate::schedule::Budget;

/// The work, in about nanoseconds, of preparing a gate.
const WORK_PER_GATE: u64 = 150;

/// The nodes that are copied between two reports to the scheduler.
const STRIDE: usize = 1 << 13;

enum Node {
    False,
    Source(Wire),
    All(Vec<Literal>),
    /// The condition, the value if it holds, and the value if not.
    Choice([Literal; 3]),
}

/// Some conditions and some outputs of a circuit, ready to be copied.
pub struct Template {
    /// Each with its gate's number, operands first.
    nodes: Vec<(usize, Node)>,
    /// The conditions, as clauses.
    clauses: Vec<Vec<Literal>>,
    outputs: Vec<Literal>,
    gates: usize,
}

struct Shapes<'a> {
    gates: &'a [Gate<Wire>],
    /// By gate, how many others read it.
    readers: Vec<u32>,
}

impl Shapes<'_> {
    /// `!(c & t) & !(!c & e)` is the choice by `c` between `!t` and `!e`.
    fn choice(&self, gate: usize) -> Option<[Literal; 3]> {
        let Gate::And(a, b) = self.gates[gate] else { return None };
        let (Gate::And(p, q), Gate::And(r, s)) = (self.gates[a.gate()], self.gates[b.gate()])
        else {
            return None;
        };
        let mut pairings = [[p, q, r, s], [p, q, s, r], [q, p, r, s], [q, p, s, r]].into_iter();
        let [condition, then, _, otherwise] = pairings.find(|halves| halves[0] == !halves[2])?;
        (a.is_negated() && b.is_negated()).then_some([condition, !then, !otherwise])
    }

    /// The conjuncts of a literal, through those gates that nothing else reads.
    fn conjuncts(&self, root: Literal) -> Vec<Literal> {
        let (mut stack, mut conjuncts) = (vec![root], Vec::new());
        while let Some(literal) = stack.pop() {
            let is_own = literal == root || self.readers[literal.gate()] == 1;
            match self.gates[literal.gate()] {
                Gate::And(a, b)
                    if is_own && !literal.is_negated() && self.choice(literal.gate()).is_none() =>
                {
                    stack.extend([b, a])
                }
                _ => conjuncts.push(literal),
            }
        }
        conjuncts
    }

    fn node(&self, literal: Literal) -> Node {
        match (self.gates[literal.gate()], self.choice(literal.gate())) {
            (Gate::False, _) => Node::False,
            (Gate::Source(wire), _) => Node::Source(wire),
            (_, Some(choice)) => Node::Choice(choice),
            _ => Node::All(self.conjuncts(if literal.is_negated() { !literal } else { literal })),
        }
    }

    /// Clauses that say that a literal holds.
    fn clauses(&self, literal: Literal) -> Vec<Vec<Literal>> {
        match (self.node(literal), literal.is_negated()) {
            (Node::Choice([c, t, e]), false) => vec![vec![!c, t], vec![c, e]],
            (Node::Choice([c, t, e]), true) => vec![vec![!c, !t], vec![c, !e]],
            (Node::All(all), true) => vec![all.into_iter().map(|conjunct| !conjunct).collect()],
            _ => vec![vec![literal]],
        }
    }
}

impl Template {
    pub fn new(
        circuit: &Circuit,
        conditions: &[Literal],
        outputs: &[Literal],
        budget: &Budget,
    ) -> Result<Template, Stop> {
        let gates = circuit.gates().all();
        budget.spend(WORK_PER_GATE * gates.len() as u64)?;
        let mut shapes = Shapes { gates, readers: vec![0; gates.len()] };
        for gate in circuit.gates().cone(conditions.iter().chain(outputs).copied()) {
            if let Gate::And(a, b) = gates[gate] {
                shapes.readers[a.gate()] += 1;
                shapes.readers[b.gate()] += 1;
            }
        }
        let conjuncts = conditions.iter().flat_map(|&condition| shapes.conjuncts(condition));
        let clauses: Vec<_> = conjuncts.flat_map(|conjunct| shapes.clauses(conjunct)).collect();
        let mut stack: Vec<Literal> = clauses.iter().flatten().chain(outputs).copied().collect();
        let (mut is_made, mut nodes) = (vec![false; gates.len()], Vec::new());
        while let Some(literal) = stack.pop() {
            if !std::mem::replace(&mut is_made[literal.gate()], true) {
                let node = shapes.node(literal);
                match &node {
                    Node::All(operands) => stack.extend(operands),
                    Node::Choice(operands) => stack.extend(operands),
                    _ => {}
                }
                nodes.push((literal.gate(), node));
            }
        }
        nodes.sort_unstable_by_key(|node| node.0);
        Ok(Template { nodes, clauses, outputs: outputs.to_vec(), gates: gates.len() })
    }

    /// Makes the conditions hold of two frames, and gives the outputs. `scratch` is for reuse.
    pub fn copy(
        &self,
        sat: &mut Sat,
        [now, next]: [&[Lit]; 2],
        scratch: &mut Vec<Lit>,
    ) -> Result<Vec<Lit>, Stop> {
        scratch.resize(self.gates, sat.truth);
        let of = |copies: &[Lit], literal: Literal| copies[literal.gate()] ^ literal.is_negated();
        for stride in self.nodes.chunks(STRIDE) {
            for (gate, node) in stride {
                let copy = match node {
                    Node::False => !sat.truth,
                    Node::Source(Wire::Now(bit)) => now[*bit as usize],
                    Node::Source(Wire::Next(bit)) => next[*bit as usize],
                    Node::All(operands) => all(sat, operands.iter().map(|&a| of(scratch, a))),
                    Node::Choice(operands) => choice(sat, operands.map(|a| of(scratch, a))),
                };
                scratch[*gate] = sat.constant(copy).map_or(copy, |value| sat.truth ^ !value);
            }
            sat.report()?;
        }
        for clause in &self.clauses {
            sat.add(clause.iter().map(|&literal| of(scratch, literal)));
        }
        Ok(self.outputs.iter().map(|&output| of(scratch, output)).collect())
    }
}

fn all(sat: &mut Sat, operands: impl Iterator<Item = Lit>) -> Lit {
    let operands: Vec<Lit> = operands.filter(|&operand| operand != sat.truth).collect();
    match operands[..] {
        [] => sat.truth,
        [only] => only,
        _ if operands.contains(&!sat.truth) => !sat.truth,
        _ => {
            let output = sat.fresh();
            operands.iter().for_each(|&operand| sat.add([!output, operand]));
            sat.add(operands.iter().map(|&operand| !operand).chain([output]));
            output
        }
    }
}

fn choice(sat: &mut Sat, [condition, then, otherwise]: [Lit; 3]) -> Lit {
    match [condition, then, otherwise].map(|operand| sat.constant(operand)) {
        _ if then == otherwise => then,
        [Some(true), ..] => then,
        [Some(false), ..] => otherwise,
        [_, Some(value), _] => all(sat, [!condition, otherwise ^ value].into_iter()) ^ value,
        [_, _, Some(value)] => all(sat, [condition, then ^ value].into_iter()) ^ value,
        _ => {
            let output = sat.fresh();
            for (unless, operand) in [(!condition, then), (condition, otherwise)] {
                sat.add([unless, !operand, output]);
                sat.add([unless, operand, !output]);
            }
            output
        }
    }
}
