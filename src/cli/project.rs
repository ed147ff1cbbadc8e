//! `certl project`: every check of a project file, with one summary.

use std::path::PathBuf;

use certl::files::Files;
use certl::{Check, Job, check_project};
use certl_checker::Engine;
use certl_report::arguments::ProjectArguments;
use certl_report::project::Entry;
use certl_report::{Exit, Failure, Output, write_atomically};
use clap::Parser;

use crate::limits::ModelLimits;

const EXAMPLES: &str = "\
Examples:
  certl init && certl project
  certl project --output github
  certl project --shard 2/4 --timeout 300 --output junit > results.xml
  certl-validate project";

/// Check all models of a project file, and keep their certificates
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    project: ProjectArguments,
    /// Write a page with the verdicts and traces
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    #[command(flatten)]
    limits: ModelLimits,
}

/// The `search` of one check.
#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct Search {
    #[arg(long, default_value = "auto")]
    engine: Engine,
    #[arg(long)]
    order: Option<PathBuf>,
    #[arg(long)]
    vacuity: bool,
    #[command(flatten)]
    limits: ModelLimits,
}

impl Arguments {
    pub fn run(self) -> Result<Exit, Failure> {
        let jobs = self.project.load().and_then(|entries| entries.into_iter().map(job).collect());
        let jobs: Vec<Job> = jobs.map_err(Failure::from).inspect_err(|failure| {
            if self.project.output == Output::Github {
                failure.annotate(&self.project.file.display().to_string());
            }
        })?;

        let checked = check_project(&jobs, &self.limits.options());

        let exit = checked.summary.print(self.project.output)?;
        if let Some(path) = &self.report {
            let reports = checked.summary.runs.iter().filter_map(|run| run.outcome.as_ref().ok());
            let mut files = Files::reading(reports.flat_map(|report| &report.audit.inputs));
            for Job { entry, order, .. } in &jobs {
                let own = [&self.project.file, &entry.question.model.model, &entry.certificate];
                own.into_iter().chain(order).for_each(|input| _ = files.input(input));
            }
            files.output(Some(path))?;
            write_atomically(path, checked.html().as_bytes())?;
        }
        Ok(exit)
    }
}

fn job(entry: Entry) -> Result<Job, certl_model::Error> {
    let search = Search::try_parse_from(&entry.search).map_err(|error| {
        let rendered = error.to_string();
        let cause = rendered.lines().next().unwrap_or_default().trim_start_matches("error: ");
        entry.error(format!(
            "{cause}; `search` takes `--engine`, `--order`, `--vacuity` and the limits"
        ))
    })?;
    let mut job = Job::new(entry);
    job.check = Check::new(search.limits.options().engine(search.engine)).vacuity(search.vacuity);
    job.order = search.order;
    Ok(job)
}
