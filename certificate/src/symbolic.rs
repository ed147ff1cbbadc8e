//! Evidence about an SMV program, in which sets of states are binary decision diagrams.
//!
//! ```
//! use certl_certificate::symbolic::{Decision, SetId, SymbolicProof};
//!
//! // The states in which bit 0 is true and bit 2 is false.
//! let mut proof = SymbolicProof::default();
//! let bit_2 = proof.add(Decision { bit: 2, low: SetId::EMPTY, high: SetId::ALL });
//! let set = proof.add(Decision { bit: 0, low: SetId::EMPTY, high: !bit_2 });
//! assert_eq!(proof.contains(set, |bit| bit == 0), Some(true));
//! assert_eq!(proof.contains(set, |_| true), Some(false));
//! ```
//!
//! Bits are numbered as in the program's circuit. In a claim about `E` or `A`, bit `n + k` is bit `k`
//! of the path formula's automaton, where `n` is the number of the circuit's bits.
//!
//! `C(f)`, the states claimed for a formula, is the true set for an atom, the intersection or union
//! for `And` and `Or`, and for a temporal formula the union of what its [`Lemma`]s claim.

use std::ops::Not;

use certl_logic::NodeId;
use serde::{Deserialize, Serialize};

/// A set of states: 0 is the empty set, `2n + 2` that of decision `n`, and `id ^ 1` the complement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct SetId(pub u32);

impl SetId {
    /// No state.
    pub const EMPTY: SetId = SetId(0);
    /// Every state.
    pub const ALL: SetId = SetId(1);

    /// The position of its decision, unless it is one of the two constants.
    pub fn decision(self) -> Option<usize> {
        (self.0 as usize / 2).checked_sub(1)
    }

    /// Whether it is the complement of its decision's set, or of the empty one.
    pub fn is_complement(self) -> bool {
        self.0 & 1 == 1
    }
}

impl Not for SetId {
    type Output = SetId;

    fn not(self) -> SetId {
        SetId(self.0 ^ 1)
    }
}

/// The states of `high` in which a bit is true, and those of `low` in which it is false.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Decision {
    /// A state bit.
    pub bit: u32,
    /// A constant, or the set of an earlier decision.
    pub low: SetId,
    /// A constant, or the set of an earlier decision.
    pub high: SetId,
}

/// When a cluster of the transition relation joins the product. Lower numbers come first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Turn {
    /// In computing successors.
    pub forward: u32,
    /// In computing predecessors.
    pub backward: u32,
}

/// Lemmas, the sets that they speak of, and hints that can only make checking faster or slower.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct SymbolicProof {
    /// A hint: each bit once, from the root of a diagram down. Automaton bits are included.
    pub order: Vec<u32>,
    /// A hint: for each conjunct of the transition relation, its cluster. Conjuncts with the same
    /// turn form one. Those beyond the end of this list have turn 0.
    pub turns: Vec<Turn>,
    /// The diagrams.
    pub decisions: Vec<Decision>,
    /// The lemmas, in any order.
    pub lemmas: Vec<Lemma>,
}

impl SymbolicProof {
    /// Adds a decision, and gives its set.
    pub fn add(&mut self, decision: Decision) -> SetId {
        self.decisions.push(decision);
        SetId(2 * self.decisions.len() as u32)
    }

    /// Whether the state with these bits is in a set; `None` if the decisions are malformed.
    pub fn contains(&self, mut set: SetId, bit: impl Fn(u32) -> bool) -> Option<bool> {
        let mut earlier = &self.decisions[..];
        while let Some(position) = set.decision() {
            let decision = earlier.get(position)?;
            let branch = if bit(decision.bit) { decision.high } else { decision.low };
            set = if set.is_complement() { !branch } else { branch };
            earlier = &earlier[..position];
        }
        Some(set == SetId::ALL)
    }
}

/// That some states satisfy a temporal formula.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Lemma {
    /// The formula.
    pub formula: NodeId,
    /// The states, and why. Its kind must be the one for the formula's operator.
    pub claim: Claim,
}

/// The states of a lemma, with the evidence for them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Claim {
    /// For `EX` and `AX` the states themselves; for `ER` and `AR` an invariant.
    Set(SetId),
    /// For `EU` and `AU`: the last set is claimed. The first is in `C` of the goal. Each state of a
    /// later one is in the set before it, or steps into that. The sets need not grow, so the sets of
    /// one state each along a path, listed from its end, are a chain.
    Chain(Vec<SetId>),
    /// For `E`: states of the product with the automaton, from each of which a fair path starts.
    Fair {
        /// The states of the product.
        invariant: SetId,
        /// A chain for each fairness constraint, or one for `TRUE` if there is none. Each state of
        /// its first set has a step into the invariant that meets the constraint, and its last set
        /// includes the invariant. The constraints are the circuit's, then the question's, then the
        /// automaton's.
        chains: Vec<Vec<SetId>>,
    },
    /// For `A`: states of the product with the automaton of the negated path formula, from which no
    /// fair path starts. They are those of the last layer.
    Unfair(Vec<Layer>),
}

/// States from which no path is fair, given that none is from the layer before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Layer {
    /// Each step from one that is not in the layer before stays in this layer or enters that one.
    pub states: SetId,
    /// Each such step that meets this constraint enters the layer before. `None` stands for `TRUE`.
    pub constraint: Option<u32>,
}
