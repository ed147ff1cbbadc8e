//! `certl inspect`: what a certificate claims. It checks nothing.

mod equivalence;

use std::path::PathBuf;

use certl_certificate::explicit::{Claim, ExplicitProof, Layer};
use certl_certificate::{
    Certificate, CheckCertificate, Evidence, FORMAT_VERSION, Malformed, Proof, Statement,
};
use certl_logic::{Atom, Nnf, NodeId, Normal};
use certl_model::printable;
use certl_report::{Exit, Failure, Report, hex, print};
use certl_validator::cli::read_certificate;
use serde_json::{Value, json};

use crate::info::Plain;

/// Show what a certificate claims, without checking it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  certl inspect model.cert --states --output json")]
pub struct Arguments {
    /// The certificate; `-` is standard input
    certificate: PathBuf,
    /// Also list the states, and each claim's members and ranks
    #[arg(long)]
    states: bool,
    /// The format of the output
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    output: Plain,
}

impl Arguments {
    pub fn run(self) -> Result<Exit, Failure> {
        let mut summary = json!({"version": FORMAT_VERSION});
        let contents = match read_certificate(&self.certificate, &mut Report::new("certl"))? {
            Certificate::Check(certificate) => {
                Inspector::new(&certificate, self.states).certificate()
            }
            Certificate::Equivalence(proofs) => equivalence::describe(&proofs, self.states),
            other => Ok(json!({"kind": "formulas", "contents": other})),
        };
        if let (Some(summary), Value::Object(contents)) =
            (summary.as_object_mut(), contents.map_err(Failure::rejected)?)
        {
            summary.extend(contents);
        }
        let mut text = String::new();
        match self.output {
            Plain::Json => text = format!("{summary:#}\n"),
            Plain::Text => outline(&summary, 0, &mut text),
        }
        print(&printable(&text)).map(|()| Exit::Holds)
    }
}

/// Writes a value as an indented list. An entry with a `summary` is shown as that sentence.
fn outline(value: &Value, depth: usize, text: &mut String) {
    let is_flat = |value: &Value| !value.to_string().contains('{') || value.is_string();
    let flat = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let indent = "  ".repeat(depth);
    for (name, value) in value.as_object().into_iter().flatten() {
        match value {
            Value::Array(items) if items.is_empty() => {}
            value if is_flat(value) => *text += &format!("{indent}{name}: {}\n", flat(value)),
            Value::Array(items) => {
                *text += &format!("{indent}{name}:\n");
                for (number, item) in (1..).zip(items) {
                    let heading = item.get("summary").map_or(format!("number {number}"), flat);
                    *text += &format!("{indent}  - {heading}\n");
                    match item.get("summary").map(|_| item.get("layers")) {
                        None => outline(item, depth + 2, text),
                        Some(layers) => layers
                            .into_iter()
                            .flat_map(Value::as_array)
                            .flatten()
                            .for_each(|l| outline(l, depth + 2, text)),
                    }
                }
            }
            object => {
                *text += &format!("{indent}{name}:\n");
                outline(object, depth + 1, text);
            }
        }
    }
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
            _ => json!({"evidence": "symbolic"}),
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
            let (formula, steps) = (self.text(lemma.formula)?, lemma.inferences.len());
            let origin = lemma.origin.map_or("the initial states".to_owned(), |state| format!("state {state}"));
            let summary = format!("{formula} holds from {origin} on, by {steps} inference(s)");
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
            members += bits.iter().map(|word| u64::from(word.count_ones())).sum::<u64>();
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
        let summary = format!(
            "{formula}: {evidence} of {members} state{}{ranks}",
            if members == 1 { "" } else { "s" }
        );
        let mut value = json!({"summary": summary, "formula": formula, "states": members, "highest_rank": highest});
        if self.with_states {
            value["layers"] = layers.into();
        }
        Ok(value)
    }
}
