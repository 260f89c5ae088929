//! The options that calculators share.

use std::path::PathBuf;

use clap::Args;
use photism_core::constants::{KM, PC};
use photism_core::{Conditions, Model};
use rayon::prelude::*;

use super::table::Table;
use super::{columns, writer};
use crate::plot::{self, Figure, tick_label};
use crate::units::{self, Gradient, Intensity, MAX_VALUES, Rate, Ratio, Values};
use crate::{Error, case};

#[derive(Args)]
pub(super) struct Output {
    /// Writes the table here, not to standard output
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Draws the result too
    #[arg(long, value_name = "FILE.png|svg", value_parser = plot::path)]
    pub plot: Option<PathBuf>,
}

impl Output {
    pub fn draw(&self, figure: impl FnOnce() -> Figure) -> Result<(), Error> {
        self.plot.as_ref().map_or(Ok(()), |path| figure().write(path))
    }

    pub fn finish(&self, table: &Table, figure: impl FnOnce(&Table) -> Figure) -> Result<(), Error> {
        writer::to(self.out.as_deref(), |sink| table.write(sink))?;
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
        case::model_with(&self.set)
    }
}

/// The conditions outside the gas. Each may be a list or a range, and every combination is solved.
#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub(super) struct Sweep {
    /// The far-ultraviolet field, in Draine fields
    #[arg(long, value_name = "RANGE", default_value = "1", value_parser = units::values::<Intensity>)]
    chi: Values,
    /// The primary cosmic-ray ionization rate, 1/s
    #[arg(long, value_name = "RANGE", default_value = "2e-16", value_parser = units::values::<Rate>)]
    xi_cr: Values,
    /// Metals and dust together, over solar
    #[arg(long, value_name = "RANGE", default_value = "1", value_parser = units::values::<Ratio>)]
    z: Values,
    /// Metals in the gas, in place of --z
    #[arg(long, value_name = "RANGE", value_parser = units::values::<Ratio>)]
    z_gas: Option<Values>,
    /// Dust, in place of --z
    #[arg(long, value_name = "RANGE", value_parser = units::values::<Ratio>)]
    z_dust: Option<Values>,
    /// The photoionization rate of H, 1/s
    #[arg(long, value_name = "RANGE", default_value = "0", value_parser = units::values::<Rate>)]
    zeta_hi: Values,
    /// The velocity gradient, km/s/pc
    #[arg(long, default_value = "1", value_parser = units::parse::<Gradient>)]
    dvdr: f64,
}

/// One combination of a sweep.
pub(super) struct Setting {
    pub outside: Conditions,
    pub zeta_hi: f64,
    /// The values that differ among the combinations.
    pub label: String,
    /// All of its values.
    pub description: String,
}

/// The columns that tell a sweep's combinations apart where shielding changes `chi_PE` and `xi_cr`.
pub(super) const OUTSIDE: [&str; 2] = ["chi_0", "xi_cr_0"];

impl Setting {
    /// The values of [`OUTSIDE`].
    pub fn unshielded(&self) -> [f64; 2] {
        [self.outside.chi_pe, self.outside.xi_cr]
    }

    /// An error of the core, with the state that it met.
    pub fn failure(&self, cause: photism_core::Error) -> Error {
        let message = format!("{cause}, with {}", self.description);
        if matches!(cause, photism_core::Error::Invalid { .. }) {
            Error::Input(message)
        } else {
            Error::Failure(message)
        }
    }
}

impl Sweep {
    /// Every combination with `densities`, the last option changing fastest. Each is to make `rows` rows.
    pub fn settings(&self, model: &Model, densities: Option<&Values>, rows: usize) -> Result<Vec<Setting>, Error> {
        let both = (self.z_gas.is_none() || self.z_dust.is_none()).then_some(&self.z);
        let axes = [
            ("n", densities),
            ("χ", Some(&self.chi)),
            ("ξ", Some(&self.xi_cr)),
            ("Z", both),
            ("Z gas", self.z_gas.as_ref()),
            ("Z dust", self.z_dust.as_ref()),
            ("ζ", Some(&self.zeta_hi)),
        ];
        let lengths = axes.map(|(_, values)| values.map_or(1, |values| values.0.len()));
        let count = lengths.iter().fold(1_usize, |count, &length| count.saturating_mul(length));
        if count.saturating_mul(rows) > MAX_VALUES {
            return Err(Error::Input(format!(
                "these options make more than {MAX_VALUES} rows; split them over several commands"
            )));
        }
        let setting = |number: usize| {
            let place = |axis: usize| number / lengths[axis + 1..].iter().product::<usize>() % lengths[axis];
            let chosen: [Option<f64>; 7] = std::array::from_fn(|axis| axes[axis].1.map(|values| values.0[place(axis)]));
            let [n_h, chi, xi_cr, _, z_gas, z_dust, zeta_hi] = chosen.map(|value| value.or(chosen[3]).unwrap_or(1.0));
            let mut outside =
                Conditions::solar_neighbourhood(if densities.is_some() { n_h } else { 1.0 }).with_chi(chi);
            (outside.xi_cr, outside.z_gas, outside.z_dust, outside.dvdr) = (xi_cr, z_gas, z_dust, self.dvdr * PC / KM);
            outside.lyc_flux = columns::lyc_flux(model, zeta_hi).map_err(Error::Input)?;
            let words = |shown: &dyn Fn(usize) -> bool| {
                let word = |axis: usize| Some(format!("{} = {}", axes[axis].0, short(chosen[axis]?)));
                (0..axes.len()).filter(|&axis| shown(axis)).filter_map(word).collect::<Vec<_>>().join(", ")
            };
            Ok(Setting { outside, zeta_hi, label: words(&|axis| lengths[axis] > 1), description: words(&|_| true) })
        };
        (0..count).map(setting).collect()
    }
}

/// With three significant digits.
pub(super) fn short(value: f64) -> String {
    tick_label(format!("{value:.2e}").parse().unwrap_or(value))
}

/// Each setting's result, worked out on all cores; or the first one's error.
pub(super) fn solve_each<T: Send>(
    settings: &[Setting],
    solve: impl Fn(&Setting) -> Result<T, photism_core::Error> + Sync,
) -> Result<Vec<T>, Error> {
    let results: Vec<_> =
        settings.par_iter().map(|setting| solve(setting).map_err(|cause| setting.failure(cause))).collect();
    results.into_iter().collect()
}

/// What a figure's title says of its settings: all of a lone one, or else those that they share.
pub(super) fn shared(settings: &[Setting]) -> String {
    let Some(first) = settings.first() else { return String::new() };
    let varied: Vec<&str> = first.label.split(", ").collect();
    first.description.split(", ").filter(|word| !varied.contains(word)).collect::<Vec<_>>().join(", ")
}
