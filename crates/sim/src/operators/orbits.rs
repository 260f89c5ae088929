//! The drift of the particles, between gravity's two kicks.

use crate::case::Case;
use crate::error::Error;
use crate::operator::{Built, Declaration, Operator};
use crate::state::State;
use crate::state::timers::STARS;
use crate::thermal::model::ThermalModel;

/// The most of a cell that a particle crosses in a step.
const LONGEST_DRIFT: f64 = 0.5;

pub(crate) const DECLARATION: Declaration = Declaration { table: None, build };

struct Orbits;

fn build(case: &Case, _: &dyn ThermalModel) -> Built {
    Ok(case.particle_rules().map(|_| Box::new(Orbits) as _))
}

impl Operator for Orbits {
    fn name(&self) -> &str {
        STARS
    }

    fn advance(&mut self, state: &mut State, dt: f64) -> Result<(), Error> {
        let grid = &state.case.grid;
        state.particles.list.retain_mut(|particle| {
            particle.position =
                grid.wrapped([0, 1, 2].map(|axis| particle.position[axis] + particle.velocity[axis] * dt));
            let is_leaving = particle.is_leaving(grid);
            state.outflow += if is_leaving { particle.mass } else { 0.0 };
            !is_leaving
        });
        Ok(())
    }

    fn time_step(&self, state: &State) -> f64 {
        let speeds = state.particles.list.iter().flat_map(|particle| particle.velocity).map(f64::abs);
        LONGEST_DRIFT * state.case.grid.longest_active_side() / speeds.fold(0.0, f64::max)
    }
}
