//! Checkpoints: all that a run needs to go on with the same bits, as arrays of the whole grid that know nothing of
//! blocks or ranks.

use std::path::Path;

use hdf5::File;
use ndarray::ArrayView3;
use photism_hydro::state::Layout;
use photism_mesh::Block;
use serde::{Deserialize, Serialize};

use super::blocks::{self, Kind, long_text};
use crate::case::Makeup;
use crate::error::remark;
use crate::input::arrays::{Arrays, OWN_GROUP};
use crate::simulation::{Clock, warnings};
use crate::{Case, Error, Simulation, ThermalModel};

pub(crate) const KIND: Kind = Kind { name: "checkpoint", version: 1 };

/// What a run has counted so far.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Tallies {
    /// On schedule.
    pub snapshots: u32,
    pub repaired: u64,
}

/// All but the arrays and the history. TOML keeps every bit of a number, infinite ones too.
#[derive(Serialize, Deserialize)]
struct State {
    simd: String,
    /// The name of a model that a program of the user's put in place of the case's.
    own_thermal_model: Option<String>,
    makeup: Makeup,
    clock: Clock,
    tallies: Tallies,
}

/// The arrays' names, in the order of [`Simulation::fields`].
fn names(layout: Layout, has_gradient: bool) -> Vec<&'static str> {
    let groups: [(&[&str], bool); 5] = [
        (
            &["density", "momentum_x", "momentum_y", "momentum_z", "energy", "density_HI", "density_HII", "density_H2"],
            true,
        ),
        (&["density_z_gas", "density_z_dust"], layout.tracers > 0),
        (
            &["lower_field_x", "lower_field_y", "lower_field_z", "upper_field_x", "upper_field_y", "upper_field_z"],
            layout.magnetic,
        ),
        (&["other_electrons", "x_CI"], true),
        (&["velocity_gradient"], has_gradient),
    ];
    groups.into_iter().filter(|group| group.1).flat_map(|group| group.0).copied().collect()
}

fn names_in(simulation: &Simulation) -> Vec<&'static str> {
    names(simulation.setting.layout, simulation.thermal.microphysics().is_some())
}

/// Collective.
pub(crate) fn write(simulation: &Simulation, tallies: Tallies, history: &str, path: &Path) -> Result<(), Error> {
    let (case, names) = (&simulation.case, names_in(simulation));
    let backwards = |[x, y, z]: [usize; 3]| [z, y, x];
    let describe = |file: &File| {
        let (own, simd) = (file.group(OWN_GROUP)?, case.model.isa().name().into());
        let own_thermal_model = simulation.own_thermal_model.clone();
        let state = State { simd, own_thermal_model, makeup: case.makeup, clock: simulation.clock(), tallies };
        long_text(&own, "state", &toml::to_string(&state).map_err(|error| error.to_string())?)?;
        long_text(&own, "history", history)?;
        let (shape, chunk) = (backwards(case.grid.cells()), backwards(case.grid.block(0).cells));
        names.iter().try_for_each(|&name| {
            file.new_dataset::<f64>().chunk(chunk).fletcher32().shape(shape).create(name).map(drop)
        })
    };
    let arrays = |block: &Block| {
        simulation
            .fields()
            .flat_map(|field| field.block(block.index).chunks(block.count()))
            .map(<[f64]>::to_vec)
            .collect()
    };
    let put = |file: &File, block: &Block, arrays: Vec<Vec<f64>>| {
        let [x, y, z] = [0, 1, 2].map(|axis| block.origin[axis]..block.origin[axis] + block.cells[axis]);
        names.iter().zip(arrays).try_for_each(|(name, array)| {
            file.dataset(name)?
                .write_slice(ArrayView3::from_shape(backwards(block.cells), &array)?, (z.clone(), y.clone(), x.clone()))
        })
    };
    blocks::write(simulation, (path, &KIND), describe, arrays, put)
}

/// The simulation, its tallies and its history. `case` may differ from the checkpoint's only in time and output.
/// Collective.
pub(crate) fn read(
    path: &Path,
    mut case: Case,
    thermal: Box<dyn ThermalModel>,
) -> Result<(Simulation, Tallies, String), Error> {
    let team = case.grid.team();
    let head = || {
        let arrays = Arrays::open_own(path, &KIND)?;
        case.require_same_problem(&arrays.case()?, path)?;
        let state: State =
            toml::from_str(&arrays.text("state")?).map_err(|error| Error::reading(path, error.message()))?;
        if let Some(name) = &state.own_thermal_model {
            let cause = format!(
                "its run has a thermal model of its own, `{name}`, and cannot go on with the built-in one of physics.thermal"
            );
            return Err(Error::Input(format!("cannot resume {}: {cause}", path.display())));
        }
        let history = if team.rank() == 0 { arrays.text("history")? } else { String::new() };
        Ok((arrays, state, history))
    };
    let (arrays, state, history) = team.agree::<_, Error>(head())?;
    let (version, simd) = (arrays.attribute("photism_version")?, case.model.isa().name());
    if (version.as_str(), state.simd.as_str()) != (crate::VERSION, simd) {
        remark!(
            "warning: the checkpoint is of Photism {version} on {}, and this is {} on {simd}, so rounding may differ",
            state.simd,
            crate::VERSION
        );
    }
    case.makeup = state.makeup;
    let mut simulation = Simulation::blank(case, thermal)?;
    let (mut names, grid) = (names_in(&simulation).into_iter(), simulation.case.grid.clone());
    let filled = simulation.fields_mut().try_for_each(|field| {
        names.by_ref().take(field.variables()).enumerate().try_for_each(|(variable, name)| {
            grid.own_blocks().try_for_each(|block| {
                let values = arrays.read(name, &block)?;
                field.block_mut(block.index)[variable * block.count()..][..block.count()].copy_from_slice(&values);
                Ok(())
            })
        })
    });
    team.agree::<_, Error>(filled)?;
    simulation.set_clock(state.clock);
    if simulation.case.steps_otherwise(&arrays.case()?) {
        simulation.forget_last_step();
    }
    warnings::of_steps(&simulation.case);
    Ok((simulation, state.tallies, history))
}
