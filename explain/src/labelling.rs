//! The labelling of a small model, subformula by subformula and round by round, as it is done by hand.

use std::collections::HashSet;

use certl_checker::Options;
use certl_logic::{Formula, Node, Paths};
use certl_model::{Kind, Question};
use certl_report::Failure;

use crate::evidence::State;
use crate::recheck::in_every_state;
use crate::rounds::{MAX_STATES, Set, SmallModel};

/// The most subformulas of one property that are labelled.
const MAX_SUBFORMULAS: usize = 500;

/// The states of a model that satisfy each subformula of a property.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Labelling {
    /// All states of a graph, or the reachable ones of another model. Sets have positions in this list.
    pub states: Vec<State>,
    /// The state formulas, each after its operands. The last is the property.
    pub subformulas: Vec<Labelled>,
}

/// One subformula's states.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Labelled {
    /// The subformula.
    pub formula: Formula,
    /// For a fixpoint of CTL, the set after each round from round 0. The last is `satisfying`.
    pub rounds: Vec<Vec<usize>>,
    /// The states that satisfy it, by a validated certificate.
    pub satisfying: Vec<usize>,
}

/// Labels a model of a few states, for each of its first few properties that can be checked.
pub fn label(
    question: &Question,
    properties: usize,
    options: &Options,
) -> Result<Vec<Option<Labelling>>, Failure> {
    let too_large = |what: String| Failure::bad_input(format!("`--steps` is for {what}"));
    let model = SmallModel::new(question)?
        .ok_or_else(|| too_large(format!("models of at most {MAX_STATES} states")))?;
    let semantics = question.semantics()?;
    let names: Vec<String> = model.states.iter().map(|state| semantics.state_name(state)).collect();
    let mut labellings = Vec::new();
    for (at, property) in question.properties()[..properties].iter().enumerate() {
        let Ok(formula) = &property.formula else {
            labellings.push(None);
            continue;
        };
        let is_path = formula.path_formulas();
        let ids: Vec<_> =
            formula.ids().filter(|&id| !is_path[id.index()] || id == formula.root()).collect();
        if ids.len() > MAX_SUBFORMULAS {
            return Err(too_large(format!("properties of at most {MAX_SUBFORMULAS} subformulas")));
        }
        let parts = ids.iter().map(|&id| (at, formula.subformula(id)));
        let (detailed, outcome) = in_every_state(question, parts, options)?;
        let paths =
            if property.kind == Kind::Invariant { Paths::Maximal } else { question.paths() };
        let mut sets: Vec<Set> = vec![Vec::new(); formula.nodes().len()];
        let mut subformulas = Vec::new();
        for (index, &id) in ids.iter().enumerate() {
            let unsettled = || {
                Failure::bad_input("`--steps`: a limit was reached before every state was labelled")
            };
            let certified: HashSet<&String> = outcome
                .findings
                .satisfying(&detailed, index)
                .ok_or_else(unsettled)?
                .iter()
                .collect();
            sets[id.index()] = names.iter().map(|name| certified.contains(name)).collect();
            let mut rounds = model.rounds(formula.node(id), &sets, paths);
            // Strong fairness has no such rounds, and then the certified set stands alone.
            if rounds.last() != Some(&sets[id.index()]) {
                rounds.clear();
            }
            let members = |set: &Set| (0..set.len()).filter(|&state| set[state]).collect();
            if !matches!(formula.node(id), Node::Constant(_)) || id == formula.root() {
                let (rounds, satisfying) =
                    (rounds.iter().map(members).collect(), members(&sets[id.index()]));
                subformulas.push(Labelled { formula: formula.subformula(id), rounds, satisfying });
            }
        }
        labellings.push(Some(Labelling { states: model.states.clone(), subformulas }));
    }
    Ok(labellings)
}
