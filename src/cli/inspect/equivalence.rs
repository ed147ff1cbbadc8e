//! What a certificate of `equiv`, `implies`, `valid` or `sat` claims.

use certl_certificate::Malformed;
use certl_certificate::equivalence::{
    EquivalenceCertificate, Inference, Outcome, Refutation, Rewrite,
};
use serde_json::{Value, json};

use super::{check, unknown_kind};

/// With `in_full`, this includes each state of a model, and each lemma of a refutation.
pub fn describe(certificate: &EquivalenceCertificate, in_full: bool) -> Result<Value, Malformed> {
    Ok(match certificate {
        EquivalenceCertificate::Chain(steps) => {
            json!({"kind": "chain", "steps": steps.iter().map(step).collect::<Value>()})
        }
        EquivalenceCertificate::Cases(outcomes) => {
            let cases: Result<Value, _> =
                outcomes.iter().map(|outcome| case(outcome, in_full)).collect();
            json!({"kind": "cases", "cases": cases?})
        }
        _ => return Err(unknown_kind()),
    })
}

fn step(step: &Rewrite) -> Value {
    let values: Vec<String> =
        step.substitution.iter().map(|(atom, value)| format!("{atom} = {value}")).collect();
    let direction = if step.reversed { " reversed" } else { "" };
    json!({
        "summary": format!("{}{direction} at {:?}, with [{}]", step.law, step.position.0, values.join(", ")),
        "law": step.law,
        "reversed": step.reversed,
        "position": step.position.0,
        "substitution": step.substitution,
    })
}

fn case(outcome: &Outcome, in_full: bool) -> Result<Value, Malformed> {
    let (mut value, contents) = match outcome {
        Outcome::Model(states, proofs) => {
            let proofs = check::describe(proofs, in_full)?["proofs"].take();
            (json!({"outcome": "model", "states": states.len(), "proofs": proofs}), json!(states))
        }
        Outcome::Refuted(refutation) => {
            (rules(refutation), if in_full { json!(refutation) } else { Value::Null })
        }
        _ => return Ok(json!({"outcome": "open"})),
    };
    if in_full {
        value["contents"] = contents;
    }
    Ok(value)
}

/// How many lemmas each rule gives.
fn rules(refutation: &Refutation) -> Value {
    let mut counts = [0_usize; 4];
    for lemma in &refutation.lemmas {
        counts[match lemma.inference {
            Inference::Unfolding(_) => 0,
            Inference::Resolution(_) => 1,
            Inference::Successor(_) => 2,
            Inference::Eventuality { .. } => 3,
            _ => unreachable!("this version decodes no other inference"),
        }] += 1;
    }
    let [unfolding, resolution, successor, eventuality] = counts;
    json!({
        "outcome": "refuted",
        "lemmas": {"unfolding": unfolding, "resolution": resolution, "successor": successor, "eventuality": eventuality},
    })
}
