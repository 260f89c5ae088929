//! Gas of one temperature, without chemistry. The hydrodynamics keeps it there.

use photism_core::{Conditions, Constraints, Error, Gas, Thermal};

use super::adiabatic::Adiabatic;
use super::model::{Cells, ThermalModel};

pub(crate) struct Isothermal {
    pub inert: Adiabatic,
    /// K.
    pub temperature: f64,
}

impl Isothermal {
    fn held(&self, mut constraints: Constraints) -> Constraints {
        constraints.thermal = Thermal::Temperature(self.temperature);
        constraints
    }
}

impl ThermalModel for Isothermal {
    fn initial(&self, conditions: &Conditions, constraints: &Constraints) -> Result<Gas, Error> {
        self.inert.initial(conditions, &self.held(*constraints))
    }

    fn settle(&self, guess: &Gas, conditions: &Conditions, constraints: &Constraints) -> Result<Gas, Error> {
        self.inert.settle(guess, conditions, &self.held(*constraints))
    }

    fn step(&self, _: Cells, _: f64) -> Result<(), (usize, String)> {
        Ok(())
    }

    fn evolves(&self) -> bool {
        false
    }
}
