//! What a certificate of model checking claims.

use certl_certificate::explicit::{Claim, ExplicitProof, Layer};
use certl_certificate::intervals::{self, IntervalProof};
use certl_certificate::symbolic::{self, SymbolicProof};
use certl_certificate::{CheckCertificate, Evidence, Malformed, Offer, Offered, Proof, Statement};
use certl_logic::{Atom, Nnf, NodeId, Normal};
use certl_report::hex;
use serde_json::{Value, json};

use super::{counted, unknown_kind};

/// With `with_states`, this includes the states or decisions, and each claim's members and ranks.
pub fn describe(certificate: &CheckCertificate, with_states: bool) -> Result<Value, Malformed> {
    Inspector::new(certificate, with_states).certificate()
}

struct Inspector<'a> {
    certificate: &'a CheckCertificate,
    /// The certificate's own formulas, rebuilt, and where each of its ids went.
    normal: Normal,
    ids: Vec<Option<NodeId>>,
    with_states: bool,
}

impl<'a> Inspector<'a> {
    fn new(certificate: &'a CheckCertificate, with_states: bool) -> Self {
        let (mut normal, mut ids) = (Normal::new(), Vec::<Option<NodeId>>::new());
        for &node in &certificate.formulas {
            let operand = |a: NodeId| ids.get(a.index()).copied().flatten();
            let id = match node {
                Nnf::Atom(atom) | Nnf::NotAtom(atom) => {
                    certificate.atoms.get(atom.index()).map(|text| {
                        let id = normal.atom(&Atom::Expression(text.0.as_str().into()));
                        if node == Nnf::Atom(atom) { id } else { !id }
                    })
                }
                _ if node.operands().any(|a| operand(a).is_none()) => None,
                _ => Some(normal.insert(node.map(|a| operand(a).unwrap_or(a)))),
            };
            ids.extend([id, id.map(|id| !id)]);
        }
        Inspector { certificate, normal, ids, with_states }
    }

    fn id(&self, formula: NodeId) -> Result<NodeId, Malformed> {
        let missing = || Malformed::Contents("a formula is not in the table".to_owned());
        self.ids.get(formula.index()).copied().flatten().ok_or_else(missing)
    }

    fn text(&self, formula: NodeId) -> Result<String, Malformed> {
        Ok(self.normal.excerpt(self.id(formula)?, 300))
    }

    fn certificate(&self) -> Result<Value, Malformed> {
        let proofs: Result<Value, _> =
            self.certificate.proofs.iter().map(|proof| self.proof(proof)).collect();
        Ok(json!({
            "kind": "check",
            "model_sha256": hex(&self.certificate.model_sha256),
            "deadlocks": self.certificate.deadlocks,
            "proofs": proofs?,
        }))
    }

    fn proof(&self, proof: &Proof) -> Result<Value, Malformed> {
        let mut conclusions = Vec::new();
        for conclusion in &proof.conclusions {
            let formula = self.text(conclusion.formula)?;
            let (statement, words) = match conclusion.statement {
                Statement::Holds => ("holds", "holds in every initial state"),
                Statement::Fails => ("fails", "fails in some initial state"),
                Statement::Partition => ("partition", "is settled in every state"),
            };
            conclusions.push(json!({"summary": format!("{formula} {words}"), "formula": formula, "statement": statement}));
        }
        let mut value = match &proof.evidence {
            Evidence::Explicit(proof) => self.explicit(proof)?,
            Evidence::Symbolic(proof) => self.symbolic(proof)?,
            Evidence::Offer(offer) => offered(offer)?,
            Evidence::Intervals(proof) => self.intervals(proof)?,
            Evidence::Witness(witness) => {
                let mut value = self.explicit(&witness.proof)?;
                value["evidence"] = "witness".into();
                value["frames"] = witness.frames.len().into();
                value
            }
            _ => return Err(unknown_kind()),
        };
        value["conclusions"] = conclusions.into();
        Ok(value)
    }

    fn explicit(&self, proof: &ExplicitProof) -> Result<Value, Malformed> {
        let (words, layout) = (proof.states.to_words()?, proof.states.layout());
        let count = proof.states.count as usize;
        let mut value = json!({"evidence": "explicit", "states": count});
        if self.with_states {
            let values = |packed: &[u64]| {
                layout.fields().iter().map(|field| field.get(packed)).collect::<Value>()
            };
            value["values"] = words.chunks(layout.words()).map(values).collect();
        }
        value["claims"] =
            proof.claims.iter().map(|claim| self.claim(claim, count)).collect::<Result<_, _>>()?;
        let lemmas = proof.lemmas.iter().map(|lemma| {
            let (formula, steps) = (self.text(lemma.formula)?, counted(lemma.inferences.len(), "inference"));
            let origin = lemma.origin.map_or("the initial states".to_owned(), |state| format!("state {state}"));
            let summary = format!("{formula} holds from {origin} on, by {steps}");
            Ok(json!({"summary": summary, "formula": formula, "origin": lemma.origin, "inferences": lemma.inferences}))
        });
        value["lemmas"] = lemmas.collect::<Result<_, Malformed>>()?;
        Ok(value)
    }

    fn claim(&self, claim: &Claim, states: usize) -> Result<Value, Malformed> {
        let (mut members, mut highest, mut layers) = (0, None, Vec::new());
        for Layer { states: set, rankings, .. } in &claim.layers {
            let bits = set.to_bits(states)?;
            let ranks = rankings
                .iter()
                .map(|ranks| ranks.iter().collect())
                .collect::<Result<Vec<Vec<u64>>, _>>()?;
            members += bits.iter().map(|word| word.count_ones() as usize).sum::<usize>();
            highest = highest.max(ranks.iter().flatten().copied().max());
            if self.with_states {
                let positions: Vec<usize> =
                    (0..states).filter(|at| bits[at / 64] >> (at % 64) & 1 == 1).collect();
                layers.push(json!({"members": positions, "ranks": ranks}));
            }
        }
        let evidence = match self.normal.node(self.id(claim.formula)?) {
            Nnf::EU(..) | Nnf::AU(..) => "a ranking function",
            Nnf::ER(..) | Nnf::AR(..) => "an invariant set",
            Nnf::E(_) | Nnf::A(_) => "a proof about fair paths",
            _ => "a set",
        };
        let formula = self.text(claim.formula)?;
        let ranks = highest.map_or(String::new(), |rank| format!(", with ranks up to {rank}"));
        let summary = format!("{formula}: {evidence} of {}{ranks}", counted(members, "state"));
        let mut value = json!({"summary": summary, "formula": formula, "states": members, "highest_rank": highest});
        if self.with_states {
            value["layers"] = layers.into();
        }
        Ok(value)
    }

    fn intervals(&self, proof: &IntervalProof) -> Result<Value, Malformed> {
        let lemma = |lemma: &intervals::Lemma| {
            let formula = self.text(lemma.formula)?;
            let evidence = match (&lemma.claim, self.normal.node(self.id(lemma.formula)?)) {
                (intervals::Claim::Set(_), Nnf::ER(..) | Nnf::AR(..)) => "an invariant set".into(),
                (intervals::Claim::Set(_), _) => "a set".into(),
                (intervals::Claim::Chain(links), _) => {
                    format!("a chain of {}", counted(links.len(), "set"))
                }
                (intervals::Claim::Planned { .. }, _) => "a set that a plan reaches".into(),
                _ => return Err(unknown_kind()),
            };
            let mut value =
                json!({"summary": format!("{formula}: {evidence}"), "formula": formula});
            if self.with_states {
                value["claim"] = json!(lemma.claim);
            }
            Ok(value)
        };
        let mut value = json!({
            "evidence": "intervals",
            "variables": proof.order.len(),
            "decisions": proof.decisions.len(),
            "plans": proof.plans.len(),
            "lemmas": proof.lemmas.iter().map(lemma).collect::<Result<Value, _>>()?,
        });
        if self.with_states {
            value["order"] = json!(proof.order);
            value["diagrams"] = json!({"decisions": proof.decisions, "branches": proof.branches});
            value["steps"] = json!(proof.plans);
        }
        Ok(value)
    }

    fn symbolic(&self, proof: &SymbolicProof) -> Result<Value, Malformed> {
        let lemma = |lemma: &symbolic::Lemma| {
            let formula = self.text(lemma.formula)?;
            let evidence = match &lemma.claim {
                symbolic::Claim::Set(_) => match self.normal.node(self.id(lemma.formula)?) {
                    Nnf::ER(..) | Nnf::AR(..) => "an invariant set".to_owned(),
                    _ => "a set".to_owned(),
                },
                symbolic::Claim::Chain(sets) => {
                    format!("a chain of {}", counted(sets.len(), "set"))
                }
                symbolic::Claim::Fair { chains, .. } => {
                    format!(
                        "an invariant set with {} for fair paths",
                        counted(chains.len(), "chain")
                    )
                }
                symbolic::Claim::Unfair(layers) => {
                    format!("{} with no fair path against it", counted(layers.len(), "layer"))
                }
                _ => return Err(unknown_kind()),
            };
            let mut value =
                json!({"summary": format!("{formula}: {evidence}"), "formula": formula});
            if self.with_states {
                value["claim"] = json!(lemma.claim);
            }
            Ok(value)
        };
        let mut value = json!({
            "evidence": "symbolic",
            "bits": proof.order.len(),
            "decisions": proof.decisions.len(),
            "lemmas": proof.lemmas.iter().map(lemma).collect::<Result<Value, _>>()?,
        });
        if self.with_states {
            value["order"] = json!(proof.order);
            value["diagrams"] =
                proof.decisions.iter().map(|d| json!([d.bit, d.low, d.high])).collect();
        }
        Ok(value)
    }
}

fn offered(Offer { subject, answer }: &Offer) -> Result<Value, Malformed> {
    let answer = match answer {
        Offered::Number(number) => format!("the value {number}"),
        Offered::Infinity => "an infinite value".to_owned(),
        Offered::Breach(position) => format!("that condition {position} is broken"),
        Offered::Growth { place, .. } => format!("that place {place} is unbounded"),
        _ => return Err(unknown_kind()),
    };
    Ok(json!({"evidence": "offer", "subject": subject, "answer": answer}))
}
