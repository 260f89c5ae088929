//! Remarks and warnings, which wait here until Python's own thread fetches them.

use std::sync::{Mutex, MutexGuard, PoisonError};

use log::{Level, LevelFilter, Log, Metadata, Record};
use pyo3::prelude::*;

/// Each message, after whether it is a warning.
type Messages = Vec<(bool, String)>;

struct Collector(Mutex<Messages>);

static COLLECTOR: Collector = Collector(Mutex::new(Vec::new()));

impl Collector {
    fn messages(&self) -> MutexGuard<'_, Messages> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Log for Collector {
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.target() == "photism"
    }

    fn log(&self, record: &Record) {
        if self.enabled(record.metadata()) {
            self.messages().push((record.level() <= Level::Warn, record.args().to_string()));
        }
    }

    fn flush(&self) {}
}

/// Those since the last call. Until the first, they go to standard error, as the `photism` command's do.
#[pyfunction]
pub(crate) fn take_remarks() -> Messages {
    if log::set_logger(&COLLECTOR).is_ok() {
        log::set_max_level(LevelFilter::Info);
    }
    std::mem::take(&mut COLLECTOR.messages())
}
