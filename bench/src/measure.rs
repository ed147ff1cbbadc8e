//! Runs the programs on one problem, each in a process of its own.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use serde_json::Value;
use wait4::Wait4;

use crate::Outcome;

const STORM: &str = include_str!("storm.py");
const AEON: &str = include_str!("aeon.py");

/// A model, with the arguments that give its properties.
pub struct Problem {
    pub name: String,
    pub model: PathBuf,
    pub properties: Vec<String>,
    pub peer: Option<Peer>,
    /// The number of reachable states, where it is known by construction.
    pub states: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
pub enum Peer {
    Baseline,
    NuSMV,
    Storm,
    Aeon,
}

/// What one process took.
#[derive(Clone, Copy, Default)]
pub struct Cost {
    pub seconds: f64,
    pub bytes: u64,
}

pub struct Measurement {
    pub name: String,
    pub states: f64,
    pub properties: usize,
    pub check: Cost,
    pub validate: Cost,
    pub certificate: u64,
    /// The peer, and its seconds if it is installed.
    pub peer: Option<(Peer, Option<f64>)>,
}

/// The cheapest of some runs, and the output of the last. Exit 1 only says that a property fails.
pub fn time(command: &mut Command, runs: usize) -> Outcome<(Cost, String)> {
    let mut best = (Cost { seconds: f64::INFINITY, bytes: 0 }, String::new());
    for _ in 0..runs {
        let start = Instant::now();
        let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).spawn()?;
        best.1 = std::io::read_to_string(child.stdout.take().ok_or("no output")?)?;
        let usage = child.wait4()?;
        if !matches!(usage.status.code(), Some(0 | 1)) {
            return Err(format!("{:?} ended with {}", command.get_program(), usage.status).into());
        }
        let seconds = start.elapsed().as_secs_f64().min(best.0.seconds);
        best.0 = Cost { seconds, bytes: usage.rusage.maxrss };
    }
    Ok(best)
}

/// A binary of this workspace, which is built beside this one.
pub fn ours(name: &str) -> Outcome<Command> {
    let path = std::env::current_exe()?.with_file_name(name);
    match path.with_extension(std::env::consts::EXE_EXTENSION).exists() {
        true => Ok(Command::new(path)),
        false => Err(format!("no {name}: run `cargo build --release --workspace`").into()),
    }
}

fn verdicts(json: &str) -> Outcome<Vec<bool>> {
    let report: Value = serde_json::from_str(json)?;
    let verdict = |result: &Value| match result["verdict"].as_str() {
        Some(word @ ("holds" | "fails")) => Ok(word == "holds"),
        _ => Err(format!("no verdict on {}", result["name"]).into()),
    };
    report["results"].as_array().ok_or("no results")?.iter().map(verdict).collect()
}

impl Problem {
    pub fn new(name: String, model: PathBuf, properties: Vec<String>, peer: Option<Peer>) -> Self {
        Problem { name, model, properties, peer, states: None }
    }

    fn count_states(&self) -> Outcome<f64> {
        let info = ours("certl")?.args(["info", "--output", "json"]).arg(&self.model).output()?;
        let info: Value = serde_json::from_slice(&info.stdout)?;
        Ok(info["reachable"].as_f64().ok_or("the states were not counted")?)
    }

    /// Checks, validates and asks the peer. It is an error if their verdicts differ.
    pub fn measure(&self, scratch: &Path, runs: usize) -> Outcome<Measurement> {
        let certificate = scratch.join("proof.cert");
        let ask = |name, options: &[&str]| -> Outcome<(Cost, Vec<bool>)> {
            let mut command = ours(name)?;
            command.arg("check").arg(&self.model).args(&self.properties).args(options);
            command.args(["--output", "json", "--certificate"]).arg(&certificate);
            let (cost, json) = time(&mut command, runs)?;
            Ok((cost, verdicts(&json)?))
        };
        let (check, found) = ask("certl", &["--no-validate"])?;
        let (validate, confirmed) = ask("certl-validate", &[])?;
        let theirs = self.peer.map(|peer| self.ask(peer, runs)).transpose()?.flatten();
        if found != confirmed || theirs.as_ref().is_some_and(|theirs| theirs.1 != found) {
            return Err(format!("{}: the verdicts differ", self.name).into());
        }
        let measurement = Measurement {
            name: self.name.clone(),
            states: self.states.map_or_else(|| self.count_states(), Ok)?,
            properties: found.len(),
            check,
            validate,
            certificate: certificate.metadata()?.len(),
            peer: self.peer.map(|peer| (peer, theirs.map(|theirs| theirs.0))),
        };
        std::fs::remove_file(certificate)?;
        Ok(measurement)
    }

    /// A peer's seconds and verdicts, if it is installed.
    fn ask(&self, peer: Peer, runs: usize) -> Outcome<Option<(f64, Vec<bool>)>> {
        let (mut command, probe): (_, &[&str]) = match peer {
            Peer::Baseline => (Command::new(std::env::current_exe()?), &["--help"]),
            Peer::NuSMV => (Command::new("NuSMV"), &["-h"]),
            Peer::Storm => (Command::new("python3"), &["-c", "import stormpy"]),
            Peer::Aeon => (Command::new("python3"), &["-c", "import biodivine_aeon"]),
        };
        let is_python = matches!(peer, Peer::Storm | Peer::Aeon);
        let probed = Command::new(command.get_program()).args(probe).output();
        if !probed.is_ok_and(|probed| probed.status.success() || !is_python) {
            return Ok(None);
        }
        match peer {
            Peer::Baseline => command.arg("baseline").arg(&self.model).args(&self.properties),
            // Without counterexamples, which certl is not asked to print either.
            Peer::NuSMV => command.arg("-dcx").arg(&self.model).stderr(Stdio::null()),
            Peer::Storm => command.args(["-c", STORM]).arg(&self.model),
            Peer::Aeon => command.args(["-c", AEON]).arg(&self.model).args(&self.properties),
        };
        let (cost, output) = time(&mut command, runs)?;
        let verdicts = output.lines().filter_map(|line| line.rsplit(' ').next()?.parse().ok());
        // A script's own clock leaves out the start of Python.
        let own = output.lines().find_map(|line| line.strip_prefix("seconds ")?.parse().ok());
        Ok(Some((own.unwrap_or(cost.seconds), verdicts.collect())))
    }
}
