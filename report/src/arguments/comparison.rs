//! From the command line to a comparison of two models.

use std::path::{Path, PathBuf};

use certl_model::comparison::{Comparison, Relation, Viewpoint};
use certl_model::{Deadlocks, Error, Format, Preprocessor, Update};
use clap::Args;

use super::ModelArguments;
use crate::{Output, Report};

/// The options that change what a comparison means.
#[derive(Clone, Debug, Args)]
#[non_exhaustive]
pub struct ViewpointArguments {
    /// bisimulation, stutter, simulation, traces or trace-inclusion
    #[arg(long, default_value = "bisimulation")]
    pub relation: Relation,
    /// An atom, a condition or a variable that can be seen [default: all that the models share]
    #[arg(long, value_name = "ATOM", allow_hyphen_values = true)]
    pub observe: Vec<String>,
    /// What a state with no successor means: refuse, loop, stop or prune
    #[arg(long, value_name = "MODE")]
    pub deadlocks: Option<Deadlocks>,
    /// The most reachable states of a net or a program to list
    #[arg(long, value_name = "N", default_value_t = Viewpoint::MAX_STATES)]
    pub max_states: usize,
}

impl ViewpointArguments {
    /// What the options say.
    pub fn viewpoint(&self) -> Viewpoint {
        let mut viewpoint = Viewpoint::new(self.relation);
        viewpoint.observe = self.observe.clone();
        viewpoint.deadlocks = self.deadlocks;
        viewpoint.max_states = self.max_states;
        viewpoint
    }
}

/// Two models, and how they are compared.
#[derive(Clone, Debug, Args)]
#[non_exhaustive]
pub struct ComparisonArguments {
    /// The first model, such as an implementation
    pub left: PathBuf,
    /// The second model, such as its specification
    pub right: PathBuf,
    /// The relation, and what can be seen.
    #[command(flatten)]
    pub viewpoint: ViewpointArguments,
    /// Run a preprocessor on each SMV model first: cpp
    #[arg(long, value_name = "PROGRAM")]
    pub pre: Option<Preprocessor>,
    /// How a Boolean network steps: asynchronous (default) or synchronous
    #[arg(long, value_name = "MODE")]
    pub update: Option<Update>,
    /// Start a Boolean network only in the states that satisfy this, and not in all
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    pub init: Vec<String>,
    /// Exit with 1 in place of 0 if there is a warning
    #[arg(long)]
    pub deny_warnings: bool,
    /// The format of the result: text, json or junit
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    pub output: Output,
}

impl ComparisonArguments {
    /// Reads the models and lists their states, and notes the files and options in the report.
    pub fn load(&self, report: &mut Report) -> Result<Comparison, Error> {
        let (left, right) = (self.model(&self.left), self.model(&self.right));
        let comparison = load_comparison([&left, &right], &self.viewpoint.viewpoint(), report)?;
        report.audit.note("deny_warnings", self.deny_warnings);
        report.deny_warnings = self.deny_warnings;
        Ok(comparison)
    }

    /// One of the two. The options of a format go to each model that has it, and are an error if
    /// none has.
    fn model(&self, path: &Path) -> ModelArguments {
        let takes_those_of = |format| {
            let has_it = |path: &Path| Format::of(path) == Ok(format);
            has_it(path) || !(has_it(&self.left) || has_it(&self.right))
        };
        let mut model = ModelArguments::new(path);
        if takes_those_of(Format::Smv) {
            model.pre = self.pre;
        }
        if takes_those_of(Format::Bnet) {
            model.update = self.update;
            model.init = self.init.clone();
        }
        model
    }
}

/// Reads two models and lists their states, and notes the files and options in the report.
pub fn load_comparison(
    [left, right]: [&ModelArguments; 2],
    viewpoint: &Viewpoint,
    report: &mut Report,
) -> Result<Comparison, Error> {
    let start = std::time::Instant::now();
    let audit = &mut report.audit;
    let left = (left.model.display().to_string(), left.read(audit)?);
    let right = (right.model.display().to_string(), right.read(audit)?);
    let comparison = Comparison::new(left, right, viewpoint)?;
    audit.note("relation", viewpoint.relation.name());
    audit.note("observe", viewpoint.observe.clone());
    audit.note("deadlocks", comparison.observed().deadlocks.name());
    audit.times.push(("read", start.elapsed()));
    Ok(comparison)
}
