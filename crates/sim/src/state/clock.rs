//! The simulation's time, and the choice of a step's end. Times are in seconds.

use crate::checkpoint::Checkpoint;
use crate::error::Error;

/// Times that differ by less than this share are one, as "0.3 Myr" and three tenths of 1 Myr are.
pub(crate) const ROUNDING: f64 = 1e-12;

pub(crate) struct Clock {
    pub time: f64,
    pub steps: u64,
    /// The last step.
    pub dt: f64,
    /// The longest that the next step may be; infinite if it is to be chosen afresh.
    pub next_dt: f64,
    /// The longest that this step could have been, had no event or snapshot cut it short.
    pub limit: f64,
    /// Whether this step ends where it was asked to: at a snapshot, an event or the end.
    pub arrives: bool,
    /// The latest event up to the end of this step, or else the start.
    pub last_event: f64,
}

/// A step that is under way.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub dt: f64,
    end: f64,
}

impl Default for Clock {
    fn default() -> Self {
        Self {
            time: 0.0,
            steps: 0,
            dt: 0.0,
            next_dt: f64::INFINITY,
            limit: f64::INFINITY,
            arrives: false,
            last_event: 0.0,
        }
    }
}

impl Clock {
    /// Each step finds the rest anew.
    pub fn checkpoint(&mut self, checkpoint: &mut Checkpoint) {
        checkpoint.keep("time", &mut self.time);
        checkpoint.keep("steps", &mut self.steps);
        checkpoint.keep("dt", &mut self.dt);
        checkpoint.keep("next_dt", &mut self.next_dt);
    }

    /// The present, and what only rounding puts after it.
    pub fn now(&self) -> f64 {
        self.time * (1.0 + ROUNDING)
    }

    /// Whether the last step has brought the run to `time`.
    pub fn is_due(&self, time: f64) -> bool {
        if self.steps == 0 {
            time == 0.0
        } else {
            (self.time - self.dt) * (1.0 + ROUNDING) < time && time <= self.now()
        }
    }

    /// The step ends at the next of `events`, or at `until`, if it can reach that far.
    pub fn begin_step(&mut self, max_dt: f64, events: &[f64], until: f64) -> Result<Step, Error> {
        self.limit = self.next_dt.min(max_dt);
        let event = events.iter().copied().filter(|&time| time > self.now()).fold(f64::INFINITY, f64::min);
        // Rounding must not leave a sliver of a step.
        let until = if event * (1.0 + ROUNDING) < until { event } else { until };
        self.arrives = until - self.time <= self.limit * (1.0 + 1e-6);
        let step = if self.arrives {
            Step { dt: until - self.time, end: until }
        } else {
            Step { dt: self.limit, end: self.time + self.limit }
        };
        if self.time + step.dt <= self.time {
            return Err(Error::Failure(format!("the time step has fallen to {:e} s", step.dt)));
        }
        self.steps += 1;
        Ok(step)
    }

    pub fn end_step(&mut self, step: Step, events: &[f64]) {
        self.time = step.end;
        self.dt = step.dt;
        self.last_event = events.iter().copied().filter(|&time| time <= self.now()).fold(0.0, f64::max);
    }
}
