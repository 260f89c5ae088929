//! The gas one cell at a time, for source terms and diagnostics that need no stencil.

use photism_core::{Conditions, Gas};
use photism_hydro::state::{DENSITY, ENERGY, MOTION};
use photism_mesh::Block;
use rayon::prelude::*;

use super::State;
use super::chunk::Chunk;
use super::context::Context;
use super::equation_of_state::GAUSS;

/// One cell, in cgs.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Cell {
    /// Of its centre.
    pub position: [f64; 3],
    /// Of mass.
    pub density: f64,
    /// Along x, y and z.
    pub velocity: [f64; 3],
    /// The thermal pressure.
    pub pressure: f64,
    /// At its centre.
    pub magnetic_field: [f64; 3],
    /// The temperature, and the shares of hydrogen's species and of electrons.
    pub gas: Gas,
    /// The density of H nuclei, the abundances, and the light and cosmic rays of the last trace.
    pub conditions: Conditions,
}

impl Cell {
    #[inline]
    pub(crate) fn of(context: &Context, block: &Block, chunk: &Chunk, i: usize) -> Self {
        let (gas, conditions) = chunk.at(i);
        Self {
            position: context.case.grid.centre(block.cell_at(chunk.offsets[i])),
            density: conditions.n_h * context.eos.mass_per_h,
            velocity: chunk.velocity(i),
            pressure: context.eos.pressure(&gas, &conditions),
            magnetic_field: chunk.field(i).map(|component| component * GAUSS),
            gas,
            conditions,
        }
    }
}

impl State {
    /// The integral of `per_volume` over the grid. It has the same bits on any number of threads.
    pub fn integral(&self, per_volume: impl Fn(&Cell) -> f64 + Sync) -> f64 {
        self.fold(0.0, per_volume, |sum, term| sum + term) * self.case.grid.cell_volume()
    }

    /// The least `value` of any cell.
    pub fn minimum(&self, value: impl Fn(&Cell) -> f64 + Sync) -> f64 {
        self.fold(f64::INFINITY, value, f64::min)
    }

    /// Collective.
    fn fold(&self, first: f64, value: impl Fn(&Cell) -> f64 + Sync, join: fn(f64, f64) -> f64) -> f64 {
        let context = self.context();
        let of_block = |(block, _): (Block, _)| {
            let mut joined = first;
            self.read_block(&block, |chunk| {
                joined = (0..chunk.count).map(|i| value(&Cell::of(&context, &block, chunk, i))).fold(joined, join);
            });
            joined
        };
        self.case.grid.reduce(self.fields.gas.par_blocks().map(of_block).collect(), join)
    }

    /// Adds thermal energy to each cell, erg/cm³.
    pub fn heat(&mut self, energy: impl Fn(&Cell) -> f64 + Sync) {
        self.change(|cell, fluid, cells, offset| fluid[ENERGY * cells + offset] += energy(cell));
    }

    /// Adds to each cell's velocity, cm/s. Its thermal energy stays.
    pub fn accelerate(&mut self, gain: impl Fn(&Cell) -> [f64; 3] + Sync) {
        self.change(|cell, fluid, cells, offset| add_velocity(fluid, cells, offset, gain(cell)));
    }

    /// Hands `change` each cell, with its block's conserved variables, their number of cells and its offset in them.
    fn change(&mut self, change: impl Fn(&Cell, &mut [f64], usize, usize) + Sync) {
        let (context, gas) = self.split();
        gas.par_blocks_mut().for_each(|(block, arrays)| {
            let mut reader = context.reader(&block);
            while let Some(chunk) = reader.next(arrays.as_ref()) {
                for i in 0..chunk.count {
                    change(&Cell::of(&context, &block, chunk, i), arrays.fluid, block.count(), chunk.offsets[i]);
                }
            }
        });
    }
}

/// Adds `gain` to one component of a cell's velocity, and its work to the total energy.
#[inline(always)]
fn push(density: f64, momentum: &mut f64, energy: &mut f64, gain: f64) {
    let added = density * gain;
    *energy += (*momentum + 0.5 * added) * gain;
    *momentum += added;
}

/// Adds `factor` times the `gains` along each axis to the velocities from `first` on, in a block of so many `cells`.
#[inline]
pub(crate) fn add_velocities(
    fluid: &mut [f64],
    cells: usize,
    first: usize,
    gains: &[impl AsRef<[f64]>; 3],
    factor: f64,
) {
    let (before, energies) = fluid.split_at_mut(ENERGY * cells);
    let (densities, momenta) = before.split_at_mut(MOTION * cells);
    for (axis, gains) in gains.iter().enumerate() {
        let moved = momenta[axis * cells + first..].iter_mut().zip(&mut energies[first..]);
        for ((&density, gain), (momentum, energy)) in
            densities[DENSITY * cells + first..].iter().zip(gains.as_ref()).zip(moved)
        {
            push(density, momentum, energy, gain * factor);
        }
    }
}

/// The same for one cell.
pub(crate) fn add_velocity(fluid: &mut [f64], cells: usize, offset: usize, gain: [f64; 3]) {
    add_velocities(fluid, cells, offset, &gain.map(|gain| [gain]), 1.0);
}
