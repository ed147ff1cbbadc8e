//! Explanations as JSON. Nothing is folded here.

use serde_json::{Map, Value, json};

use crate::evidence::{Hop, State};
use crate::paths::End;
use crate::reasons::{Reason, Why};
use crate::words::Words;

pub fn explanation(words: Words, start: &State, reasons: &[Reason]) -> Value {
    json!({"initial": words.semantics.state_name(start), "reasons": list(words, start, reasons)})
}

fn list(words: Words, state: &State, reasons: &[Reason]) -> Value {
    reasons.iter().map(|one| reason(words, state, one)).collect()
}

fn reason(words: Words, state: &State, reason: &Reason) -> Value {
    let mut object = match &reason.why {
        Why::Path(path, inner) => {
            let steps = path
                .hops
                .iter()
                .enumerate()
                .map(|(before, hop)| step(words, path.state(before), hop));
            let at = inner.iter().map(|(position, reasons)| {
                json!({"position": position, "reasons": list(words, path.state(*position), reasons)})
            });
            let mut object = json!({"by": "path", "steps": steps.collect::<Value>(), "at": at.collect::<Value>()});
            object["end"] = match path.end {
                End::Goal => "goal".into(),
                End::Deadlock => "deadlock".into(),
                End::Cut => "cut".into(),
                End::Loop(entry) => {
                    object["loop"] = entry.into();
                    "loop".into()
                }
            };
            object
        }
        Why::Branches { examples, has_more, within } => {
            let examples = examples.iter().map(|(hop, reasons)| {
                let mut step = step(words, state, hop);
                step["reasons"] = list(words, &hop.state, reasons);
                step
            });
            json!({"by": "branches", "more": has_more, "within": within, "steps": examples.collect::<Value>()})
        }
        Why::Invariant(reasons) => {
            json!({"by": "invariant", "reasons": list(words, state, reasons)})
        }
        Why::Literal => json!({"by": "literal"}),
        Why::EveryFairPath => json!({"by": "ranking"}),
        Why::Lemma => json!({"by": "lemma"}),
        Why::Omitted => json!({"by": "omitted"}),
    };
    object["formula"] = words.formula(reason.formula).into();
    object
}

fn step(words: Words, before: &State, hop: &Hop) -> Value {
    let mut object = match words.changes(before, &hop.state) {
        Some(changes) => {
            json!({"changes": changes.into_iter().map(|(name, value)| (name, value.into())).collect::<Map<_, _>>()})
        }
        None => json!({"state": words.semantics.state_name(&hop.state)}),
    };
    if let Some(name) = words.step(hop.label) {
        object["step"] = name.into();
    }
    object
}
