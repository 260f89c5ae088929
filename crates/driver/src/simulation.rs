//! The public face of a simulation.

use std::path::{Path, PathBuf};

use photism_calculators::words::suggestion;
use photism_io::history::History;
use photism_sim::schedule::{has_reached, next_snapshot};
use photism_sim::{Error, Operator, State, ThermalModel};

use crate::case::Case;
use crate::run::Run;
use crate::run::recorded::Recorded;

/// A [`Case`] under way. It works on the threads of the rayon pool that it is used in. Its units are cgs.
pub struct Simulation {
    pub(crate) recorded: Recorded,
    /// The folder that it was last saved in or resumed from, which it may write into again.
    pub(crate) home: Option<PathBuf>,
}

impl Simulation {
    /// The case at its start.
    pub fn new(case: Case) -> Result<Self, Error> {
        Ok(Self { recorded: Recorded::start(case.0, None)?, home: None })
    }

    /// The case at its start, with `thermal` in place of the model that it names.
    pub fn with_thermal_model(case: Case, thermal: Box<dyn ThermalModel>) -> Result<Self, Error> {
        Ok(Self { recorded: Recorded::start(case.0, Some(thermal))?, home: None })
    }

    /// Goes on from the checkpoint in `folder`, with the bits of a run that never stopped. `case` may differ from the
    /// checkpoint's as it may for `--resume`. Add your own operators and diagnostics again before the first step.
    pub fn resume(case: Case, folder: &Path) -> Result<Self, Error> {
        Ok(Self { recorded: Recorded::resume(case.0, None, folder)?, home: folder.canonicalize().ok() })
    }

    /// [`Simulation::resume`], for a run that began [with that model](Simulation::with_thermal_model).
    pub fn resume_with_thermal_model(case: Case, folder: &Path, thermal: Box<dyn ThermalModel>) -> Result<Self, Error> {
        Ok(Self { recorded: Recorded::resume(case.0, Some(thermal), folder)?, home: folder.canonicalize().ok() })
    }

    /// The time and the gas, with its [fields](State::field).
    pub fn state(&self) -> &State {
        self.recorded.simulation.state()
    }

    /// Sets a field that `gas.file` could give, other than the magnetic one, from `values` with x running fastest.
    ///
    /// The temperature and all else stay, so the pressure gives way; for a new pressure, the temperature does. Atomic
    /// hydrogen makes room for `x_H2` and `x_HII`.
    pub fn set_field(&mut self, name: &str, values: &[f64]) -> Result<(), Error> {
        self.changing().set_field(name, values)
    }

    /// Has `operator` act in every step, after the built-in ones and those that were added before.
    pub fn add_operator(&mut self, operator: impl Operator + 'static) -> Result<(), Error> {
        self.changing().add_operator(Box::new(operator))
    }

    /// Adds a column to the history. Its name has letters, digits and underscores.
    pub fn add_diagnostic(&mut self, name: &str, measure: impl Fn(&State) -> f64 + Send + Sync + 'static) {
        self.changing().add_diagnostic(name, measure);
    }

    /// Before the first step, the history's first row follows every change.
    pub(crate) fn changing(&mut self) -> &mut photism_sim::Simulation {
        if self.state().steps() == 0 {
            self.recorded.record.history = History::default();
        }
        &mut self.recorded.simulation
    }

    /// Takes the step that `photism run` would. Like that, it ends at a snapshot's time or at `time.end` if it gets there.
    pub fn step(&mut self) -> Result<(), Error> {
        self.step_towards(f64::INFINITY)
    }

    /// Steps until `time`, in seconds since the start, which may be past the case's end.
    pub fn step_until(&mut self, time: f64) -> Result<(), Error> {
        if !time.is_finite() {
            return Err(Error::Input(format!("cannot step until the time {time}")));
        }
        while !has_reached(self.state().time(), time) {
            self.step_towards(time)?;
        }
        Ok(())
    }

    pub(crate) fn step_towards(&mut self, time: f64) -> Result<(), Error> {
        let snapshot = next_snapshot(self.recorded.simulation.case(), self.state().time());
        self.recorded.step(if has_reached(time, snapshot) { snapshot } else { time })
    }

    /// A column of the history: a value for the start and for every step, or NaN from before the column was added.
    pub fn history(&mut self, column: &str) -> Result<Vec<f64>, Error> {
        self.recorded.record_start()?;
        let history = &self.recorded.record.history;
        history.column(column).ok_or_else(|| {
            let hint = suggestion(column, history.names().iter().map(String::as_str));
            Error::Input(format!("the history has no column {column:?}{hint}"))
        })
    }

    /// Writes the case, the history, a checkpoint and one more snapshot into `folder`, which `photism run --resume` and
    /// `photism plot` then take. It must not hold another run than this one.
    pub fn save(&mut self, folder: &Path) -> Result<(), Error> {
        self.save_in(folder, false)
    }

    pub(crate) fn save_in(&mut self, folder: &Path, replace: bool) -> Result<(), Error> {
        self.open(folder, replace)?.save()?;
        self.home = folder.canonicalize().ok();
        Ok(())
    }

    /// Runs to the case's end, and writes the results into `folder`, which must not hold another run than this one.
    pub fn run(mut self, folder: &Path) -> Result<(), Error> {
        self.open(folder, false)?.finish().map(drop)
    }

    fn open(&mut self, folder: &Path, replace: bool) -> Result<Run<'_>, Error> {
        if self.home.is_some() && self.home == folder.canonicalize().ok() {
            Run::go_on(&mut self.recorded, folder)
        } else {
            Run::start(&mut self.recorded, folder, replace)
        }
    }
}
