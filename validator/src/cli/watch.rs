//! Holds a whole run to its time and memory.
//!
//! The rules count their own work and memory, and stop before they pass a limit. Reading the
//! files, decoding and a single question to the model count nothing, so those are watched from
//! outside. Where the system does not tell a process's size, as Linux does, only the clock is watched.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use certl_report::Failure;

use crate::limits::{Exceeded, Limits};
use crate::rejection::Rejection;

/// The time between two looks.
const INTERVAL: Duration = Duration::from_millis(5);

/// The stack of the thread that does the work, which is that of a main thread on most systems.
const STACK_SIZE: usize = 8 << 20;

/// Runs `work` on a thread of its own, and gives up on it at a limit. The thread is then left
/// running, so the process should end.
pub(super) fn watched<T: Send + 'static>(
    limits: &Limits,
    work: impl FnOnce() -> Result<T, Failure> + Send + 'static,
) -> Result<T, Failure> {
    let passed = |limit| Failure::rejected(Rejection::from(limit));
    let (sender, receiver) = channel();
    let builder = std::thread::Builder::new().stack_size(STACK_SIZE);
    let worker = builder.spawn(move || _ = sender.send(work()));
    let worker = worker.map_err(|_| passed(Exceeded::Memory))?;
    loop {
        match receiver.recv_timeout(INTERVAL) {
            Ok(result) => return result,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                let panic = worker.join().expect_err("a worker that returns has sent its result");
                std::panic::resume_unwind(panic)
            }
        }
        if limits.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(passed(Exceeded::Time));
        }
        if size_of_process("VmRSS:").is_some_and(|resident| resident > limits.memory) {
            return Err(passed(Exceeded::Memory));
        }
    }
}

/// The memory that a proof can have under `ulimit -v`, where to ask for more would abort the
/// process. Half of what is left stays free for stacks and for the spare capacity of lists.
pub(super) fn room_in_address_space() -> Option<u64> {
    let limit = first_number("/proc/self/limits", "Max address space")?;
    Some(limit.saturating_sub(size_of_process("VmSize:")?) / 2)
}

fn size_of_process(label: &str) -> Option<u64> {
    first_number("/proc/self/status", label).map(|kibibytes| kibibytes * 1024)
}

/// The number after a label that starts a line of a file.
fn first_number(path: &str, label: &str) -> Option<u64> {
    let text = std::fs::read_to_string(path).ok()?;
    let rest = text.lines().find_map(|line| line.strip_prefix(label))?;
    rest.split_whitespace().next()?.parse().ok()
}
