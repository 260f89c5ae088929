//! The options that calculators share.

use std::path::PathBuf;

use clap::Args;
use photism_calculators::sweep::{self, Setting, defaults};
use photism_calculators::{Calculator, Table, Threads};
use photism_core::Model;

use crate::pictures::files;
use photism_calculators::units::{self, Gradient, Intensity, Rate, Ratio, Values};
use photism_io::case_file;
use photism_io::tables::writer;
use photism_plot::Figure;
use photism_sim::Error;

#[derive(Args)]
pub(super) struct Output {
    /// Writes the table here, not to standard output
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Draws the result too
    #[arg(long, value_name = "FILE.png|svg|pdf", value_parser = files::path)]
    pub plot: Option<PathBuf>,
}

impl Output {
    pub fn draw(&self, figure: impl FnOnce() -> Figure) -> Result<(), Error> {
        self.plot.as_ref().map_or(Ok(()), |path| files::write(&figure(), path))
    }

    pub fn finish(&self, table: Table, figure: impl FnOnce(Table) -> Figure) -> Result<(), Error> {
        writer::to(self.out.as_deref(), |sink| sink.write_table(&table))?;
        self.draw(|| figure(table))
    }
}

#[derive(Args)]
pub(super) struct Common {
    /// Sets a key of a case's table `model`, as in h2_formation=constant
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    #[command(flatten)]
    pub output: Output,
}

impl Common {
    pub fn model(&self) -> Result<Model, Error> {
        case_file::model_with(&self.set)
    }
}

/// The options of the commands that give states of the gas.
#[derive(Args)]
pub(super) struct OfStates {
    /// Gives heat_* and cool_* times their hot-gas factors, so that they sum to heating and cooling
    #[arg(long)]
    weighted: bool,
    #[command(flatten)]
    pub common: Common,
}

impl OfStates {
    pub fn calculator(&self, threads: Option<u16>) -> Result<Calculator, Error> {
        Ok(Calculator { model: self.common.model()?, weighted: self.weighted, threads: Threads(threads) })
    }
}

/// The conditions outside the gas. Each may be a list or a range, and every combination is solved.
#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub(super) struct Sweep {
    /// The far-ultraviolet field, in Draine fields
    #[arg(long, value_name = "RANGE", default_value = defaults::CHI, value_parser = units::values::<Intensity>)]
    chi: Values,
    /// The primary cosmic-ray ionization rate, 1/s
    #[arg(long, value_name = "RANGE", default_value = defaults::XI_CR, value_parser = units::values::<Rate>)]
    xi_cr: Values,
    /// Multiplies that rate by --chi, as where star formation makes both
    #[arg(long)]
    xi_follows_chi: bool,
    /// Metals and dust together, over solar
    #[arg(long, value_name = "RANGE", default_value = defaults::Z, value_parser = units::values::<Ratio>)]
    z: Values,
    /// Metals in the gas, in place of --z
    #[arg(long, value_name = "RANGE", value_parser = units::values::<Ratio>)]
    z_gas: Option<Values>,
    /// Dust, in place of --z
    #[arg(long, value_name = "RANGE", value_parser = units::values::<Ratio>)]
    z_dust: Option<Values>,
    /// The photoionization rate of H, 1/s
    #[arg(long, value_name = "RANGE", default_value = defaults::ZETA_HI, value_parser = units::values::<Rate>)]
    zeta_hi: Values,
    /// The velocity gradient, km/s/pc
    #[arg(long, default_value = defaults::DVDR, value_parser = units::parse::<Gradient>)]
    dvdr: f64,
}

impl Sweep {
    /// Every combination with `densities`. Each is to make `rows` rows.
    pub fn settings(self, model: &Model, densities: Option<&Values>, rows: usize) -> Result<Vec<Setting>, Error> {
        let Self { chi, xi_cr, xi_follows_chi, z, z_gas, z_dust, zeta_hi, dvdr } = self;
        let sweep = sweep::Sweep { chi, xi_cr, z, z_gas, z_dust, zeta_hi, dvdr };
        let mut settings = sweep.settings(model, densities, rows)?;
        if xi_follows_chi {
            for setting in &mut settings {
                setting.outside.xi_cr *= setting.outside.chi_pe;
                setting.description += ", and ξ times χ";
            }
        }
        Ok(settings)
    }
}
