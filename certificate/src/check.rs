//! Certificates of model checking.

use certl_logic::{Nnf, NodeId, Normal};
use serde::{Deserialize, Serialize};

use crate::Text;
use crate::explicit::ExplicitProof;
use crate::intervals::IntervalProof;
use crate::offer::Offer;
use crate::symbolic::SymbolicProof;
use crate::witness::Witness;

/// Proofs about one model.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct CheckCertificate {
    /// The SHA-256 of the model's file, or zeros. It only serves to explain a rejection.
    pub model_sha256: [u8; 32],
    /// The deadlock mode that the proofs were made under. It only serves to explain a rejection.
    pub deadlocks: Text,
    /// The atoms, as formulas print them.
    pub atoms: Vec<Text>,
    /// The formulas with even ids. The one with id `2n + 1` is the negation of that with id `2n`.
    /// All ids in the proofs refer to this table.
    pub formulas: Vec<Nnf>,
    /// The proofs. Each stands alone.
    pub proofs: Vec<Proof>,
}

impl CheckCertificate {
    /// A certificate with no proofs yet, whose ids are those of `normal`.
    pub fn new(normal: &Normal, deadlocks: &str) -> CheckCertificate {
        CheckCertificate {
            model_sha256: [0; 32],
            deadlocks: deadlocks.into(),
            atoms: normal.atoms().iter().map(|atom| Text(atom.to_string())).collect(),
            formulas: normal.nodes().iter().step_by(2).copied().collect(),
            proofs: Vec::new(),
        }
    }

    /// For each id of this certificate, the same formula in `normal`, if it is there.
    pub fn identify(&self, normal: &Normal) -> Vec<Option<NodeId>> {
        let atoms: Vec<String> = self.atoms.iter().map(|atom| atom.0.clone()).collect();
        normal.identify(&atoms, &self.formulas)
    }
}

/// Some conclusions, with the evidence for them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Proof {
    /// What the evidence is meant to show.
    pub conclusions: Vec<Conclusion>,
    /// The evidence.
    pub evidence: Evidence,
}

/// Something that a proof is meant to show.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Conclusion {
    /// The formula.
    pub formula: NodeId,
    /// What is said of it.
    pub statement: Statement,
}

impl Conclusion {
    /// That a goal holds, or that it fails.
    pub fn verdict(formula: NodeId, holds: bool) -> Conclusion {
        Conclusion { formula, statement: if holds { Statement::Holds } else { Statement::Fails } }
    }
}

/// What a conclusion says of its formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Statement {
    /// Every initial state satisfies it.
    Holds,
    /// Some initial state satisfies its negation.
    Fails,
    /// Each state is claimed for it or for its negation.
    Partition,
}

/// A kind of evidence.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Evidence {
    /// Claims about listed states.
    Explicit(ExplicitProof),
    /// Claims about sets of states of an SMV program.
    Symbolic(SymbolicProof),
    /// No evidence, but an answer from which the validator derives more goals.
    Offer(Offer),
    /// Claims about sets of states of a net or an asynchronous Boolean network.
    Intervals(IntervalProof),
    /// Claims about the states of one path of a circuit, with its steps.
    Witness(Witness),
}
