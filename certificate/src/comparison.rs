//! Certificates of `compare`. They speak of the vertices of the comparison's one graph.

use serde::{Deserialize, Serialize};

use crate::CheckCertificate;
use crate::explicit::Numbers;

/// A proof that two models are related, or that they are not.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ComparisonCertificate {
    /// Nothing is known.
    Open,
    /// The class of each vertex, under a bisimulation.
    Bisimulation(Numbers),
    /// A divergence-sensitive stuttering equivalence.
    Stutter(Stuttering),
    /// The classes of a bisimulation, and pairs of classes of which the second simulates the first.
    Simulation(Numbers, Vec<(u32, u32)>),
    /// The classes of a bisimulation, and a family of inclusions between their traces.
    Traces(Numbers, Vec<Inclusion>),
    /// A formula that holds in one model and fails in the other.
    Difference(Difference),
}

/// Classes, with the ranks that show how a state stutters to the steps that its class has.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stuttering {
    /// The class of each vertex. Classes are numbered in the order of their first vertices.
    pub classes: Numbers,
    /// For each vertex, a bound on the steps within its class to a vertex of rank 0.
    pub ranks: Numbers,
    /// For each vertex, a bound on the steps within its class from its anchor.
    pub depths: Numbers,
    /// The anchor of each vertex whose depth is not 0. Any other vertex is its own.
    pub anchors: Numbers,
}

/// Each trace of a class is a trace of one of some others.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Inclusion {
    /// The class.
    pub class: u32,
    /// The others, in ascending order.
    pub within: Vec<u32>,
}

/// A formula that tells two models apart, with its proofs.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Difference {
    /// Its subformulas, each after its operands. The last is the whole.
    pub formula: Vec<Part>,
    /// Whether it holds in the left model, and not in the right one.
    pub holds_in_left: bool,
    /// The proofs of its verdict in the left model.
    pub left: CheckCertificate,
    /// The same for the right one.
    pub right: CheckCertificate,
}

/// An operator of a distinguishing formula. Its operands are positions of earlier parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Part {
    Constant(bool),
    /// An observation by its position in the question's list, and the value that it has.
    Literal(u32, bool),
    And(u32, u32),
    Or(u32, u32),
    Not(u32),
    EX(u32),
    AX(u32),
    EF(u32),
    AF(u32),
    EG(u32),
    AG(u32),
    EU(u32, u32),
    X(u32),
    G(u32),
}
