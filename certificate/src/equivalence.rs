//! Certificates of `equiv`, `implies`, `valid` and `sat`.

use certl_logic::{Nnf, NodeId};
use serde::{Deserialize, Serialize};

use crate::{Bytes, CheckCertificate, Text};

/// Proofs about formulas alone.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum EquivalenceCertificate {
    /// An outcome for each case of the question. `equiv` has two cases, and the others one.
    Cases(Vec<Outcome>),
    /// Steps that turn one formula of the first case into the other, so that no case has a model.
    Chain(Vec<Rewrite>),
}

/// What is known of a case: whether some state satisfies one formula and not another.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Outcome {
    /// Nothing.
    Open,
    /// The first state of this structure does.
    Model(Vec<State>, CheckCertificate),
    /// No state of any structure does.
    Refuted(Refutation),
}

/// A state of a model.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct State {
    /// The atoms that hold in it.
    pub labels: Vec<Text>,
    /// The positions of its successors.
    pub successors: Vec<u32>,
}

/// One use of a law.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Rewrite {
    /// The law's name in the validator's table.
    pub law: Text,
    /// Whether its right side is replaced by its left side.
    pub reversed: bool,
    /// The way from the whole formula down to the place: 0 for a first operand, 1 for a second.
    pub position: Bytes,
    /// Each atom of the law, with the text of the CTL formula that it stands for.
    pub substitution: Vec<(Text, Text)>,
}

/// Lemmas that hold everywhere, the last of which denies a case.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Refutation {
    /// The names of the atoms.
    pub atoms: Vec<Text>,
    /// The formulas with even ids. The one with id `2n + 1` is the negation of that with id `2n`.
    pub formulas: Vec<Nnf>,
    /// The lemmas. Each cites only earlier ones.
    pub lemmas: Vec<Lemma>,
}

/// A position in [`Refutation::lemmas`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct LemmaId(pub u32);

impl LemmaId {
    /// The position.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A disjunction that is true everywhere, and why.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Lemma {
    /// The formulas, at least one of which is true at any position of any path.
    pub clause: Vec<NodeId>,
    /// The rule that gives it.
    pub inference: Inference,
}

/// A rule of refutations, with its premises.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Inference {
    /// By the definition of this formula's operator.
    Unfolding(NodeId),
    /// By unit propagation over these lemmas, in this order.
    Resolution(Vec<LemmaId>),
    /// Since this lemma is true at the next position.
    Successor(LemmaId),
    /// Since an until can neither be fulfilled in a region, nor leave it.
    Eventuality {
        /// The until.
        until: NodeId,
        /// The region.
        region: NodeId,
        /// Where both hold, the until's goal does not.
        unmet: LemmaId,
        /// Where both hold, the until's next step is into the region.
        closed: LemmaId,
    },
}
