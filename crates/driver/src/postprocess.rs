//! `photism postprocess`: radiation and chemistry in their steady state, for gas that is given.

use std::path::Path;

use photism_core::Thermal;

use crate::case::schema::{Postprocess, SteadyTemperature, Transfer};
use crate::error::remark;
use crate::output::folder::{self, Folder};
use crate::output::snapshot;
use crate::pictures::overview;
use crate::simulation::MAX_ROUNDS;
use crate::{Case, Error, Simulation};

pub(crate) fn run(
    mut case: Case,
    temperature: Option<SteadyTemperature>,
    path: &Path,
    replace: bool,
) -> Result<(), Error> {
    let temperature = temperature.or(case.tables.postprocess.as_ref().map(|table| table.temperature));
    case.tables.physics.hydro = false;
    let background = &case.tables.background;
    if background.transfer == Transfer::Uniform && background.chi.cgs > 0.0 && background.dissociates_h2 {
        let cause =
            "nothing shields H2 and CO from a uniform background; for a cloud lit from outside, set it to \"six-ray\"";
        remark!("warning: {}", case.mistake("background.transfer", cause));
    }
    let mut simulation = Simulation::new(case)?;
    let case = &simulation.case;
    if !simulation.thermal.evolves() {
        return Err(case.mistake("physics.thermal", "this gas has no chemistry to bring to a steady state"));
    }
    let is_given =
        simulation.heat_of_file.is_some() || case.zones.iter().all(|zone| zone.constraints.thermal != Thermal::Balance);
    if temperature == Some(SteadyTemperature::Given) && !is_given {
        return Err(
            case.mistake("gas.T", "--temperature given needs a temperature or pressure, here or in the gas's file")
        );
    }
    let temperature =
        temperature.unwrap_or(if is_given { SteadyTemperature::Given } else { SteadyTemperature::Balance });
    let holds_temperature = temperature == SteadyTemperature::Given;
    let folder = Folder::claim_empty(path, case, replace)?;
    simulation.case.tables.postprocess = Some(Postprocess { temperature });
    folder.write_case(&simulation.case)?;

    let mut last_line = std::time::Instant::now();
    let rounds = simulation.settle(holds_temperature, |number, round| {
        if last_line.elapsed().as_secs() >= 10 {
            remark!("round {number}: {} cells have changed", round.changed);
            last_line = std::time::Instant::now();
        }
    })?;
    let file = folder.join(&folder::snapshot(0));
    snapshot::write(&simulation, &file)?;
    overview::attempt(&simulation, None, &folder.join(folder::OVERVIEW));
    let rounds = rounds.ok_or_else(|| {
        Error::Failure(format!("the gas is not steady after {MAX_ROUNDS} rounds; the last is in {}", file.display()))
    })?;
    let heat = if holds_temperature { "at the given temperature" } else { "in thermal balance" };
    remark!("steady after {rounds} rounds, {heat}; see {}", file.display());
    Ok(())
}
