//! `[shearing_box]`: keeps the offset of its faces on time, and its step short against an orbit.

use crate::case::Case;
use crate::error::Error;
use crate::operator::{Built, Declaration, Operator};
use crate::state::State;
use crate::state::timers::HYDRO;
use crate::thermal::model::ThermalModel;

/// The most radians that the box turns in a step of its gas. An epicycle's phase is then right to 0.1%.
const LONGEST_TURN: f64 = 0.05;

pub(crate) const DECLARATION: Declaration = Declaration { table: None, build };

struct SlidingFaces {
    /// s.
    time_step: f64,
}

fn build(case: &Case, _: &dyn ThermalModel) -> Built {
    let time_step = |omega: f64| if case.tables.physics.hydro { LONGEST_TURN / omega } else { f64::INFINITY };
    Ok(case.grid.shear().map(|shear| Box::new(SlidingFaces { time_step: time_step(shear.omega) }) as _))
}

impl Operator for SlidingFaces {
    fn name(&self) -> &str {
        HYDRO
    }

    /// The faces slide with the gas, in the hydrodynamics.
    fn advance(&mut self, _: &mut State, _: f64) -> Result<(), Error> {
        Ok(())
    }

    /// Only rounding sets the step's end apart from that of the hydrodynamics, but a restart knows only the first.
    fn end_step(&mut self, state: &mut State) -> Result<(), Error> {
        self.refresh(state);
        Ok(())
    }

    fn refresh(&mut self, state: &mut State) {
        state.slide_faces_to(state.clock.time);
    }

    fn time_step(&self, _: &State) -> f64 {
        self.time_step
    }
}
