//! Ends a search early and in good order: on Ctrl-C, or when a job's whole time is up.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use certl_checker::Progress;
use certl_report::Exit;

/// The exit code after an interrupt.
pub const EXIT_CODE: u8 = 130;

/// The search that the next interrupt ends.
static SEARCH: Mutex<Option<Arc<Progress>>> = Mutex::new(None);
static HAS_COME: AtomicBool = AtomicBool::new(false);

fn exchange(search: Option<Arc<Progress>>) -> Option<Arc<Progress>> {
    std::mem::replace(&mut SEARCH.lock().unwrap_or_else(PoisonError::into_inner), search)
}

/// Runs a search that an interrupt ends, with what it has settled by then.
pub fn interruptible<T>(progress: &Arc<Progress>, search: impl FnOnce() -> T) -> T {
    exchange(Some(progress.clone()));
    let outcome = search();
    exchange(None);
    outcome
}

/// Ends the search, and says whether there was one. So a second interrupt ends the program.
pub fn end_search() -> bool {
    let Some(progress) = exchange(None) else { return false };
    HAS_COME.store(true, Ordering::Relaxed);
    progress.interrupt();
    true
}

/// Whether a search has been interrupted.
pub fn has_come() -> bool {
    HAS_COME.load(Ordering::Relaxed)
}

/// Reads the input. A reader cannot be stopped, so the program ends if it takes longer than this.
pub fn read_within<T>(time: Option<Duration>, read: impl FnOnce() -> T) -> T {
    let Some(time) = time else { return read() };
    let (reading, done) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            if done.recv_timeout(time) == Err(RecvTimeoutError::Timeout) {
                certl_report::warn("the time limit was reached before the input was read");
                std::process::exit(Exit::Unknown as i32);
            }
        });
        let _until_it_is_read = reading;
        read()
    })
}
