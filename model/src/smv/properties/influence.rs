//! How many variables a property depends on. NuSMV reports the properties with the fewest first.
//!
//! The count goes by what the text mentions. A variable depends on those in its assignments, the
//! variables of one conjunct of a constraint depend on each other, and every property depends on the
//! variables of the fairness constraints. Nothing but the order of the results rests on it.

use crate::smv::flattening::{Context, Entity, Items, Program, ScopeId};
use crate::smv::syntax::{Expression, Form, Item, Moment, Operator};

/// The number of the variable that says which process runs, if there is one.
const SELECTOR: usize = 0;

/// How an index that is constant, but no plain number, is counted.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Indexes {
    /// As one element: in assignments and constraints.
    Folded,
    /// As all elements, and so is each index after it: in properties and definitions.
    Written,
}

/// A graph with a node for each variable, then two for each definition, one for each way to count
/// its indexes, and then one for each assignment and each conjunct.
pub struct Influence<'a> {
    program: &'a mut Program,
    edges: Vec<Vec<usize>>,
    /// For each variable, whether it has more than one value.
    varies: Vec<bool>,
    /// What the fairness constraints mention.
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

fn conjuncts(expression: &Expression) -> Vec<&Expression> {
    match &expression.form {
        Form::Chain(_, links) if links[0].operator == Operator::And => {
            expression.form.operands().into_iter().flat_map(|operand| conjuncts(operand)).collect()
        }
        _ => vec![expression],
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

fn elements(array: &str, low: i64, high: i64) -> impl Iterator<Item = String> {
    (low..=high).map(move |index| format!("{array}[{index}]"))
}

impl<'a> Influence<'a> {
    pub fn new(program: &'a mut Program, items: &Items) -> Influence<'a> {
        let variables = &program.calculator.variables;
        let varies: Vec<bool> =
            variables.iter().map(|variable| !variable.bits.is_empty()).collect();
        let edges = vec![Vec::new(); varies.len()];
        let mut graph = Influence { program, edges, varies, fairness: Vec::new() };
        graph.add_definitions();
        graph.add_assignments_and_fairness(items);
        graph.add_constraints(items);
        graph
    }

    /// The number of variables that the expressions of a property depend on.
    pub fn count(&mut self, expressions: &[&Expression], scope: ScopeId) -> usize {
        let mut roots = self.fairness.clone();
        for expression in expressions {
            roots.extend(self.mentions(expression, scope, Indexes::Written));
        }
        let seen = reached(&self.edges, roots, |node| self.varies.get(node) != Some(&false));
        (0..self.varies.len()).filter(|&variable| seen[variable] && self.varies[variable]).count()
    }

    fn add_definitions(&mut self) {
        for id in 0..self.program.names.definitions.len() {
            let definition = self.program.names.definitions[id].clone();
            let written = self.mentions(&definition.body, definition.scope, Indexes::Written);
            // An argument is read as the text that uses the parameter is.
            let folded = match definition.is_parameter {
                true => self.mentions(&definition.body, definition.scope, Indexes::Folded),
                false => written.clone(),
            };
            self.edges.extend([folded, written]);
        }
    }

    fn definition_node(&self, id: usize, indexes: Indexes) -> usize {
        self.varies.len() + 2 * id + usize::from(indexes == Indexes::Written)
    }

    fn add_assignments_and_fairness(&mut self, items: &Items) {
        for &(scope, ref item) in items {
            let conditions = match &**item {
                Item::Assign(moment, target, value) => {
                    let mut sources = self.mentions(value, scope, Indexes::Folded);
                    if *moment == Moment::Next && self.program.selector.is_some() {
                        sources.push(SELECTOR);
                    }
                    let assignment = self.edges.len();
                    for variable in self.mentions(target, scope, Indexes::Folded) {
                        self.edges[variable].push(assignment);
                    }
                    self.edges.push(sources);
                    continue;
                }
                Item::Fairness(condition) => vec![condition],
                Item::Compassion(premise, response) => vec![premise, response],
                _ => continue,
            };
            for condition in conditions {
                let mentioned = self.mentions(condition, scope, Indexes::Folded);
                self.fairness.extend(mentioned);
            }
        }
    }

    /// Within a conjunct, each edge that leads on to a variable runs both ways.
    fn add_constraints(&mut self, items: &Items) {
        let first_conjunct = self.edges.len();
        for &(scope, ref item) in items {
            let Item::Constraint(_, condition) = &**item else { continue };
            for conjunct in conjuncts(condition) {
                let mentioned = self.mentions(conjunct, scope, Indexes::Folded);
                self.edges.push(mentioned);
            }
        }
        let variables = self.varies.len();
        let all_conjuncts = (first_conjunct..self.edges.len()).collect();
        let in_conjunct = reached(&self.edges, all_conjuncts, |node| node >= variables);
        let mut readers = vec![Vec::new(); self.edges.len()];
        for node in (variables..self.edges.len()).filter(|&node| in_conjunct[node]) {
            self.edges[node].iter().for_each(|&operand| readers[operand].push(node));
        }
        let varying = (0..variables).filter(|&variable| self.varies[variable]).collect();
        let leads_to_variable = reached(&readers, varying, |_| true);
        for (node, readers) in readers.into_iter().enumerate() {
            if leads_to_variable[node] {
                self.edges[node].extend(readers);
            }
        }
    }

    /// The nodes of the variables and definitions that an expression names.
    fn mentions(
        &mut self,
        expression: &Expression,
        scope: ScopeId,
        indexes: Indexes,
    ) -> Vec<usize> {
        let mut nodes = Vec::new();
        let mut paths = Vec::new();
        let mut stack = vec![expression];
        while let Some(expression) = stack.pop() {
            match &expression.form {
                Form::Index(..) | Form::Name(_) | Form::Field(..) => {
                    paths.extend(self.named(expression, scope, indexes, &mut nodes));
                }
                form => stack.extend(form.operands().into_iter().map(|tree| &**tree)),
            }
        }
        while let Some(path) = paths.pop() {
            match self.program.names.entity(&path) {
                Some(Entity::Variable(id)) => nodes.push(id),
                Some(Entity::Definition(id)) => nodes.push(self.definition_node(id, indexes)),
                Some(Entity::Array(low, high)) => paths.extend(elements(&path, low, high)),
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
        let (array, index) = match &expression.form {
            Form::Index(array, index) => (array, index),
            Form::Name(_) | Form::Field(..) => {
                return self.program.path(expression, scope).into_iter().collect();
            }
            _ => {
                nodes.extend(self.mentions(expression, scope, indexes));
                return Vec::new();
            }
        };
        let in_index = self.mentions(index, scope, indexes);
        let names_no_variable = in_index.iter().all(|&node| node >= self.varies.len());
        nodes.extend(in_index);
        let mut number = None;
        if names_no_variable && (indexes == Indexes::Folded || is_plain_name(expression)) {
            number =
                self.program.term(index, Context::now(scope)).ok().and_then(|term| term.constant());
        }
        let mut paths = Vec::new();
        for path in self.named(array, scope, indexes, nodes) {
            let element = number.map(|number| format!("{path}[{number}]"));
            let names = &self.program.names;
            match (names.entity(&path), element) {
                (None, Some(element)) => paths.push(element),
                (_, Some(element)) if names.entity(&element).is_some() => paths.push(element),
                (Some(Entity::Array(low, high)), _) => paths.extend(elements(&path, low, high)),
                _ => paths.push(path),
            }
        }
        paths
    }
}
