//! A background that follows the star formation: `chi` or `xi_cr = "star-formation"`.

use crate::case::Case;
use crate::diagnostics::row::Row;
use crate::error::Error;
use crate::operator::{Built, Declaration, Operator};
use crate::state::State;
use crate::state::timers::STARS;
use crate::thermal::model::ThermalModel;

pub(crate) const DECLARATION: Declaration = Declaration { table: None, build };

struct Background;

fn build(case: &Case, _: &dyn ThermalModel) -> Built {
    Ok(case.tables.background.follows_stars().then(|| Box::new(Background) as _))
}

impl Operator for Background {
    fn name(&self) -> &str {
        STARS
    }

    /// A step has the background of its start.
    fn advance(&mut self, _: &mut State, _: f64) -> Result<(), Error> {
        Ok(())
    }

    fn end_step(&mut self, state: &mut State) -> Result<(), Error> {
        self.refresh(state);
        Ok(())
    }

    fn refresh(&mut self, state: &mut State) {
        let gas = state.gas_mass();
        state.eos.set_background(&state.case, state.case.background_at(state.clock.time, &state.particles.list, gas));
    }

    fn report(&self, state: &State, row: &mut Row) {
        row.add("background_chi", state.eos.ambient.chi_pe);
        row.add("background_xi_cr", state.eos.ambient.xi_cr);
    }
}
