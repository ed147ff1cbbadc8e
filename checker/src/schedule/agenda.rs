//! What an engine sees of the scheduler: the open goals, and where to put answers.

use std::collections::{HashMap, HashSet};

use certl_certificate::{Proof, Statement};
use certl_logic::NodeId;
use certl_model::Question;

use super::goals::Goals;
use super::{Budget, Method};
use crate::options::Stop;
use crate::{Options, Technique};

/// What an engine has left behind.
#[derive(Default)]
pub(super) struct Harvest {
    pub proofs: Vec<Proof>,
    pub techniques: HashMap<NodeId, Vec<Technique>>,
    pub satisfying: Vec<(NodeId, Vec<String>)>,
    /// Why it left goals open.
    pub stop: Option<Stop>,
}

pub(crate) struct Agenda<'a> {
    pub question: &'a Question,
    pub options: &'a Options,
    pub budget: Budget,
    /// The goals that this engine has given up on.
    abandoned: HashSet<NodeId>,
    harvest: Harvest,
}

/// The other engines must not wait for one that has ended, panicked or never started.
impl Drop for Agenda<'_> {
    fn drop(&mut self) {
        self.budget.finish();
    }
}

impl<'a> Agenda<'a> {
    pub(super) fn new(question: &'a Question, options: &'a Options, budget: Budget) -> Self {
        Agenda { question, options, budget, abandoned: HashSet::new(), harvest: Harvest::default() }
    }

    pub(super) fn run(mut self, method: Method) -> Harvest {
        if let Err(stop) = (method.search)(&mut self) {
            self.harvest.stop = Some(stop);
        }
        std::mem::take(&mut self.harvest)
    }

    /// All open goals, for an engine whose work serves them all at once.
    pub fn open(&self) -> Vec<NodeId> {
        let mut goals = self.budget.goals(Goals::all);
        goals.retain(|goal| !self.abandoned.contains(goal));
        goals
    }

    /// The goals to spend work on now. It is empty only if nothing is left to do.
    pub fn pressing(&self) -> Vec<NodeId> {
        let mut goals = self.budget.goals(Goals::pressing);
        goals.retain(|goal| !self.abandoned.contains(goal));
        if goals.is_empty() { self.open() } else { goals }
    }

    /// Whether a goal is still worth working on.
    pub fn is_open(&self, goal: NodeId) -> bool {
        self.budget.goals(|goals| goals.has(goal)) && !self.abandoned.contains(&goal)
    }

    /// Whether a goal only gives a warning where it fails. That it holds needs no proof then.
    pub fn is_side(&self, goal: NodeId) -> bool {
        self.budget.goals(|goals| goals.is_side(goal))
    }

    /// Says that a side goal holds.
    pub fn dismiss(&mut self, goal: NodeId) {
        self.budget.post(goal, true);
    }

    /// Leaves a goal to the other engines.
    pub fn abandon(&mut self, goal: NodeId, stop: Stop) {
        self.abandoned.insert(goal);
        self.harvest.stop = Some(stop);
    }

    /// Gives a verdict whose proof [`Agenda::prove`] will bring before the engine ends.
    pub fn promise(&mut self, goal: NodeId, holds: bool, techniques: &[Technique]) {
        self.budget.owe_proof(true);
        self.harvest.techniques.insert(goal, techniques.to_vec());
        self.budget.post(goal, holds);
    }

    /// Brings the proof of all verdicts that were promised.
    pub fn prove(&mut self, proof: Proof) {
        self.harvest.proofs.push(proof);
        self.budget.owe_proof(false);
    }

    /// Gives the verdicts of a proof.
    pub fn settle(&mut self, proof: Proof, techniques: &[Technique]) {
        for verdict in proof.conclusions.iter().filter(|c| c.statement != Statement::Partition) {
            self.promise(verdict.formula, verdict.statement == Statement::Holds, techniques);
        }
        self.prove(proof);
    }

    /// Gives the names of the states that satisfy a formula.
    pub fn name_states(&mut self, formula: NodeId, names: Vec<String>) {
        self.harvest.satisfying.push((formula, names));
    }
}
