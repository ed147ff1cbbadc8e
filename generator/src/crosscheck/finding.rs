//! A disagreement, and the folder that reproduces it.

use std::path::{Path, PathBuf};

use certl_model::{Input, Source};
use certl_report::hex;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Campaign, Comparison, Outcome, Peer, page};
use crate::files::{VERSION, create_folder, read_json, save, save_json};
use crate::{Case, Error, FormulaQuery, NetQuery, NetworkQuery, Program, Query, operator_count};

const RECORD: &str = "finding.json";

/// A case on which a tool and certl disagree.
#[derive(Clone, Debug)]
pub struct Finding {
    pub(super) case: Case,
    /// The case that must have the same verdict, if that is all that is known.
    pub(super) twin: Option<Case>,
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

    /// The certified answer, in words.
    pub fn expected(&self) -> String {
        self.comparison.expected.to_string()
    }

    /// The tool's answer, in words.
    pub fn found(&self) -> String {
        self.comparison.found.to_string()
    }

    /// The Markdown page that [`Finding::save`] writes as `finding.md`, beside the files it names.
    pub fn page(&self, campaign: &Campaign) -> Result<String, Error> {
        let scratch = tempfile::tempdir().map_err(Error::at(&std::env::temp_dir()))?;
        self.write(campaign, scratch.path())
    }

    /// Writes a folder below `parent` with the case, its certificate, the tool's own input, command
    /// and output, and a page that tells it all. Its name comes from the case, so shards can share a parent.
    pub fn save(&mut self, campaign: &Campaign, parent: &Path) -> Result<(), Error> {
        let folder = parent.join(self.name(campaign));
        if !folder.canonicalize().is_ok_and(|folder| campaign.replayed.contains(&folder)) {
            self.write(campaign, &folder)?;
        }
        self.folder = Some(folder);
        Ok(())
    }

    /// Fills a folder, and gives the page.
    fn write(&self, campaign: &Campaign, folder: &Path) -> Result<String, Error> {
        let mut commands = vec![save_case(campaign, &self.case, folder)?];
        if let Some(twin) = &self.twin {
            commands.push(save_case(campaign, twin, &folder.join("twin"))?);
        }
        let mut record = self.json();
        let proof = page::Proof::of(&campaign.oracle, self);
        if let Some(proof) = &proof {
            save(&folder.join("case.cert"), &proof.certificate)?;
            record["validate"] = proof.command.clone().into();
        }
        let version = campaign.tool_version();
        let page = page::Page {
            finding: self,
            campaign,
            folder,
            version: version.as_deref(),
            commands,
            proof,
        };
        let page = page.text()?;
        save(&folder.join("finding.md"), &page)?;
        match &self.case {
            Case::Net(query) => record["net"] = json!(query),
            Case::Network(query) => record["network"] = json!(query),
            Case::Formula(query) => record["task"] = json!(query),
            Case::Query(_) | Case::Program(_) => {}
        }
        record["tool_version"] = version.into();
        record["version"] = VERSION.into();
        record["tool"] = campaign.tool.name().into();
        save_json(&folder.join(RECORD), &record)?;
        Ok(page)
    }

    fn name(&self, campaign: &Campaign) -> String {
        let hash =
            Input::new("", format!("{}{}", self.case, self.case.deadlocks()).as_bytes()).sha256;
        let tool = campaign.tool.peer().map_or("command", Peer::name);
        format!("{tool}-{}-{}", json!(self.outcome()).as_str().unwrap_or_default(), hex(&hash[..6]))
    }

    /// The formula, or the size of a program or of a workflow net.
    pub fn title(&self) -> String {
        match (&self.case, self.case.formula()) {
            (_, Some(formula)) => formula.to_string(),
            (Case::Net(query), _) => query.title(),
            (program, _) => {
                format!("an SMV program of {} lines", program.to_string().lines().count())
            }
        }
    }

    pub(super) fn json(&self) -> Value {
        let mut record = json!({
            "outcome": self.outcome(),
            "model": self.case.to_string(),
            "deadlocks": self.case.deadlocks().name(),
            "expected": self.expected(),
            "found": self.found(),
            "cases": self.numbers,
        });
        if let Some(formula) = self.case.formula() {
            record["formula"] = formula.to_string().into();
            record["operators"] = operator_count(formula).into();
        }
        if self.case.states() > 0 {
            record["states"] = self.case.states().into();
        }
        if let Some(folder) = &self.folder {
            record["folder"] = folder.to_string_lossy().into();
        }
        record
    }
}

/// Writes a case's files, and runs the tool on it in `tool/`. Gives the command, if it can be run.
fn save_case(campaign: &Campaign, case: &Case, folder: &Path) -> Result<Option<String>, Error> {
    create_folder(folder)?;
    case.files()?.iter().try_for_each(|(name, text)| save(&folder.join(name), text))?;
    if campaign.tool.lacks(case).is_some() || campaign.tool.checker().is_some() {
        return Ok(None);
    }
    let input = folder.join("tool");
    create_folder(&input)?;
    let command = campaign.execute(&[case], &input)?.0.line();
    save(&folder.join("command.txt"), format!("{command}\n"))?;
    Ok(Some(command))
}

/// Merges the findings that have the same outcome and formula, or the same program, into the
/// shortest of them. The shortest findings come first.
pub(super) fn distinct(mut findings: Vec<Finding>) -> Vec<Finding> {
    findings.sort_by_cached_key(|finding| (finding.outcome(), finding.case.to_string().len()));
    let mut distinct: Vec<Finding> = Vec::new();
    for finding in findings {
        let is_same = |kept: &&mut Finding| match (&kept.case, &finding.case) {
            _ if kept.outcome() != finding.outcome() => false,
            (a, b) if a.formula().is_some() => a.formula() == b.formula(),
            (Case::Net(_), Case::Net(_)) if finding.twin.is_none() => {
                kept.title() == finding.title()
            }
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
            net: Option<NetQuery>,
            network: Option<NetworkQuery>,
            task: Option<FormulaQuery>,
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
            let program = folder.join("case.smv");
            cases.push(match record {
                Record { net: Some(query), .. } if query.is_whole() => Case::Net(query),
                Record { network: Some(query), .. } if query.is_whole() => Case::Network(query),
                Record { net: Some(_), .. } | Record { network: Some(_), .. } => {
                    return Err(Error::in_file(
                        &folder.join(RECORD),
                        "the case names something that it lacks",
                    ));
                }
                Record { task: Some(query), .. } => Case::Formula(query),
                _ if program.exists() => {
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
