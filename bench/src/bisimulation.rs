//! Times bisimulation beside a check of four properties on the same graph, and beside Storm.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::Outcome;
use crate::measure::{Peer, Problem, ours, time};
use crate::models;

const STORM: &str = include_str!("storm_bisimulation.py");

/// Prints a row for each model. Each of certl's times includes reading and validation.
pub fn run(sizes: &[usize], scratch: &Path, runs: usize) -> Outcome {
    println!(
        "| Model | States | Classes | `check` | `minimize` | Ratio | `compare` with itself | Ratio \
         | Storm's minimisation |\n|---|--:|--:|--:|--:|--:|--:|--:|--:|"
    );
    for make in [models::graph, models::chain] {
        for &states in sizes {
            row(&make(states, scratch)?, scratch, runs)?;
        }
    }
    Ok(())
}

fn row(problem: &Problem, scratch: &Path, runs: usize) -> Outcome {
    let model = &problem.model;
    let ask = |command: &str, more: &[&Path], properties: &[String]| -> Outcome<(f64, Value)> {
        let mut certl = ours("certl")?;
        certl.arg(command).arg(model).args(more).args(properties).args(["--output", "json"]);
        let (cost, json) = time(&mut certl, runs)?;
        Ok((cost.seconds, serde_json::from_str::<Value>(&json)?["results"][0].take()))
    };
    let (check, _) = ask("check", &[], &problem.properties)?;
    let (minimize, quotient) = ask("minimize", &[&scratch.join("quotient.kripke")], &[])?;
    let (compare, same) = ask("compare", &[model], &[])?;
    if same["verdict"] != "holds" {
        return Err(format!("{} is not found bisimilar to itself", problem.name).into());
    }
    let has_storm = Command::new("python3").args(["-c", "import stormpy"]).output();
    let storm = match problem.peer {
        Some(Peer::Storm) if has_storm.is_ok_and(|probe| probe.status.success()) => {
            let (_, output) = time(Command::new("python3").args(["-c", STORM]).arg(model), 1)?;
            output.trim().to_owned()
        }
        _ => String::new(),
    };
    println!(
        "| {} | {} | {} | {check:.2} s | {minimize:.2} s | {:.1} | {compare:.2} s | {:.1} | {storm} |",
        problem.name,
        quotient["states"],
        quotient["classes"],
        minimize / check,
        compare / check,
    );
    Ok(())
}
