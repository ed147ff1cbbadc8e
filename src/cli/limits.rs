//! The options that limit a search, and readers for their numbers.

use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use certl_checker::Options;
use certl_report::arguments::{seconds, size};
use certl_rewriter::Limits;
use clap::builder::RangedU64ValueParser;

/// The limits of a search in a model.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Limits")]
pub struct ModelLimits {
    /// The number of threads [default: one a core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// The time for each property; the properties pool it
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// The time for reading and searching, however many properties there are
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    total_timeout: Option<Duration>,
    /// The memory for the search, such as 500M or 4G [default: half of the machine's]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_memory: Option<u64>,
}

impl ModelLimits {
    pub fn options(&self) -> Options {
        const MAX_THREADS: usize = 1024;
        let mut options = Options::default();
        options.threads = self.threads.map(|threads| threads.get().min(MAX_THREADS));
        (options.timeout, options.max_memory) = (self.timeout, self.max_memory);
        options.total_timeout = self.total_timeout;
        options
    }

    /// Reads the input within the total time, and gives the options with what is left of that.
    pub fn after<T>(&self, read: impl FnOnce() -> T) -> (T, Options) {
        let (start, mut options) = (Instant::now(), self.options());
        let input = crate::interrupt::read_within(self.total_timeout, read);
        options.total_timeout = self.total_timeout.map(|all| all.saturating_sub(start.elapsed()));
        (input, options)
    }
}

/// The limits of a question about formulas alone.
#[derive(Clone, Copy, Debug, clap::Args)]
#[command(next_help_heading = "Limits")]
pub struct FormulaLimits {
    /// The time for each question, after which it is unknown
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// The memory for the search, such as 500M or 4G [default: 1G]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_memory: Option<u64>,
}

impl From<FormulaLimits> for Limits {
    fn from(arguments: FormulaLimits) -> Limits {
        let mut limits = Limits::default();
        limits.time = arguments.timeout;
        if let Some(bytes) = arguments.max_memory {
            limits.memory = bytes.try_into().unwrap_or(usize::MAX);
        }
        limits
    }
}

/// Reads a number within bounds.
pub fn between(least: u64, most: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(least..=most)
}
