//! What the Python package needs beyond the public library. It is no interface for other programs.

use std::path::Path;

use clap::{Args, Command, FromArgMatches};
use photism_io::history::History;
use photism_observe::Observation;
use photism_sim::case::schema::SteadyTemperature;
use photism_sim::initial::arrays::GasArrays;
use photism_sim::steady::{self, MAX_ROUNDS};
use photism_sim::{Case, Error};

pub use crate::cli::run as run_program;
pub use crate::examples::text as example;
use crate::observe::Options;
use crate::run::recorded::Recorded;
use crate::simulation::Simulation;
pub use crate::threads::pool;

/// Arrays by name, for the whole grid with x running fastest.
pub type Arrays = Vec<(String, Vec<f64>)>;

/// With `arrays` in place of its `gas.file`, if there are any. Gas that `stands_still` starts as for `photism postprocess`.
pub fn start(mut case: Case, arrays: Option<Arrays>, stands_still: bool) -> Result<Simulation, Error> {
    if stands_still {
        steady::prepare(&mut case);
    }
    let recorded = match arrays {
        Some(named) => Recorded::start_with(case, None, |case| {
            GasArrays::in_memory("the gas's arrays", case.grid.cells(), named).map(Some)
        }),
        None => Recorded::start(case, None),
    };
    Ok(Simulation { recorded: recorded?, home: None })
}

/// [`Simulation::resume`].
pub fn resume(case: Case, folder: &Path) -> Result<Simulation, Error> {
    Simulation::resume(crate::Case(case), folder)
}

/// It has no folder yet.
pub fn copy(simulation: &mut Simulation) -> Result<Simulation, Error> {
    let Recorded { simulation, record, started } = &mut simulation.recorded;
    let recorded = Recorded { simulation: simulation.copy()?, record: record.clone(), started: *started };
    Ok(Simulation { recorded, home: None })
}

/// To read.
pub fn inner(simulation: &Simulation) -> &photism_sim::Simulation {
    &simulation.recorded.simulation
}

/// To change.
pub fn changing(simulation: &mut Simulation) -> &mut photism_sim::Simulation {
    simulation.changing()
}

/// The step of `photism run`, which ends at `time` if it gets there.
pub fn step_towards(simulation: &mut Simulation, time: f64) -> Result<(), Error> {
    simulation.step_towards(time)
}

/// All of it.
pub fn history(simulation: &mut Simulation) -> Result<&History, Error> {
    simulation.recorded.record_start().map(|()| &simulation.recorded.record.history)
}

/// [`Simulation::save`], which may `replace` another run.
pub fn save(simulation: &mut Simulation, folder: &Path, replace: bool) -> Result<(), Error> {
    simulation.save_in(folder, replace)
}

/// Brings it to the steady state of `photism postprocess`, unless `report` of a round and its changed cells ends that.
pub fn settle(
    simulation: &mut Simulation,
    temperature: Option<SteadyTemperature>,
    report: impl FnMut(usize, usize) -> Result<(), Error>,
) -> Result<(), Error> {
    let simulation = simulation.changing();
    let temperature = simulation.choose_steady_temperature(temperature)?;
    if simulation.settle(temperature, report)?.is_none() {
        photism_sim::warning!("the gas is not steady after {MAX_ROUNDS} rounds; this is the last of them");
    }
    Ok(())
}

/// What can be observed.
pub enum Observed<'a> {
    /// A file.
    Snapshot(&'a Path),
    /// Gas in memory.
    Simulation(&'a Simulation),
}

/// With the `flags` of `photism observe`, of which `--out` is optional here.
pub fn observe(observed: Observed, flags: &[String]) -> Result<Observation, Error> {
    let command = Options::augment_args(Command::new("observe").no_binary_name(true));
    let options = command.try_get_matches_from(flags).and_then(|matches| Options::from_arg_matches(&matches));
    let options = options.map_err(|error| {
        let text = error.to_string();
        Error::Input(text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default().into())
    })?;
    match observed {
        Observed::Snapshot(path) => options.of_snapshot(path),
        Observed::Simulation(simulation) => options.of_simulation(inner(simulation)),
    }
}
