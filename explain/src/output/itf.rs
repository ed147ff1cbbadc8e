//! A trace in the Informal Trace Format, the JSON that Apalache and Quint write and their viewers read.

use serde_json::{Map, json};

use crate::paths::End;
use crate::trace::{Trace, Value};

/// The variable by which those tools name the step that led to a state.
const ACTION: &str = "mbt::actionTaken";

/// The text of an `.itf.json` file. The last state of a lasso repeats that at position `loop`.
pub fn itf(trace: &Trace) -> String {
    let has_names = trace.positions.iter().any(|position| position.step.is_some());
    let state = |(index, values): (usize, Vec<Value>)| {
        let mut state = Map::from_iter([("#meta".to_owned(), json!({"index": index}))]);
        for (name, value) in trace.variables.iter().zip(values) {
            let value = match value {
                Value::Boolean(value) => json!(value),
                Value::Integer(number) => json!({"#bigint": number.to_string()}),
                Value::Symbol(name) => json!(name),
            };
            state.insert(name.clone(), value);
        }
        if has_names {
            let unnamed = if index == 0 { "init" } else { "" };
            state.insert(
                ACTION.to_owned(),
                trace.positions[index].step.as_deref().unwrap_or(unnamed).into(),
            );
        }
        state
    };
    let mut file = json!({
        "#meta": {"format": "ITF", "description": format!("Written by certl {}", env!("CARGO_PKG_VERSION"))},
        "vars": trace.variables.iter().map(String::as_str).chain(has_names.then_some(ACTION)).collect::<Vec<_>>(),
        "states": trace.states().enumerate().map(state).collect::<Vec<_>>(),
    });
    if let End::Loop(entry) = trace.end {
        file["loop"] = entry.into();
    }
    format!("{file:#}\n")
}
