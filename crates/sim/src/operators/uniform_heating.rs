//! `[uniform_heating]`: the same heat in every cm³, whatever gas it holds.

use photism_calculators::units::{Dimension, Kind, Sign};
use photism_core::constants::GAMMA;

use crate::case::quantity::Quantity;
use crate::case::table::tables;
use crate::case::{Case, OperatorTable};
use crate::checkpoint::Checkpoint;
use crate::diagnostics::row::Row;
use crate::error::Error;
use crate::operator::{Built, Declaration, Operator};
use crate::state::State;
use crate::thermal::model::ThermalModel;

const NAME: &str = "uniform_heating";
/// A step adds at most this share to a cell's thermal energy, since cooling answers only in the next.
const LARGEST_CHANGE: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct HeatingRate;

impl Kind for HeatingRate {
    const NAME: &str = "a heating rate per volume";
    const DIMENSION: Dimension = [-1, 1, -3, 0, 0, 0];
    const SIGN: Sign = Sign::Positive;
    const BARE: Option<f64> = Some(1.0);
    const EXAMPLE: &str = "1e-26 or \"1e-26 erg/s/cm^3\"";
}

tables! {
    Keys {
        rate: Quantity<HeatingRate> => changes_step,
    }
}

pub(crate) const DECLARATION: Declaration = Declaration { table: Some(OperatorTable::of::<Keys>(NAME)), build };

struct UniformHeating {
    /// erg/s/cm³.
    rate: f64,
    /// Since the start, erg/cm³.
    added: f64,
}

fn build(case: &Case, _: &dyn ThermalModel) -> Built {
    let Some(keys) = case.operator_table::<Keys>(NAME) else { return Ok(None) };
    if let Some(cause) = super::extra_heating::obstacle(case) {
        return Err(case.mistake(NAME, cause));
    }
    Ok(Some(Box::new(UniformHeating { rate: keys.rate.cgs, added: 0.0 })))
}

impl Operator for UniformHeating {
    fn name(&self) -> &str {
        NAME
    }

    fn advance(&mut self, state: &mut State, dt: f64) -> Result<(), Error> {
        state.heat(|_| self.rate * dt);
        self.added += self.rate * dt;
        Ok(())
    }

    fn time_step(&self, state: &State) -> f64 {
        LARGEST_CHANGE * state.minimum(|cell| cell.pressure) / ((GAMMA - 1.0) * self.rate)
    }

    fn checkpoint(&mut self, checkpoint: &mut Checkpoint) {
        checkpoint.keep(NAME, &mut self.added);
    }

    fn report(&self, state: &State, row: &mut Row) {
        let grid = &state.case.grid;
        row.add("uniform_heating_erg", self.added * grid.cell_volume() * grid.count() as f64);
    }
}

#[cfg(test)]
mod tests {
    use photism_core::constants::{K_B, MYR};

    use crate::case::Case;
    use crate::simulation::Simulation;

    #[test]
    fn adiabatic_gas_warms_at_the_given_rate() {
        let text = "grid = { cells = [4, 1, 1], min = ['0 pc', '0 pc', '0 pc'], max = ['400 pc', '1 pc', '1 pc'] }
            time.end = '1 Myr'
            gas = { n_H = 2, T = 100 }
            physics.thermal = 'adiabatic'
            uniform_heating.rate = '1e-27 W/m^3'";
        let mut simulation = Simulation::start(Case::of(text).unwrap(), None, None).unwrap();
        while simulation.state().time() < MYR {
            simulation.step(MYR).unwrap();
        }
        // Atomic gas has 1.1 particles for each H nucleus, and each takes 3/2 k for a kelvin.
        let exact = 100.0 + 1e-26 * MYR / (1.5 * 1.1 * 2.0 * K_B);
        assert!((simulation.state().minimum(|cell| cell.gas.temperature) / exact - 1.0).abs() < 1e-12);
        // Each step adds a tenth.
        assert_eq!(simulation.state().steps(), (exact / 100.0).log(1.1).ceil() as u64);
    }
}
