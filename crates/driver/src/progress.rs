//! A bar on a terminal; in a log, a line now and then.

use std::time::Instant;

use indicatif::{HumanDuration, ProgressBar, ProgressDrawTarget, ProgressStyle};

use photism_sim::{remark, remarks};

const TICKS: u64 = 100_000;
/// The first steps are often far shorter than the rest, and would foretell years.
const TICKS_BEFORE_A_FORECAST: u64 = TICKS / 50;
const SECONDS_PER_LINE: u64 = 30;

pub(crate) struct Progress {
    bar: ProgressBar,
    last_line: Instant,
}

fn ticks(share: f64) -> u64 {
    (share * TICKS as f64) as u64
}

impl Progress {
    /// Of work of which this `share` is done.
    pub fn new(share: f64) -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%  {msg}").expect("the template is valid");
        let target =
            if remarks::go_to_standard_error() { ProgressDrawTarget::stderr() } else { ProgressDrawTarget::hidden() };
        let bar = ProgressBar::with_draw_target(Some(TICKS), target).with_style(style).with_position(ticks(share));
        bar.reset_eta();
        Self { bar, last_line: Instant::now() }
    }

    pub fn show(&mut self, share: f64, mut place: String) {
        let done = ticks(share);
        self.bar.set_position(done);
        if done >= TICKS_BEFORE_A_FORECAST {
            place += &format!("  {:#} left", HumanDuration(self.bar.eta()));
        }
        if self.bar.is_hidden() && self.last_line.elapsed().as_secs() >= SECONDS_PER_LINE {
            remark!("{:3}%  {place}", 100 * done / TICKS);
            self.last_line = Instant::now();
        }
        self.bar.set_message(place);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
