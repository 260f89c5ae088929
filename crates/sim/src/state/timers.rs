//! Wall time by stage: the `seconds` of a summary.

use std::time::Instant;

use indexmap::IndexMap;

use crate::checkpoint::Checkpoint;

/// The start, load balancing, and the trials that follow an event.
pub(crate) const SETUP: &str = "setup";
pub(crate) const HYDRO: &str = "hydro";
pub(crate) const RAYS: &str = "rays";
pub(crate) const CHEMISTRY: &str = "chemistry";
pub(crate) const STARS: &str = "stars";
pub(crate) const HISTORY: &str = "history";
pub(crate) const OUTPUT: &str = "output";
/// Every summary has these. Any other operator's name follows them.
const ALWAYS: [&str; 6] = [SETUP, HYDRO, RAYS, CHEMISTRY, HISTORY, OUTPUT];

/// Tells a recorder of the run, such as that of the simulated cluster, which stage or part of one begins.
pub(crate) fn announce(stage: &str) {
    log::trace!(target: "photism::stage", "{stage}");
}

/// Wall time by stage. One stage runs at a time.
#[derive(Clone, Debug)]
pub struct Timers {
    seconds: IndexMap<String, f64>,
    /// The place in `seconds` of the stage that runs, and since when it does.
    running: Option<(usize, Instant)>,
}

impl Default for Timers {
    fn default() -> Self {
        Self { seconds: ALWAYS.map(|stage| (stage.into(), 0.0)).into(), running: None }
    }
}

impl Timers {
    pub(crate) fn is_reserved(name: &str) -> bool {
        ALWAYS.contains(&name)
    }

    /// From now on, time counts for `stage`.
    pub(crate) fn switch_to(&mut self, stage: &str) {
        self.stop();
        announce(stage);
        let place = self.seconds.get_index_of(stage).unwrap_or_else(|| self.seconds.insert_full(stage.into(), 0.0).0);
        self.running = Some((place, Instant::now()));
    }

    pub(crate) fn stop(&mut self) {
        if let Some((place, since)) = self.running.take() {
            self.seconds[place] += since.elapsed().as_secs_f64();
        }
    }

    pub(crate) fn checkpoint(&mut self, checkpoint: &mut Checkpoint) {
        checkpoint.keep("seconds", &mut self.seconds);
    }

    /// Seconds by stage.
    pub fn by_stage(&self) -> &IndexMap<String, f64> {
        &self.seconds
    }

    /// Seconds in all.
    pub fn total(&self) -> f64 {
        self.seconds.values().sum()
    }

    /// Seconds in the time loop, without output.
    pub fn in_steps(&self) -> f64 {
        self.seconds.iter().filter(|(stage, _)| ![SETUP, OUTPUT].contains(&stage.as_str())).map(|stage| stage.1).sum()
    }
}
