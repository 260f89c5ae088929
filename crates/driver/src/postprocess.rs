//! `photism postprocess`: radiation and chemistry in their steady state, for gas that is given.

use std::path::Path;

use clap::ValueEnum;
use photism_core::Thermal;

use crate::case::schema::Transfer;
use crate::error::remark;
use crate::output::folder::{self, Folder};
use crate::output::snapshot;
use crate::pictures::overview;
use crate::simulation::MAX_ROUNDS;
use crate::{Case, Error, Simulation};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Temperature {
    /// That of the gas's file, or of the case
    Given,
    /// Where heating and cooling balance
    Balance,
}

pub(crate) fn run(mut case: Case, temperature: Option<Temperature>, path: &Path, replace: bool) -> Result<(), Error> {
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
    if temperature == Some(Temperature::Given) && !is_given {
        return Err(
            case.mistake("gas.T", "--temperature given needs a temperature or pressure, here or in the gas's file")
        );
    }
    let holds_temperature = temperature.map_or(is_given, |choice| choice == Temperature::Given);
    let folder = Folder::claim_empty(path, case, replace)?;

    let mut last_line = std::time::Instant::now();
    let rounds = simulation.settle(holds_temperature, |number, round| {
        if last_line.elapsed().as_secs() >= 10 {
            remark!("round {number}: {} cells have changed", round.changed);
            last_line = std::time::Instant::now();
        }
    })?;
    let file = folder.join(&folder::snapshot(0));
    snapshot::write(&simulation, &file)?;
    overview::write(&simulation, None, &folder.join(folder::OVERVIEW))?;
    let rounds = rounds.ok_or_else(|| {
        Error::Failure(format!("the gas is not steady after {MAX_ROUNDS} rounds; the last is in {}", file.display()))
    })?;
    let heat = if holds_temperature { "at the given temperature" } else { "in thermal balance" };
    remark!("steady after {rounds} rounds, {heat}; see {}", file.display());
    Ok(())
}
