//! The change of velocity that the gravitational field gives gas and particles.

use photism_gravity::External;
use photism_hydro::state::DENSITY;
use photism_mesh::{Block, Grid, Padded};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::mass::{Share, shares_by_slot};
use crate::state::State;
use crate::state::cells::add_velocities;

/// The field in one block.
struct BlockField<'a> {
    grid: &'a Grid,
    block: Block,
    own: Option<Padded>,
    external: Option<&'a External>,
    /// `1 / (2 Δx)`; zero along a trivial axis, where nothing pulls.
    per_span: [f64; 3],
}

/// The acceleration along a row, and the energy for each mass there.
struct RowField {
    acceleration: [Vec<f64>; 3],
    energy: Vec<f64>,
}

impl BlockField<'_> {
    /// `g = -∇Φ` by centred differences, which is the mean of `g` on a cell's two faces.
    fn fill(&self, j: usize, k: usize, row: &mut RowField) {
        if let Some(own) = &self.own {
            let stencil = own.stencil(j as isize, k as isize);
            for ((g, [behind, _, ahead]), per_span) in row.acceleration.iter_mut().zip(stencil).zip(self.per_span) {
                g.iter_mut()
                    .zip(behind.iter().zip(ahead))
                    .for_each(|(g, (behind, ahead))| *g = (behind - ahead) * per_span);
            }
            row.energy.iter_mut().zip(stencil[0][1]).for_each(|(energy, potential)| *energy = 0.5 * potential);
        } else {
            row.acceleration.iter_mut().chain([&mut row.energy]).for_each(|values| values.fill(0.0));
        }
        let Some(external) = self.external else { return };
        let [x, y, z] = self.grid.centre([self.block.origin[0], self.block.origin[1] + j, self.block.origin[2] + k]);
        let along_row = external.along_row(y, z);
        let dx = self.grid.spacing()[0];
        let pulls = self.grid.active().map(f64::from);
        for i in 0..row.energy.len() {
            let pull = along_row(x + i as f64 * dx);
            row.energy[i] += pull.potential;
            (0..3).for_each(|axis| row.acceleration[axis][i] += pull.acceleration[axis] * pulls[axis]);
        }
    }

    /// What the particles' `shares` in this block add to their self-gravity.
    fn on_particles(&self, shares: &[Share]) -> Vec<OnParticle> {
        let Some(own) = &self.own else { return Vec::new() };
        let of_particle = |shares: &[Share]| {
            let mut sum = OnParticle { particle: shares[0].particle, ..OnParticle::default() };
            for Share { cell, weight, .. } in shares {
                let [i, j, k] = [0, 1, 2].map(|axis| cell[axis] - self.block.origin[axis]);
                let stencil = own.stencil(j as isize, k as isize);
                for (axis, [behind, _, ahead]) in stencil.into_iter().enumerate() {
                    sum.acceleration[axis] += weight * (behind[i] - ahead[i]) * self.per_span[axis];
                }
                sum.energy += 0.5 * weight * stencil[0][1][i];
            }
            sum
        };
        shares.chunk_by(|a, b| a.particle == b.particle).map(of_particle).collect()
    }
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct OnParticle {
    particle: usize,
    acceleration: [f64; 3],
    /// For each mass.
    energy: f64,
}

/// What a kick has found in some blocks.
#[derive(Default, Serialize, Deserialize)]
struct BlockTally {
    /// erg/cm³, summed over the cells.
    energy: f64,
    /// The square of the largest acceleration.
    strongest: f64,
    particles: Vec<OnParticle>,
}

#[derive(Clone, Copy)]
pub(super) struct Kick {
    /// For how long it acts, s.
    pub time: f64,
    /// Whether it also finds the gas's part of the [`Measures`].
    pub measures: bool,
}

pub(super) struct Measures {
    /// erg.
    pub energy: f64,
    /// The largest acceleration of gas that moves, and of a particle, cm/s².
    pub on_gas: f64,
    pub on_particles: f64,
}

fn kick_gas(field: &BlockField, fluid: &mut [f64], Kick { time, measures }: Kick) -> BlockTally {
    let [nx, ny, nz] = field.block.cells;
    let cells = field.block.count();
    let mut row = RowField { acceleration: [(); 3].map(|()| vec![0.0; nx]), energy: vec![0.0; nx] };
    // By column, so that the loops have no chain of sums.
    let mut energies = vec![0.0; nx];
    let mut strongest = vec![0.0; nx];
    for number in 0..ny * nz {
        field.fill(number % ny, number / ny, &mut row);
        if time > 0.0 {
            add_velocities(fluid, cells, number * nx, &row.acceleration, time);
        }
        if measures {
            let density = &fluid[DENSITY * cells + number * nx..][..nx];
            let [gx, gy, gz] = row.acceleration.each_ref().map(|g| &g[..nx]);
            for i in 0..nx {
                let squared = gx[i] * gx[i] + gy[i] * gy[i] + gz[i] * gz[i];
                strongest[i] = if squared > strongest[i] { squared } else { strongest[i] };
            }
            energies
                .iter_mut()
                .zip(density.iter().zip(&row.energy))
                .for_each(|(sum, (rho, energy))| *sum += rho * energy);
        }
    }
    BlockTally {
        energy: energies.iter().sum(),
        strongest: strongest.into_iter().fold(0.0, f64::max),
        particles: Vec::new(),
    }
}

/// Kicks all that moves. Returns what it [measures](Kick::measures). Collective.
pub(super) fn apply(state: &mut State, kick: Kick) -> Measures {
    let grid = &state.case.grid;
    let gas_moves = state.case.tables.physics.hydro;
    let external = &state.gravity.external;
    let poisson = state.gravity.poisson.as_ref();
    let near = poisson.map(|poisson| poisson.with_ghosts());
    let per_span = [0, 1, 2].map(|axis| f64::from(grid.active()[axis]) * 0.5 / grid.spacing()[axis]);
    let shares = shares_by_slot(grid, &state.particles.list);
    let of_block = |((block, fluid), shares): ((Block, &mut [f64]), Vec<Share>)| {
        let own = poisson.zip(near.as_ref()).map(|(poisson, near)| poisson.padded(near, &block));
        let field = BlockField { grid, block, own, external: external.exists().then_some(external), per_span };
        let tally = kick_gas(&field, fluid, Kick { time: if gas_moves { kick.time } else { 0.0 }, ..kick });
        BlockTally { particles: field.on_particles(&shares), ..tally }
    };
    let join = |mut one: BlockTally, other: BlockTally| {
        one.particles.extend(other.particles);
        BlockTally { energy: one.energy + other.energy, strongest: one.strongest.max(other.strongest), ..one }
    };
    let all = grid.reduce(state.fields.gas.fluid.par_blocks_mut().zip(shares).map(of_block).collect(), join);

    let mut energy = all.energy * grid.cell_volume();
    let on_gas = if gas_moves { all.strongest.sqrt() } else { 0.0 };
    let mut on_particles = 0.0_f64;
    let mut pulls: Vec<_> = state.particles.list.iter().map(|particle| external.at(particle.position)).collect();
    for part in all.particles {
        let pull = &mut pulls[part.particle];
        pull.potential += part.energy;
        (0..3).for_each(|axis| pull.acceleration[axis] += part.acceleration[axis]);
    }
    for (particle, pull) in state.particles.list.iter_mut().zip(pulls) {
        (0..3).for_each(|axis| particle.velocity[axis] += pull.acceleration[axis] * kick.time);
        energy += particle.mass * pull.potential;
        on_particles = on_particles.max(pull.acceleration.iter().map(|g| g * g).sum::<f64>().sqrt());
    }
    Measures { energy, on_gas, on_particles }
}
