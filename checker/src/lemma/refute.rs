//! The search for a refutation: a tableau that splits only on facts which the state equation's
//! current solution violates.

use std::collections::HashSet;

use certl_certificate::explicit::Inference;
use certl_logic::{Nnf, NodeId, Normal};
use certl_model::{Proposition, Sum};

use super::equation::{Equation, Solved};
use super::{Meter, Refutation};
use crate::options::Stop;

/// The deepest nesting of splits and jumps, and of a formula whose value is estimated.
const MAX_DEPTH: usize = 100;

/// The most traps that one branch takes up.
const MAX_TRAPS: usize = 12;

/// The validator allows five million.
const MAX_FACTS: usize = 2_000_000;

#[derive(Clone)]
enum Fact {
    Formula(NodeId),
    Net(certl_model::Fact),
}

pub(super) struct Refuter<'a, 'b> {
    normal: &'b Normal,
    constants: &'b [Option<bool>],
    equation: Option<&'b mut Equation<'a>>,
    meter: &'b mut Meter,
    refutation: Refutation,
    /// The formulas that a jump has failed to refute.
    possible: HashSet<NodeId>,
    produced: usize,
}

impl<'a, 'b> Refuter<'a, 'b> {
    pub fn new(
        normal: &'b Normal,
        constants: &'b [Option<bool>],
        equation: Option<&'b mut Equation<'a>>,
        meter: &'b mut Meter,
    ) -> Self {
        let refutation = Refutation { inferences: Vec::new(), uses: Vec::new() };
        Refuter {
            normal,
            constants,
            equation,
            meter,
            refutation,
            possible: HashSet::new(),
            produced: 0,
        }
    }

    pub fn run(mut self, formula: NodeId) -> Result<Option<Refutation>, Stop> {
        let is_closed = self.close(&mut vec![Fact::Formula(formula)], 0, Vec::new(), 0)?;
        Ok((is_closed && self.produced <= MAX_FACTS).then_some(self.refutation))
    }

    fn infer(&mut self, inference: Inference) {
        self.refutation.inferences.push(inference);
    }

    /// The cases of a fact, in the order of the rule `cases`.
    fn cases(&mut self, fact: &Fact) -> Result<Option<Vec<Vec<Fact>>>, Stop> {
        let one = |formula| vec![Fact::Formula(formula)];
        let cases = match (fact, &self.equation) {
            (Fact::Net((Proposition::AtLeastZero(_), true)), _) | (Fact::Net(_), None) => None,
            (Fact::Net(fact), Some(equation)) => Some(wrap(equation.net.cases(fact))),
            (&Fact::Formula(formula), equation) => match self.normal.node(formula) {
                Nnf::False => Some(Vec::new()),
                Nnf::And(a, b) => Some(vec![[one(a), one(b)].concat()]),
                Nnf::Or(a, b) | Nnf::EU(a, b) | Nnf::AU(a, b) => Some(vec![one(a), one(b)]),
                Nnf::ER(_, b) | Nnf::AR(_, b) => Some(vec![one(b)]),
                node @ (Nnf::Atom(atom) | Nnf::NotAtom(atom)) if let Some(_) = equation => {
                    let equation = self.equation.as_mut().expect("it was just matched");
                    let proposition = equation.proposition(atom, self.normal)?;
                    Some(wrap(equation.net.cases(&(proposition, node == Nnf::Atom(atom)))))
                }
                _ => None,
            },
        };
        let facts: usize = cases.iter().flatten().map(Vec::len).sum();
        self.produced += facts;
        self.meter.charge(50 + 80 * facts)?;
        Ok(cases)
    }

    /// Closes a branch whose facts from `fresh` on are not yet looked at. `splits` are the facts
    /// with several cases that the branch has not split on.
    fn close(
        &mut self,
        facts: &mut Vec<Fact>,
        fresh: usize,
        mut splits: Vec<u32>,
        depth: usize,
    ) -> Result<bool, Stop> {
        if depth > MAX_DEPTH {
            return Ok(false);
        }
        let mut at = fresh;
        while let Some(fact) = facts.get(at).cloned() {
            self.meter.charge(at)?;
            if let Fact::Formula(formula) = fact {
                if let Some(other) = position(facts, !formula) {
                    self.infer(Inference::Clash(at as u32, other));
                    return Ok(true);
                }
                if formula != NodeId::FALSE && self.constants[formula.index()] == Some(false) {
                    self.refutation.uses.push(!formula);
                    self.infer(Inference::Known(at as u32));
                    return Ok(true);
                }
                if position(facts, formula) != Some(at as u32)
                    || self.constants[formula.index()] == Some(true)
                {
                    at += 1;
                    continue;
                }
                if self.jump(formula, at as u32, depth)? {
                    return Ok(true);
                }
            }
            match self.cases(&fact)? {
                Some(cases) if cases.len() > 1 => splits.push(at as u32),
                Some(mut cases) => {
                    self.infer(Inference::Cases(at as u32));
                    let Some(only) = cases.pop() else { return Ok(true) };
                    facts.extend(only);
                }
                None => {}
            }
            at += 1;
        }

        for _ in 0..MAX_TRAPS {
            let marking = match self.solve(facts)? {
                Solved::Impossible(inference) => {
                    self.infer(inference);
                    return Ok(true);
                }
                Solved::Marking(marking) => marking,
                Solved::TooLarge => return Ok(false),
            };
            if let Some(index) = self.violated(facts, &splits, &marking)? {
                return self.split(facts, splits.swap_remove(index), &splits, depth);
            }
            let Some(equation) = &self.equation else { break };
            let Some(trap) = equation.empty_trap(&marking, self.meter)? else { break };
            let sum = Sum { terms: trap.iter().map(|&place| (place, 1)).collect(), constant: -1 };
            facts.push(Fact::Net((Proposition::AtLeastZero(sum), true)));
            self.infer(Inference::Trap(trap));
        }
        Ok(false)
    }

    fn split(
        &mut self,
        facts: &mut Vec<Fact>,
        at: u32,
        others: &[u32],
        depth: usize,
    ) -> Result<bool, Stop> {
        self.infer(Inference::Cases(at));
        let kept = facts.len();
        for case in self.cases(&facts[at as usize].clone())?.unwrap_or_default() {
            facts.truncate(kept);
            facts.extend(case);
            if !self.close(facts, kept, others.to_vec(), depth + 1)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Tries to refute what a temporal formula promises of some later state.
    fn jump(&mut self, formula: NodeId, at: u32, depth: usize) -> Result<bool, Stop> {
        let (Nnf::EX(goal) | Nnf::EU(_, goal) | Nnf::AU(_, goal)) = self.normal.node(formula)
        else {
            return Ok(false);
        };
        if self.possible.contains(&goal) {
            return Ok(false);
        }
        let before = (self.refutation.inferences.len(), self.refutation.uses.len());
        self.infer(Inference::Jump(at));
        if self.close(&mut vec![Fact::Formula(goal)], 0, Vec::new(), depth + 1)? {
            return Ok(true);
        }
        self.refutation.inferences.truncate(before.0);
        self.refutation.uses.truncate(before.1);
        self.possible.insert(goal);
        Ok(false)
    }

    fn solve(&mut self, facts: &[Fact]) -> Result<Solved, Stop> {
        let inequalities = (0..).zip(facts).filter_map(|(at, fact)| match fact {
            Fact::Net((Proposition::AtLeastZero(sum), true)) => Some((at, sum)),
            _ => None,
        });
        match &mut self.equation {
            Some(equation) => equation.solve(&inequalities.collect::<Vec<_>>(), self.meter),
            None => Ok(Solved::Marking(Vec::new())),
        }
    }

    /// Of the splits that the marking violates, the one with the fewest cases.
    fn violated(
        &mut self,
        facts: &[Fact],
        splits: &[u32],
        marking: &[f64],
    ) -> Result<Option<usize>, Stop> {
        let mut best: Option<(usize, usize)> = None;
        for (index, &at) in splits.iter().enumerate() {
            let cases = self.cases(&facts[at as usize])?.unwrap_or_default();
            if best.is_none_or(|best| cases.len() < best.0)
                && !self.meets(&cases, facts, marking, 0)?
            {
                best = Some((cases.len(), index));
            }
        }
        Ok(best.map(|best| best.1))
    }

    /// Whether some case seems to hold in a marking, given the branch.
    fn meets(
        &mut self,
        cases: &[Vec<Fact>],
        branch: &[Fact],
        marking: &[f64],
        depth: usize,
    ) -> Result<bool, Stop> {
        'cases: for case in cases {
            for fact in case {
                let holds = match fact {
                    Fact::Net((Proposition::AtLeastZero(sum), true)) => {
                        let terms = sum
                            .terms
                            .iter()
                            .map(|&(p, factor)| factor as f64 * marking[p as usize]);
                        sum.constant as f64 + terms.sum::<f64>() > -1e-9
                    }
                    &Fact::Formula(f) if let Some(value) = self.constants[f.index()] => value,
                    &Fact::Formula(f) if position(branch, !f).is_some() => false,
                    // With no marking to go by, only a case that is on the branch is sure.
                    &Fact::Formula(f) if self.equation.is_none() => position(branch, f).is_some(),
                    _ => match self.cases(fact)?.filter(|_| depth < MAX_DEPTH) {
                        Some(cases) => self.meets(&cases, branch, marking, depth + 1)?,
                        None => true,
                    },
                };
                if !holds {
                    continue 'cases;
                }
            }
            return Ok(true);
        }
        Ok(false)
    }
}

fn position(facts: &[Fact], formula: NodeId) -> Option<u32> {
    facts
        .iter()
        .position(|fact| matches!(fact, Fact::Formula(f) if *f == formula))
        .map(|at| at as u32)
}

fn wrap(cases: Vec<Vec<certl_model::Fact>>) -> Vec<Vec<Fact>> {
    cases.into_iter().map(|case| case.into_iter().map(Fact::Net).collect()).collect()
}
