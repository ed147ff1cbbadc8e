//! A campaign against a Python function, which is only ever called on the caller's own thread.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Sender, channel};

use certl::generator::crosscheck::{Campaign, Checker, Reply, Tool};
use certl::generator::{Case, Cases, Logic, Operator, Plan, Strategy, Suite};
use clap::ValueEnum;
use pyo3::prelude::*;

use crate::arguments::{choice, optional};
use crate::errors::Error;
use crate::waiting::{serve, start};

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options {
    name: String,
    cases: usize,
    seed: u64,
    logic: String,
    plan: String,
    operators: Option<Vec<String>>,
    states: Option<usize>,
    size: Option<usize>,
    atoms: Option<usize>,
    fair: bool,
    deadlocks: Option<String>,
    suite: Option<PathBuf>,
    max_findings: usize,
    save: Option<PathBuf>,
}

/// What the function makes of a case. A refusal says whether the case is unsupported, and why.
#[derive(FromPyObject)]
enum Answer {
    Verdict(bool),
    Refusal(bool, String),
    States(Vec<usize>),
}

/// The function, as the campaign's threads see it.
struct Remote {
    calls: Sender<(String, Sender<Answer>)>,
    operators: Option<Vec<Operator>>,
}

impl Checker for Remote {
    fn check(&self, case: &Case) -> Reply {
        let (sender, answer) = channel();
        _ = self.calls.send((case.json(), sender));
        match answer.recv() {
            Ok(Answer::Verdict(holds)) => Reply::Verdict(holds),
            Ok(Answer::States(states)) => Reply::States(states),
            Ok(Answer::Refusal(true, what)) => Reply::Unsupported(what),
            Ok(Answer::Refusal(false, why)) => Reply::Error(why),
            Err(_) => Reply::Error("interrupted".to_owned()),
        }
    }

    fn has(&self, operator: Operator) -> bool {
        self.operators.as_ref().is_none_or(|operators| operators.contains(&operator))
    }
}

fn named<T: ValueEnum>(option: &str, word: &str) -> Result<T, Error> {
    T::from_str(word, true).map_err(|error| Error::of_option(option, error))
}

impl Options {
    fn cases(&self, tool: &Tool) -> Result<Cases, Error> {
        if let Some(folder) = &self.suite {
            let suite = Suite::load(folder)?;
            return Ok(Cases::listed(suite.queries().iter().cloned().map(Case::Query).collect()));
        }
        let logic: Logic = named("logic", &self.logic)?;
        let mut plan = match named("plan", &self.plan)? {
            Strategy::Swarm => Plan::swarm(logic),
            _ => Plan::new(logic),
        };
        plan.weights.retain(|operator| tool.has(operator));
        if !plan.weights.are_temporal() {
            return Err(Error::of_option("operators", "none is a temporal one of this logic"));
        }
        plan.states = self.states.unwrap_or(plan.states);
        plan.size = self.size.unwrap_or(plan.size);
        plan.atoms = self.atoms.unwrap_or(plan.atoms);
        plan.fair = self.fair;
        plan.deadlocks = optional("deadlocks", &self.deadlocks)?.unwrap_or(plan.deadlocks);
        Ok(Cases::random(plan, self.seed, self.cases)?)
    }
}

/// The summary as text and as JSON, and each finding's case and page.
type Summarised = (String, String, Vec<(String, String)>);

/// Runs a campaign against a function of Python's.
#[pyfunction]
pub fn crosscheck(py: Python, function: Bound<PyAny>, options: Options) -> PyResult<Summarised> {
    let read = |names: &Vec<String>| names.iter().map(|name| choice("operators", name)).collect();
    let operators: Result<Option<Vec<Operator>>, Error> =
        options.operators.as_ref().map(read).transpose();
    let (calls, requests) = channel();
    let tool = Tool::in_process(&options.name, Remote { calls, operators: operators? });
    let stop = Arc::new(AtomicBool::new(false));
    let mut campaign = Campaign::new(tool);
    (campaign.stop, campaign.max_findings) = (stop.clone(), options.max_findings);

    let worker = start(move || {
        let cases = options.cases(&campaign.tool)?;
        // The global pool would hang in a process that is forked after its first use.
        let pool = rayon::ThreadPoolBuilder::new().build();
        let pool = pool.map_err(|error| Error::of_option("threads", error))?;
        let mut summary = pool.install(|| campaign.run(&cases, &|_| {}))?;
        if let Some(folder) = &options.save {
            summary.save(&campaign, folder)?;
        }
        let mut findings = Vec::new();
        for finding in summary.findings() {
            findings.push((finding.case().json(), finding.page(&campaign)?));
        }
        Ok((summary.to_string(), summary.json(), findings))
    })?;
    let answer = |(case, sender): (String, Sender<Answer>)| {
        _ = sender.send(function.call1((case,))?.extract()?);
        Ok(())
    };
    serve(py, worker, requests, answer, || stop.store(true, Ordering::Relaxed))
}
