//! How to search. Nothing here changes what a question means.

use std::fmt;
use std::str::FromStr;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;

use certl_logic::NodeId;
use certl_model::Findings;

/// A way to search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Whichever engines suit the model, in turns.
    #[default]
    Auto,
    /// Lists all reachable states, and labels them.
    Explicit,
    /// Explores only as far as the answer needs.
    Local,
    /// Works on sets of states as decision diagrams. For SMV programs, networks and nets.
    Symbolic,
    /// Asks a SAT solver for ever longer counterexamples, and so proves only that a property fails.
    Bounded,
}

impl FromStr for Engine {
    type Err = String;

    fn from_str(name: &str) -> Result<Engine, String> {
        match name {
            "auto" => Ok(Engine::Auto),
            "explicit" => Ok(Engine::Explicit),
            "local" => Ok(Engine::Local),
            "symbolic" => Ok(Engine::Symbolic),
            "bounded" => Ok(Engine::Bounded),
            _ => Err("the engines are auto, explicit, local, symbolic and bounded".to_owned()),
        }
    }
}

/// How far a search has come. Another thread may read it at any time.
#[derive(Debug, Default)]
pub struct Progress {
    states: AtomicU64,
    verdicts: Mutex<Findings>,
    settled: AtomicU64,
    is_interrupted: AtomicBool,
}

impl Progress {
    /// The most states that an engine has held so far.
    pub fn states(&self) -> u64 {
        self.states.load(Ordering::Relaxed)
    }

    /// The number of goals that are settled, out of [`certl_model::Question::roots`].
    pub fn settled(&self) -> u64 {
        self.settled.load(Ordering::Relaxed)
    }

    /// What the engines have answered so far. None of it is validated yet.
    pub fn findings(&self) -> Findings {
        self.verdicts.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Ends the search soon, as a time limit would. What is settled keeps its proof.
    pub fn interrupt(&self) {
        self.is_interrupted.store(true, Ordering::Relaxed);
    }

    /// Whether [`Progress::interrupt`] has been called.
    pub fn is_interrupted(&self) -> bool {
        self.is_interrupted.load(Ordering::Relaxed)
    }

    pub(crate) fn saw(&self, states: usize) {
        self.states.fetch_max(states as u64, Ordering::Relaxed);
    }

    pub(crate) fn settle(&self, goal: NodeId, holds: bool) {
        let mut verdicts = self.verdicts.lock().unwrap_or_else(PoisonError::into_inner);
        self.settled.fetch_add(u64::from(verdicts.holds(goal).is_none()), Ordering::Relaxed);
        verdicts.record(goal, holds.into());
    }
}

/// The engine and its limits.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The engine.
    pub engine: Engine,
    /// The number of threads; `None` for one a core. It never changes a certificate.
    pub threads: Option<usize>,
    /// The time for each property. The properties pool it, so eight share eight times as much.
    pub timeout: Option<Duration>,
    /// The time for the whole search, however many properties there are.
    pub total_timeout: Option<Duration>,
    /// The bytes for states and sets; `None` for half of what the machine allows.
    pub max_memory: Option<u64>,
    /// A fixed order of the variables for the symbolic engine; `None` lets it choose and reorder.
    pub order: Option<crate::VariableOrder>,
    /// Where the search says how far it has come.
    pub progress: Arc<Progress>,
}

impl Options {
    /// The same with this engine.
    pub fn engine(self, engine: Engine) -> Options {
        Options { engine, ..self }
    }

    /// The same with this number of threads.
    pub fn threads(self, threads: usize) -> Options {
        Options { threads: Some(threads), ..self }
    }

    /// The same with this time for each property.
    pub fn timeout(self, timeout: Duration) -> Options {
        Options { timeout: Some(timeout), ..self }
    }

    /// The same with this time for the whole search.
    pub fn total_timeout(self, timeout: Duration) -> Options {
        Options { total_timeout: Some(timeout), ..self }
    }

    /// The same with this many bytes for states and sets.
    pub fn max_memory(self, bytes: u64) -> Options {
        Options { max_memory: Some(bytes), ..self }
    }

    /// The memory limit that is in force, in bytes.
    pub fn memory_limit(&self) -> usize {
        static DEFAULT: OnceLock<u64> = OnceLock::new();
        let default = || *DEFAULT.get_or_init(|| machine_memory() / 2);
        usize::try_from(self.max_memory.unwrap_or_else(default)).unwrap_or(usize::MAX)
    }

    /// The number of engines that may run at once.
    pub fn thread_limit(&self) -> usize {
        static CORES: OnceLock<usize> = OnceLock::new();
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        self.threads.filter(|&threads| threads > 0).unwrap_or_else(|| *CORES.get_or_init(cores))
    }
}

/// The least of the machine's memory, the container's, and the process's address space.
fn machine_memory() -> u64 {
    const IF_UNKNOWN: u64 = 8 << 30;
    let mut system = sysinfo::System::new().ok();
    system.iter_mut().for_each(sysinfo::System::refresh_memory);
    let container =
        system.as_ref().and_then(|s| s.cgroup_limits()).map(|limits| limits.total_memory);
    let limits = std::fs::read_to_string("/proc/self/limits").unwrap_or_default();
    let line = limits.lines().find_map(|line| line.strip_prefix("Max address space"));
    let addresses = line.and_then(|line| line.split_whitespace().next()?.parse::<u64>().ok());
    // Address space also goes to stacks and to vectors' spare capacity.
    let all = [system.map(|s| s.total_memory()), container, addresses.map(|bytes| bytes / 2)];
    all.into_iter().flatten().filter(|&bytes| bytes > 0).min().unwrap_or(IF_UNKNOWN)
}

/// Why a search has ended without an answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Time,
    Memory,
    /// The share of work for this attempt is used up; a later one gets more.
    Fuel,
    Limit(String),
    Interrupted,
    /// No goal is left that the search should wait for.
    Done,
    /// The engine has no method for this kind of formula.
    Unsuited,
}

impl Stop {
    /// Whether it ends all work of an engine, and not just that on one goal.
    pub fn is_final(&self) -> bool {
        matches!(self, Stop::Time | Stop::Interrupted | Stop::Done)
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Stop::Time => f.write_str("the time limit was reached"),
            Stop::Memory => f.write_str("the memory limit was reached"),
            Stop::Fuel | Stop::Done => f.write_str("the search was cut short"),
            Stop::Interrupted => f.write_str("the search was interrupted"),
            Stop::Unsuited => f.write_str("this engine has no method for the formula"),
            Stop::Limit(cause) => f.write_str(cause),
        }
    }
}

impl From<certl_model::Limit> for Stop {
    fn from(limit: certl_model::Limit) -> Stop {
        Stop::Limit(limit.0)
    }
}

impl From<certl_model::Error> for Stop {
    fn from(error: certl_model::Error) -> Stop {
        Stop::Limit(error.to_string())
    }
}

impl From<certl_logic::TableauTooLarge> for Stop {
    fn from(error: certl_logic::TableauTooLarge) -> Stop {
        Stop::Limit(error.to_string())
    }
}
