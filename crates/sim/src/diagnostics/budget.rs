//! The history's columns for gas and particles together.

use photism_core::constants::{KM, M_SUN};
use photism_mesh::AXES;

use super::row::Row;
use crate::state::State;
use crate::state::clock::ROUNDING;

/// `gas_momentum` is in g cm/s.
pub(crate) fn columns(state: &State, gas_momentum: [f64; 3], row: &mut Row) {
    let particles = &state.particles.list;
    // One that is due goes off at the start of the next step.
    let planned = state.case.supernovae.partition_point(|one| one.time * (1.0 + ROUNDING) < state.clock.time);
    row.add("stellar_mass_Msun", particles.iter().fold(0.0, |sum, particle| sum + particle.mass) / M_SUN);
    row.add("formed_Msun", state.particles.formed_mass / M_SUN);
    row.add_count("stars", particles.len() as u64);
    row.add_count("supernovae", state.particles.supernovae + planned as u64);
    row.add("outflow_Msun", state.outflow / M_SUN);
    row.add("gravitational_erg", state.gravity.energy);
    for (axis, name) in AXES.iter().enumerate() {
        let of_particles: f64 = particles.iter().map(|particle| particle.mass * particle.velocity[axis]).sum();
        row.add(&format!("momentum_{name}_Msun_kms"), (gas_momentum[axis] + of_particles) / (M_SUN * KM));
    }
}
