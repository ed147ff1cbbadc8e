//! `certl inspect`: what a certificate claims. It checks nothing.

mod check;
mod comparison;
mod equivalence;

use std::path::PathBuf;

use certl_certificate::{Certificate, FORMAT_VERSION, Malformed};
use certl_model::printable;
use certl_report::{Exit, Failure, Report, print};
use certl_validator::cli::read_certificate;
use serde_json::{Value, json};

use crate::output::Plain;

/// Show what a certificate claims, without checking it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  certl inspect model.cert --states --output json")]
pub struct Arguments {
    /// The certificate; `-` is standard input
    certificate: PathBuf,
    /// Also list the states or decisions, and each claim's members and ranks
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
            Certificate::Check(certificate) => check::describe(&certificate, self.states),
            Certificate::Equivalence(proofs) => equivalence::describe(&proofs, self.states),
            Certificate::Comparison(proof) => comparison::describe(&proof, self.states),
            _ => Err(unknown_kind()),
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

/// The types leave room for kinds of proof that a later release may add.
fn unknown_kind() -> Malformed {
    Malformed::Contents("this kind of proof is not known".to_owned())
}

/// `1 state`, or `2 states`.
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
