//! Explosions, and the moment at which their remnant forms its shell (Kim et al. 2023, section 7.4).

use std::f64::consts::PI;

use photism_core::Gas;
use photism_core::constants::{KM, M_SUN, PC, YEAR};
use photism_hydro::state::{DENSITY, ENERGY, FRACTIONS, PLAIN};
use photism_mesh::{Block, Boundary, Grid};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Simulation;
use crate::Case;
use crate::case::Supernova;

/// The shell has formed when this share of the energy is radiated.
const RADIATED: f64 = 0.3;
/// The remnant is the gas that is hotter than this, K, or that moves faster than this against the ambient gas, cm/s.
const HOT: f64 = 2e4;
const FAST: f64 = KM;

/// The energy of the supernovae so far, in the grid.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Remnant {
    /// erg.
    injected: f64,
    radiated: f64,
    pub shell: Option<ShellFormation>,
}

/// For the whole of a mirrored problem, from the first supernova on.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct ShellFormation {
    pub time_kyr: f64,
    #[serde(rename = "momentum_Msun_kms")]
    pub momentum: f64,
    #[serde(rename = "mass_Msun")]
    pub mass: f64,
    pub radius_pc: f64,
}

impl Remnant {
    pub fn awaits_shell(&self) -> bool {
        self.injected > 0.0 && self.shell.is_none()
    }
}

pub(super) fn is_in_remnant(case: &Case, gas: &Gas, velocity: [f64; 3]) -> bool {
    gas.temperature > HOT
        || (0..3).map(|i| (velocity[i] - case.zones[0].velocity[i]).powi(2)).sum::<f64>() > FAST * FAST
}

/// How many copies of the grid make up the problem that mirrors through `position` stand for.
fn copies(grid: &Grid, position: [f64; 3]) -> f64 {
    let is_on = |&(axis, side): &(usize, usize)| {
        grid.boundaries(axis)[side] == Boundary::Reflect && position[axis] == [grid.min(), grid.max()][side][axis]
    };
    f64::from(1 << (0..3).flat_map(|axis| [(axis, 0), (axis, 1)]).filter(is_on).count())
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

/// The cells whose centres lie in a supernova's radius, along the grid's active axes.
fn cells_of(grid: &Grid, supernova: &Supernova) -> Vec<[usize; 3]> {
    let [xs, ys, zs] = [0, 1, 2].map(|axis| {
        let offset = |i| grid.offset_along(axis, i, supernova.position[axis]);
        (0..grid.cells()[axis])
            .map(|i| (i, offset(i).powi(2)))
            .filter(|near| near.1.sqrt() <= supernova.radius)
            .collect::<Vec<_>>()
    });
    let mut cells = Vec::new();
    for (z, y) in zs.iter().flat_map(|z| ys.iter().map(move |y| (z, y))) {
        cells.extend(xs.iter().filter(|x| x.1 + y.1 + z.1 <= supernova.radius.powi(2)).map(|x| [x.0, y.0, z.0]));
    }
    cells
}

impl Simulation {
    /// Sets off the supernovae that are due, and says whether there were any. The ejecta are ionized, as rich in metals
    /// as the gas that they join, and bring no momentum. Their energy is thermal.
    pub(super) fn explode(&mut self) -> bool {
        let due: Vec<Supernova> = self.case.supernovae.iter().filter(|next| self.is_due(next.time)).copied().collect();
        let (grid, mut any) = (&self.case.grid, false);
        for supernova in &due {
            let (cells, copies) = (cells_of(grid, supernova), copies(grid, supernova.position));
            self.warn_of_overcooling(supernova, &cells, copies);
            let per_volume = (copies * cells.len() as f64 * grid.cell_volume()).recip();
            for cell in cells.into_iter().filter(|&cell| grid.owns(cell)) {
                let (added, old) = (supernova.mass * per_volume, self.fluid.at(DENSITY, cell));
                (PLAIN..self.setting.layout.faces())
                    .for_each(|tracer| *self.fluid.at_mut(tracer, cell) *= 1.0 + added / old);
                *self.fluid.at_mut(DENSITY, cell) += added;
                *self.fluid.at_mut(FRACTIONS + 1, cell) += added;
                *self.fluid.at_mut(ENERGY, cell) += supernova.energy * per_volume;
            }
            (self.remnant.injected, any) = (self.remnant.injected + supernova.energy / copies, true);
        }
        any
    }

    /// Counts what the remnant has `radiated` in a step, erg/cm³ summed over its cells, and measures it when its shell forms.
    pub(super) fn watch_remnant(&mut self, radiated: f64) {
        let (case, grid, ambient) = (&self.case, &self.case.grid, self.case.zones[0].velocity);
        self.remnant.radiated += radiated * grid.cell_volume();
        if !self.remnant.awaits_shell() || self.remnant.radiated < RADIATED * self.remnant.injected {
            return;
        }
        let (first, age) = (&case.supernovae[0], self.time - case.supernovae[0].time);
        let sums = |(block, _): (Block, _)| {
            let [mut nuclei, mut momentum] = [0.0; 2];
            self.read_block(&block, |chunk| {
                for i in (0..chunk.count).filter(|&i| is_in_remnant(case, &chunk.at(i).0, chunk.velocity(i))) {
                    let (cell, n_h) = (block.cell_at(chunk.offsets[i]), chunk.at(i).1.n_h);
                    let offset = [0, 1, 2].map(|a| grid.offset_along(a, cell[a], first.position[a] + ambient[a] * age));
                    let outwards: f64 = (0..3).map(|a| (chunk.velocity(i)[a] - ambient[a]) * offset[a]).sum();
                    let distance = offset.iter().map(|x| x * x).sum::<f64>().sqrt().max(f64::MIN_POSITIVE);
                    (nuclei, momentum) = (nuclei + n_h, momentum + n_h * outwards / distance);
                }
            });
            [nuclei, momentum]
        };
        let parts: Vec<[f64; 2]> = grid.in_order(self.fluid.par_blocks().map(sums).collect());
        let [nuclei, momentum] = [0, 1]
            .map(|i| parts.iter().map(|part| part[i]).sum::<f64>() * grid.cell_volume() * copies(grid, first.position));
        self.remnant.shell = Some(ShellFormation {
            time_kyr: age / (1e3 * YEAR),
            momentum: momentum * self.setting.mass_per_h / (M_SUN * KM),
            mass: nuclei * self.setting.mass_per_h / M_SUN,
            radius_pc: radius_of(grid, nuclei / self.setting.ambient.n_h) / PC,
        });
    }
}
