//! SARIF 2.1.0, for code scanning. It lists what is wrong, and nothing that is as expected.

use certl_model::printable;
use serde_json::{Value, json};

use crate::section::{Remark, Section, Topic};

const RULES: [(Topic, &str, &str); 5] = [
    (Topic::Unexpected, "unexpected-verdict", "A property does not have the expected verdict."),
    (Topic::Vacuous, "vacuous", "A property holds for a wrong reason."),
    (Topic::Unknown, "unknown", "A property is neither proved nor refuted."),
    (Topic::Warning, "warning", "A verdict may be about something else than was meant."),
    (Topic::NoAnswer, "no-answer", "A file cannot be read, or a certificate is rejected."),
];

/// A path as a URI, or as a reference relative to the present folder.
fn uri(path: &str) -> String {
    let is_absolute = std::path::Path::new(path).is_absolute();
    let path = path.replace(std::path::MAIN_SEPARATOR, "/");
    let encoded = |byte: u8| match byte {
        b'-' | b'.' | b'_' | b'~' | b'/' => char::from(byte).to_string(),
        _ if byte.is_ascii_alphanumeric() => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    let encoded: String = path.trim_start_matches("./").bytes().map(encoded).collect();
    if is_absolute { format!("file:///{}", encoded.trim_start_matches('/')) } else { encoded }
}

/// In a message, square brackets make links and braces make placeholders, unless they are escaped.
fn plain(text: &str) -> String {
    let escaped = printable(text).replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]");
    escaped.replace('{', "{{").replace('}', "}}")
}

fn result(remark: Remark) -> Value {
    let index =
        RULES.iter().position(|rule| rule.0 == remark.topic).expect("each topic has a rule");
    let (line, column) = remark.place.unwrap_or((1, 1));
    json!({
        "ruleId": RULES[index].1,
        "ruleIndex": index,
        "level": if remark.is_error { "error" } else { "warning" },
        "message": {"text": plain(&format!("{}\n{}", remark.title, remark.message))},
        "locations": [{"physicalLocation": {
            "artifactLocation": {"uri": uri(&remark.file)},
            "region": {"startLine": line, "startColumn": column},
        }}],
    })
}

pub(crate) fn render(sections: &[Section]) -> String {
    let rules = RULES.map(|(_, id, text)| json!({"id": id, "shortDescription": {"text": text}}));
    let log = json!({
        "$schema": "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {"name": "certl", "version": env!("CARGO_PKG_VERSION"), "rules": rules}},
            "invocations": [{"executionSuccessful": sections.iter().all(|section| section.outcome.is_ok())}],
            "columnKind": "unicodeCodePoints",
            "results": sections.iter().flat_map(Section::remarks).map(result).collect::<Value>(),
        }],
    });
    format!("{log:#}\n")
}
