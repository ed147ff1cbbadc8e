//! From the command line to a comparison of two models.

use std::path::{Path, PathBuf};

use certl_model::comparison::{Comparison, Relation, Viewpoint};
use certl_model::{Deadlocks, Error, Format, Model, Preprocessor, Update};
use clap::Args;

use super::ModelArguments;
use crate::{Audit, Output, Report};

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
        let start = std::time::Instant::now();
        let audit = &mut report.audit;
        let (left, right) = (self.read(&self.left, audit)?, self.read(&self.right, audit)?);
        let comparison = Comparison::new(left, right, &self.viewpoint.viewpoint())?;
        audit.note("relation", self.viewpoint.relation.name());
        audit.note("observe", self.viewpoint.observe.clone());
        audit.note("deadlocks", comparison.observed().deadlocks.name());
        audit.note("deny_warnings", self.deny_warnings);
        audit.times.push(("read", start.elapsed()));
        report.deny_warnings = self.deny_warnings;
        Ok(comparison)
    }

    /// Reads one of the two. The options of a format go to each model that has it, and are an
    /// error if none has.
    fn read(&self, path: &Path, audit: &mut Audit) -> Result<(String, Model), Error> {
        let takes_those_of = |format| {
            let has_it = |path: &Path| Format::of(path) == Ok(format);
            has_it(path) || !(has_it(&self.left) || has_it(&self.right))
        };
        let takes_options = takes_those_of(Format::Bnet);
        let arguments = ModelArguments {
            model: path.to_owned(),
            format: None,
            pre: self.pre.filter(|_| takes_those_of(Format::Smv)),
            update: self.update.filter(|_| takes_options),
            init: if takes_options { self.init.clone() } else { Vec::new() },
        };
        Ok((path.display().to_string(), arguments.read(audit)?))
    }
}
