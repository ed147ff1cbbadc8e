//! Evidence that lists states, and claims formulas for some of them.

mod numbers;
mod ranked;
mod states;

use certl_logic::NodeId;
use serde::{Deserialize, Serialize};

pub use numbers::{Members, Numbers};
pub use ranked::{Position, Ranked};
pub use states::{Field, Layout, StateList};

/// Claims about listed states, and lemmas about all reachable ones.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ExplicitProof {
    /// The states. Claims refer to them by position.
    pub states: StateList,
    /// At most one claim for each formula.
    pub claims: Vec<Claim>,
    /// Formulas that need no claim. Each lemma may use those before it.
    pub lemmas: Vec<Lemma>,
    /// For a partition of a model that is no graph: each state's distance from the initial ones.
    pub depths: Numbers,
}

/// The states in which a formula is said to hold.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Claim {
    /// A state formula.
    pub formula: NodeId,
    /// One layer; for `E` and `A`, one for each state of the tableau, the start first.
    pub layers: Vec<Layer>,
}

impl Claim {
    /// The claim of any formula but `E` and `A`. `EU` and `AU` have a ranking, and the others none.
    pub fn new(formula: NodeId, states: Members, ranking: Option<Numbers>) -> Claim {
        let rankings = ranking.into_iter().collect();
        Claim { formula, layers: vec![Layer { states, rankings, ..Layer::default() }] }
    }
}

/// A set of states, with ranking functions on it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Layer {
    /// For `E` and `A`: what the rest of the path must satisfy.
    pub future: Vec<NodeId>,
    /// For `E` and `A` with past operators: what held at the previous position.
    pub past: Option<Vec<NodeId>>,
    /// The set.
    pub states: Members,
    /// Each has a rank for each member, in order.
    pub rankings: Vec<Numbers>,
}

/// A formula that holds in every state that can be reached from some origin.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Lemma {
    /// A state formula.
    pub formula: NodeId,
    /// A listed state, or `None` for the initial states.
    pub origin: Option<u32>,
    /// A refutation of the formula's negation: a tree in pre-order.
    pub inferences: Vec<Inference>,
}

/// A step in a refutation. It refers to the facts on its branch by position.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Inference {
    /// Opens a branch for each case of a fact.
    Cases(u32),
    /// Moves on to the state that a temporal fact promises, and forgets all other facts.
    Jump(u32),
    /// Closes the branch: one fact is the negation of the other.
    Clash(u32, u32),
    /// Closes the branch: the fact is the negation of an earlier lemma with no origin.
    Known(u32),
    /// Adds the fact that these places have a token: they have at the origin, and form a trap.
    Trap(Vec<u32>),
    /// Closes the branch: a combination of inequalities contradicts an invariant of the net.
    Linear {
        /// Places with weights. No transition raises the weighted sum of their tokens.
        weights: Vec<(u32, i64)>,
        /// Facts that are inequalities, each with a factor.
        factors: Vec<(u32, u64)>,
        /// Places that are empty at the origin and stay so. A transition with an input among them
        /// never fires, and so may raise the sum.
        siphon: Vec<u32>,
    },
}
