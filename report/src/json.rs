//! Reports as JSON.

use certl_model::{Position, Verdict};
use serde_json::{Value, json};

use crate::{Answer, Report};

pub(crate) fn render(report: &Report) -> String {
    let object = json!({
        "results": report.results.iter().map(result).collect::<Value>(),
        "validated": report.validated,
        "warnings": report.all_warnings(),
        "audit": report.audit.json(),
    });
    format!("{object:#}\n")
}

pub(crate) fn result(answer: &Answer) -> Value {
    let mut object = json!({
        "name": answer.name,
        "kind": answer.kind.name(),
        "formula": answer.formula,
        "verdict": answer.word(),
    });
    if let Some(Position { file, line, column, .. }) = &answer.position {
        object["position"] = json!({"file": file, "line": line, "column": column});
    }
    if let Verdict::Unknown(reason) = &answer.verdict {
        object["reason"] = json!(reason);
    }
    match answer.value {
        Some(certl_model::Value::Finite(number)) => object["value"] = json!(number),
        Some(infinite) => object["value"] = json!(infinite.to_string()),
        None => {}
    }
    if let Some(expected) = &answer.expected {
        object["expected"] = json!(expected.to_string());
        object["as_expected"] = json!(answer.is_as_expected());
    }
    if let Some(breach) = &answer.breach {
        object["breach"] = json!(breach);
    }
    if answer.vacuous {
        object["vacuous"] = json!(true);
    }
    if let Some(states) = &answer.satisfying {
        object["satisfying"] = json!(states);
    }
    for (name, value) in &answer.fields {
        object[name] = value.clone();
    }
    object
}
