//! `photism cluster` and `photism isrf`.

use std::path::PathBuf;

use clap::Args;
use photism_calculators::Table;
use photism_calculators::words::{short, tick_label};
use photism_core::Parameters;
use photism_core::constants::{EV, L_SUN, M_H, M_SUN, MYR, PC};
use photism_core::starlight::{self, BINS, Band, Population, bin_edge};

use super::lifetime::{self, BANDS};
use super::options::Common;
use photism_calculators::units::{self, Age, FormationRate, Mass, SurfaceDensity, Values};
use photism_io::stellar;
use photism_io::tables::formation;
use photism_io::tables::writer::print;
use photism_plot::calculators as figures;
use photism_sim::{Error, warning};

#[derive(Args)]
struct Files {
    /// Starburst99 output in place of the built-in stars: a spectrum, and if you like further spectra for later
    /// ages, and the power and snr files. Repeat the option for each
    #[arg(long, value_name = "FILE")]
    starburst99: Vec<PathBuf>,
    /// The mass of the burst in those files
    #[arg(long, value_name = "MASS", default_value = "1e6Msun", requires = "starburst99", value_parser = units::parse::<Mass>)]
    starburst99_mass: f64,
    /// One of Draine's kext_albedo tables in place of the built-in dust
    #[arg(long, value_name = "FILE")]
    dust: Option<PathBuf>,
}

impl Files {
    fn read(&self) -> Result<stellar::Data, Error> {
        stellar::read(&self.starburst99, self.starburst99_mass, self.dust.as_deref())
    }
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub(crate) struct Cluster {
    /// Ages, each with its unit: a list, or FIRST:LAST:COUNT evenly spaced in the logarithm
    #[arg(long, value_name = "RANGE", default_value = "0.1Myr:50Myr:100", value_parser = units::values::<Age>)]
    age: Values,
    /// The mass of the stars at their birth
    #[arg(long, default_value = "1Msun", value_parser = units::parse::<Mass>)]
    mass: f64,
    /// Adds the energy and momentum given since birth
    #[arg(long)]
    cumulative: bool,
    /// Gives a row for each band instead: its times of emission, energy and mean cross sections up to this age
    #[arg(long, value_name = "AGE", conflicts_with_all = ["age", "cumulative", "plot"], value_parser = units::parse::<Age>)]
    averages: Option<f64>,
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    common: Common,
}

impl Cluster {
    pub fn run(self) -> Result<(), Error> {
        warn_of_unused(self.common.model()?.parameters(), &Parameters::default());
        let (data, suns) = (self.files.read()?, self.mass / M_SUN);
        let population = data.population();
        let table = match self.averages {
            Some(age) => lifetime::averages(&population, age, suns)?,
            None => by_age(&population, &self.age.0, suns, self.cumulative)?,
        };
        self.common.output.finish(table, |table| figures::cluster(format!("A cluster of {} M☉", short(suns)), &table))
    }
}

/// A row for each of `ages` of a cluster of `suns` solar masses.
pub(crate) fn by_age(population: &Population, ages: &[f64], suns: f64, cumulative: bool) -> Result<Table, Error> {
    let sums = if cumulative { lifetime::outputs(population)? } else { Vec::new() };
    let row = |age: f64, stars: starlight::Cluster| {
        let mut row = vec![("age_Myr".to_string(), age / MYR)];
        row.extend(BANDS.map(|(name, band)| (format!("L_{name}"), suns * stars.luminosity(band) / L_SUN)));
        let mut add = |columns: &[(&str, f64)]| row.extend(columns.iter().map(|&(name, value)| (name.into(), value)));
        add(&[("L_bol", suns * stars.bolometric / L_SUN), ("Q", suns * stars.photons)]);
        if !population.winds.is_empty() {
            add(&[("L_wind", suns * stars.wind_power / L_SUN), ("wind_force_dyn", suns * stars.wind_force)]);
        }
        if !population.supernovae.is_empty() {
            add(&[("L_SN", suns * stars.supernova_power / L_SUN), ("SN_per_Myr", suns * stars.supernova_rate * MYR)]);
        }
        add(&[
            ("sigma_HI", stars.sigma_hi),
            ("sigma_H2", stars.sigma_h2),
            ("q_HI_eV", stars.q_hi / EV),
            ("q_H2_eV", stars.q_h2 / EV),
        ]);
        for (name, band) in BANDS {
            let dust = stars.dust(band);
            let kinds = [("abs", dust.absorption), ("ext", dust.extinction), ("pr", dust.pressure)];
            row.push((format!("hnu_{name}_eV"), stars.photon_energy(band) / EV));
            row.extend(kinds.map(|(kind, sigma)| (format!("sigma_dust_{kind}_{name}"), sigma)));
        }
        row.extend(sums.iter().map(|(name, sum)| (name.clone(), suns * sum.until(age))));
        row
    };
    let too_old = |cause| Error::Input(format!("--age: {cause}, {} Myr", tick_label(population.oldest() / MYR)));
    let named = |age: f64| population.at(age).map(|stars| row(age, stars)).map_err(too_old);
    let mut table = Table::new(named(0.0)?.into_iter().map(|column| column.0));
    let values = |&age: &f64| Ok(named(age)?.into_iter().map(|column| column.1).collect());
    table.push(String::new(), ages.iter().map(values).collect::<Result<_, Error>>()?);
    Ok(table)
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub(crate) struct Isrf {
    /// A constant star formation rate, M☉/yr/kpc²
    #[arg(long, required_unless_present = "history", conflicts_with = "history", value_parser = units::parse::<FormationRate>)]
    sfr: Option<f64>,
    /// A CSV table of age_Myr, from 0 upwards, and sfr: each rate holds from that long ago back to the next row
    #[arg(long, value_name = "FILE")]
    history: Option<PathBuf>,
    /// The gas's surface density, M☉/pc²
    #[arg(long, default_value = "10", value_parser = units::parse::<SurfaceDensity>)]
    gas: f64,
    /// Gives the field by wavelength
    #[arg(long)]
    spectrum: bool,
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    common: Common,
}

impl Isrf {
    pub fn run(self) -> Result<(), Error> {
        let (given, mut used) = (*self.common.model()?.parameters(), Parameters::default());
        used.mu_h = given.mu_h;
        warn_of_unused(&given, &used);
        let column = self.gas / (used.mu_h * M_H);
        let history = self.history.as_deref().map_or(Ok(vec![(0.0, self.sfr.unwrap_or_default())]), formation::read)?;
        let data = self.files.read()?;
        let disc = data.population().disc(&history, column).map_err(|cause| Error::Input(cause.to_string()))?;
        let per_pc2 = |emission: f64| emission * PC * PC / L_SUN;

        let row = |bin: usize| {
            let (middle, width) = (0.5 * (bin_edge(bin) + bin_edge(bin + 1)), bin_edge(bin + 1) - bin_edge(bin));
            vec![
                middle,
                width,
                per_pc2(disc.emission[bin]) / width,
                disc.optical_depth[bin],
                disc.intensity[bin] / width,
            ]
        };
        let mut spectrum = Table::new(["wavelength_nm", "width_nm", "Sigma_lambda", "tau", "J_lambda"]);
        spectrum.push(String::new(), (Band::Lw.bins().start..BINS).map(row).collect());

        let sum = |values: &[f64], band: Band| values[band.bins()].iter().sum::<f64>();
        let emitted = |band| per_pc2(sum(&disc.emission, band));
        let mut row = vec![emitted(Band::Fuv), sum(&disc.intensity, Band::Fuv), disc.chi()];
        row.extend(
            BANDS
                .map(|(_, band)| emitted(band))
                .into_iter()
                .chain([Band::Lw, Band::Pe, Band::Optical].map(|band| sum(&disc.intensity, band))),
        );
        let mut bands = Table::new([
            "Sigma_FUV",
            "J_FUV",
            "chi",
            "Sigma_LyC",
            "Sigma_LW",
            "Sigma_PE",
            "Sigma_OPT",
            "J_LW",
            "J_PE",
            "J_OPT",
        ]);
        bands.push(String::new(), vec![row]);
        let title = format!("The field in the midplane: χ = {}", short(disc.chi()));
        if self.spectrum {
            return self.common.output.finish(spectrum, |spectrum| figures::field(title, &spectrum));
        }
        self.common.output.finish(bands, |_| figures::field(title, &spectrum))
    }
}

fn warn_of_unused(given: &Parameters, used: &Parameters) {
    if given != used {
        warning!("--set has no effect here, but for mu_H in isrf; --dust and --starburst99 change the physics");
    }
}

#[derive(Args)]
pub(crate) struct StarlightTables {
    #[command(flatten)]
    files: Files,
}

impl StarlightTables {
    pub fn run(self) -> Result<(), Error> {
        print(&stellar::source_code(&self.files.read()?.population()))
    }
}
