//! The limits of a comparison.

use std::cell::Cell;
use std::fmt::{self, Display, Formatter};
use std::sync::Arc;
use std::time::Instant;

use certl_checker::{Options, Progress};

/// The memory for pairs and sets, unless the options say otherwise.
const DEFAULT_MEMORY: u64 = 4 << 30;

/// The clock is read once in so many steps.
const STEPS_BETWEEN_READINGS: usize = 1 << 16;

/// Why a comparison has no certificate.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GaveUp {
    /// The time limit was reached.
    Time,
    /// The memory limit was reached.
    Memory,
    /// The models differ, but only by formulas that are too large to print and prove.
    TooLarge,
    /// The models differ, but a part of the proof was not found, for this reason.
    Unproved(String),
}

impl Display for GaveUp {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            GaveUp::Time => f.write_str("the time limit was reached"),
            GaveUp::Memory => f.write_str("the memory limit was reached"),
            GaveUp::TooLarge => {
                f.write_str("they seem to differ, but by no formula that is small enough to prove")
            }
            GaveUp::Unproved(reason) => f.write_str(reason),
        }
    }
}

impl std::error::Error for GaveUp {}

/// What a search has used of its time and memory.
pub(crate) struct Effort {
    deadline: Option<Instant>,
    bytes_left: Cell<u64>,
    unread_steps: Cell<usize>,
    progress: Arc<Progress>,
}

impl Effort {
    pub fn new(options: &Options) -> Effort {
        let time = options.timeout.into_iter().chain(options.total_timeout).min();
        Effort {
            deadline: time.and_then(|time| Instant::now().checked_add(time)),
            bytes_left: Cell::new(options.max_memory.unwrap_or(DEFAULT_MEMORY)),
            unread_steps: Cell::new(0),
            progress: options.progress.clone(),
        }
    }

    pub fn spend(&self, steps: usize) -> Result<(), GaveUp> {
        self.unread_steps.set(self.unread_steps.get() + steps);
        if self.unread_steps.get() >= STEPS_BETWEEN_READINGS {
            self.unread_steps.set(0);
            let is_late = self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
            if is_late || self.progress.is_interrupted() {
                return Err(GaveUp::Time);
            }
        }
        Ok(())
    }

    pub fn keep(&self, bytes: usize) -> Result<(), GaveUp> {
        self.bytes_left.set(self.bytes_left.get().checked_sub(bytes as u64).ok_or(GaveUp::Memory)?);
        Ok(())
    }
}
