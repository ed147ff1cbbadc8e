//! Evidence about a net or an asynchronous Boolean network, whose sets are interval diagrams.
//!
//! A *variable* is a place, or a bit of the network. An *event* is a transition, or the flip of a
//! bit, numbered in the model's order. `C(f)`, the states claimed for a formula, is every state for
//! `TRUE`, and otherwise the union of what the [`Lemma`]s about it claim.

use certl_logic::NodeId;
use serde::{Deserialize, Serialize};

use crate::symbolic::SetId;

/// Lemmas, with the sets and the plans that they speak of.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct IntervalProof {
    /// Each variable once, from the root of a diagram down. A variable's position is its *level*.
    pub order: Vec<u32>,
    /// The nodes of the diagrams. A [`SetId`] refers to them by position.
    pub decisions: Vec<Decision>,
    /// The branches of all decisions, one decision after the other.
    pub branches: Vec<Branch>,
    /// The plans. Each refers only to earlier ones.
    pub plans: Vec<Plan>,
    /// The lemmas, in any order.
    pub lemmas: Vec<Lemma>,
}

/// A test of one variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Decision {
    /// The variable's level.
    pub level: u32,
    /// The number of its branches. The first starts at 0, and their starts ascend.
    pub branches: u32,
}

/// Where a decision leads for the values from `from` up to those of its next branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Branch {
    /// The least value.
    pub from: u32,
    /// A constant, or the set of an earlier decision at a greater level.
    pub set: SetId,
}

/// A recipe that adds predecessors to a set. It has no loop, so to follow it is no search.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Plan {
    /// Adds the states from which this event leads into the set.
    Fire(u32),
    /// Follows these plans in turn. None of them is a sequence.
    Sequence(Vec<u32>),
    /// Follows another plan for each interval of a variable's values.
    Split {
        /// The variable's level. The plans must touch greater levels only.
        level: u32,
        /// The least value of each interval, ascending from 0, with its plan.
        branches: Vec<(u32, u32)>,
    },
}

/// That some states satisfy a formula.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Lemma {
    /// A state formula.
    pub formula: NodeId,
    /// The states, and why. Its kind must be one for the formula's operator.
    pub claim: Claim,
}

/// The states of a lemma, with the evidence for them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Claim {
    /// For `ER` and `AR` an invariant; for a literal, a connective, `EX` and `AX` just the states.
    Set(SetId),
    /// For `EU` and `AU`: the states of the last link. Each state of a link has the goal, or is in
    /// the link before, or steps into that.
    Chain(Vec<Link>),
    /// For `EU`: states that a plan reaches backwards from the goal.
    Planned {
        /// The states that are claimed.
        states: SetId,
        /// Where the plan starts. These states have the goal.
        start: SetId,
        /// The states that the plan may add. Those outside `start` have the left operand.
        within: SetId,
        /// The plan's position.
        plan: u32,
    },
}

/// A set in a chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Link {
    /// The states.
    pub states: SetId,
    /// For `EU`, a hint: the one event that leads from these states into the link before.
    pub event: Option<u32>,
}

impl Claim {
    /// The states that are claimed.
    pub fn states(&self) -> SetId {
        match self {
            Claim::Set(states) | Claim::Planned { states, .. } => *states,
            Claim::Chain(links) => links.last().map_or(SetId::EMPTY, |link| link.states),
        }
    }
}
