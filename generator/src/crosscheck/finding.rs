//! A disagreement, and the folder that reproduces it.

use std::path::{Path, PathBuf};

use certl_model::{Input, Source};
use certl_report::hex;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Campaign, Comparison, Outcome, Peer};
use crate::files::{VERSION, create_folder, read_json, save, save_json};
use crate::{Case, Error, Program, Query, operator_count};

const RECORD: &str = "finding.json";

/// A case on which a tool and certl disagree.
#[derive(Clone, Debug)]
pub struct Finding {
    pub(super) case: Case,
    pub(super) comparison: Comparison,
    /// The numbers of the campaign's cases that shrank to this one.
    pub(super) numbers: Vec<usize>,
    pub(super) folder: Option<PathBuf>,
}

impl Finding {
    /// The case, as small as shrinking made it.
    pub fn case(&self) -> &Case {
        &self.case
    }

    /// The kind of disagreement.
    pub fn outcome(&self) -> Outcome {
        self.comparison.outcome
    }

    /// Writes a folder below `parent` with the case, its certificate, and the tool's own input,
    /// command and output. Its name comes from the case, so shards can share a parent.
    pub fn save(&mut self, campaign: &Campaign, parent: &Path) -> Result<(), Error> {
        let folder = parent.join(self.name(campaign));
        if folder.canonicalize().is_ok_and(|folder| campaign.replayed.contains(&folder)) {
            self.folder = Some(folder);
            return Ok(());
        }
        let input = folder.join("tool");
        create_folder(&input)?;
        save(&folder.join(self.case.file_name()), self.case.to_string())?;
        let mut record = self.json();
        if let Some(certificate) = campaign.oracle.certificate(&self.case) {
            save(&folder.join("case.cert"), certificate)?;
            let all_states = if matches!(self.case, Case::Query(_)) { " --all-states" } else { "" };
            let (model, deadlocks) = (self.case.file_name(), self.case.deadlocks());
            let question = format!("check {model} --deadlocks {deadlocks}{all_states}");
            record["validate"] =
                format!("certl-validate {question} --certificate case.cert").into();
        }
        if campaign.tool.lacks(&self.case).is_none() {
            let (invocation, _) = campaign.execute(&[&self.case], &input)?;
            save(&folder.join("command.txt"), invocation.line() + "\n")?;
        }
        record["version"] = VERSION.into();
        record["tool"] = campaign.tool.name().into();
        save_json(&folder.join(RECORD), &record)?;
        self.folder = Some(folder);
        Ok(())
    }

    fn name(&self, campaign: &Campaign) -> String {
        let hash =
            Input::new("", format!("{}{}", self.case, self.case.deadlocks()).as_bytes()).sha256;
        let tool = campaign.tool.peer().map_or("command", Peer::name);
        format!("{tool}-{}-{}", json!(self.outcome()).as_str().unwrap_or_default(), hex(&hash[..6]))
    }

    /// The formula of a query, or the size of a program.
    pub(super) fn title(&self) -> String {
        match &self.case {
            Case::Query(query) => query.formula.to_string(),
            Case::Program(program) => {
                format!("an SMV program of {} lines", program.to_string().lines().count())
            }
        }
    }

    pub(super) fn json(&self) -> Value {
        let mut record = json!({
            "outcome": self.outcome(),
            "model": self.case.to_string(),
            "deadlocks": self.case.deadlocks().name(),
            "expected": self.comparison.expected.to_string(),
            "found": self.comparison.found.to_string(),
            "cases": self.numbers,
        });
        if let Case::Query(query) = &self.case {
            record["formula"] = query.formula.to_string().into();
            record["operators"] = operator_count(&query.formula).into();
            record["states"] = query.structure.states.len().into();
        }
        if let Some(folder) = &self.folder {
            record["folder"] = folder.to_string_lossy().into();
        }
        record
    }
}

/// Merges the findings that have the same outcome and formula, or the same program, into the
/// shortest of them. The shortest findings come first.
pub(super) fn distinct(mut findings: Vec<Finding>) -> Vec<Finding> {
    findings.sort_by_cached_key(|finding| (finding.outcome(), finding.case.to_string().len()));
    let mut distinct: Vec<Finding> = Vec::new();
    for finding in findings {
        let is_same = |kept: &&mut Finding| match (&kept.case, &finding.case) {
            _ if kept.outcome() != finding.outcome() => false,
            (Case::Query(a), Case::Query(b)) => a.formula == b.formula,
            (a, b) => a.to_string() == b.to_string(),
        };
        match distinct.iter_mut().find(is_same) {
            Some(kept) => kept.numbers.extend(finding.numbers),
            None => distinct.push(finding),
        }
    }
    distinct.iter_mut().for_each(|finding| finding.numbers.sort_unstable());
    distinct
}

/// Saved findings, read back.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Replay {
    /// Their cases.
    pub cases: Vec<Case>,
    /// The peer that they are about, if it is the same for all. A saved command is never read back,
    /// since a folder from someone else must not choose what is run.
    pub peer: Option<Peer>,
    /// Their folders, with every link resolved.
    pub folders: Vec<PathBuf>,
}

impl Replay {
    /// Reads the folder of a finding, or a folder of such folders.
    pub fn load(folder: &Path) -> Result<Replay, Error> {
        #[derive(Deserialize)]
        struct Record {
            tool: String,
            deadlocks: String,
        }
        let children = std::fs::read_dir(folder).map_err(Error::at(folder))?;
        let mut folders: Vec<PathBuf> =
            children.flatten().map(|child| child.path()).chain([folder.to_owned()]).collect();
        folders.retain(|folder| folder.join(RECORD).is_file());
        folders.sort();
        let (mut cases, mut peers) = (Vec::new(), Vec::<Option<Peer>>::new());
        for folder in &folders {
            let record: Record = read_json(&folder.join(RECORD))?;
            peers.push(clap::ValueEnum::from_str(&record.tool, false).ok());
            cases.push(match folder.join("case.smv") {
                program if program.exists() => {
                    Case::Program(Program::from_text(Source::read(program)?.text()))
                }
                _ => Case::Query(Query::read(&folder.join("case.kripke"), &record.deadlocks)?.0),
            });
        }
        peers.dedup();
        let folders = folders.iter().filter_map(|folder| folder.canonicalize().ok()).collect();
        match peers[..] {
            [] => Err(Error::in_file(folder, format!("no {RECORD} here, nor one folder down"))),
            [peer] => Ok(Replay { cases, peer, folders }),
            _ => Ok(Replay { cases, peer: None, folders }),
        }
    }
}
