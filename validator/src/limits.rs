//! What a certificate may ask of the validator, and the account of what it has asked so far.

use std::fmt::{self, Display, Formatter};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

/// The clock is read once in so many steps.
const STEPS_BETWEEN_READINGS: u64 = 1 << 14;

/// The limits of a validation. A certificate that passes one is rejected by the rule `limit`.
///
/// The deadline is for the whole certificate. The others are for each of its proofs.
///
/// ```
/// let limits = certl_validator::Limits::default().max_memory(500 << 20);
/// assert_eq!(limits.memory, 500 << 20);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// When to give up.
    pub deadline: Option<Instant>,
    /// The bytes that the decoded states, sets, products, facts and diagrams may take.
    pub memory: u64,
    /// The steps of work of all rules together. A step is one look at a successor, a move of a
    /// tableau, an arc, a term of a sum, a cited formula or a node of a diagram.
    pub steps: u64,
    /// The bits of all sets, counting one for each listed state in each layer.
    pub set_bits: u64,
    /// The facts that one lemma may produce.
    pub facts: usize,
    /// The nodes of all diagrams. More than 2³¹ count as 2³¹.
    pub diagram_nodes: usize,
    /// The steps of the operations on diagrams.
    pub diagram_steps: u64,
    /// The formulas in the premises that a refutation cites.
    pub citations: u64,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            deadline: None,
            memory: u64::MAX,
            steps: u64::MAX,
            set_bits: 1 << 36,
            facts: 5_000_000,
            diagram_nodes: 1 << 27,
            diagram_steps: 1 << 32,
            citations: 2_000_000_000,
        }
    }
}

impl Limits {
    /// The same with a deadline this long from now.
    pub fn timeout(self, time: Duration) -> Limits {
        Limits { deadline: Instant::now().checked_add(time), ..self }
    }

    /// The same with so many bytes of memory.
    pub fn max_memory(self, bytes: u64) -> Limits {
        Limits { memory: bytes, ..self }
    }

    /// The same with so many steps of work.
    pub fn max_steps(self, steps: u64) -> Limits {
        Limits { steps, ..self }
    }
}

/// The limit that a proof has passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Exceeded {
    /// [`Limits::deadline`].
    Time,
    /// [`Limits::memory`].
    Memory,
    /// [`Limits::steps`].
    Steps,
    /// [`Limits::set_bits`].
    SetBits,
    /// [`Limits::facts`].
    Facts,
    /// [`Limits::diagram_nodes`] or [`Limits::diagram_steps`].
    Diagrams,
}

impl Display for Exceeded {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(match self {
            Exceeded::Time => "the time limit was reached",
            Exceeded::Memory => "the memory limit was reached",
            Exceeded::Steps => "the limit on steps of work was reached",
            Exceeded::SetBits => "the sets of a proof need more memory than is allowed",
            Exceeded::Facts => "a lemma has too many facts",
            Exceeded::Diagrams => "its diagrams take more work or memory than a proof may ask",
        })
    }
}

/// The work and the memory that one proof has used. Threads may share it.
#[derive(Debug)]
pub(crate) struct Budget {
    pub limits: Limits,
    steps: AtomicU64,
    bytes: AtomicU64,
}

impl Budget {
    pub fn new(limits: &Limits) -> Budget {
        Budget { limits: *limits, steps: AtomicU64::new(0), bytes: AtomicU64::new(0) }
    }

    /// Counts steps of work. Call it before the work, wherever its size is known by then.
    pub fn spend(&self, steps: usize) -> Result<(), Exceeded> {
        let before = self.steps.fetch_add(steps as u64, Ordering::Relaxed);
        let after = before.saturating_add(steps as u64);
        if after > self.limits.steps {
            return Err(Exceeded::Steps);
        }
        if before == 0 || before / STEPS_BETWEEN_READINGS != after / STEPS_BETWEEN_READINGS {
            return self.check_time();
        }
        Ok(())
    }

    /// Reads the clock.
    pub fn check_time(&self) -> Result<(), Exceeded> {
        match self.limits.deadline {
            Some(deadline) if Instant::now() >= deadline => Err(Exceeded::Time),
            _ => Ok(()),
        }
    }

    /// Counts memory that stays in use until the proof is checked. Call it before allocating.
    pub fn reserve(&self, bytes: usize) -> Result<(), Exceeded> {
        self.has_room(bytes)?;
        self.bytes.fetch_add(bytes as u64, Ordering::Relaxed);
        Ok(())
    }

    /// Whether so many bytes fit beside those that are reserved.
    pub fn has_room(&self, bytes: usize) -> Result<(), Exceeded> {
        let total = self.bytes.load(Ordering::Relaxed).saturating_add(bytes as u64);
        if total > self.limits.memory { Err(Exceeded::Memory) } else { Ok(()) }
    }
}
