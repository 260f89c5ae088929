//! When snapshots are due, and when a run has reached its end.

use crate::case::Case;

/// Times that differ by less than this share are the same. Sums of many steps, and one time in two units, differ by less.
const ROUNDING: f64 = 1e-10;

/// Whether nothing but rounding may lie between `time` and `mark`.
pub fn has_reached(time: f64, mark: f64) -> bool {
    time >= mark * (1.0 - ROUNDING)
}

/// The first snapshot's time that `now` has not reached; without any, the end; and past that, never.
pub fn next_snapshot(case: &Case, now: f64) -> f64 {
    let end = case.tables.time.end.cgs;
    let count = case.tables.output.snapshots;
    let first = (now / end * f64::from(count)) as u32;
    let times = (first..count).map(|number| end * f64::from(number) / f64::from(count));
    times.chain([end]).find(|&time| !has_reached(now, time)).unwrap_or(f64::INFINITY)
}
