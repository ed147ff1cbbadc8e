//! The explicit engine: lists all states once, labels them for each goal, and trims the labels to
//! a proof.

mod fixpoint;
mod label;
mod link;
mod markings;
mod net;
mod program;
mod search;
mod sliced;
mod space;
mod trim;
mod unfold;

use certl_certificate::{Conclusion, Evidence, Proof, Statement};
use certl_logic::NodeId;
use certl_model::{Model, Question, Semantics};

pub(crate) use search::search;
pub(crate) use space::Space;

use crate::options::Stop;
use crate::schedule::Budget;
use crate::workers::Workers;
use label::Labels;

/// An exploration that can be taken up again where it stopped.
pub(crate) enum Explorer<'a> {
    Graph,
    Net(Box<net::Explorer<'a>>),
    Program(Box<unfold::Explorer<'a>>),
}

impl<'a> Explorer<'a> {
    pub fn new(question: &'a Question, budget: &Budget) -> Result<Self, Stop> {
        Ok(match question.model() {
            Model::Kripke(_) => Explorer::Graph,
            Model::Net(net) => Explorer::Net(Box::new(net::Explorer::new(net))),
            _ => Explorer::Program(Box::new(unfold::Explorer::new(question.semantics()?, budget)?)),
        })
    }

    /// The number of states found so far, and the bytes that they take.
    pub fn size(&self) -> (usize, usize) {
        match self {
            Explorer::Graph => (0, 0),
            Explorer::Net(explorer) => explorer.size(),
            Explorer::Program(explorer) => explorer.size(),
        }
    }

    /// Explores for about so many more units of work. `Stop::Fuel` means that more is left.
    pub fn advance(&mut self, fuel: u64, budget: &Budget, workers: &Workers) -> Result<(), Stop> {
        match self {
            Explorer::Graph => Ok(()),
            Explorer::Net(explorer) => explorer.advance(fuel, budget, workers),
            Explorer::Program(explorer) => explorer.advance(fuel, budget),
        }
    }

    /// The state space, once the exploration is complete.
    pub fn finish(
        self,
        question: &'a Question,
        budget: &Budget,
        workers: &Workers,
    ) -> Result<Space<'a>, Stop> {
        match (self, question.model()) {
            (Explorer::Net(explorer), _) => explorer.finish(question, budget, workers),
            (Explorer::Program(explorer), _) => Ok(explorer.finish(workers)),
            (Explorer::Graph, Model::Kripke(kripke)) => Ok(Space::of_graph(kripke, question)),
            (Explorer::Graph, _) => unreachable!("`new` chose this for a Kripke structure"),
        }
    }
}

/// The proof of a goal's verdict, as if the model had just this semantics, which must be small.
pub(crate) fn prove_of(
    semantics: Box<dyn Semantics + '_>,
    question: &Question,
    goal: NodeId,
    budget: &Budget,
) -> Result<Option<Proof>, Stop> {
    let (mut explorer, workers) =
        (unfold::Explorer::new(semantics, budget)?, Workers::new(Some(1)));
    explorer.advance(u64::MAX, budget)?;
    Ok(solve(question, &explorer.finish(&workers), &[goal], budget, &workers)?.proof)
}

/// What the engine has found.
struct Solution {
    /// The goals that the proof is not about: side goals that hold, and those that met a limit.
    pub unproved: Vec<(NodeId, Result<(), Stop>)>,
    /// Formulas with the names of the states that satisfy them.
    pub satisfying: Vec<(NodeId, Vec<String>)>,
    pub proof: Option<Proof>,
}

/// Settles goals, and proves them all in one proof.
fn solve(
    question: &Question,
    space: &Space,
    goals: &[NodeId],
    budget: &Budget,
    workers: &Workers,
) -> Result<Solution, Stop> {
    let labels = Labels::new(question, space);
    let wholes = |root: NodeId| {
        let goals = question.goals().iter().flatten().filter(|_| question.all_states());
        goals.filter(move |goal| goal.root == root).map(|goal| goal.formula)
    };
    let failing = workers.map(space.work(), goals.to_vec(), |root| {
        wholes(root).try_for_each(|formula| labels.compute(formula, budget))?;
        labels.compute(root, budget)?;
        Ok(space.initial.iter().copied().find(|&state| !labels.holds(root, state)))
    });

    let mut trimmer = trim::Trimmer::new(&labels, budget.for_proof());
    let (mut conclusions, mut satisfying) = (Vec::new(), Vec::<(NodeId, _)>::new());
    let (sides, mut unproved) = (question.side_goals(), Vec::new());
    for (&root, failing) in goals.iter().zip(failing) {
        match failing {
            Ok(Some(state)) => trimmer.need(!root, space.set([state])),
            Ok(None) if !sides.contains(&root) => {
                trimmer.need(root, space.set(space.initial.iter().copied()))
            }
            _ => {
                unproved.push((root, failing.map(drop)));
                continue;
            }
        }
        conclusions.push(Conclusion::verdict(root, failing == Ok(None)));
        for formula in wholes(root) {
            if satisfying.iter().all(|(other, _)| *other != formula) {
                let states = labels.set(formula).into_owned();
                satisfying.push((formula, space.names(&states, question)?));
                trimmer.need(!formula, states.complement());
                trimmer.need(formula, states);
                conclusions.push(Conclusion { formula, statement: Statement::Partition });
            }
        }
    }
    let proof = match conclusions.is_empty() {
        true => None,
        false => Some(Evidence::Explicit(trimmer.finish(!satisfying.is_empty(), workers)?)),
    };
    Ok(Solution {
        unproved,
        satisfying,
        proof: proof.map(|evidence| Proof { conclusions, evidence }),
    })
}
