//! Runs work on a thread of its own, while the caller waits without the GIL and minds Ctrl-C.

use std::panic::resume_unwind;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::thread::{Builder, JoinHandle};
use std::time::Duration;

use certl::checker::Progress;
use pyo3::prelude::*;

use crate::errors::Error;

/// Readers recurse on what they read, as deep as the stack of a main thread allows.
const STACK: usize = 8 << 20;

/// How often Python gets to look at its signals.
const TICK: Duration = Duration::from_millis(50);

/// A search ends within this after an interrupt. A reader cannot be stopped, and is left to end alone.
const GRACE: Duration = Duration::from_secs(1);

type Worker<T> = JoinHandle<Result<T, Error>>;

pub fn start<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, Error> + Send + 'static,
) -> PyResult<Worker<T>> {
    Ok(Builder::new().name("certl".into()).stack_size(STACK).spawn(work)?)
}

/// Serves each request of a worker on this thread, until the worker has dropped its senders. An
/// exception, such as `KeyboardInterrupt`, calls `stop` and is raised.
pub fn serve<R: Send, T: Send>(
    py: Python,
    worker: Worker<T>,
    mut requests: Receiver<R>,
    mut answer: impl FnMut(R) -> PyResult<()>,
    stop: impl FnOnce(),
) -> PyResult<T> {
    loop {
        let waiting = &mut requests;
        let served = match py.detach(move || waiting.recv_timeout(TICK)) {
            Ok(request) => answer(request).and_then(|()| py.check_signals()),
            Err(RecvTimeoutError::Timeout) => py.check_signals(),
            Err(RecvTimeoutError::Disconnected) => {
                let joined = py.detach(move || worker.join());
                return Ok(joined.unwrap_or_else(|panic| resume_unwind(panic))?);
            }
        };
        if let Err(exception) = served {
            stop();
            py.detach(move || while requests.recv_timeout(GRACE).is_ok() {});
            return Err(exception);
        }
    }
}

/// The result of work that ends early when `progress` is interrupted.
pub fn interruptibly<T: Send + 'static>(
    py: Python,
    progress: &Arc<Progress>,
    work: impl FnOnce() -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let (running, done) = channel::<()>();
    let worker = start(move || {
        let _until_it_is_done = running;
        work()
    })?;
    serve(py, worker, done, Ok, || progress.interrupt())
}
