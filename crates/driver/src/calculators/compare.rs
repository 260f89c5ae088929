//! `photism compare`.

use clap::{Args, ValueEnum};
use photism_calculators::Table;
use photism_core::comparison::{Background, Balance, Recipe};

use super::options::Common;
use photism_calculators::units::{self, Density, Values};
use photism_plot::calculators as figures;
use photism_sim::Error;

#[derive(Clone, Copy, ValueEnum)]
enum Choice {
    Ncr,
    KoyamaInutsuka,
    RosenBregman,
    Uvb,
    UvbShielded,
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub(crate) struct Compare {
    /// H nuclei per cm³: a list, or FIRST:LAST:COUNT evenly spaced in the logarithm
    #[arg(long, value_name = "RANGE", default_value = "1e-2:1e3:201", value_parser = units::values::<Density>)]
    n: Values,
    /// The recipes, between commas [default: all]
    #[arg(long, value_enum, value_delimiter = ',')]
    models: Vec<Choice>,
    /// The redshift of the ultraviolet background: 0 or 3
    #[arg(long, default_value = "0", value_parser = background)]
    redshift: Background,
    #[command(flatten)]
    common: Common,
}

fn background(redshift: &str) -> Result<Background, &'static str> {
    match redshift.parse() {
        Ok(0.0) => Ok(Background::Redshift0),
        Ok(3.0) => Ok(Background::Redshift3),
        _ => Err("the background's rates are built in for redshifts 0 and 3 only"),
    }
}

impl Compare {
    pub fn run(self) -> Result<(), Error> {
        let model = self.common.model()?;
        let mut table =
            Table::new(["n_H", "T", "P_over_k", "x_H2", "x_HII", "x_HI", "x_e", "heating", "cooling", "Lambda"]);
        table.text_names = vec!["model".into()];
        for choice in if self.models.is_empty() { Choice::value_variants() } else { &self.models } {
            let name = choice.to_possible_value().map(|value| value.get_name().to_string()).unwrap_or_default();
            let (recipe, label) = match choice {
                Choice::Ncr => (Recipe::Ncr, "this model"),
                Choice::KoyamaInutsuka => (Recipe::KoyamaInutsuka, "Koyama & Inutsuka"),
                Choice::RosenBregman => (Recipe::RosenBregman(self.redshift), "Rosen & Bregman"),
                Choice::Uvb => (Recipe::Uvb(self.redshift), "UV background"),
                Choice::UvbShielded => (Recipe::UvbShielded(self.redshift), "shielded UV background"),
            };
            let balances =
                model.compare(recipe, &self.n.0).map_err(|cause| Error::Failure(format!("{name}: {cause}")))?;
            let row = |(Balance { gas, heating, cooling, .. }, &n_h): (Balance, &f64)| {
                let pressure = n_h * gas.particles() * gas.temperature;
                vec![
                    n_h,
                    gas.temperature,
                    pressure,
                    gas.x_h2,
                    gas.x_hii,
                    gas.x_hi,
                    gas.x_e,
                    heating,
                    cooling,
                    cooling / n_h,
                ]
            };
            table.push(label.into(), balances.into_iter().zip(&self.n.0).map(row).collect()).texts = vec![name];
        }
        self.common.output.finish(table, |table| figures::comparison(&table))
    }
}
