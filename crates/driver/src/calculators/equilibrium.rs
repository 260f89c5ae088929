//! `photism equilibrium`.

use clap::Args;
use photism_calculators::equilibrium::two_phase_table;
use photism_calculators::sweep::defaults;
use photism_core::Exposure;

use super::options::{OfStates, Sweep};
use photism_calculators::units::{self, Density, Values};
use photism_plot::calculators as figures;
use photism_sim::{Error, Untested, remark};

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub(crate) struct Equilibrium {
    /// H nuclei per cm³: a list, or FIRST:LAST:COUNT evenly spaced in the logarithm
    #[arg(long, value_name = "RANGE", default_value = defaults::EQUILIBRIUM_N, value_parser = units::values::<Density>)]
    n: Values,
    #[command(flatten)]
    sweep: Sweep,
    /// Shields each density by its own gas, over 5 pc (n/100)^-0.7
    #[arg(long)]
    shielded: bool,
    /// Gives the least and greatest pressure at which cold and warm gas coexist, whatever --n is
    #[arg(long)]
    two_phase: bool,
    #[command(flatten)]
    of_states: OfStates,
}

impl Equilibrium {
    pub fn run(self) -> Result<(), Error> {
        let (calculator, output) = (self.of_states.calculator(None)?, &self.of_states.common.output);
        let exposure = if self.shielded { Exposure::Shielded } else { Exposure::Unshielded };
        let needs_curves = !self.two_phase || output.plot.is_some();
        let rows = if needs_curves { self.n.0.len() } else { 1 };
        let settings = self.sweep.settings(&calculator.model, None, rows)?;
        Untested::warn_of(&settings);
        let name = if self.shielded { "Shielded equilibrium" } else { "Unshielded equilibrium" };
        let curves = calculator.equilibrium(if needs_curves { &settings } else { &[] }, &self.n.0, exposure)?;
        if !self.two_phase {
            return output.finish(curves, |curves| figures::equilibrium_sweep(name, &settings, curves, &[]));
        }

        let ranges = calculator.two_phase(&settings, exposure)?;
        for (setting, _) in settings.iter().zip(&ranges).filter(|(_, range)| range.is_none()) {
            remark!("there is one phase with {}: the pressure only rises with density", setting.description);
        }
        let marks: Vec<_> = ranges.iter().flatten().flat_map(|range| [range.at_min, range.at_max]).collect();
        let table = two_phase_table(settings.iter().zip(ranges).filter(|(_, range)| range.is_some()));
        output.finish(table, |_| figures::equilibrium_sweep(name, &settings, curves, &marks))
    }
}
