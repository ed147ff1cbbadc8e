//! The claim for `E` or `A`, decoded: a set of states for each state of a tableau.

use std::collections::{BTreeSet, HashMap, HashSet};

use certl_certificate::explicit::{Layer, Ranked};
use certl_logic::{Move, Nnf, NodeId, Obligations, Tableau};
use certl_model::Question;

use super::table::Table;
use crate::limits::Budget;
use crate::matching::Matching;
use crate::rejection::{Rejection, limit, malformed};

/// About what a move of a tableau takes in memory, with the three sets that it has.
const BYTES_OF_A_MOVE: usize = 256;

/// A move of the tableau.
#[non_exhaustive]
pub struct Transition {
    /// State formulas that must hold for the move to be taken.
    pub guard: BTreeSet<NodeId>,
    /// The layer that it leads to, if the claim has that one.
    pub target: Option<usize>,
    /// A bit for each eventuality that it puts off.
    pub postponed: u64,
}

/// The states that are claimed with one state of the tableau, and the moves from that.
struct Stage {
    states: Ranked,
    transitions: Vec<Transition>,
}

/// The claim for `E p` over the tableau of `p`, or for `A p` over that of `!p`.
pub struct Product {
    pub(super) formula: NodeId,
    pub(super) is_existential: bool,
    constraints: usize,
    stages: Vec<Stage>,
}

/// What the layers of a product are decoded against.
pub(super) struct Context<'a> {
    pub question: &'a Question,
    pub matching: Matching<'a>,
    pub table: &'a Table,
    /// How many fairness constraints the model puts on its steps.
    pub step_constraints: usize,
    pub budget: &'a Budget,
}

impl Product {
    /// Rule `tableau`: the first layer is the start, each other one is the target of a move from
    /// an earlier one, and none is repeated. So the user's formula bounds the number of layers.
    pub(super) fn new(
        context: &Context,
        formula: NodeId,
        layers: &[Layer],
    ) -> Result<Product, Rejection> {
        let normal = context.question.normal();
        let (is_existential, path) = match normal.node(formula) {
            Nnf::E(path) => (true, path),
            Nnf::A(path) => (false, !path),
            _ => return Err(malformed("only `E` and `A` have a product")),
        };
        let tableau = Tableau::new(normal, path).map_err(limit)?;
        let fairness = context.step_constraints + context.question.fairness().len();
        let constraints = fairness + tableau.eventualities().len();
        let rankings = if is_existential { constraints } else { 1 };

        let named = layers.iter().map(|layer| obligations(layer, context.matching));
        let named: Option<Vec<Obligations>> = named.collect();
        let named = named.ok_or_else(|| malformed("a layer names a foreign formula"))?;
        let numbers: HashMap<&Obligations, usize> = named.iter().zip(0..).collect();

        let mut reached = HashSet::from([tableau.start()]);
        let mut stages = Vec::new();
        for (number, (layer, state)) in layers.iter().zip(&named).enumerate() {
            if !reached.contains(state) || numbers[state] != number {
                let cause = "a layer is repeated, or no earlier layer has a move to it";
                return Err(Rejection::new("tableau", cause));
            }
            let mut transitions = Vec::new();
            for Move { guard, next, postponed } in moves(&tableau, state, context.budget)? {
                transitions.push(Transition {
                    guard,
                    target: numbers.get(&next).copied(),
                    postponed,
                });
                reached.insert(next);
            }
            let states = context.table.decode(layer, rankings, context.budget)?;
            stages.push(Stage { states, transitions });
        }
        Ok(Product { formula, is_existential, constraints, stages })
    }

    /// The number of layers. The first is that of the tableau's start.
    pub fn layers(&self) -> usize {
        self.stages.len()
    }

    /// The states of a layer, with their ranks.
    pub fn layer(&self, layer: usize) -> &Ranked {
        &self.stages[layer].states
    }

    /// The moves from a layer.
    pub fn transitions(&self, layer: usize) -> &[Transition] {
        &self.stages[layer].transitions
    }

    /// The number of constraints.
    pub fn constraints(&self) -> usize {
        self.constraints
    }
}

/// The moves from a state of the tableau, paid for.
fn moves(tableau: &Tableau, state: &Obligations, budget: &Budget) -> Result<Vec<Move>, Rejection> {
    // Much work may give few moves, so the count alone would not bring the next look at the clock.
    budget.check_time()?;
    let moves = tableau.moves(state).map_err(limit)?;
    budget.spend(moves.iter().map(|each| 1 + each.guard.len() + each.next.future.len()).sum())?;
    budget.reserve(moves.len() * BYTES_OF_A_MOVE)?;
    Ok(moves)
}

/// The state of the tableau that a layer names, if the question has all its formulas.
fn obligations(layer: &Layer, matching: Matching) -> Option<Obligations> {
    let ours = |theirs: &[NodeId]| -> Option<BTreeSet<NodeId>> {
        theirs.iter().map(|&formula| matching.ours(formula)).collect()
    };
    let past = match &layer.past {
        Some(past) => Some(ours(past)?),
        None => None,
    };
    Some(Obligations { future: ours(&layer.future)?, past })
}
