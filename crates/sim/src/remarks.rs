//! Remarks and warnings. They go to the program's logger, or without one to standard error, so that none is lost.

use std::fmt::Arguments;
use std::io::Write;

pub use log::Level;
use log::LevelFilter;

/// What [`remark!`](crate::remark) and [`warning!`](crate::warning) call.
pub fn emit(level: Level, message: Arguments) {
    // That is the level until a logger sets another.
    if log::max_level() == LevelFilter::Off {
        let kind = if level == Level::Warn { "warning: " } else { "" };
        // Standard error may have been closed.
        let _ = writeln!(std::io::stderr(), "{kind}{message}");
    } else {
        log::log!(target: "photism", level, "{message}");
    }
}

/// Silences remarks, warnings and progress bars in this process: on all ranks but the first, and in a validation.
pub fn hush() {
    log::set_max_level(LevelFilter::Error);
}

/// Whether remarks go straight to standard error, so that a progress bar belongs there too.
pub fn go_to_standard_error() -> bool {
    log::max_level() == LevelFilter::Off
}

/// Tells the user something, at the level `Info`.
#[macro_export]
macro_rules! remark {
    ($($argument:tt)*) => { $crate::remarks::emit($crate::remarks::Level::Info, format_args!($($argument)*)) };
}

/// Warns the user, at the level `Warn`.
#[macro_export]
macro_rules! warning {
    ($($argument:tt)*) => { $crate::remarks::emit($crate::remarks::Level::Warn, format_args!($($argument)*)) };
}
