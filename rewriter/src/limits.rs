//! What a search may use.

use std::time::{Duration, Instant};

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
    #[error("there is no decision procedure for CTL*, and no small structure settles the question")]
    BeyondReach,
    #[error("a likely model was found, but could not be checked: {0}")]
    Unchecked(String),
}

/// The limits of a question that has started.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    deadline: Option<Instant>,
    memory: usize,
}

impl Budget {
    pub fn start(limits: Limits) -> Budget {
        let deadline = limits.time.and_then(|time| Instant::now().checked_add(time));
        Budget { deadline, memory: limits.memory }
    }

    /// The same with half of the time that is left.
    pub fn halved(self) -> Budget {
        let deadline = self.time_left().map(|left| Instant::now() + left / 2);
        Budget { deadline, ..self }
    }

    /// The same limits for model checking.
    pub fn options(self) -> certl_checker::Options {
        let mut options = certl_checker::Options::default();
        options.timeout = self.time_left();
        options.threads = Some(1);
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
        if self.time_left() == Some(Duration::ZERO) { Err(GaveUp::Time) } else { Ok(()) }
    }
}
