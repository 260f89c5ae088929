//! `[speed_limit]`: loads the thinnest, fastest gas with mass, for a longer step.
//!
//! Without conduction, a superbubble holds little but its ejecta, at 1e8 K. The added mass stands for what its walls would
//! evaporate. It brings neither momentum nor energy.

use photism_calculators::units::Speed;
use photism_core::constants::{KM, M_SUN};
use photism_hydro::state::{DENSITY, ENERGY, FRACTIONS};
use photism_simd::Real;

use crate::case::quantity::Quantity;
use crate::case::schema::ThermalChoice;
use crate::case::table::tables;
use crate::case::{Case, OperatorTable};
use crate::checkpoint::Checkpoint;
use crate::diagnostics::row::Row;
use crate::error::Error;
use crate::operator::{Built, Declaration, Operator};
use crate::state::State;
use crate::state::search::Criterion;
use crate::thermal::model::ThermalModel;

const NAME: &str = "speed_limit";
/// A lower limit would load ordinary warm gas, cm/s.
const LOWEST: f64 = 30.0 * KM;

tables! {
    Keys {
        speed: Quantity<Speed> => changes_step,
    }
}

pub(crate) const DECLARATION: Declaration = Declaration { table: Some(OperatorTable::of::<Keys>(NAME)), build };

struct SpeedLimit {
    /// The most thermal, kinetic and magnetic energy that a mass may have, erg/g.
    most_energy: f64,
    /// Since the start, g.
    added: f64,
}

fn build(case: &Case, _: &dyn ThermalModel) -> Built {
    let Some(keys) = case.operator_table::<Keys>(NAME) else { return Ok(None) };
    if matches!(case.tables.physics.thermal, ThermalChoice::TwoTemperature | ThermalChoice::Isothermal) {
        return Err(case.mistake(NAME, "isothermal gas, and gas of two temperatures, do not keep their energy"));
    }
    if keys.speed.cgs < LOWEST {
        return Err(case.mistake("speed_limit.speed", "it must be at least 30 km/s"));
    }
    Ok(Some(Box::new(SpeedLimit { most_energy: 0.5 * keys.speed.cgs.powi(2), added: 0.0 })))
}

impl Criterion for SpeedLimit {
    #[inline(always)]
    fn holds<R: Real>(&self, u: &[R; FRACTIONS], _: R) -> R::Mask {
        u[ENERGY].gt(u[DENSITY] * self.most_energy)
    }
}

impl Operator for SpeedLimit {
    fn name(&self) -> &str {
        NAME
    }

    fn advance(&mut self, state: &mut State, _: f64) -> Result<(), Error> {
        let scalars = FRACTIONS..state.eos.layout.faces();
        let by_block = state.cells_where(self);
        let fluid = &mut state.fields.gas.fluid;
        let mut load = |cell: [usize; 3]| {
            let density = fluid.at(DENSITY, cell);
            let growth = fluid.at(ENERGY, cell) / (density * self.most_energy);
            scalars.clone().chain([DENSITY]).for_each(|variable| *fluid.at_mut(variable, cell) *= growth);
            density * (growth - 1.0)
        };
        let added = by_block.into_iter().map(|cells| cells.into_iter().map(&mut load).sum::<f64>()).collect();
        self.added += state.case.grid.sum(added) * state.case.grid.cell_volume();
        Ok(())
    }

    fn checkpoint(&mut self, checkpoint: &mut Checkpoint) {
        checkpoint.keep(NAME, &mut self.added);
    }

    fn report(&self, _: &State, row: &mut Row) {
        row.add("speed_limit_Msun", self.added / M_SUN);
    }
}
