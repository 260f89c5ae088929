//! Checkpoints: all that a run needs to go on with the same bits, as arrays of the whole grid that know nothing of
//! ranks.

use std::path::Path;

use hdf5::File;
use photism_mesh::Block;
use photism_sim::case::Span;
use photism_sim::{Case, Error, RestartState, Simulation, ThermalModel, warning};
use serde::{Deserialize, Serialize};
use toml::{Table, Value};

use crate::error::FileError;
use crate::hdf::arrays::Arrays;
use crate::hdf::blocks::{self, long_text, scalar};
use crate::hdf::format::{CHECKPOINT, OWN_GROUP, VERSION};
use crate::history::History;
use crate::{limits, records};

/// What a run has written so far.
#[derive(Clone, Default)]
pub struct Record {
    /// The snapshots on schedule.
    pub snapshots: u32,
    /// On the first rank, all of it.
    pub history: History,
    /// The rows of `stars.csv`, likewise.
    pub particles: History,
}

/// The table `tallies` of the text `state`, whose other keys are a [`RestartState`].
#[derive(Serialize, Deserialize)]
struct Tallies {
    snapshots: u32,
    /// The format has it here, though an operator keeps it.
    repaired: Option<Value>,
}

fn state_text(mut state: RestartState, snapshots: u32) -> Result<String, toml::ser::Error> {
    let tallies = Tallies { snapshots, repaired: state.clock.remove("repaired") };
    let mut table = Table::try_from(state)?;
    table.insert("tallies".into(), Value::try_from(tallies)?);
    toml::to_string(&table)
}

/// The inverse of [`state_text`].
fn parse_state(text: &str) -> Result<(RestartState, u32), toml::de::Error> {
    let mut table: Table = text.parse()?;
    let tallies: Tallies = table.remove("tallies").unwrap_or(Table::new().into()).try_into()?;
    let mut state: RestartState = table.try_into()?;
    state.clock.extend(tallies.repaired.map(|repaired| ("repaired".into(), repaired)));
    Ok((state, tallies.snapshots))
}

/// `state` is the simulation's own. Collective.
pub fn write(simulation: &Simulation, state: RestartState, record: &Record, path: &Path) -> Result<(), Error> {
    let grid = &simulation.case().grid;
    let names = simulation.stored_names();
    let state = state_text(state, record.snapshots).map_err(|cause| Error::writing(path, cause))?;
    let mut places = Vec::new();
    let describe = |file: &File| {
        let own = file.group(OWN_GROUP)?;
        long_text(&own, "state", &state)?;
        long_text(&own, "history", record.history.text())?;
        if simulation.case().particle_rules().is_some() {
            long_text(&own, "particles", record.particles.text())?;
        }
        scalar(&own, "block_side", grid.block_side() as u64)?;
        let reserve = |&name: &&str| blocks::reserve(file.new_dataset::<f64>(), name, &[records::length(grid)]);
        places = vec![names.iter().map(reserve).collect::<hdf5::Result<_>>()?; grid.block_count()];
        Ok(())
    };
    blocks::begin(simulation, path, &CHECKPOINT, describe)?.fill(places, |block, places| {
        let arrays = simulation.stored_arrays(block).into_iter().zip(places);
        arrays.map(|(values, &place)| records::encoded(grid, block, place, &values)).collect()
    })
}

/// `case` may differ from the checkpoint's only in the keys that allow it. Collective.
pub fn read(
    path: &Path,
    case: Case,
    own_thermal_model: Option<Box<dyn ThermalModel>>,
) -> Result<(Simulation, Record), Error> {
    limits::require(&case, Span::Given, &case.grid.team())?;
    resume(path, case, own_thermal_model)
}

/// [`read`], whatever memory that takes.
pub fn resume(
    path: &Path,
    case: Case,
    own_thermal_model: Option<Box<dyn ThermalModel>>,
) -> Result<(Simulation, Record), Error> {
    let team = case.grid.team();
    let arrays = team.agree(Arrays::open_own(path, &CHECKPOINT))?;
    let before = team.agree(arrays.case())?;
    let state =
        arrays.text("state").and_then(|text| parse_state(&text).map_err(|error| arrays.mistake(error.message())));
    let (state, snapshots) = team.agree(state)?;
    let table = |name: &str, exists: bool| {
        team.agree(if exists && team.rank() == 0 { arrays.text(name) } else { Ok(String::new()) })
            .map(History::from_text)
    };
    let history = table("history", true)?;
    let particles = table("particles", before.particle_rules().is_some())?;
    let version = team.agree(arrays.attribute("photism_version"))?;
    let simd_before = state.simd.clone();

    let origin = path.display().to_string();
    let stored = team.agree(arrays.block_side())?.map(|side| before.grid.clone().with_block_side(side.max(1)));
    let read = |name: &str, block: &Block| match &stored {
        Some(stored) => records::read(&arrays, stored, name, block),
        None => arrays.read(name, block),
    };
    let simulation = Simulation::resume(case, own_thermal_model, &origin, &before, state, read)?;
    let simd = simulation.case().model.isa().name();
    if version != VERSION || simd_before != simd {
        warning!(
            "the checkpoint is of Photism {version} on {simd_before}, and this is {VERSION} on {simd}, so rounding may differ"
        );
    }
    Ok((simulation, Record { snapshots, history, particles }))
}

/// The steps that the checkpoint at `path` holds, if this version of the program wrote it of this very `case`.
pub fn steps_of(path: &Path, case: &Case) -> Option<u64> {
    let arrays = Arrays::open_own(path, &CHECKPOINT).ok()?;
    let is_same = arrays.attribute("photism_version").ok()? == VERSION && arrays.case().ok()?.tables == case.tables;
    arrays.step().ok().filter(|_| is_same)
}
