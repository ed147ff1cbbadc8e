//! `certl info`: what a file is taken for, and the size of its model.

use certl_model::Model;
use certl_model::circuit::Role;
use certl_report::arguments::ModelArguments;
use certl_report::{Exit, Failure, Report, print, warn};
use serde_json::{Map, Value, json};

use crate::limits::ModelLimits;
use crate::output::Plain;
use crate::progress;

/// Count a model's parts and its reachable states
#[derive(clap::Args)]
#[command(after_help = "Example:\n  certl info net.pnml --output json")]
pub struct Arguments {
    #[command(flatten)]
    model: ModelArguments,
    /// The format of the output
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    output: Plain,
    #[command(flatten)]
    limits: ModelLimits,
}

impl Arguments {
    pub fn run(self) -> Result<Exit, Failure> {
        let model = self.model.read(&mut Report::new("certl").audit)?;
        model.warnings().iter().for_each(|warning| warn(warning));
        let mut facts: Map<String, Value> =
            parts(&model).into_iter().map(|(k, v)| (k.to_owned(), v)).collect();
        let options = self.limits.options();
        let survey =
            progress::watch(&options.progress, 0, || certl_checker::survey(model, &options));
        let found = match &survey {
            Ok(survey) => {
                let is_exact = survey.reachable <= 2_f64.powi(53);
                let reachable =
                    if is_exact { json!(survey.reachable as u64) } else { json!(survey.reachable) };
                let listed = [("edges", survey.edges), ("deadlocks", survey.deadlocks)];
                let listed =
                    listed.into_iter().filter_map(|(name, count)| Some((name, json!(count?))));
                [("reachable", reachable)].into_iter().chain(listed).collect()
            }
            Err(reason) => vec![("reachable", Value::Null), ("reason", json!(reason))],
        };
        facts.extend(found.into_iter().map(|(name, value)| (name.to_owned(), value)));
        print(&match self.output {
            Plain::Json => format!("{:#}\n", Value::Object(facts)),
            Plain::Text => {
                facts.iter().map(|(name, value)| format!("{name:12}{}\n", words(value))).collect()
            }
        })?;
        Ok(if survey.is_ok() { Exit::Holds } else { Exit::Unknown })
    }
}

fn parts(model: &Model) -> Vec<(&'static str, Value)> {
    let mut parts = match model {
        Model::Kripke(kripke) => vec![
            ("kind", json!("kripke")),
            ("states", json!(kripke.states().len())),
            ("initial", json!(kripke.initial().len())),
            ("atoms", json!(kripke.atoms().len())),
            ("fairness", json!(kripke.fairness().len())),
        ],
        Model::Net(net) => vec![
            ("kind", json!("net")),
            ("dialect", json!(net.dialect())),
            ("drawn", json!({"places": net.drawn_size().0, "transitions": net.drawn_size().1})),
            ("places", json!(net.places().len())),
            ("transitions", json!(net.transitions().len())),
        ],
        Model::Smv(program) => {
            let circuit = program.circuit();
            let with = |role| circuit.variables().iter().filter(move |v| v.role == role);
            vec![
                ("kind", json!("smv")),
                ("variables", json!(with(Role::State).count())),
                ("inputs", json!(with(Role::Input).count())),
                ("bits", json!(with(Role::State).map(|v| v.bits.len()).sum::<usize>())),
                ("fairness", json!(circuit.fairness().len())),
            ]
        }
        Model::Network(network) => vec![
            ("kind", json!("network")),
            ("variables", json!(network.circuit().variables().len() - network.inputs())),
            ("inputs", json!(network.inputs())),
            ("update", json!(network.update().name())),
        ],
        _ => Vec::new(),
    };
    if let Model::Kripke(kripke) = model
        && let Some(dialect) = kripke.dialect()
    {
        parts.insert(1, ("dialect", json!(dialect)));
        parts.push(("variables", json!(kripke.variables().len())));
    }
    parts.push(("properties", json!(model.properties().len())));
    parts
}

fn words(value: &Value) -> String {
    match value {
        Value::Null => "unknown".to_owned(),
        Value::String(text) => certl_model::printable(text).into_owned(),
        Value::Object(counts) => counts
            .iter()
            .map(|(name, count)| match count.as_u64() {
                Some(1) => format!("1 {}", name.trim_end_matches('s')),
                _ => format!("{count} {name}"),
            })
            .collect::<Vec<_>>()
            .join(", "),
        other => other.to_string(),
    }
}
