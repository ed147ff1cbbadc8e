//! What a temporal formula means. Every operator, those of CTL too, is read along paths.

use super::paths::{Graph, Operator, Part, PathFormula};
use super::system::{Fault, Meaning, Mode, System};
use crate::program::tree::Claim;
use crate::temporal::{Bounds, Connective, Modality, Quantifier, Span, Temporal};

/// A system with the paths that count.
pub(super) struct Judge<'a, M: Meaning> {
    system: &'a System<'a, M>,
    /// The system's steps. Where paths may end, there follow an edge from each deadlock to one more
    /// state, and that state's loop: the positions after the end of a path.
    graph: Graph,
}

impl<'a, M: Meaning> Judge<'a, M> {
    pub fn new(system: &'a System<'a, M>, mode: Mode, fairness: &[M::Atom]) -> Result<Self, Fault> {
        let mut graph = Graph {
            states: system.states.len(),
            edges: system.steps.iter().map(|step| (step.from, step.to)).collect(),
            fairness: fairness
                .iter()
                .map(|atom| system.on_steps(atom))
                .collect::<Result<_, _>>()?,
        };
        if mode == Mode::Stop {
            let ended = graph.states;
            graph.states += 1;
            graph
                .edges
                .extend(system.deadlocks.iter().chain([&ended]).map(|&state| (state, ended)));
        }
        Ok(Judge { system, graph })
    }

    /// Whether a property holds in each initial state from which a path counts.
    pub fn verdict(&self, claim: &Claim<M::Atom>) -> Result<bool, Fault> {
        let satisfying = match claim {
            Claim::Invariant(atom) if self.system.meaning.is_about_steps(atom) => {
                return Ok(!self.system.on_steps(atom)?.contains(&false));
            }
            Claim::Invariant(atom) => return Ok(!self.system.in_states(atom)?.contains(&false)),
            // Of a state formula, `A` changes nothing where a path counts, and is true elsewhere.
            Claim::Ctl(formula) | Claim::Ltl(formula) | Claim::CtlStar(formula) => {
                self.quantified(Quantifier::All, formula)?
            }
        };
        Ok(!satisfying[..self.system.initial].contains(&false))
    }

    fn quantified(
        &self,
        quantifier: Quantifier,
        path: &Temporal<M::Atom>,
    ) -> Result<Vec<bool>, Fault> {
        let mut reading = Reading { judge: self, quantifier, formula: PathFormula::default() };
        let whole = reading.part(path)?;
        if quantifier == Quantifier::Exists {
            return reading.formula.exists(whole, &self.graph);
        }
        let opposite = reading.not(whole);
        Ok(reading.formula.exists(opposite, &self.graph)?.into_iter().map(|is| !is).collect())
    }

    /// A set of states, as the edges that leave them.
    fn leaving(&self, states: &[bool]) -> Vec<bool> {
        self.graph.edges.iter().map(|&(from, _)| states.get(from) == Some(&true)).collect()
    }
}

/// The formula under one quantifier, on its way to the few operators of [`PathFormula`].
struct Reading<'a, M: Meaning> {
    judge: &'a Judge<'a, M>,
    quantifier: Quantifier,
    formula: PathFormula,
}

/// Towards the future or towards the past.
#[derive(Clone, Copy)]
enum Direction {
    Forward,
    Backward,
}

impl<M: Meaning> Reading<'_, M> {
    fn part(&mut self, formula: &Temporal<M::Atom>) -> Result<Part, Fault> {
        let (judge, system) = (self.judge, self.judge.system);
        Ok(match formula {
            Temporal::Atom(atom) if system.meaning.is_about_steps(atom) => {
                self.formula.add(Operator::Given(system.on_steps(atom)?))
            }
            Temporal::Atom(atom) => self.given(&system.in_states(atom)?),
            Temporal::Ctl(quantifier, path) | Temporal::Quantified(quantifier, path) => {
                self.given(&judge.quantified(*quantifier, path)?)
            }
            Temporal::Not(a) => {
                let a = self.part(a)?;
                self.not(a)
            }
            Temporal::Boolean(connective, a, b) => {
                let (a, b) = (self.part(a)?, self.part(b)?);
                self.boolean(*connective, a, b)
            }
            Temporal::Modal(modality, a) => {
                let a = self.part(a)?;
                self.modal(*modality, a)
            }
            Temporal::Spanning(span, a, b) => {
                let (a, b) = (self.part(a)?, self.part(b)?);
                self.spanning(*span, a, b)
            }
        })
    }

    fn boolean(&mut self, connective: Connective, a: Part, b: Part) -> Part {
        let (not_a, not_b) = (self.not(a), self.not(b));
        let (only_a, only_b) = (self.and(a, not_b), self.and(not_a, b));
        let differ = self.or(only_a, only_b);
        match connective {
            Connective::And => self.and(a, b),
            Connective::Or => self.or(a, b),
            Connective::Xor => differ,
            Connective::Iff => self.not(differ),
            Connective::Implies => self.not(only_a),
        }
    }

    fn modal(&mut self, modality: Modality, a: Part) -> Part {
        use Direction::{Backward, Forward};
        let (any, not_a) = (self.exists(), self.not(a));
        let opposite = match modality {
            // Where a path ends, `EX a` is false and `AX a` is true.
            Modality::Next if self.quantifier == Quantifier::Exists => {
                return self.step(Forward, a);
            }
            Modality::Eventually(bounds) => return self.until(Forward, any, a, bounds),
            Modality::Yesterday => return self.step(Backward, a),
            Modality::Once(bounds) => return self.until(Backward, any, a, bounds),
            Modality::Next => self.step(Forward, not_a),
            Modality::Always(bounds) => self.until(Forward, any, not_a, bounds),
            Modality::WeakYesterday => self.step(Backward, not_a),
            Modality::Historically(None) => self.until(Backward, any, not_a, None),
            // As in NuSMV, this also fails while the past is shorter than the bound.
            Modality::Historically(Some((low, high))) => {
                let is_broken = self.until(Backward, any, not_a, Some((low, high)));
                let is_long_enough = self.until(Backward, any, any, Some((high, high)));
                let is_too_short = self.not(is_long_enough);
                self.or(is_broken, is_too_short)
            }
        };
        self.not(opposite)
    }

    fn spanning(&mut self, span: Span, a: Part, b: Part) -> Part {
        use Direction::{Backward, Forward};
        let (not_a, not_b) = (self.not(a), self.not(b));
        let neither = self.and(not_a, not_b);
        let opposite = match span {
            Span::Until(bounds) => return self.until(Forward, a, b, bounds),
            Span::Since => return self.until(Backward, a, b, None),
            Span::WeakUntil => self.until(Forward, not_b, neither, None),
            Span::Release => self.until(Forward, not_a, not_b, None),
            Span::Trigger => self.until(Backward, not_a, not_b, None),
        };
        self.not(opposite)
    }

    /// The path has a position within the bounds at which `goal` holds, with `hold` all the way there.
    fn until(
        &mut self,
        direction: Direction,
        hold: Part,
        goal: Part,
        bounds: Option<Bounds>,
    ) -> Part {
        let exists = self.exists();
        let goal = self.and(exists, goal);
        let Some((low, high)) = bounds else {
            return self.formula.add(match direction {
                Direction::Forward => Operator::Until(hold, goal),
                Direction::Backward => Operator::Since(hold, goal),
            });
        };
        let mut rest = goal;
        for position in (0..high).rev() {
            let later = self.step(direction, rest);
            rest = self.and(hold, later);
            if position >= low {
                rest = self.or(goal, rest);
            }
        }
        rest
    }

    /// The path has a neighbouring position, and `a` holds there.
    fn step(&mut self, direction: Direction, a: Part) -> Part {
        let exists = self.exists();
        let there = self.and(exists, a);
        self.formula.add(match direction {
            Direction::Forward => Operator::Next(there),
            Direction::Backward => Operator::Yesterday(there),
        })
    }

    /// The path has not ended before this position.
    fn exists(&mut self) -> Part {
        self.given(&vec![true; self.judge.system.states.len()])
    }

    fn given(&mut self, states: &[bool]) -> Part {
        self.formula.add(Operator::Given(self.judge.leaving(states)))
    }

    fn not(&mut self, a: Part) -> Part {
        self.formula.add(Operator::Not(a))
    }

    fn and(&mut self, a: Part, b: Part) -> Part {
        self.formula.add(Operator::And(a, b))
    }

    fn or(&mut self, a: Part, b: Part) -> Part {
        let (not_a, not_b) = (self.not(a), self.not(b));
        let neither = self.and(not_a, not_b);
        self.not(neither)
    }
}
