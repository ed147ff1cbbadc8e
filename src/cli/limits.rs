//! The options that limit a search, and readers for their numbers.

use std::num::NonZeroUsize;
use std::time::Duration;

use certl_checker::Options;
use certl_rewriter::Limits;
use clap::builder::RangedU64ValueParser;

/// The limits of a search in a model.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Limits")]
pub struct ModelLimits {
    /// The number of threads [default: one a core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// The time for each property, after which it is unknown
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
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
        options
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

/// Reads a time in seconds, such as `2` or `0.5`.
pub fn seconds(text: &str) -> Result<Duration, String> {
    let number =
        text.strip_suffix('s').unwrap_or(text).parse().ok().filter(|&seconds| seconds > 0.0);
    let time = number.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.ok_or_else(|| "expected a positive number of seconds".to_owned())
}

/// Reads a number of bytes, such as `500M`, `1.5GB` or `4GiB`. Each unit is 1024 of the one before.
fn size(text: &str) -> Result<u64, String> {
    let upper = text.to_ascii_uppercase();
    let (number, unit) = upper.split_at(upper.find(char::is_alphabetic).unwrap_or(upper.len()));
    let unit = unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(unit);
    let power = ["", "K", "M", "G", "T"].iter().position(|&known| known == unit);
    let bytes =
        number.trim().parse::<f64>().ok().zip(power).map(|(n, p)| n * 1024_f64.powi(p as i32));
    let bytes = bytes.filter(|&bytes| bytes >= 1.0).map(|bytes| bytes as u64);
    bytes.ok_or_else(|| "expected a size such as 500M or 4G".to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_as_people_write_them() {
        for (text, bytes) in
            [("100", 100), ("2k", 2048), ("500MB", 500 << 20), ("1.5 GiB", 3 << 29)]
        {
            assert_eq!(size(text), Ok(bytes));
        }
        for text in ["", "G", "-1G", "0", "4X", "nan"] {
            assert!(size(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_timeout_is_positive_and_finite() {
        assert_eq!(seconds("0.5"), Ok(Duration::from_millis(500)));
        assert!(["0", "-1", "inf", "NaN", "soon"].iter().all(|text| seconds(text).is_err()));
    }
}
