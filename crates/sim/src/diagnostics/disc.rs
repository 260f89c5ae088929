//! The history's columns for a patch of a disc about z = 0, after Kim et al. (2023b) and Ostriker & Kim (2022).

use photism_calculators::phases::{self, HOT};
use photism_core::constants::{K_B, M_SUN, MYR, PC, YEAR};
use photism_hydro::state::{DENSITY, MOTION, magnetic};
use photism_mesh::{Block, Grid, Padded};
use photism_simd::Single;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::row::Row;
use crate::case::halves;
use crate::particles::{LIFETIME, formation_rate};
use crate::state::State;
use crate::state::fields::{BlockGas, OTHER_ELECTRONS, WITH_SCALARS};

/// The phases are counted within this height, and the outflow is measured at this one, cm.
const PHASES_WITHIN: f64 = 300.0 * PC;
const OUTFLOW_HEIGHT: f64 = 500.0 * PC;
/// Msun/yr/kpc², in cgs.
const RATE_UNIT: f64 = M_SUN / (YEAR * 1e6 * PC * PC);

/// Sums over cells of one phase.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct PhaseSums {
    cells: f64,
    density: f64,
    /// `P`, `ρ v_z²` and `(B² - 2 B_z²) / 8π`.
    pressures: [f64; 3],
    /// `ρ |v_z|` of gas that moves away from the midplane.
    outflow: f64,
}

/// Sums over the cells of a plane.
#[derive(Default, Serialize, Deserialize)]
struct PlaneSums {
    density: f64,
    /// `ρ ∂Φ/∂z`.
    weight: f64,
    /// Only in the planes that need them.
    phases: Vec<PhaseSums>,
}

impl PhaseSums {
    fn plus(self, other: &Self) -> Self {
        Self {
            cells: self.cells + other.cells,
            density: self.density + other.density,
            pressures: [0, 1, 2].map(|i| self.pressures[i] + other.pressures[i]),
            outflow: self.outflow + other.outflow,
        }
    }
}

/// Which planes are measured.
struct Heights {
    /// Of their centres.
    z: Vec<f64>,
    /// The least `|z|` of any, with a margin for rounding.
    midplane: f64,
    /// Those nearest to [`OUTFLOW_HEIGHT`], on each side that the grid has.
    outflow: Vec<usize>,
}

impl Heights {
    fn of(grid: &Grid) -> Self {
        let z: Vec<f64> = (0..grid.cells()[2]).map(|k| grid.centre_along(2, k)).collect();
        let midplane = z.iter().fold(f64::INFINITY, |least, z| z.abs().min(least)) + 1e-6 * grid.spacing()[2];
        let nearest = |sign: f64| {
            let miss = |k: &usize| (sign * z[*k] - OUTFLOW_HEIGHT * (1.0 + 1e-9)).abs();
            (0..z.len()).filter(|&k| sign * z[k] > 0.0).min_by(|a, b| miss(a).total_cmp(&miss(b)))
        };
        Self { outflow: [-1.0, 1.0].into_iter().filter_map(nearest).collect(), midplane, z }
    }

    fn is_counted(&self, k: usize) -> bool {
        self.z[k].abs() <= PHASES_WITHIN.max(self.midplane)
    }
}

/// Adds a cell at the height `z` to the sums of its phase.
#[inline]
fn add_cell(state: &State, gas: BlockGas<&[f64]>, cells: usize, offset: usize, z: f64, sums: &mut [PhaseSums]) {
    let layout = state.eos.layout;
    let u: [_; WITH_SCALARS] =
        std::array::from_fn(|v| Single(if v < layout.faces() { gas.fluid[v * cells + offset] } else { 0.0 }));
    let field = layout.field(gas.fluid, cells, offset);
    let (gas, conditions, velocity) =
        state.eos.primitive(&u, field, Single(gas.unadvected[OTHER_ELECTRONS * cells + offset]));
    let (gas, conditions) = (gas.map(|value| value.0), conditions.map(|value| value.0));
    let momentum = u[MOTION + 2].0;
    let sums = &mut sums[phases::of(gas.temperature, gas.x_hii)];
    *sums = sums.plus(&PhaseSums {
        cells: 1.0,
        density: u[DENSITY].0,
        pressures: [
            state.eos.pressure(&gas, &conditions),
            momentum * velocity[2].0,
            magnetic(field).0 - field[2].0.powi(2),
        ],
        outflow: (momentum * z.signum()).max(0.0),
    });
}

/// For each of a block's planes.
fn block_sums(
    state: &State,
    heights: &Heights,
    block: &Block,
    gas: BlockGas<&[f64]>,
    own: Option<Padded>,
) -> Vec<PlaneSums> {
    let grid = &state.case.grid;
    let [nx, ny, nz] = block.cells;
    let per_span = 0.5 / grid.spacing()[2];
    let of_plane = |k: usize| {
        let plane = block.origin[2] + k;
        let z = heights.z[plane];
        let mut sums = PlaneSums::default();
        for j in 0..ny {
            let first = (k * ny + j) * nx;
            let densities = &gas.fluid[DENSITY * block.count() + first..][..nx];
            let [x, y, _] = grid.centre([block.origin[0], block.origin[1] + j, plane]);
            let external = state.gravity.external.along_row(y, z);
            let stencil = own.as_ref().map(|own| own.stencil(j as isize, k as isize)[2]);
            for (i, density) in densities.iter().enumerate() {
                let slope = stencil.map_or(0.0, |[below, _, above]| (above[i] - below[i]) * per_span);
                sums.density += density;
                sums.weight += density * (slope - external(x + i as f64 * grid.spacing()[0]).acceleration[2]);
            }
            if heights.is_counted(plane) || heights.outflow.contains(&plane) {
                sums.phases.resize(phases::NAMES.len(), PhaseSums::default());
                (first..first + nx).for_each(|offset| add_cell(state, gas, block.count(), offset, z, &mut sums.phases));
            }
        }
        sums
    };
    (0..nz).map(of_plane).collect()
}

/// For each of the grid's planes. Collective.
fn plane_sums(state: &State, heights: &Heights) -> Vec<PlaneSums> {
    let grid = &state.case.grid;
    let own = state.gravity.poisson.as_ref().map(|poisson| (poisson, poisson.with_ghosts()));
    let of_block = |(block, gas): (Block, _)| {
        block_sums(state, heights, &block, gas, own.as_ref().map(|(poisson, near)| poisson.padded(near, &block)))
    };
    grid.sum_by_plane(state.fields.gas.par_blocks().map(of_block).collect(), |sums, part| {
        sums.density += part.density;
        sums.weight += part.weight;
        sums.phases.resize(part.phases.len(), PhaseSums::default());
        sums.phases.iter_mut().zip(part.phases).for_each(|(sums, part)| *sums = sums.plus(&part));
    })
}

fn ratio(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { part / whole } else { 0.0 }
}

/// Collective.
pub(crate) fn columns(state: &State, row: &mut Row) {
    let grid = &state.case.grid;
    let heights = Heights::of(grid);
    let planes = plane_sums(state, &heights);
    let in_planes = |is_in: &dyn Fn(usize) -> bool| -> [PhaseSums; phases::NAMES.len()] {
        let chosen = || planes.iter().enumerate().filter(|(k, _)| is_in(*k));
        std::array::from_fn(|phase| {
            chosen().fold(PhaseSums::default(), |sums, (_, plane)| sums.plus(&plane.phases[phase]))
        })
    };
    let joined = |phases: &[PhaseSums]| phases.iter().fold(PhaseSums::default(), PhaseSums::plus);
    let over_height =
        |term: fn(&PlaneSums, f64) -> f64| planes.iter().zip(&heights.z).map(|(plane, &z)| term(plane, z)).sum::<f64>();
    // From a sum over a plane's cells to the whole disc's mean.
    let per_cell = halves(grid) / (grid.cells()[0] * grid.cells()[1]) as f64;
    let per_area = per_cell * grid.spacing()[2];

    let area = grid.length(0) * grid.length(1);
    let [recent, rate] =
        [10.0 * MYR, LIFETIME].map(|span| formation_rate(&state.particles.list, state.clock.time, span) / area);
    row.add("sfr_10Myr_Msun_yr_kpc2", recent / RATE_UNIT);
    row.add("sfr_40Myr_Msun_yr_kpc2", rate / RATE_UNIT);
    let mass = over_height(|plane, _| plane.density);
    row.add("gas_Msun_pc2", mass * per_area * PC * PC / M_SUN);
    row.add("scale_height_pc", (over_height(|plane, z| plane.density * z * z) / mass).sqrt() / PC);

    let midplane = joined(&in_planes(&|k| heights.z[k].abs() <= heights.midplane)[..HOT]);
    for (name, pressure) in ["thermal", "turbulent", "magnetic"].into_iter().zip(midplane.pressures) {
        row.add(&format!("{name}_pressure_K_cm3"), ratio(pressure, midplane.cells) / K_B);
    }
    let weight = over_height(|plane, z| if z == 0.0 { 0.0 } else { plane.weight * z.signum() });
    row.add("weight_K_cm3", 0.5 * weight * per_area / K_B);

    let counted = in_planes(&|k| heights.is_counted(k));
    let all = joined(&counted);
    for (name, phase) in phases::NAMES.iter().zip(counted) {
        row.add(&format!("f_mass_{name}"), phase.density / all.density);
        row.add(&format!("f_volume_{name}"), phase.cells / all.cells);
    }

    let leaving = in_planes(&|k| heights.outflow.contains(&k));
    let outflow = joined(&leaving).outflow * per_cell;
    row.add("outflow_Msun_yr_kpc2", outflow / RATE_UNIT);
    row.add("hot_outflow_Msun_yr_kpc2", leaving[HOT].outflow * per_cell / RATE_UNIT);
    row.add("mass_loading", ratio(outflow, rate));
}
