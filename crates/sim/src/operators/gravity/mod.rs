//! `[gravity]`: self-gravity and external potentials, for gas and particles alike.
//!
//! The coupling is a leapfrog around the rest of the step: half a kick, all other operators, the new potential, and half
//! a kick. That is second order with one solution in a step. Gas and particles feel one potential at one instant, so they
//! conserve momentum together. The hydrodynamics adds the work on what its fluxes move beyond the gas's momentum. The total
//! energy is conserved only to the order of the scheme.

mod kick;
mod mass;

use std::f64::consts::PI;

use photism_core::constants::{G, MYR, PC};
use photism_gravity::Poisson;

use self::kick::Kick;
use crate::case::Case;
use crate::error::Error;
use crate::operator::{Built, Declaration, Operator};
use crate::state::State;
use crate::state::timers::announce;
use crate::thermal::model::ThermalModel;

/// A step is at most these shares of `√(Δx / |g|)`. Steps of changing length make an eccentric orbit decay as their cube.
const SHARE_FOR_GAS: f64 = 0.3;
const SHARE_FOR_PARTICLES: f64 = 0.08;
/// With fewer cells in a Jeans length, gas fragments falsely (Truelove et al. 1997).
const CELLS_PER_JEANS_LENGTH: f64 = 4.0;
const STEPS_PER_JEANS_CHECK: u64 = 50;

pub(crate) const DECLARATION: Declaration = Declaration { table: None, build };

struct Gravity {
    scratch_per_cell: usize,
    /// What the last field allows, s.
    time_step: f64,
    /// Until it has warned of it.
    watches_jeans_length: bool,
}

fn build(case: &Case, _: &dyn ThermalModel) -> Built {
    let forms_stars = case.tables.stars.as_ref().is_some_and(|stars| stars.form);
    let operator = Gravity {
        scratch_per_cell: if case.has_self_gravity() { Poisson::values_per_cell(&case.grid) } else { 0 },
        time_step: f64::INFINITY,
        watches_jeans_length: case.has_self_gravity() && case.tables.physics.hydro && !forms_stars,
    };
    Ok((case.has_self_gravity() || case.external_gravity.exists()).then(|| Box::new(operator) as _))
}

impl Gravity {
    /// Finds the field anew, and lets it act for so long. Collective.
    fn solve_and_kick(&mut self, state: &mut State, time: f64) {
        announce("transforms");
        mass::solve(state);
        announce(self.name());
        let measures = kick::apply(state, Kick { time, measures: true });
        state.gravity.energy = measures.energy;
        let grid = &state.case.grid;
        let side = (0..3).filter(|&axis| grid.active()[axis]).map(|axis| grid.spacing()[axis]).fold(f64::MAX, f64::min);
        let for_gas = SHARE_FOR_GAS * (side / measures.on_gas).sqrt();
        self.time_step = for_gas.min(SHARE_FOR_PARTICLES * (side / measures.on_particles).sqrt());
    }
}

/// Returns whether it has warned. Collective.
fn warn_of_jeans_length(state: &State) -> bool {
    let shortest = (PI / G * state.minimum(|cell| cell.pressure / cell.density.powi(2))).sqrt();
    let cells = shortest / state.case.grid.longest_active_side();
    if cells < CELLS_PER_JEANS_LENGTH {
        let cause = format!(
            "at {:.4} Myr the Jeans length falls to {:.3e} pc, or {cells:.2} cells; with fewer than \
                 {CELLS_PER_JEANS_LENGTH}, gas may fragment falsely, so use smaller cells or stars.form = true",
            state.clock.time / MYR,
            shortest / PC
        );
        state.case.warn("gravity.self_gravity", cause);
    }
    cells < CELLS_PER_JEANS_LENGTH
}

impl Operator for Gravity {
    fn name(&self) -> &str {
        "gravity"
    }

    fn advance(&mut self, state: &mut State, dt: f64) -> Result<(), Error> {
        kick::apply(state, Kick { time: 0.5 * dt, measures: false });
        Ok(())
    }

    fn end_step(&mut self, state: &mut State) -> Result<(), Error> {
        self.solve_and_kick(state, 0.5 * state.clock.dt);
        if self.watches_jeans_length && state.clock.steps % STEPS_PER_JEANS_CHECK == 1 {
            self.watches_jeans_length = !warn_of_jeans_length(state);
        }
        Ok(())
    }

    fn time_step(&self, _: &State) -> f64 {
        self.time_step
    }

    /// An event may have added mass.
    fn first_step(&mut self, state: &mut State, dt: f64) -> Result<f64, Error> {
        self.refresh(state);
        Ok(dt.min(self.time_step))
    }

    fn refresh(&mut self, state: &mut State) {
        self.solve_and_kick(state, 0.0);
    }

    fn conclude(&self, state: &State, _: &mut toml::Table) {
        if self.watches_jeans_length {
            warn_of_jeans_length(state);
        }
    }

    fn scratch_per_cell(&self) -> usize {
        self.scratch_per_cell
    }
}
