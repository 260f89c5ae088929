//! What an equilibrium holds fixed.

use crate::error::{POSITIVE, require};
use crate::{Error, Gas};

/// What fixes the temperature of an equilibrium.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Thermal {
    /// Heating balances cooling.
    #[default]
    Balance,
    /// It is given, K.
    Temperature(f64),
    /// The pressure over `K_B` is given, K/cm³.
    Pressure(f64),
}

/// What an equilibrium holds fixed. By default, nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Constraints {
    /// The temperature.
    pub thermal: Thermal,
    /// H2 per H nucleus.
    pub x_h2: Option<f64>,
    /// H+ per H nucleus.
    pub x_hii: Option<f64>,
}

impl Constraints {
    pub(super) fn validate(&self) -> Result<(), Error> {
        let given = if let Thermal::Temperature(temperature) = self.thermal { temperature } else { 1.0 };
        Gas::new(given, self.x_h2.unwrap_or(0.0), self.x_hii.unwrap_or(0.0)).validate()?;
        let Thermal::Pressure(pressure) = self.thermal else { return Ok(()) };
        require(pressure > 0.0, "P_over_k", pressure, POSITIVE)
    }
}
