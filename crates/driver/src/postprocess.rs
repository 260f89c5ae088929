//! `photism postprocess`: radiation and chemistry in their steady state, for gas that is given.

use std::path::Path;
use std::time::Instant;

use photism_io::folder::{self, Folder};
use photism_io::snapshot;
use photism_sim::case::schema::SteadyTemperature;
use photism_sim::steady::{self, MAX_ROUNDS};
use photism_sim::{Case, Error, remark};

use crate::pictures::overview;
use crate::run::recorded::Recorded;

pub(crate) fn run(
    mut case: Case,
    temperature: Option<SteadyTemperature>,
    path: &Path,
    replace: bool,
) -> Result<(), Error> {
    steady::prepare(&mut case);
    let mut simulation = Recorded::start(case, None)?.simulation;
    let temperature = simulation.choose_steady_temperature(temperature)?;
    let folder = Folder::claim_empty(path, simulation.case(), replace)?;
    folder.write_case(simulation.case())?;

    let mut last_line = Instant::now();
    let rounds = simulation.settle(temperature, |round, changed| {
        if last_line.elapsed().as_secs() >= 10 {
            remark!("round {round}: {changed} cells have changed");
            last_line = Instant::now();
        }
        Ok(())
    })?;
    let file = folder.join(&folder::snapshot(0));
    snapshot::write(&simulation, &file)?;
    overview::attempt(&simulation, None, &folder.join(folder::OVERVIEW));
    let rounds = rounds.ok_or_else(|| {
        Error::Failure(format!("the gas is not steady after {MAX_ROUNDS} rounds; the last is in {}", file.display()))
    })?;
    let heat = match temperature {
        SteadyTemperature::Given => "at the given temperature",
        SteadyTemperature::Balance => "in thermal balance",
    };
    remark!("steady after {rounds} rounds, {heat}; see {}", file.display());
    Ok(())
}
