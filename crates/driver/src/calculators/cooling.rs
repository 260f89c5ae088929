//! `photism cooling`.

use clap::Args;
use photism_calculators::sweep::defaults;

use super::options::{OfStates, Sweep};
use photism_calculators::units::{self, Density, Temperature, Values};
use photism_plot::calculators as figures;
use photism_sim::{Error, Untested};

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub(crate) struct Cooling {
    /// Temperatures, K: a list, or FIRST:LAST:COUNT evenly spaced in the logarithm
    #[arg(long = "T", value_name = "RANGE", default_value = defaults::COOLING_T, value_parser = units::values::<Temperature>)]
    temperatures: Values,
    /// H nuclei per cm³
    #[arg(long, value_name = "RANGE", default_value = defaults::COOLING_N, value_parser = units::values::<Density>)]
    n: Values,
    #[command(flatten)]
    sweep: Sweep,
    #[command(flatten)]
    of_states: OfStates,
}

impl Cooling {
    pub fn run(self) -> Result<(), Error> {
        let (calculator, temperatures) = (self.of_states.calculator(None)?, &self.temperatures.0);
        let settings = self.sweep.settings(&calculator.model, Some(&self.n), temperatures.len())?;
        Untested::warn_of(&settings);
        let table = calculator.cooling(&settings, temperatures)?;
        self.of_states.common.output.finish(table, |table| figures::cooling(&settings, table))
    }
}
