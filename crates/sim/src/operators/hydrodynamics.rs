//! Hydrodynamics or MHD: the conservation laws without their source terms (Kim et al. 2023, eqs. 1 to 5), and the
//! Courant condition.

use photism_core::constants::KM;
use photism_hydro::{Scheme, Solver, Units};
use rayon::prelude::*;
use toml::Table;

use crate::case::Case;
use crate::case::schema::{Face, Precision, Step};
use crate::checkpoint::Checkpoint;
use crate::diagnostics::row::Row;
use crate::error::Error;
use crate::operator::{Built, Declaration, Operator};
use crate::state::State;
use crate::state::equation_of_state::isothermal;
use crate::state::timers::HYDRO;
use crate::thermal::model::ThermalModel;
use crate::warning;

/// In gas that stands still, `"auto"` takes steps of this share of the time since the last event, if they are the longer.
const STILL: f64 = 0.05;

pub(crate) const DECLARATION: Declaration = Declaration { table: None, build };

struct Hydrodynamics {
    /// `None` holds the gas still, which leaves the Courant condition alone.
    scheme: Option<Scheme>,
    courant_number: f64,
    /// Whether steps may outgrow that condition.
    is_still: bool,
    /// Made in the first step on a rank's blocks.
    solver: Option<Solver>,
    /// The largest signal speed over the cell's side, 1/s.
    crossing_rate: f64,
    /// Cells that were repaired in the last step, and in all steps.
    repaired_now: u64,
    repaired: u64,
    /// What the solver has added to the grid beyond its fluxes, erg.
    nonconserved_energy: f64,
}

fn build(case: &Case, thermal: &dyn ThermalModel) -> Built {
    let physics = &case.tables.physics;
    let faces = case.tables.grid.boundary.in_order();
    let scheme = Scheme {
        isa: case.model.isa(),
        layout: case.layout(),
        riemann: case.riemann,
        density_floor: physics.density_floor.cgs * case.mass_per_h(),
        no_inflow: [0, 2, 4].map(|lower| [lower, lower + 1].map(|face| faces[face] == Face::NoInflow)),
        isothermal: isothermal(case, thermal),
        single: (physics.fluxes == Precision::F32).then(|| Units::near(case.fluid.n_h * case.mass_per_h(), 10.0 * KM)),
    };
    Ok(Some(Box::new(Hydrodynamics {
        scheme: physics.hydro.then_some(scheme),
        courant_number: case.courant_number(),
        is_still: !physics.hydro && case.tables.time.step == Step::Auto,
        solver: None,
        crossing_rate: 0.0,
        repaired_now: 0,
        repaired: 0,
        nonconserved_energy: 0.0,
    })))
}

/// Of all blocks; or the first block's error, whichever thread or rank met it. Collective.
fn crossing_rate(state: &State) -> Result<f64, Error> {
    let context = state.context();
    let rates = state.fields.gas.par_blocks().map(|(block, gas)| context.crossing_rate(&block, gas));
    state.case.grid.try_reduce(rates.collect(), f64::max)
}

impl Operator for Hydrodynamics {
    fn name(&self) -> &str {
        HYDRO
    }

    fn advance(&mut self, state: &mut State, dt: f64) -> Result<(), Error> {
        if let Some(scheme) = self.scheme {
            let fluid = &mut state.fields.gas.fluid;
            let solver = self.solver.get_or_insert_with(|| Solver::new(scheme, fluid));
            let report = if state.gravity.exists() && scheme.isothermal.is_none() {
                solver.step_in_potential(
                    fluid,
                    state.clock.time,
                    dt,
                    Some(&state.gravity.around_blocks(&state.case.grid)),
                )
            } else {
                solver.step(fluid, state.clock.time, dt)
            };
            self.repaired_now = report.repaired_cells;
            self.repaired += report.repaired_cells;
            self.nonconserved_energy += report.added_energy;
            state.outflow += report.outflow;
        }
        state.slide_faces_to(state.clock.time + dt);
        Ok(())
    }

    fn end_step(&mut self, state: &mut State) -> Result<(), Error> {
        self.crossing_rate = crossing_rate(state)?;
        Ok(())
    }

    fn time_step(&self, state: &State) -> f64 {
        let since_event = state.clock.time - state.clock.last_event;
        (self.courant_number / self.crossing_rate).max(if self.is_still { STILL * since_event } else { 0.0 })
    }

    fn first_step(&mut self, state: &mut State, dt: f64) -> Result<f64, Error> {
        Ok(dt.min(self.courant_number / crossing_rate(state)?))
    }

    /// The new state, and the marks of first-order flux correction.
    fn scratch_per_cell(&self) -> usize {
        self.scheme.map_or(0, |scheme| scheme.layout.variables() + 1)
    }

    fn drop_scratch(&mut self) {
        self.solver = None;
    }

    fn checkpoint(&mut self, checkpoint: &mut Checkpoint) {
        checkpoint.keep("repaired", &mut self.repaired);
        checkpoint.keep("nonconserved_energy", &mut self.nonconserved_energy);
    }

    fn report(&self, _: &State, row: &mut Row) {
        row.add_count("repaired_cells", self.repaired_now);
        row.add("nonconserved_erg", self.nonconserved_energy);
    }

    fn conclude(&self, _: &State, summary: &mut Table) {
        summary.insert("repaired_cells".into(), (self.repaired as i64).into());
        if self.repaired > 0 {
            warning!(
                "cells were repaired, or raised to the density floor, {} times; see repaired_cells in the history",
                self.repaired
            );
        }
    }
}
