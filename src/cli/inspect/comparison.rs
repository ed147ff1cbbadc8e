//! What a certificate of a comparison claims.

use certl_certificate::Malformed;
use certl_certificate::comparison::ComparisonCertificate as Proof;
use certl_certificate::explicit::Numbers;
use serde_json::{Value, json};

use super::{check, unknown_kind};

/// With `with_states`, this includes each state's class, and the pairs or sets of classes.
pub fn describe(proof: &Proof, with_states: bool) -> Result<Value, Malformed> {
    let partition = |proof: &str, classes: &Numbers| {
        let classes = classes.iter().collect::<Result<Vec<u64>, _>>()?;
        let count = classes.iter().max().map_or(0, |last| last.saturating_add(1));
        let mut object = json!({"kind": "comparison", "proof": proof, "states": classes.len(), "classes": count});
        if with_states {
            object["class_of_each_state"] = json!(classes);
        }
        Ok::<Value, Malformed>(object)
    };
    Ok(match proof {
        Proof::Open => json!({"kind": "comparison", "proof": "none"}),
        Proof::Bisimulation(classes) => partition("bisimulation", classes)?,
        Proof::Stutter(stuttering) => partition("stutter", &stuttering.classes)?,
        Proof::Simulation(classes, pairs) => {
            let mut object = partition("simulation", classes)?;
            object["pairs"] = if with_states { json!(pairs) } else { json!(pairs.len()) };
            object
        }
        Proof::Traces(classes, family) => {
            let mut object = partition("traces", classes)?;
            let all = family.iter().map(|inclusion| json!([inclusion.class, inclusion.within]));
            object["inclusions"] = if with_states { all.collect() } else { json!(family.len()) };
            object
        }
        Proof::Difference(difference) => json!({
            "kind": "comparison",
            "proof": "difference",
            "holds_in": if difference.holds_in_left { "left" } else { "right" },
            "left": check::describe(&difference.left, with_states)?,
            "right": check::describe(&difference.right, with_states)?,
        }),
        _ => return Err(unknown_kind()),
    })
}
