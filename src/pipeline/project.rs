//! The pipeline for a project: its checks side by side, each from its stored certificate if that will do.

use std::path::PathBuf;
use std::sync::Mutex;
use std::time::Instant;

use certl_certificate::Certificate;
use certl_checker::{Options, VariableOrder};
use certl_explain::{Trace, html};
use certl_model::{Input, Source, Verdict};
use certl_report::project::{Entry, Run, Summary};
use certl_report::{Failure, Report};

use super::asked::{Asked, PROGRAM};
use super::check::Check;
use super::checked::Checked;
use crate::files::Files;

/// One check of a project, with how to search if that is needed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Job {
    /// The check.
    pub entry: Entry,
    /// How to answer it. Limits that it leaves open are the project's.
    pub check: Check,
    /// A file with a variable order for the symbolic engine.
    pub order: Option<PathBuf>,
}

/// The result of [`check_project`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CheckedProject {
    /// Each check's answers, ready to be printed in any format.
    pub summary: Summary,
    /// For each check, the counterexample of each property that has one.
    pub traces: Vec<Vec<Option<Trace>>>,
}

impl CheckedProject {
    /// One self-contained page with the verdicts and traces.
    pub fn html(&self) -> String {
        html::of_project(&self.summary, &self.traces)
    }
}

type Done = (Run, Vec<Option<Trace>>);

/// Answers each check, and saves its certificate unless the stored one settles it already.
///
/// The checks share the threads, the memory and the total time of `limits`. One that runs out of its
/// share of the memory is tried again at the end, alone.
pub fn check_project(jobs: &[Job], limits: &Options) -> CheckedProject {
    let deadline = limits.total_timeout.and_then(|time| Instant::now().checked_add(time));
    let share = |parts: usize| {
        let mut share = limits
            .clone()
            .threads(limits.thread_limit() / parts)
            .max_memory((limits.memory_limit() / parts) as u64);
        share.total_timeout =
            deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        share
    };
    let at_once = limits.thread_limit().min(jobs.len()).max(1);
    let waiting = Mutex::new(jobs.iter().enumerate());
    let next = || waiting.lock().ok()?.next();
    let work = || {
        std::iter::from_fn(next)
            .map(|(index, job)| (index, job.run(&share(at_once))))
            .collect::<Vec<_>>()
    };
    let mut done: Vec<(usize, Done)> = std::thread::scope(|scope| {
        // Readers recurse on what they read, as deep as the stack of a main thread allows.
        let helper =
            || std::thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, work).ok();
        let helpers: Vec<_> = (1..at_once).filter_map(|_| helper()).collect();
        let joined = |helper: std::thread::ScopedJoinHandle<_>| {
            helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        };
        [work()].into_iter().chain(helpers.into_iter().map(joined)).flatten().collect()
    });
    done.sort_by_key(|(index, _)| *index);
    for (index, done) in done.iter_mut().filter(|(_, done)| at_once > 1 && lacked_memory(&done.0)) {
        *done = jobs[*index].run(&share(1));
    }
    let (runs, traces) = done.into_iter().map(|(_, done)| done).unzip();
    CheckedProject { summary: Summary::new(runs), traces }
}

fn lacked_memory(run: &Run) -> bool {
    let mut answers = run.outcome.iter().flat_map(|report| &report.results);
    answers.any(
        |answer| matches!(&answer.verdict, Verdict::Unknown(reason) if reason.contains("memory")),
    )
}

impl Job {
    /// A check with the default search.
    pub fn new(entry: Entry) -> Job {
        Job { entry, check: Check::default(), order: None }
    }

    fn run(&self, share: &Options) -> Done {
        match self.answer(share) {
            Ok((checked, is_reused)) => {
                let traces =
                    (0..checked.results.len()).map(|index| checked.counterexample(index)).collect();
                (Run::new(self.entry.clone(), Ok(checked.report()), is_reused), traces)
            }
            Err(failure) => (Run::new(self.entry.clone(), Err(failure), false), Vec::new()),
        }
    }

    /// The result, and whether it comes from the stored certificate.
    fn answer(&self, share: &Options) -> Result<(Checked, bool), Failure> {
        let mut report = Report::new(PROGRAM);
        let asked = Asked { question: self.entry.load(&mut report)?, report };
        let path = &self.entry.certificate;
        Files::reading(&asked.report.audit.inputs).certificate(Some(path))?;
        if let Some(checked) = self.stored(&asked) {
            return Ok((checked, true));
        }
        let mut check = self.check.clone();
        let options = &mut check.options;
        options.threads = options.threads.or(share.threads);
        options.max_memory = options.max_memory.or(share.max_memory);
        options.timeout = options.timeout.or(share.timeout);
        options.total_timeout = options.total_timeout.into_iter().chain(share.total_timeout).min();
        if let Some(order) = &self.order {
            options.order =
                Some(VariableOrder::read(&Source::read(order)?, asked.question.model())?);
        }
        let mut checked = check.run(asked)?;
        if let Some(folder) = path.parent() {
            let cannot =
                |error| Failure::bad_input(format!("{}: cannot create: {error}", folder.display()));
            std::fs::create_dir_all(folder).map_err(cannot)?;
        }
        checked.save_certificate(path)?;
        Ok((checked, false))
    }

    /// What the stored certificate proves, if that is all that a search could.
    fn stored(&self, asked: &Asked) -> Option<Checked> {
        let path = &self.entry.certificate;
        let bytes = Input::bytes(path).ok()?;
        let mut asked = asked.clone();
        asked.report.audit.certificate = Some(Input::new(path.display().to_string(), &bytes));
        self.check
            .confirm(asked, Certificate::from_bytes(&bytes).ok()?)
            .ok()
            .filter(Checked::is_settled)
    }
}
