//! Hands a question to the engines.

use std::collections::HashMap;

use certl_certificate::Certificate;
use certl_logic::NodeId;
use certl_model::{Error, Findings, Question};

use crate::{Options, engines, schedule};

/// A method that has had a part in an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Technique {
    /// All reachable states were listed and labelled.
    Listing,
    /// States were explored only as far as the answer needed.
    LocalSearch,
    /// A lemma follows from a net's state equation, traps and siphons.
    StateEquation,
    /// Sets of states were decision diagrams.
    DecisionDiagrams,
    /// A fixpoint took the steps that change few variables first.
    Saturation,
    /// A SAT solver found a path.
    BoundedModelChecking,
}

impl Technique {
    /// The Model Checking Contest's word for it. Several techniques may share one.
    pub fn contest_name(self) -> &'static str {
        match self {
            Technique::Listing | Technique::LocalSearch => "EXPLICIT",
            Technique::StateEquation => "TOPOLOGICAL",
            Technique::DecisionDiagrams | Technique::Saturation => "DECISION_DIAGRAMS",
            Technique::BoundedModelChecking => "SAT_SMT",
        }
    }
}

/// What the engines have found, and the certificate that should prove it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The verdicts, not yet validated, and the reason for each goal that is open.
    pub findings: Findings,
    /// A proof of each verdict.
    pub certificate: Certificate,
    pub(crate) techniques: HashMap<NodeId, Vec<Technique>>,
}

impl Outcome {
    /// How the question's property at this position was settled; nothing if it was not.
    pub fn techniques(&self, question: &Question, property: usize) -> Vec<Technique> {
        let goal = question.goals().get(property).copied().flatten();
        let root = self.findings.witness(property).or(goal.map(|goal| goal.root));
        root.and_then(|root| self.techniques.get(&root).cloned()).unwrap_or_default()
    }
}

/// Answers a question. A limit gives unknown verdicts; an error means that the options do not fit.
pub fn check(question: &Question, options: &Options) -> Result<Outcome, Error> {
    crate::offers::check(question, options, check_goals)
}

fn check_goals(question: &Question, options: &Options) -> Result<Outcome, Error> {
    Ok(schedule::run(question, options, &engines::select(question, options.engine)?))
}
