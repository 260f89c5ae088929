//! The mass that gravitates: the gas, and each particle spread over its cloud.

use photism_hydro::state::DENSITY;
use photism_mesh::Grid;

use crate::particles::Particle;
use crate::state::State;

/// A particle's weight in one cell of its cloud.
pub(super) struct Share {
    pub particle: usize,
    pub cell: [usize; 3],
    pub weight: f64,
}

/// Those in each of this rank's blocks.
pub(super) fn shares_by_slot(grid: &Grid, particles: &[Particle]) -> Vec<Vec<Share>> {
    let mut slots: Vec<Vec<Share>> = grid.own_blocks().map(|_| Vec::new()).collect();
    let is_near = |particle: &Particle| grid.is_near(grid.cell_holding(particle.position), 1);
    for (index, particle) in particles.iter().enumerate().filter(|(_, particle)| is_near(particle)) {
        for (cell, weight) in particle.cloud(grid) {
            if let Some(slot) = grid.slot(grid.block_holding(cell).index) {
                slots[slot].push(Share { particle: index, cell, weight });
            }
        }
    }
    slots
}

/// Finds the potential of the gas and the particles as they are. Collective.
pub(super) fn solve(state: &mut State) {
    let Some(poisson) = &mut state.gravity.poisson else { return };
    let grid = &state.case.grid;
    let particles = &state.particles.list;
    let shares = shares_by_slot(grid, particles);
    let per_volume = grid.cell_volume().recip();
    let fluid = &state.fields.gas.fluid;
    poisson.solve(grid.shear_offset(), |block, density| {
        density.copy_from_slice(&fluid.block(block.index)[DENSITY * block.count()..][..block.count()]);
        for share in grid.slot(block.index).map_or(&[][..], |slot| &shares[slot]) {
            density[block.offset_of(share.cell)] += particles[share.particle].mass * share.weight * per_volume;
        }
    });
}
