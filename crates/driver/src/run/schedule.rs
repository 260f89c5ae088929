//! When snapshots are due, and when a run has reached its end.

use crate::Case;

/// Times that differ by less than this share are the same. Sums of many steps, and one time in two units, differ by less.
const ROUNDING: f64 = 1e-10;

/// Whether nothing but rounding may lie between `time` and `mark`.
pub(super) fn has_reached(time: f64, mark: f64) -> bool {
    time >= mark * (1.0 - ROUNDING)
}

/// The first snapshot's time that `now` has not reached; without any, the end.
pub(super) fn next_snapshot(case: &Case, now: f64) -> f64 {
    let end = case.tables.time.end.cgs;
    let count = case.tables.output.snapshots;
    let first = (now / end * f64::from(count)) as u32;
    let mut times = (first..count).map(|number| end * f64::from(number) / f64::from(count));
    times.find(|&time| !has_reached(now, time)).unwrap_or(end)
}
