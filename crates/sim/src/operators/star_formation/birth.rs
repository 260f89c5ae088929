//! Where gas collapses beyond what the grid can follow, a particle takes its place (Gong & Ostriker 2013).

use std::f64::consts::PI;

use photism_core::constants::G;
use photism_hydro::state::{DENSITY, ENERGY, FRACTIONS, MOTION, primitive};
use photism_mesh::{Ghosted, Grid, Slopes};
use photism_simd::Real;

use super::accretion;
use super::neighbours::Neighbours;
use crate::particles::Particle;
use crate::state::State;
use crate::state::search::Criterion;

/// The collapse of Larson (1969) and Penston (1969) has `ρ = 8.86 c² / (4πG r²)`. This is that at half a cell, over
/// `c² / Δx²`.
const LARSON_PENSTON: f64 = 8.86 / (PI * G);

/// Gas above that density, with `c² = P / ρ`. It holds `ρ² / P` there.
struct Dense(f64);

impl Criterion for Dense {
    #[inline(always)]
    fn holds<R: Real>(&self, u: &[R; FRACTIONS], e_mag: R) -> R::Mask {
        u[DENSITY].squared().gt(primitive(u, e_mag)[ENERGY] * self.0)
    }
}

fn converges_along_each_axis(fluid: &Ghosted, cell: [usize; 3]) -> bool {
    let velocity = |axis, step| fluid.beside(MOTION + axis, cell, axis, step) / fluid.beside(DENSITY, cell, axis, step);
    (0..3).all(|axis| velocity(axis, 1) < velocity(axis, -1))
}

/// The whole potential in a cell, if none of the 26 around it has a lower one.
fn potential_at_minimum(state: &State, own: &Ghosted, cell: [usize; 3]) -> Option<f64> {
    let grid: &Grid = &state.case.grid;
    let at = |steps: [isize; 3]| {
        // External potentials have no periodic images.
        let place =
            [0, 1, 2].map(|axis| grid.centre_along(axis, cell[axis]) + steps[axis] as f64 * grid.spacing()[axis]);
        own.near(0, cell, steps) + state.gravity.external.at(place).potential
    };
    let potential = at([0; 3]);
    let is_least = (-1..=1).all(|z| (-1..=1).all(|y| (-1..=1).all(|x| at([x, y, z]) >= potential)));
    is_least.then_some(potential)
}

/// The dense cells at which gas converges on a minimum of the potential, the deepest first. Collective.
fn sites(state: &State) -> Vec<[usize; 3]> {
    let team = state.case.grid.team();
    let dense = state.cells_where(&Dense(LARSON_PENSTON / state.case.grid.longest_active_side().powi(2))).concat();
    let has_any = team.any(!dense.is_empty());
    let Some(poisson) = state.gravity.poisson.as_ref().filter(|_| has_any) else { return Vec::new() };
    let fluid = state.fields.gas.fluid.with_sheared_ghosts(ENERGY, state.case.grid.shear_offset(), Slopes::Flat);
    let potential = poisson.with_ghosts();
    let converging = dense.into_iter().filter(|&cell| converges_along_each_axis(&fluid, cell));
    let own = converging.filter_map(|cell| Some((potential_at_minimum(state, &potential, cell)?, cell)));
    let mut all = team.joined(own.collect());
    all.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    all.into_iter().map(|(_, cell)| cell).collect()
}

/// Forms particles away from the accreting `sinks`, and returns whether it did. Collective.
pub(super) fn form_stars(state: &mut State, mut sinks: Neighbours) -> bool {
    let grid = &state.case.grid;
    let mut newborn = Vec::new();
    for position in sites(state).into_iter().map(|cell| grid.centre(cell)) {
        if sinks.first_near(grid, position).is_none() {
            sinks.add(grid, usize::MAX, position);
            newborn.push(Particle::empty(0, position, state.clock.time));
        }
    }
    if !newborn.is_empty() {
        accretion::reset(state, newborn.iter_mut().collect(), false);
    }
    newborn.retain(|particle| particle.mass > 0.0);
    newborn.iter().for_each(|&particle| state.particles.add(particle));
    !newborn.is_empty()
}
