//! Chooses a suite's cases by what they exercise.

use std::collections::BTreeSet;

use certl_logic::{Formula, FormulaId, Node};

use super::{Fault, Suite};
use crate::swarm::{Ranked, Ranker};
use crate::{Operator, Query, operator_count};

/// A case of this many bytes must bring twice as much that is new as a tiny one.
const LARGE: usize = 1500;

/// Something that a case exercises. Sizes count by their logarithm.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Feature {
    Catches(Fault),
    /// A size of the case, with its verdict.
    Size(&'static str, u32, bool),
    /// An operator that the verdict depends on, with a size of the case or of its own.
    Operator(Operator, &'static str, u32),
    /// The same with the operator, or the constant, of one operand.
    Nested(Operator, usize, Result<Operator, bool>),
}

impl Suite {
    /// A part of the suite that catches the same faults and exercises the same: each operator over
    /// each other, at each doubling of rank, of sharing, and of the numbers of states and successors.
    pub fn covering(&self) -> Suite {
        let cost = |query: &Query| LARGE + crate::Case::Query(query.clone()).to_string().len();
        let mut open: Vec<_> =
            self.queries.iter().map(|query| (features(query), cost(query), query)).collect();
        // A fault counts for the cheapest case that catches it, so large ones are seldom labelled.
        open.sort_by_key(|entry| entry.1);
        for &fault in Fault::ALL {
            if let Some(entry) = open.iter_mut().find(|entry| fault.is_caught_by(entry.2)) {
                entry.0.insert(Feature::Catches(fault));
            }
        }
        let mut chosen = Vec::new();
        loop {
            open.retain(|entry| !entry.0.is_empty());
            let best = open.iter().rev().max_by_key(|(new, cost, _)| (new.len() << 20) / cost);
            let Some((covered, cost, query)) = best.cloned() else { break };
            open.iter_mut().for_each(|entry| entry.0.retain(|feature| !covered.contains(feature)));
            chosen.push((cost, query.clone()));
        }
        chosen.sort_by_key(|entry| entry.0);
        Suite { queries: chosen.into_iter().map(|entry| entry.1).collect() }
    }
}

fn features(query: &Query) -> BTreeSet<Feature> {
    let (formula, states) = (&query.formula, &query.structure.states);
    let ranker = formula.is_ctl().then(|| Ranker::new(&query.structure));
    let values = |negated| ranker.as_ref().map(|ranker| values(ranker, formula, negated));
    let verdict = |values: &[Ranked]| {
        states
            .iter()
            .zip(&values[formula.root().index()].set)
            .all(|(state, &holds)| holds || !state.initial)
    };
    let (plain, level) = (values(None), |size: usize| size.max(1).ilog2());
    let holds = plain.as_deref().is_none_or(verdict);
    let degree = states.iter().map(|state| state.successors.len()).max().unwrap_or(0);
    let sizes = [
        ("states", states.len()),
        ("successors", degree),
        ("initial", states.iter().filter(|state| state.initial).count()),
        ("atoms", query.structure.atoms.len()),
        ("operators", operator_count(formula)),
    ];
    let mut features =
        BTreeSet::from(sizes.map(|(name, size)| Feature::Size(name, level(size), holds)));
    for id in formula.ids() {
        let Some(operator) = Operator::of(formula.node(id)) else { continue };
        if values(Some(id)).is_some_and(|values| verdict(&values) == holds) {
            continue;
        }
        let rank =
            plain.iter().flat_map(|plain| &plain[id.index()].ranks).max().map_or(0, |&rank| rank);
        let uses = formula.nodes().iter().flat_map(Node::operands).filter(|&a| a == id).count();
        let own = [("rank", rank), ("uses", uses), sizes[0], sizes[1]];
        features.extend(own.map(|(name, size)| Feature::Operator(operator, name, level(size))));
        for (side, operand) in formula.node(id).operands().enumerate() {
            let below = match formula.node(operand) {
                Node::Constant(value) => Some(Err(*value)),
                node => Operator::of(node).map(Ok),
            };
            features.extend(below.map(|below| Feature::Nested(operator, side, below)));
        }
    }
    features
}

/// The value of each subformula, where one of them may be negated.
fn values(ranker: &Ranker, formula: &Formula, negated: Option<FormulaId>) -> Vec<Ranked> {
    let mut values: Vec<Ranked> = Vec::new();
    for id in formula.ids() {
        let mut value = ranker.node(formula.node(id), |a| &values[a.index()].set);
        value.set.iter_mut().for_each(|member| *member ^= negated == Some(id));
        values.push(value);
    }
    values
}
