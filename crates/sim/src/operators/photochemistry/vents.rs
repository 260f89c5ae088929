//! The push of light on the gas of a source's own cell, where those of all directions would cancel. Each goes through the
//! face that its rays leave by, a [`Vent`]. Gas goes along, so that a cell which the light has emptied is not given the
//! momentum alone.

use std::collections::BTreeSet;

use photism_core::constants::GAMMA;
use photism_hydro::state::{DENSITY, ENERGY, FRACTIONS, MOTION, kinetic};
use photism_mesh::Field;
use photism_rt::Vent;
use photism_simd::Single;
use serde::{Deserialize, Serialize};

use super::radiation_force::{dust_depth, length, loses_grains, still_absorbed};
use crate::state::State;

/// The most of a cell's gas that leaves through one face in a step.
const MOST_VENTED: f64 = 0.1;

struct Outflow {
    /// The part of the vent's force that reaches the gas, dyn.
    force: [f64; 3],
    /// At which that drives gas through the face, cm/s.
    speed: f64,
}

/// What goes through a vent in a step, per cm³ of a cell.
#[derive(Clone, Serialize, Deserialize)]
struct Parcel {
    vent: Vent,
    /// The conserved variables, with the thermal energy in place of the total.
    gas: Vec<f64>,
    /// From the light.
    momentum: [f64; 3],
}

/// The vents in this rank's cells. Their push is taken out of the last trace, once.
pub(super) fn open(state: &mut State) -> Vec<Vent> {
    let light = &mut state.light;
    let tracer = light.tracer.as_mut().filter(|_| state.case.has_radiation_force());
    let open =
        || tracer.map(|tracer| tracer.open_vents(&light.lighting.sources, light.lighting.step)).unwrap_or_default();
    light.vents.get_or_insert_with(open).clone()
}

fn outflow(state: &State, vent: &Vent) -> Outflow {
    let grid = &state.case.grid;
    let (gas, conditions) = state.gas_at(vent.cell);
    let per_area = grid.spacing()[vent.axis] / grid.cell_volume();
    let pressure = state.eos.pressure(&gas, &conditions);
    let depth = conditions.n_h * conditions.z_dust * dust_depth(&state.case);
    let is_bare = loses_grains(
        length(vent.force.map(Single)) * per_area / depth,
        Single(gas.temperature),
        Single(pressure),
        Single(depth),
    );
    let (mut share, by_gas) = if is_bare { (vent.by_gas, 1.0) } else { (1.0, vent.by_gas) };
    if state.light.is_reused {
        let cell = (&gas.map(Single), &conditions.map(Single));
        share *= still_absorbed(&state.case, cell, vent.met.map(Single), Single(by_gas)).0;
    }
    let force = vent.force.map(|component| component * share);
    // A piston's: that of a sound wave under a weak push, and of a shock under a strong one.
    let push = length(force.map(Single)).0 * per_area;
    let density = state.fields.gas.fluid.at(DENSITY, vent.cell);
    Outflow { force, speed: push / (density * (GAMMA * pressure + push)).sqrt() }
}

/// The square of the largest outflow's speed over the cell's side, which limits the step as an acceleration does, 1/s².
/// Collective.
pub(super) fn push(state: &State, vents: &[Vent]) -> f64 {
    let push = |vent: &Vent| (outflow(state, vent).speed / state.case.grid.spacing()[vent.axis]).powi(2);
    state.largest(vents.iter().map(push).fold(0.0, f64::max))
}

fn parcel(state: &State, vent: &Vent, all: &[Vent], dt: f64) -> Parcel {
    let grid = &state.case.grid;
    let fluid = &state.fields.gas.fluid;
    let Outflow { force, speed } = outflow(state, vent);
    let (gas, conditions) = state.gas_at(vent.cell);
    let mut in_cell: Vec<f64> = (0..state.eos.layout.faces()).map(|variable| fluid.at(variable, vent.cell)).collect();
    in_cell[ENERGY] = state.eos.pressure(&gas, &conditions) / (GAMMA - 1.0);
    let share = (speed * dt / grid.spacing()[vent.axis]).min(MOST_VENTED);
    // Several sources may share a cell.
    let sharing = all.iter().filter(|other| other.cell == vent.cell && other.beyond == vent.beyond).count();
    let most = MOST_VENTED * in_cell[DENSITY] / sharing as f64;
    let scale = (most / (in_cell[DENSITY] * share)).min(1.0);
    Parcel {
        vent: *vent,
        gas: in_cell.iter().map(|value| value * share * scale).collect(),
        momentum: force.map(|force| force * dt / grid.cell_volume()),
    }
}

/// Moves the gas that light drives out of the sources' cells in `dt`, with its momentum, into the cells beyond. Collective.
pub(super) fn discharge(state: &mut State, vents: &[Vent], dt: f64) {
    let grid = &state.case.grid;
    let to_its_cells = |vent: &Vent| {
        let ranks = BTreeSet::from([vent.cell, vent.beyond].map(|cell| grid.owner_of(cell)));
        let parcel = parcel(state, vent, vents, dt);
        ranks.into_iter().map(move |rank| (rank, parcel.clone()))
    };
    let mut parcels = grid.team().exchange(vents.iter().flat_map(to_its_cells));
    parcels.sort_by_key(|Parcel { vent, .. }| (vent.source, vent.cell, vent.beyond));
    let fluid = &mut state.fields.gas.fluid;
    for Parcel { vent, gas, momentum } in parcels {
        if grid.owns(vent.cell) {
            add(fluid, vent.cell, -1.0, &gas, [0.0; 3]);
        }
        if grid.owns(vent.beyond) {
            add(fluid, vent.beyond, 1.0, &gas, momentum);
        }
    }
}

/// Adds `sign` times a parcel's `gas` to a cell, and `momentum`. The kinetic energy follows from what the cell then has.
fn add(fluid: &mut Field, cell: [usize; 3], sign: f64, gas: &[f64], momentum: [f64; 3]) {
    let kinetic_energy = |fluid: &Field| {
        let u: [Single<f64>; FRACTIONS] = std::array::from_fn(|variable| Single(fluid.at(variable, cell)));
        kinetic(&u, Single(u[DENSITY].0.recip())).0
    };
    let before = kinetic_energy(fluid);
    gas.iter().enumerate().for_each(|(variable, value)| *fluid.at_mut(variable, cell) += sign * value);
    (0..3).for_each(|axis| *fluid.at_mut(MOTION + axis, cell) += momentum[axis]);
    *fluid.at_mut(ENERGY, cell) += kinetic_energy(fluid) - before;
}
