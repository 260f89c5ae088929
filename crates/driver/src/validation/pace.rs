//! How fast this machine is, against the one on which the jobs' costs were measured.

use std::time::Instant;

use crate::examples;
use crate::threads::with_threads;
use photism_io::case_file;
use photism_sim::{Error, Simulation};

/// The trial's time on that machine, s.
const REFERENCE: f64 = 0.021;
const REPEATS: usize = 10;

/// This machine's time over that one's, from the first steps of a small H II region. Each counts with its quickest
/// repeat, since other programs may interrupt the rest.
pub(super) fn slowness() -> Result<f64, Error> {
    let settings =
        ["grid.cells=[10,10,10]", "time.step=cfl", "time.max_dt=0.02Myr", "rays.first_level=1"].map(String::from);
    with_threads(Some(1), || {
        let mut quickest = [f64::INFINITY; 20];
        for _ in 0..REPEATS {
            let case = case_file::parse("a trial", examples::text("hii_region")?, &settings)?;
            let end = case.tables.time.end.cgs;
            let mut simulation = Simulation::start(case, None, None)?;
            for seconds in &mut quickest {
                let start = Instant::now();
                simulation.step(end)?;
                *seconds = seconds.min(start.elapsed().as_secs_f64());
            }
        }
        Ok(quickest.iter().sum::<f64>() / REFERENCE)
    })
}

/// A span of time that is known only roughly.
pub(super) fn roughly(seconds: f64) -> String {
    let units = [(86400.0, "days"), (3600.0, "h"), (60.0, "min")];
    let (length, unit) = units.into_iter().find(|unit| seconds >= 2.0 * unit.0).unwrap_or((1.0, "s"));
    let count = seconds / length;
    format!("{count:.*} {unit}", usize::from(count < 10.0 && unit != "s"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_span_keeps_two_digits() {
        assert_eq!(
            [7.2, 100.0, 150.0, 5400.0, 9e4, 3e5].map(roughly),
            ["7 s", "100 s", "2.5 min", "90 min", "25 h", "3.5 days"]
        );
    }
}
