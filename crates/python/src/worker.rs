//! Work on a simulation's threads, while Python's go on and its signals are heard.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use photism_sim::Error;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use rayon::ThreadPool;

const BETWEEN_SIGNALS: Duration = Duration::from_millis(10);

pub(crate) fn exception(error: Error) -> PyErr {
    match error {
        Error::Input(message) => PyValueError::new_err(message),
        other => PyRuntimeError::new_err(other.to_string()),
    }
}

pub(crate) struct Worker {
    threads: Option<u16>,
    /// Absent only while it is dropped.
    pool: Option<ThreadPool>,
    /// The process that has the pool's threads. A child of `fork` has none of them.
    process: u32,
}

impl Worker {
    pub fn new(threads: Option<u16>) -> PyResult<Self> {
        let pool = photism::bindings::pool(threads).map_err(exception)?;
        Ok(Self { threads, pool: Some(pool), process: std::process::id() })
    }

    pub fn threads(&self) -> Option<u16> {
        self.threads
    }

    /// `work` is told when a signal's handler has raised an exception, which is raised here once it has returned.
    pub fn run<T: Send>(
        &mut self,
        py: Python,
        work: impl FnOnce(&AtomicBool) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        if self.process != std::process::id() {
            *self = Self::new(self.threads)?;
        }
        let pool = self.pool.as_ref().expect("it is not being dropped");
        let is_interrupted = &AtomicBool::new(false);
        let wait = || {
            let (sender, receiver) = mpsc::channel();
            let mut interruption = Ok(());
            let result = pool.in_place_scope(|scope| {
                scope.spawn(move |_| drop(sender.send(work(is_interrupted))));
                loop {
                    match receiver.recv_timeout(BETWEEN_SIGNALS) {
                        Err(RecvTimeoutError::Timeout) if interruption.is_ok() => {
                            interruption = Python::attach(|py| py.check_signals());
                            is_interrupted.store(interruption.is_err(), Ordering::Relaxed);
                        }
                        Err(RecvTimeoutError::Timeout) => {}
                        received => break received,
                    }
                }
            });
            interruption?;
            result.expect("the scope passes on a panic of the work").map_err(exception)
        };
        py.detach(wait)
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        if self.process != std::process::id() {
            // Waking threads that are not there could wait on their locks for ever.
            std::mem::forget(self.pool.take());
        }
    }
}
