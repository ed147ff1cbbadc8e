//! How many variables a property depends on. NuSMV reports the properties with the fewest first.
//!
//! The count goes by what the text mentions. A variable depends on those in its assignments, the
//! variables of one conjunct of a constraint depend on each other, and every property depends on the
//! variables of the fairness constraints. Nothing but the order of the results rests on it.

use super::Program;
use super::evaluate::Context;
use super::names::{Entity, Items, ScopeId};
use super::syntax::{Expression, Form, Item, Moment, Operator};
use crate::circuit::Literal;

/// How an index that is constant, but no plain number, is counted.
#[derive(Clone, Copy)]
enum Indexes {
    /// As one element: in assignments and constraints.
    Folded,
    /// As all elements, and so is each index after it: in properties and definitions.
    Written,
}

/// A graph with a node for each variable, then one for each definition and way to count its
/// indexes, then one for each assignment and conjunct.
pub struct Influence {
    edges: Vec<Vec<usize>>,
    /// Whether each of the variables has more than one value.
    counts: Vec<bool>,
    fairness: Vec<usize>,
}

/// The nodes that paths from `stack` reach. Paths go on only from nodes that `passes` allows.
fn reached(
    edges: &[Vec<usize>],
    mut stack: Vec<usize>,
    passes: impl Fn(usize) -> bool,
) -> Vec<bool> {
    let mut seen = vec![false; edges.len()];
    while let Some(node) = stack.pop() {
        if !std::mem::replace(&mut seen[node], true) && passes(node) {
            stack.extend(&edges[node]);
        }
    }
    seen
}

fn conjuncts<'a>(expression: &'a Expression, found: &mut Vec<&'a Expression>) {
    match &expression.form {
        Form::Chain(_, rest) if rest[0].0 == Operator::And => {
            expression.form.operands().into_iter().for_each(|operand| conjuncts(operand, found));
        }
        _ => found.push(expression),
    }
}

fn is_plain_name(expression: &Expression) -> bool {
    match &expression.form {
        Form::Index(array, index) => {
            matches!(index.form, Form::Number(0..)) && is_plain_name(array)
        }
        form => matches!(form, Form::Name(_) | Form::Field(..)),
    }
}

impl Program {
    pub fn influence(&mut self, items: &Items) -> Influence {
        let counts: Vec<bool> = self.variables.iter().map(|v| !v.bits.is_empty()).collect();
        let (mut edges, mut fairness) = (vec![Vec::new(); counts.len()], Vec::new());
        for id in 0..self.definitions.len() {
            let (body, scope) = (self.definitions[id].body.clone(), self.definitions[id].scope);
            let written = self.mentions(&body, scope, Indexes::Written);
            // An argument is read as the text that uses the parameter is.
            let folded = match self.definitions[id].is_parameter {
                true => self.mentions(&body, scope, Indexes::Folded),
                false => written.clone(),
            };
            edges.extend([folded, written]);
        }
        for (scope, item) in items {
            match &**item {
                Item::Assign(moment, target, value) => {
                    let mut sources = self.mentions(value, *scope, Indexes::Folded);
                    // The selector of processes is variable 0.
                    let takes_turns =
                        *moment == Moment::Next && self.running(*scope) != Literal::TRUE;
                    sources.extend(takes_turns.then_some(0));
                    let shared = edges.len();
                    self.mentions(target, *scope, Indexes::Folded)
                        .into_iter()
                        .for_each(|node| edges[node].push(shared));
                    edges.push(sources);
                }
                Item::Fairness(condition) => {
                    fairness.extend(self.mentions(condition, *scope, Indexes::Folded))
                }
                _ => {}
            }
        }
        let (first_conjunct, mut parts) = (edges.len(), Vec::new());
        for (scope, item) in items {
            if let Item::Constraint(_, condition) = &**item {
                conjuncts(condition, &mut parts);
                edges.extend(
                    parts.drain(..).map(|part| self.mentions(part, *scope, Indexes::Folded)),
                );
            }
        }
        // Within a conjunct each edge that leads to a variable runs both ways.
        let is_inner = |node: usize| node >= counts.len();
        let in_conjunct = reached(&edges, (first_conjunct..edges.len()).collect(), is_inner);
        let mut reversed = vec![Vec::new(); edges.len()];
        for node in (counts.len()..edges.len()).filter(|&node| in_conjunct[node]) {
            edges[node].iter().for_each(|&operand| reversed[operand].push(node));
        }
        let varies =
            reached(&reversed, (0..counts.len()).filter(|&id| counts[id]).collect(), |_| true);
        for (node, readers) in reversed.into_iter().enumerate().filter(|(node, _)| varies[*node]) {
            edges[node].extend(readers);
        }
        Influence { edges, counts, fairness }
    }

    /// The number of variables that a property depends on.
    pub fn cone(&mut self, graph: &Influence, body: &Expression, scope: ScopeId) -> usize {
        let roots = [self.mentions(body, scope, Indexes::Written), graph.fairness.clone()].concat();
        let seen = reached(&graph.edges, roots, |node| graph.counts.get(node) != Some(&false));
        seen.iter().zip(&graph.counts).filter(|(seen, counts)| **seen && **counts).count()
    }

    /// The variables and definitions that an expression names.
    fn mentions(
        &mut self,
        expression: &Expression,
        scope: ScopeId,
        indexes: Indexes,
    ) -> Vec<usize> {
        let (mut stack, mut paths, mut nodes) = (vec![expression], Vec::new(), Vec::new());
        while let Some(expression) = stack.pop() {
            match &expression.form {
                Form::Index(..) | Form::Name(_) | Form::Field(..) => {
                    paths.extend(self.named(expression, scope, indexes, &mut nodes))
                }
                form => stack.extend(form.operands().into_iter().map(|tree| &**tree)),
            }
        }
        while let Some(path) = paths.pop() {
            match self.entities.get(&path) {
                Some(&Entity::Variable(id)) => nodes.push(id),
                Some(&Entity::Definition(id)) => {
                    nodes.push(self.variables.len() + 2 * id + indexes as usize)
                }
                Some(&Entity::Array(low, high)) => {
                    paths.extend((low..=high).map(|at| format!("{path}[{at}]")))
                }
                _ => {}
            }
        }
        nodes
    }

    /// The full names that an expression may stand for. What its indexes mention goes into `nodes`.
    fn named(
        &mut self,
        expression: &Expression,
        scope: ScopeId,
        indexes: Indexes,
        nodes: &mut Vec<usize>,
    ) -> Vec<String> {
        match &expression.form {
            Form::Index(array, index) => {
                let in_index = self.mentions(index, scope, indexes);
                let is_read = (matches!(indexes, Indexes::Folded) || is_plain_name(expression))
                    && in_index.iter().all(|&node| node >= self.variables.len());
                nodes.extend(in_index);
                let value =
                    is_read.then(|| self.settled(|p| p.evaluate(index, Context::now(scope))));
                let number = value.and_then(|value| value.ok()?.constant());
                let arrays = self.named(array, scope, indexes, nodes);
                let elements = |path: String| match (self.entities.get(&path), number) {
                    (Some(&Entity::Array(low, high)), None) => {
                        (low..=high).map(|at| format!("{path}[{at}]")).collect()
                    }
                    (Some(Entity::Array(..)) | None, Some(at)) => vec![format!("{path}[{at}]")],
                    _ => vec![path],
                };
                arrays.into_iter().flat_map(elements).collect()
            }
            Form::Name(_) | Form::Field(..) => self.path(expression, scope).into_iter().collect(),
            _ => {
                nodes.extend(self.mentions(expression, scope, indexes));
                Vec::new()
            }
        }
    }
}
