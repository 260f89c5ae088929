//! `photism compare`.

use clap::{Args, ValueEnum};
use photism_calculators::sweep::{Sweep, defaults};
use photism_calculators::words::short;
use photism_calculators::{Calculator, Table, Threads};
use photism_core::comparison::{Background, Balance, Recipe};
use photism_core::constants::{KM, PC};
use photism_core::{Conditions, Exposure, State};

use super::options::Common;
use photism_calculators::units::{self, Density, Ratio, Values};
use photism_plot::calculators as figures;
use photism_sim::{Error, Untested};

/// Those of a table of states that every recipe has.
const COLUMNS: [&str; 9] = ["n_H", "T", "P_over_k", "x_H2", "x_HII", "x_HI", "x_e", "heating", "cooling"];

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Choice {
    Ncr,
    KoyamaInutsuka,
    RosenBregman,
    Uvb,
    UvbShielded,
}

impl Choice {
    fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_string()).unwrap_or_default()
    }

    fn label(self) -> &'static str {
        match self {
            Self::Ncr => "this model",
            Self::KoyamaInutsuka => "Koyama & Inutsuka",
            Self::RosenBregman => "Rosen & Bregman",
            Self::Uvb => "UV background",
            Self::UvbShielded => "shielded UV background",
        }
    }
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
    /// Metals and dust over solar, for ncr; the other recipes are solar
    #[arg(long, value_name = "RANGE", default_value = defaults::Z, value_parser = units::values::<Ratio>)]
    z: Values,
    /// The redshifts of the ultraviolet background: 0, 3 or both
    #[arg(long, default_value = "0", value_delimiter = ',', value_parser = background)]
    redshift: Vec<Background>,
    #[command(flatten)]
    common: Common,
}

const REDSHIFTS: [(f64, Background); 2] = [(0.0, Background::Redshift0), (3.0, Background::Redshift3)];

fn background(redshift: &str) -> Result<Background, &'static str> {
    let known = REDSHIFTS.into_iter().find(|known| redshift.parse() == Ok(known.0));
    known.map(|known| known.1).ok_or("the background's rates are built in for redshifts 0 and 3 only")
}

impl Compare {
    pub fn run(self) -> Result<(), Error> {
        let calculator = Calculator { model: self.common.model()?, weighted: false, threads: Threads::default() };
        let choices = if self.models.is_empty() { Choice::value_variants() } else { &self.models };
        let comparison = Comparison { densities: &self.n.0, metallicities: &self.z.0, backgrounds: &self.redshift };
        self.common.output.finish(comparison.table(&calculator, choices)?, |table| figures::comparison(&table))
    }
}

/// Where recipes are compared.
pub(crate) struct Comparison<'a> {
    pub densities: &'a [f64],
    pub metallicities: &'a [f64],
    pub backgrounds: &'a [Background],
}

/// A recipe at one metallicity and redshift.
struct Variant {
    /// What tells it from the recipe's others.
    label: String,
    z: f64,
    /// NaN without a background.
    redshift: f64,
    /// The [`COLUMNS`] at each density.
    rows: Vec<[f64; COLUMNS.len()]>,
}

impl Comparison<'_> {
    /// A group for each recipe, and each metallicity or redshift that it depends on.
    pub fn table(&self, calculator: &Calculator, choices: &[Choice]) -> Result<Table, Error> {
        let mut table = Table::new(COLUMNS.into_iter().chain(["Lambda", "z", "redshift"]));
        table.text_names = vec!["model".into()];
        for &choice in choices {
            let variants = self.variants(calculator, choice)?;
            let is_alone = variants.len() == 1;
            for Variant { label, z, redshift, rows } in variants {
                let label = if is_alone { choice.label().into() } else { format!("{}, {label}", choice.label()) };
                let row =
                    |row @ [n_h, .., cooling]: [f64; COLUMNS.len()]| [&row[..], &[cooling / n_h, z, redshift]].concat();
                table.push(label, rows.into_iter().map(row).collect()).texts = vec![choice.name()];
            }
        }
        Ok(table)
    }

    fn variants(&self, calculator: &Calculator, choice: Choice) -> Result<Vec<Variant>, Error> {
        let solar = |recipe: Recipe, redshift: f64| {
            let balances = calculator.model.compare(recipe, self.densities);
            let balances = balances.map_err(|cause| Error::Failure(format!("{}: {cause}", choice.name())))?;
            let row = |(Balance { gas, heating, cooling, .. }, &n_h): (Balance, &f64)| {
                let pressure = State { gas, conditions: Conditions::solar_neighbourhood(n_h) }.pressure();
                [n_h, gas.temperature, pressure, gas.x_h2, gas.x_hii, gas.x_hi, gas.x_e, heating, cooling]
            };
            let rows = balances.into_iter().zip(self.densities).map(row).collect();
            Ok(Variant { label: format!("redshift {redshift}"), z: 1.0, redshift, rows })
        };
        let lit = |recipe: fn(Background) -> Recipe| {
            let chosen = REDSHIFTS.into_iter().filter(|(_, background)| self.backgrounds.contains(background));
            chosen.map(|(redshift, background)| solar(recipe(background), redshift)).collect()
        };
        match choice {
            Choice::Ncr => self.full_model(calculator),
            Choice::KoyamaInutsuka => Ok(vec![solar(Recipe::KoyamaInutsuka, f64::NAN)?]),
            Choice::RosenBregman => lit(Recipe::RosenBregman),
            Choice::Uvb => lit(Recipe::Uvb),
            Choice::UvbShielded => lit(Recipe::UvbShielded),
        }
    }

    /// Under the solar neighbourhood's light and cosmic rays.
    fn full_model(&self, calculator: &Calculator) -> Result<Vec<Variant>, Error> {
        let local = Conditions::solar_neighbourhood(1.0);
        let [chi, xi_cr, zeta_hi] = [local.chi_pe, local.xi_cr, 0.0].map(|value| Values(vec![value]));
        let z = Values(self.metallicities.into());
        let sweep = Sweep { chi, xi_cr, z, z_gas: None, z_dust: None, zeta_hi, dvdr: local.dvdr * KM / PC };
        let settings = sweep.settings(&calculator.model, None, self.densities.len())?;
        Untested::warn_of(&settings);
        let states = calculator.equilibrium(&settings, self.densities, Exposure::Unshielded)?;
        let variant = |(group, &z)| {
            let columns = COLUMNS.map(|name| states.column(group, name));
            let rows = (0..self.densities.len()).map(|row| columns.each_ref().map(|column| column[row])).collect();
            Variant { label: format!("Z = {}", short(z)), z, redshift: f64::NAN, rows }
        };
        Ok(states.groups.iter().zip(self.metallicities).map(variant).collect())
    }
}
