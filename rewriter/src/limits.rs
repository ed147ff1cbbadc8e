//! What a search may use.

use std::sync::Arc;
use std::time::{Duration, Instant};

use certl_checker::Progress;

/// The time and memory that one question may take. Past either, the answer is unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The time, if it is limited.
    pub time: Option<Duration>,
    /// The memory in bytes, by the search's own count, which is the same on every run.
    pub memory: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Limits { time: None, memory: 1 << 30 }
    }
}

/// Why a question has no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum GaveUp {
    #[error("the time limit was reached")]
    Time,
    #[error("the memory limit was reached")]
    Memory,
    #[error("the search was interrupted")]
    Interrupted,
    #[error("there is no decision procedure for CTL*, and no small structure settles the question")]
    BeyondReach,
    #[error("a likely model was found, but could not be checked: {0}")]
    Unchecked(String),
}

/// The limits of a question that has started.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget<'a> {
    deadline: Option<Instant>,
    memory: usize,
    progress: Option<&'a Arc<Progress>>,
}

impl<'a> Budget<'a> {
    pub fn start(limits: Limits, progress: Option<&'a Arc<Progress>>) -> Self {
        let deadline = limits.time.and_then(|time| Instant::now().checked_add(time));
        Budget { deadline, memory: limits.memory, progress }
    }

    /// The same with half of the time that is left.
    pub fn halved(self) -> Self {
        let deadline = self.time_left().map(|left| Instant::now() + left / 2);
        Budget { deadline, ..self }
    }

    /// The same limits for model checking.
    pub fn options(self) -> certl_checker::Options {
        let mut options = certl_checker::Options::default();
        options.timeout = self.time_left();
        options.threads = Some(1);
        options.progress = self.progress.cloned().unwrap_or_default();
        options
    }

    fn time_left(self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Whether a search that holds so many bytes may go on.
    pub fn allows(self, bytes: usize) -> Result<(), GaveUp> {
        if bytes > self.memory {
            return Err(GaveUp::Memory);
        }
        if self.progress.is_some_and(|progress| progress.is_interrupted()) {
            return Err(GaveUp::Interrupted);
        }
        if self.time_left() == Some(Duration::ZERO) { Err(GaveUp::Time) } else { Ok(()) }
    }
}
