//! Finds the states that satisfy formulas, as far as a verdict needs them.
//!
//! Each fixpoint keeps its iterates, so that it can be taken up again after a stop, and so that they
//! can serve as ranks in the proof.

use certl_logic::{Nnf, NodeId, Normal};
use certl_model::Question;
use certl_model::circuit::PathAutomaton;
use rustc_hash::{FxHashMap, FxHashSet};

use super::diagrams::{Bdd, Built, Diagrams};
use super::paths::{Paths, leaves};
use super::relation::literals;
use super::system::System;
use crate::options::Stop;

pub struct Solver<'a> {
    pub system: &'a System<'a>,
    pub question: &'a Question,
    /// The states that matter. They include the initial ones, and no step leaves them.
    pub care: Bdd,
    /// For each formula, the states that are known to satisfy it.
    known: Vec<Bdd>,
    /// The iterates of each until.
    pub chains: FxHashMap<NodeId, Vec<Bdd>>,
    pub paths: FxHashMap<NodeId, Paths>,
    /// For each formula, the states that the lemmas so far claim for it.
    pub proved: Vec<Bdd>,
    /// The formulas whose own fixpoint has run out of memory. No later property waits for them again.
    abandoned: FxHashMap<NodeId, Stop>,
    /// A guess at the effort for each formula.
    effort: Vec<u32>,
}

impl<'a> Solver<'a> {
    pub fn new(system: &'a System<'a>, question: &'a Question, care: Bdd) -> Solver<'a> {
        let nodes = question.normal().nodes();
        let mut known = vec![system.diagrams.constant(false); nodes.len()];
        known[NodeId::TRUE.index()] = system.diagrams.constant(true);
        let mut effort: Vec<u32> = Vec::new();
        for &node in nodes {
            // Only the order matters: a step, then a fixpoint, then nested fixpoints.
            let own = match node {
                Nnf::EX(_) | Nnf::AX(_) => 1,
                Nnf::EU(..) | Nnf::AU(..) | Nnf::ER(..) | Nnf::AR(..) => 8,
                Nnf::E(_) | Nnf::A(_) => 32,
                _ => 0,
            };
            effort.push(own + node.operands().map(|a| effort[a.index()]).max().unwrap_or(0));
        }
        let (chains, paths, abandoned) = Default::default();
        Solver {
            system,
            question,
            care,
            proved: known.clone(),
            known,
            chains,
            paths,
            abandoned,
            effort,
        }
    }

    pub fn diagrams(&self) -> &'a Diagrams {
        self.system.diagrams
    }

    pub fn normal(&self) -> &'a Normal {
        self.question.normal()
    }

    pub fn known(&self, formula: NodeId) -> Bdd {
        self.known[formula.index()].clone()
    }

    pub fn learn(&mut self, formula: NodeId, states: Bdd) {
        self.known[formula.index()] = states;
    }

    /// The operands of a connective, the easier one first.
    pub fn by_effort(&self, a: NodeId, b: NodeId) -> [NodeId; 2] {
        if self.effort[a.index()] <= self.effort[b.index()] { [a, b] } else { [b, a] }
    }

    /// Whether the goal holds in all initial states, if what is known settles that.
    pub fn verdict(&mut self, goal: NodeId) -> Result<Option<bool>, Stop> {
        for formula in self.normal().subformulas([goal, !goal]) {
            if let (Nnf::And(a, b), false) =
                (self.normal().node(formula), self.normal().is_path(formula))
            {
                self.conjoin(formula, a, b)?;
            }
        }
        let (diagrams, initial) = (self.diagrams(), &self.system.initial);
        if !diagrams.and(initial, &self.known(!goal))?.is_empty() {
            return Ok(Some(false));
        }
        Ok(diagrams.without(initial, &self.known(goal))?.is_empty().then_some(true))
    }

    fn conjoin(&mut self, formula: NodeId, a: NodeId, b: NodeId) -> Result<(), Stop> {
        let both = self.diagrams().and(&self.known(a), &self.known(b))?;
        let not_both = self.diagrams().or(&self.known(!a), &self.known(!b))?;
        self.learn(formula, both);
        self.learn(!formula, not_both);
        Ok(())
    }

    /// Records the states of a formula, and so those of its negation.
    pub fn conclude(&mut self, formula: NodeId, states: Bdd) -> Result<(), Stop> {
        let others = self.diagrams().without(&self.care, &states)?;
        self.learn(formula, states);
        self.learn(!formula, others);
        Ok(())
    }

    /// The states that matter and satisfy a formula.
    pub fn solve(&mut self, formula: NodeId) -> Built {
        self.settle(formula, &self.care.clone())?;
        self.diagrams().and(&self.care, &self.known(formula))
    }

    /// Makes each state of `wanted` known for the formula or for its negation.
    pub fn settle(&mut self, formula: NodeId, wanted: &Bdd) -> Result<(), Stop> {
        let diagrams = self.diagrams();
        let open = diagrams
            .without(&diagrams.without(wanted, &self.known(formula))?, &self.known(!formula))?;
        if open.is_empty() {
            return Ok(());
        }
        let formula = match self.normal().node(formula) {
            Nnf::NotAtom(_) | Nnf::Or(..) | Nnf::AX(_) | Nnf::AR(..) | Nnf::ER(..) | Nnf::A(_) => {
                !formula
            }
            _ => formula,
        };
        if let Some(stop) = self.abandoned.get(&formula) {
            return Err(stop.clone());
        }
        let outcome = self.operator(formula, &open);
        if let Err(stop @ Stop::Memory) = &outcome {
            self.abandon(formula, stop);
        }
        outcome
    }

    /// Blames the formula for a stop, unless the work had not got past its operands.
    fn abandon(&mut self, formula: NodeId, stop: &Stop) {
        let below: FxHashSet<NodeId> =
            self.normal().subformulas([formula, !formula]).into_iter().collect();
        if !self.abandoned.keys().any(|blamed| below.contains(blamed)) {
            self.abandoned.insert(formula, stop.clone());
        }
    }

    fn operator(&mut self, formula: NodeId, open: &Bdd) -> Result<(), Stop> {
        let (diagrams, system) = (self.diagrams(), self.system);
        match self.normal().node(formula) {
            Nnf::Atom(atom) => {
                let literal = system.circuit.atom(&self.normal().atoms()[atom.index()]);
                let literal = literal.expect("a question admits each of its atoms");
                let states = literals(diagrams, system.circuit, &[literal])?.remove(0);
                self.learn(!formula, diagrams.not(&states));
                self.learn(formula, states);
                Ok(())
            }
            Nnf::And(a, b) => {
                let [first, second] = self.by_effort(a, b);
                self.settle(first, open)?;
                self.settle(second, &diagrams.and(open, &self.known(first))?)?;
                self.conjoin(formula, a, b)
            }
            Nnf::EX(a) => {
                let goal = self.solve(a)?;
                system.round()?;
                self.conclude(
                    formula,
                    diagrams.and(&system.backward.of(diagrams, &goal)?, &self.care)?,
                )
            }
            Nnf::EU(a, b) => self.until(formula, (a, b), open, |set, before, _| {
                system.backward.of(diagrams, &system.frontier(set, before)?)
            }),
            Nnf::AU(a, b) => self.until(formula, (a, b), open, |set, _, care| {
                let escaping = system.backward.of(diagrams, &diagrams.without(care, set)?)?;
                diagrams.without(&system.backward.of(diagrams, set)?, &escaping)
            }),
            Nnf::E(path) => self.exists_path(formula, path, open),
            _ => unreachable!("constants are known, and path formulas stand under a quantifier"),
        }
    }

    /// Narrows the states that may start a fair path, until none of `open` is in doubt.
    fn exists_path(&mut self, formula: NodeId, path: NodeId, open: &Bdd) -> Result<(), Stop> {
        let mut paths = match self.paths.remove(&formula) {
            Some(paths) => paths,
            None => self.product(path)?,
        };
        let outcome = self.narrow(formula, &mut paths, open);
        self.paths.insert(formula, paths);
        outcome
    }

    fn narrow(&mut self, formula: NodeId, paths: &mut Paths, open: &Bdd) -> Result<(), Stop> {
        let (diagrams, system) = (self.diagrams(), self.system);
        while !paths.is_complete() {
            if paths.has_just_shrunk() {
                let possible = paths.starting(system)?;
                self.learn(!formula, diagrams.without(&self.care, &possible)?);
                if diagrams.and(open, &possible)?.is_empty() {
                    return Ok(());
                }
            }
            paths.advance(system)?;
        }
        self.conclude(formula, paths.starting(system)?)
    }

    /// Settles the state formulas that a path formula and fairness read, and builds its product.
    fn product(&mut self, path: NodeId) -> Result<Paths, Stop> {
        let automaton = PathAutomaton::new(self.normal(), path);
        let (everywhere, care) = (self.diagrams().constant(true), self.care.clone());
        let fairness = self.question.fairness();
        fairness.iter().try_for_each(|&constraint| self.settle(constraint, &everywhere))?;
        leaves(&automaton).into_iter().try_for_each(|leaf| self.settle(leaf, &care))?;
        Paths::new(self.system, &automaton, fairness, &care, |formula| self.known(formula))
    }

    /// A least fixpoint. `step` is given the last two iterates and the states that matter.
    fn until(
        &mut self,
        formula: NodeId,
        (hold, goal): (NodeId, NodeId),
        open: &Bdd,
        step: impl Fn(&Bdd, &Bdd, &Bdd) -> Built,
    ) -> Result<(), Stop> {
        let diagrams = self.diagrams();
        let goal = self.solve(goal)?;
        let rest = diagrams.without(&self.care, &goal)?;
        self.settle(hold, &rest)?;
        let hold = diagrams.and(&rest, &self.known(hold))?;
        loop {
            let chain = self.chains.entry(formula).or_insert_with(|| vec![goal.clone()]);
            let last = chain[chain.len() - 1].clone();
            let before = chain
                .len()
                .checked_sub(2)
                .map_or_else(|| diagrams.constant(false), |at| chain[at].clone());
            self.learn(formula, last.clone());
            if diagrams.without(open, &last)?.is_empty() {
                return Ok(());
            }
            self.system.round()?;
            let new =
                if last.is_empty() { last.clone() } else { step(&last, &before, &self.care)? };
            let next = diagrams.or(&last, &diagrams.and(&new, &hold)?)?;
            if next == last {
                return self.conclude(formula, last);
            }
            self.chains.entry(formula).or_default().push(next);
        }
    }
}
