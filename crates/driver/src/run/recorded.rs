//! A simulation with the record of its steps.

use std::path::Path;
use std::time::Instant;

use photism_io::checkpoint::{self, Record};
use photism_io::{folder, gas_file, limits};
use photism_sim::case::Span;
use photism_sim::initial::arrays::GasArrays;
use photism_sim::{Case, Error, Simulation, ThermalModel};

pub(crate) struct Recorded {
    pub simulation: Simulation,
    pub record: Record,
    /// When this process took it up, for `time.wall_limit`.
    pub started: Instant,
}

impl Recorded {
    /// Collective, like all of its methods.
    pub fn start(case: Case, own_thermal_model: Option<Box<dyn ThermalModel>>) -> Result<Self, Error> {
        Self::start_with(case, own_thermal_model, gas_file::open)
    }

    /// With the `arrays` that stand for its `gas.file`.
    pub fn start_with(
        case: Case,
        own_thermal_model: Option<Box<dyn ThermalModel>>,
        arrays: impl FnOnce(&Case) -> Result<Option<GasArrays>, Error>,
    ) -> Result<Self, Error> {
        let started = Instant::now();
        limits::require(&case, Span::Given, &case.grid.team())?;
        let arrays = arrays(&case)?;
        Ok(Self { simulation: Simulation::start(case, own_thermal_model, arrays)?, record: Record::default(), started })
    }

    /// From the checkpoint in the folder at `path`.
    pub fn resume(case: Case, own_thermal_model: Option<Box<dyn ThermalModel>>, path: &Path) -> Result<Self, Error> {
        let started = Instant::now();
        let (simulation, record) = checkpoint::read(&path.join(folder::CHECKPOINT), case, own_thermal_model)?;
        Ok(Self { simulation, record, started })
    }

    /// Gives the history its first row, if it has none.
    pub fn record_start(&mut self) -> Result<(), Error> {
        let has_none = self.simulation.state().steps() == 0
            && self.simulation.case().grid.team().on_first(|| self.record.history.names().is_empty());
        if has_none { self.record_row() } else { Ok(()) }
    }

    fn record_row(&mut self) -> Result<(), Error> {
        self.record.history.push(&self.simulation.history_row()?);
        Ok(())
    }

    /// Takes one step, which ends at `until` if it can reach that far, and records it.
    pub fn step(&mut self, until: f64) -> Result<(), Error> {
        self.record_start()?;
        self.simulation.step(until)?;
        self.record_row()
    }
}
