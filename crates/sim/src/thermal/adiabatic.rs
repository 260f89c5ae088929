//! Gas without heating, cooling or chemistry.

use photism_core::{Conditions, Constraints, Error, Gas, Model, Thermal};

use super::model::{Cells, ThermalModel};

/// Its electrons are those of H+; what a case leaves to equilibrium is that of the full model.
pub(crate) struct Adiabatic(pub Model);

impl Adiabatic {
    fn gas(
        conditions: &Conditions,
        mut fixed: Constraints,
        solve: impl Fn(&Constraints) -> Result<Gas, Error>,
    ) -> Result<Gas, Error> {
        if fixed.thermal == Thermal::Balance {
            fixed.thermal = Thermal::Temperature(solve(&Constraints::default())?.temperature);
        }
        let full = solve(&fixed)?;
        let mut gas = Gas { x_e: full.x_hii, ..full };
        if let Thermal::Pressure(pressure) = fixed.thermal {
            gas.temperature = pressure / (conditions.n_h * gas.particles());
        }
        Ok(gas)
    }
}

impl ThermalModel for Adiabatic {
    fn initial(&self, conditions: &Conditions, constraints: &Constraints) -> Result<Gas, Error> {
        Self::gas(conditions, *constraints, |fixed| self.0.initial(conditions, fixed))
    }

    fn settle(&self, guess: &Gas, conditions: &Conditions, constraints: &Constraints) -> Result<Gas, Error> {
        Self::gas(conditions, *constraints, |fixed| self.0.settle(guess, conditions, fixed))
    }

    fn step(&self, _: Cells, _: f64) -> Result<(), (usize, String)> {
        Ok(())
    }

    fn evolves(&self) -> bool {
        false
    }
}
