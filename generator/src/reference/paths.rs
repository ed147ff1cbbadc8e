//! From which states of a graph some fair path satisfies a formula of linear time.
//!
//! Along a path, each temporal subformula has a truth value at each position, which follows from
//! its operands and from one value at a neighbouring position. So a path with those values written
//! along it is a path in a product graph. All that is left to ask of it is that no until is put off
//! for ever, which is one more fairness constraint.

use super::system::Fault;

/// The product has two states for each value of each temporal subformula, so these must be few.
const MAX_TEMPORAL: usize = 7;

/// A subformula, by its position in a [`PathFormula`].
pub(super) type Part = usize;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    /// Whether it holds at the start of each edge.
    Given(Vec<bool>),
    Not(Part),
    And(Part, Part),
    Next(Part),
    Until(Part, Part),
    Yesterday(Part),
    Since(Part, Part),
}

/// Subformulas, each after its operands.
#[derive(Default)]
pub(super) struct PathFormula(Vec<Operator>);

/// Edges between numbered states, and for each fairness constraint the edges that meet it.
pub(super) struct Graph {
    pub states: usize,
    pub edges: Vec<(usize, usize)>,
    pub fairness: Vec<Vec<bool>>,
}

impl PathFormula {
    pub fn add(&mut self, operator: Operator) -> Part {
        self.0.iter().position(|known| *known == operator).unwrap_or_else(|| {
            self.0.push(operator);
            self.0.len() - 1
        })
    }

    /// For each state, whether some fair infinite path from it satisfies a part.
    pub fn exists(&self, whole: Part, graph: &Graph) -> Result<Vec<bool>, Fault> {
        use Operator::*;
        let parts = 0..self.0.len();
        let future: Vec<Part> =
            parts.clone().filter(|&p| matches!(self.0[p], Next(_) | Until(..))).collect();
        let past: Vec<Part> =
            parts.filter(|&p| matches!(self.0[p], Yesterday(_) | Since(..))).collect();
        let untils: Vec<(Part, Part)> = future
            .iter()
            .filter_map(
                |&part| if let Until(_, goal) = self.0[part] { Some((part, goal)) } else { None },
            )
            .collect();
        if future.len() + past.len() > MAX_TEMPORAL {
            return Err(Fault::TooLarge);
        }
        // A node is a state, with what its predecessor was promised, and what it remembers.
        let node = |state: usize, promised: usize, remembered: usize| {
            ((state << future.len() | promised) << past.len()) | remembered
        };
        let mut product = Graph {
            states: graph.states << (future.len() + past.len()),
            edges: Vec::new(),
            fairness: vec![Vec::new(); graph.fairness.len() + untils.len()],
        };
        // The state that a path may start in, and the node after its first edge.
        let mut starts = Vec::new();
        let (mut neighbour, mut values) = (vec![false; self.0.len()], Vec::new());
        for (edge, &(from, to)) in graph.edges.iter().enumerate() {
            for ahead in 0..1 << future.len() {
                for behind in 0..1 << past.len() {
                    for (parts, bits) in [(&future, ahead), (&past, behind)] {
                        for (place, &part) in parts.iter().enumerate() {
                            neighbour[part] = bits >> place & 1 == 1;
                        }
                    }
                    self.evaluate(edge, &neighbour, &mut values);
                    let target = node(to, ahead, self.shown(&past, &values));
                    product.edges.push((node(from, self.shown(&future, &values), behind), target));
                    let own = graph.fairness.iter().map(|constraint| constraint[edge]);
                    let kept = untils.iter().map(|&(until, goal)| !values[until] || values[goal]);
                    for (constraint, is_met) in product.fairness.iter_mut().zip(own.chain(kept)) {
                        constraint.push(is_met);
                    }
                    // At the first position nothing has been.
                    if behind == 0 && values[whole] {
                        starts.push((from, target));
                    }
                }
            }
        }
        let goes_on = product.has_fair_path();
        let mut satisfying = vec![false; graph.states];
        starts.into_iter().for_each(|(state, node)| satisfying[state] |= goes_on[node]);
        Ok(satisfying)
    }

    /// The value of each part at the start of an edge, given what each temporal one learns from the
    /// position after or before.
    fn evaluate(&self, edge: usize, neighbour: &[bool], values: &mut Vec<bool>) {
        values.clear();
        for (part, operator) in self.0.iter().enumerate() {
            values.push(match *operator {
                Operator::Given(ref edges) => edges[edge],
                Operator::Not(a) => !values[a],
                Operator::And(a, b) => values[a] && values[b],
                Operator::Next(_) | Operator::Yesterday(_) => neighbour[part],
                Operator::Until(a, b) | Operator::Since(a, b) => {
                    values[b] || (values[a] && neighbour[part])
                }
            });
        }
    }

    /// What these temporal parts of a neighbouring position learn from this one, a bit each.
    fn shown(&self, parts: &[Part], values: &[bool]) -> usize {
        let bit = |(place, &part): (usize, &Part)| match self.0[part] {
            Operator::Next(a) | Operator::Yesterday(a) => usize::from(values[a]) << place,
            _ => usize::from(values[part]) << place,
        };
        parts.iter().enumerate().map(bit).sum()
    }
}

impl Graph {
    /// For each state, whether an infinite path from it meets each constraint again and again.
    pub fn has_fair_path(&self) -> Vec<bool> {
        let mut sources = vec![Vec::new(); self.states];
        self.edges.iter().for_each(|&(from, to)| sources[to].push(from));
        let any_edge = vec![true; self.edges.len()];
        let mut alive = vec![true; self.states];
        loop {
            let before = alive.clone();
            for constraint in self.fairness.iter().chain([&any_edge]) {
                // Those stay that can reach an edge that meets the constraint and leads to one alive.
                let meeting = self
                    .edges
                    .iter()
                    .zip(constraint)
                    .filter(|(edge, is_met)| **is_met && alive[edge.1]);
                let mut open: Vec<usize> = meeting.map(|(edge, _)| edge.0).collect();
                let mut reaches = vec![false; self.states];
                while let Some(state) = open.pop() {
                    if alive[state] && !std::mem::replace(&mut reaches[state], true) {
                        open.extend(&sources[state]);
                    }
                }
                alive = reaches;
            }
            if alive == before {
                return alive;
            }
        }
    }
}
