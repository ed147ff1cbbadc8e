//! Refuses assignments that depend on each other in a circle.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::assignments::{Assignment, Demands};
use crate::circuit::{Gate, Wire};
use crate::smv::flattening::ScopeId;
use crate::smv::limits::{Parsed, refuse};
use crate::smv::syntax::Moment;
use crate::smv::types::Calculator;

/// The most variables of a circle that a message names.
const SHOWN: usize = 20;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Gate(usize),
    Variable(usize),
}

/// Assignments that apply together, by the number of the variable. None has two of them.
type Group<'a> = BTreeMap<usize, &'a Assignment>;

/// Only assignments that apply together can form a circle: those of an initial state, or the `next`
/// assignments of one process.
pub fn refuse_cycles(calculator: &Calculator, demands: &Demands) -> Parsed<()> {
    let mut of_states = Group::new();
    let mut of_steps: BTreeMap<ScopeId, Group> = BTreeMap::new();
    for (&variable, assignments) in &demands.assignments {
        for assignment in assignments {
            let group = match assignment.moment {
                Moment::Initial | Moment::Always => &mut of_states,
                Moment::Next => of_steps.entry(assignment.process).or_default(),
            };
            group.insert(variable, assignment);
        }
    }
    Dependencies { calculator, group: &of_states, side: Wire::Now }.refuse_cycle()?;
    for group in of_steps.values() {
        Dependencies { calculator, group, side: Wire::Next }.refuse_cycle()?;
    }
    Ok(())
}

/// The graph in which a gate leads to its operands, and a variable to its assigned value.
struct Dependencies<'a> {
    calculator: &'a Calculator,
    group: &'a Group<'a>,
    /// The side of a step on which the group gives variables their values.
    side: fn(u32) -> Wire,
}

impl Dependencies<'_> {
    fn successors(&self, node: Node) -> Vec<Node> {
        match node {
            Node::Gate(gate) => match self.calculator.circuit.gates().all()[gate] {
                Gate::And(a, b) => vec![Node::Gate(a.gate()), Node::Gate(b.gate())],
                Gate::Source(wire) if wire == (self.side)(wire.bit()) => {
                    self.calculator.owner(wire.bit()).map(Node::Variable).into_iter().collect()
                }
                _ => Vec::new(),
            },
            Node::Variable(variable) => {
                let mut literals = Vec::new();
                if let Some(assignment) = self.group.get(&variable) {
                    assignment.value.literals(&mut literals);
                }
                literals.into_iter().map(|literal| Node::Gate(literal.gate())).collect()
            }
        }
    }

    /// A depth-first search with a stack of its own, since chains of gates are long.
    fn refuse_cycle(&self) -> Parsed<()> {
        let mut roots: Vec<Node> = self.group.keys().rev().map(|&id| Node::Variable(id)).collect();
        // Each node on the way from a root, with the successors that are still to be visited.
        let mut path: Vec<(Node, Vec<Node>)> = Vec::new();
        let mut is_on_path: FxHashMap<Node, bool> = FxHashMap::default();
        loop {
            let unvisited = path.last_mut().map_or(&mut roots, |(_, successors)| successors);
            let Some(node) = unvisited.pop() else {
                let Some((finished, _)) = path.pop() else { return Ok(()) };
                is_on_path.insert(finished, false);
                continue;
            };
            match is_on_path.get(&node) {
                None => {
                    is_on_path.insert(node, true);
                    path.push((node, self.successors(node)));
                }
                Some(false) => {}
                Some(true) => {
                    let nodes = path.iter().map(|&(node, _)| node);
                    return self.circular(nodes.skip_while(|&earlier| earlier != node));
                }
            }
        }
    }

    /// Gates alone form no circle, so there is a variable in it.
    fn circular(&self, circle: impl Iterator<Item = Node>) -> Parsed<()> {
        let variable = |node| if let Node::Variable(id) = node { Some(id) } else { None };
        let variables: Vec<usize> = circle.filter_map(variable).collect();
        let name = |&id: &usize| self.calculator.circuit.variables()[id].name.as_str();
        let names: Vec<&str> =
            variables.iter().chain(&variables[..1]).take(SHOWN).map(name).collect();
        let at = self.group[&variables[0]].at;
        refuse(at, format!("circular assignment: {}", names.join(" depends on ")))
    }
}
