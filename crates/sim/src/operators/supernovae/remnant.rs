//! The moment at which a remnant forms its shell (Kim et al. 2023, section 7.4).

use std::f64::consts::PI;

use photism_core::Gas;
use photism_core::constants::{GAMMA, KM, M_SUN, PC, YEAR};
use photism_mesh::{Block, Grid};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::case::{Case, Supernova};
use crate::injection::sphere::copies;
use crate::state::State;
use crate::state::chunk::Chunk;
use crate::state::context::Context;

/// The shell has formed when this share of the energy is radiated.
const RADIATED: f64 = 0.3;
/// The remnant is the gas that is hotter than this, K, or that moves faster than this against the ambient gas, cm/s.
const HOT: f64 = 2e4;
const FAST: f64 = KM;

/// The energy of the supernovae so far, in the grid.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Remnant {
    /// erg.
    pub injected: f64,
    radiated: f64,
    pub shell: Option<ShellFormation>,
}

/// For the whole of a mirrored problem, from the first supernova on.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct ShellFormation {
    time_kyr: f64,
    #[serde(rename = "momentum_Msun_kms")]
    momentum: f64,
    #[serde(rename = "mass_Msun")]
    mass: f64,
    radius_pc: f64,
}

/// Over the remnant's cells, per cm³.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Sums {
    nuclei: f64,
    /// Those times their radial velocity.
    momentum: f64,
}

fn is_in_remnant(case: &Case, gas: &Gas, velocity: [f64; 3]) -> bool {
    gas.temperature > HOT
        || (0..3).map(|i| (velocity[i] - case.zones[0].velocity[i]).powi(2)).sum::<f64>() > FAST * FAST
}

/// What the remnant's cells in a chunk have lost as they reacted, erg/cm³ summed over them.
pub(crate) fn losses(context: &Context, chunk: &Chunk) -> f64 {
    let inside = (0..chunk.count).filter(|&i| is_in_remnant(context.case, &chunk.before(i), chunk.velocity(i)));
    let loss = |i: usize| {
        let (gas, conditions) = chunk.at(i);
        context.eos.pressure(&chunk.before(i), &conditions) - context.eos.pressure(&gas, &conditions)
    };
    inside.map(loss).sum::<f64>() / (GAMMA - 1.0)
}

/// The radius of the sphere with this volume; on a grid with trivial axes, of the cylinder or the slab through them.
fn radius_of(grid: &Grid, volume: f64) -> f64 {
    let trivial = || (0..3).filter(|&axis| !grid.active()[axis]);
    let size = volume / trivial().map(|axis| grid.spacing()[axis]).product::<f64>();
    match trivial().count() {
        0 => (0.75 / PI * size).cbrt(),
        1 => (size / PI).sqrt(),
        _ => 0.5 * size,
    }
}

impl Remnant {
    pub fn awaits_shell(&self) -> bool {
        self.injected > 0.0 && self.shell.is_none()
    }

    /// Counts a step's [`losses`], and measures the remnant of the `first` supernova if they are enough. Collective.
    pub fn count_losses(&mut self, state: &State, first: &Supernova, losses: f64) {
        self.radiated += losses * state.case.grid.cell_volume();
        if self.radiated >= RADIATED * self.injected {
            self.shell = Some(measure(state, first));
        }
    }
}

fn measure(state: &State, first: &Supernova) -> ShellFormation {
    let case = &state.case;
    let grid = &case.grid;
    let ambient = case.zones[0].velocity;
    let age = state.clock.time - first.time;
    let of_block = |(block, _): (Block, _)| {
        let mut sums = Sums::default();
        state.read_block(&block, |chunk| {
            for i in (0..chunk.count).filter(|&i| is_in_remnant(case, &chunk.at(i).0, chunk.velocity(i))) {
                let cell = block.cell_at(chunk.offsets[i]);
                let mut centre = [0, 1, 2].map(|a| first.position[a] + ambient[a] * age);
                centre[1] += grid.shear().map_or(0.0, |shear| shear.flow_at(centre[0]) * age);
                centre[1] -= grid.slide_between(centre[0], grid.centre_along(0, cell[0]));
                let offset = [0, 1, 2].map(|a| grid.offset_along(a, cell[a], centre[a]));
                let outwards: f64 = (0..3).map(|a| (chunk.velocity(i)[a] - ambient[a]) * offset[a]).sum();
                let distance = offset.iter().map(|x| x * x).sum::<f64>().sqrt().max(f64::MIN_POSITIVE);
                sums.nuclei += chunk.conditions.n_h[i];
                sums.momentum += chunk.conditions.n_h[i] * outwards / distance;
            }
        });
        sums
    };
    let plus = |a: Sums, b: Sums| Sums { nuclei: a.nuclei + b.nuclei, momentum: a.momentum + b.momentum };
    let sums = grid.reduce(state.fields.gas.par_blocks().map(of_block).collect(), plus);
    let total = |part: fn(&Sums) -> f64| part(&sums) * grid.cell_volume() * copies(grid, first.position);
    let nuclei = total(|sums| sums.nuclei);
    ShellFormation {
        time_kyr: age / (1e3 * YEAR),
        momentum: total(|sums| sums.momentum) * state.eos.mass_per_h / (M_SUN * KM),
        mass: nuclei * state.eos.mass_per_h / M_SUN,
        radius_pc: radius_of(grid, nuclei / state.eos.ambient.n_h) / PC,
    }
}
