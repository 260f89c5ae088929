//! The drift of the particles, between gravity's two kicks.

use photism_mesh::Shear;

use crate::case::Case;
use crate::error::Error;
use crate::operator::{Built, Declaration, Operator};
use crate::particles::Particle;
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

/// Moves a particle along its epicycle, which is its exact orbit under the tide and the Coriolis force (Rein & Tremaine 2011).
/// Its velocity is the departure from the shear, with `dv_x/dt = 2Ω v_y` and `dv_y/dt = (q - 2) Ω v_x`.
fn follow_epicycle(particle: &mut Particle, shear: Shear, dt: f64) {
    let [x, y, z] = particle.position;
    let [v_x, v_y, v_z] = particle.velocity;
    let kappa = (2.0 * (2.0 - shear.q)).sqrt() * shear.omega;
    let ratio = 2.0 * shear.omega / kappa;
    let (sin, cos) = (kappa * dt).sin_cos();
    // The integrals of the cosine and the sine over the step.
    let of_cos = sin / kappa;
    let of_sin = 2.0 * (0.5 * kappa * dt).sin().powi(2) / kappa;
    let x_integral = x * dt + (v_x * of_sin + ratio * v_y * (dt - of_cos)) / kappa;
    particle.position = [
        x + v_x * of_cos + ratio * v_y * of_sin,
        y + v_y * of_cos - v_x / ratio * of_sin + shear.flow_at(x_integral),
        z + v_z * dt,
    ];
    particle.velocity = [v_x * cos + ratio * v_y * sin, v_y * cos - v_x / ratio * sin, v_z];
}

impl Operator for Orbits {
    fn name(&self) -> &str {
        STARS
    }

    fn advance(&mut self, state: &mut State, dt: f64) -> Result<(), Error> {
        let grid = &state.case.grid;
        state.particles.list.retain_mut(|particle| {
            match grid.shear() {
                Some(shear) => follow_epicycle(particle, shear, dt),
                None => (0..3).for_each(|axis| particle.position[axis] += particle.velocity[axis] * dt),
            }
            particle.position = grid.wrapped(particle.position);
            let is_leaving = particle.is_leaving(grid);
            state.outflow += if is_leaving { particle.mass } else { 0.0 };
            !is_leaving
        });
        Ok(())
    }

    fn time_step(&self, state: &State) -> f64 {
        let across_grid = |&Particle { position, velocity: [x, y, z], .. }: &Particle| {
            [x, y + state.case.grid.shear().map_or(0.0, |shear| shear.flow_at(position[0])), z]
        };
        let speeds = state.particles.list.iter().flat_map(across_grid).map(f64::abs);
        LONGEST_DRIFT * state.case.grid.longest_active_side() / speeds.fold(0.0, f64::max)
    }
}
