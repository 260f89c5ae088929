//! `photism cooling`.

use clap::Args;
use photism_core::constants::{K_B, YEAR};
use photism_core::{Constraints, HydrogenCooling, Rates, State, Thermal};

use super::columns::{self, Report};
use super::figures;
use super::options::{self, Common, Sweep};
use super::table::Table;
use crate::Error;
use crate::units::{self, Density, Temperature, Values};

/// The parts of the cooling function; gas without H2 has no others.
const PARTS: [&str; 10] =
    ["Lya", "H_ionization", "HII", "CII", "CI", "OI", "grain_recombination", "nebular", "dust", "CIE"];

/// The values of [`PARTS`] per H nucleus, with their hot-gas factors.
fn parts(rates: &Rates, hydrogen_cooling: HydrogenCooling) -> impl Iterator<Item = f64> {
    let (hot, cold) = (rates.hot_weight, 1.0 - rates.hot_weight);
    let hydrogen = if hydrogen_cooling == HydrogenCooling::Cie { cold } else { 1.0 };
    let of_hydrogen = [rates.cool_lya, rates.cool_h_ionization, rates.cool_hii].map(|part| hydrogen * part);
    let others = [
        rates.cool_cii,
        rates.cool_ci,
        rates.cool_oi,
        rates.cool_grain_recombination,
        rates.cool_nebular,
        rates.cool_dust,
    ];
    of_hydrogen
        .into_iter()
        .chain(others.map(|part| cold * part))
        .chain([hot * (rates.cool_cie + rates.cool_cie_hydrogen)])
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub(crate) struct Cooling {
    /// Temperatures, K: a list, or FIRST:LAST:COUNT evenly spaced in the logarithm
    #[arg(long = "T", value_name = "RANGE", default_value = "1e3:1e9:301", value_parser = units::values::<Temperature>)]
    temperatures: Values,
    /// H nuclei per cm³
    #[arg(long, value_name = "RANGE", default_value = "1", value_parser = units::values::<Density>)]
    n: Values,
    #[command(flatten)]
    sweep: Sweep,
    #[command(flatten)]
    common: Common,
}

impl Cooling {
    pub fn run(self) -> Result<(), Error> {
        let model = self.common.model()?;
        let settings = self.sweep.settings(&model, Some(&self.n), self.temperatures.0.len())?;
        let curves = options::solve_each(&settings, |setting| {
            let row = |&temperature: &f64| {
                let (mut fixed, conditions) = (Constraints::default(), setting.outside);
                (fixed.thermal, fixed.x_h2) = (Thermal::Temperature(temperature), Some(0.0));
                let report = Report::new(&model, State { gas: model.equilibrium(&conditions, &fixed)?, conditions })?;
                // The paper's cooling time, `P / (n² Λ)`.
                let (rates, n_h) = (&report.rates, conditions.n_h);
                let totals = [rates.cooling / n_h, K_B * report.state.pressure() / (n_h * rates.cooling * YEAR)];
                let parts = parts(rates, model.parameters().hydrogen_cooling).map(|part| part / n_h);
                Ok(report.values().chain(totals).chain(parts).collect())
            };
            self.temperatures.0.iter().map(row).collect()
        })?;
        let names = columns::state_names().chain(["Lambda", "t_cool_yr"]).map(String::from);
        let mut table = Table::new(names.chain(PARTS.map(|part| format!("Lambda_{part}"))));
        settings.iter().zip(curves).for_each(|(setting, rows)| _ = table.push(setting.label.clone(), rows));
        self.common
            .output
            .finish(&table, |table| figures::cooling(format!("Cooling: {}", options::shared(&settings)), table))
    }
}
