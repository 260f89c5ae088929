//! The range of each array of `gas.file`, and warnings of ranges that suggest a wrong unit.

use photism_calculators::tested::TESTED;
use photism_calculators::words::short;
use photism_core::Gas;
use photism_core::constants::{K_B, KM};
use photism_mesh::Block;
use serde::{Deserialize, Serialize};

use super::arrays::{GasArrays, MAGNETIC_FIELD, VELOCITY};
use crate::case::Case;
use crate::case::schema::ThermalChoice;
use crate::error::Error;
use crate::remark;
use crate::warnings::untested;

/// No interstellar gas is colder, K.
const COLDEST: f64 = 1.0;
/// Nor is any hotter, even in a young remnant.
const HOTTEST: f64 = 1e10;
/// Nor is any thinner, in H nuclei per cm³; the mean of the universe is 2e-7.
const THINNEST: f64 = 1e-9;
/// The field of the densest cores, G.
const STRONGEST_FIELD: f64 = 1e-2;
/// The speed of the fastest ejecta, cm/s.
const FASTEST: f64 = 3e4 * KM;
/// Where all gas is slower, cm/s, its velocities are likely in km/s.
const SLOWEST: f64 = 0.02 * KM;
/// Gas of more H nuclei per cm³ is likely molecular.
const DENSE: f64 = 100.0;

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Span {
    least: f64,
    most: f64,
}

impl Span {
    fn of(values: impl IntoIterator<Item = f64>) -> Self {
        let none = Self { least: f64::INFINITY, most: f64::NEG_INFINITY };
        values.into_iter().fold(none, |span, value| span.with(Self { least: value, most: value }))
    }

    fn with(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), most: self.most.max(other.most) }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Survey {
    /// In the order of the file's arrays.
    arrays: Vec<Span>,
    /// Of `n_H`, from either array that gives it.
    densities: Span,
    density_sum: Option<f64>,
    /// From either array that gives it. That of a pressure is rough, since it counts only the file's own particles.
    temperatures: Span,
}

impl Survey {
    /// Reads, and so checks, every value. Collective.
    pub fn of(file: &GasArrays, case: &Case) -> Result<Self, Error> {
        case.grid
            .try_reduce(case.grid.own_blocks().map(|block| Self::of_block(file, case, &block)).collect(), Self::with)
    }

    fn of_block(file: &GasArrays, case: &Case, block: &Block) -> Result<Self, Error> {
        let read = file.all.iter().map(|array| Ok(file.values(array.quantity.name, block)?.unwrap_or_default()));
        let values = read.collect::<Result<Vec<_>, Error>>()?;
        let named = |name: &str| file.place_of(name).map(|place| &values[place]);
        let [temperature, pressure, x_h2, x_hii] = ["temperature", "pressure", "x_H2", "x_HII"].map(named);
        let densities = file.densities(case.model.parameters().mu_h, block)?;
        let from_pressure = |(i, pressure): (usize, &f64)| {
            let share = |shares: Option<&Vec<f64>>| shares.map_or(0.0, |shares| shares[i]);
            let n_h = densities.as_ref().map_or(case.fluid.n_h, |densities| densities[i]);
            pressure / (K_B * n_h * Gas::new(1.0, share(x_h2), share(x_hii)).particles())
        };
        Ok(Self {
            arrays: values.iter().map(|values| Span::of(values.iter().copied())).collect(),
            densities: Span::of(densities.iter().flatten().copied()),
            density_sum: densities.as_ref().map(|densities| densities.iter().sum()),
            temperatures: match temperature {
                Some(given) => Span::of(given.iter().copied()),
                None => Span::of(pressure.into_iter().flatten().enumerate().map(from_pressure)),
            },
        })
    }

    fn with(self, other: Self) -> Self {
        Self {
            arrays: self.arrays.into_iter().zip(other.arrays).map(|(own, other)| own.with(other)).collect(),
            densities: self.densities.with(other.densities),
            density_sum: self.density_sum.zip(other.density_sum).map(|(own, other)| own + other),
            temperatures: self.temperatures.with(other.temperatures),
        }
    }

    /// H nuclei per cm³.
    pub fn mean_density(&self, case: &Case) -> Option<f64> {
        self.density_sum.map(|sum| sum / case.grid.count() as f64)
    }

    /// Comments for a case file.
    pub fn in_words(&self, file: &GasArrays) -> String {
        let mut text = String::new();
        for (array, Span { least, most }) in file.all.iter().zip(&self.arrays) {
            let unit = if array.quantity.unit.is_empty() { "(no unit)" } else { array.quantity.unit };
            let given = array.given_unit.as_ref().map(|given| format!(", given in {given:?}")).unwrap_or_default();
            text += &format!("# gas.file has {} from {least:.4e} to {most:.4e} {unit}{given}.\n", array.quantity.name);
        }
        text
    }

    /// The largest size of a value in the arrays `names`, and its array.
    fn largest(&self, file: &GasArrays, names: &[&str]) -> Option<(f64, &'static str)> {
        let spans = file.all.iter().zip(&self.arrays).filter(|(array, _)| names.contains(&array.quantity.name));
        spans.map(|(array, span)| (span.most.max(-span.least), array.quantity.name)).max_by(|a, b| a.0.total_cmp(&b.0))
    }

    pub fn warn(&self, file: &GasArrays, case: &Case) {
        let warn = |cause: String| case.warn("gas.file", cause);
        let far_outside = |name: &str, finding: String| {
            let unit =
                file.all.iter().find(|array| array.quantity.name == name).map_or("", |array| array.quantity.unit);
            warn(format!("`{name}` {finding}; without an attribute `units`, it is read in {unit}"));
        };
        let outside = |what: &str, value: f64, unit: &str| {
            format!("{what} {} {unit}, far outside the tested range", short(value))
        };
        let thermal = case.tables.physics.thermal;
        let heat = if file.has("temperature") { "temperature" } else { "pressure" };
        let Span { least, most } = self.temperatures;
        for (value, is_outside) in [(least, least < COLDEST), (most, most > HOTTEST)] {
            if is_outside && thermal != ThermalChoice::TwoTemperature {
                far_outside(heat, outside("gives gas of", value, "K"));
            }
        }
        if self.densities.least < THINNEST {
            let name = if file.has("density") { "density" } else { "n_H" };
            far_outside(name, outside("gives gas of", self.densities.least, "H nuclei per cm³"));
        }
        if let Some((field, name)) = self.largest(file, &MAGNETIC_FIELD).filter(|field| field.0 > STRONGEST_FIELD) {
            far_outside(name, outside("reaches", field, "G"));
        }
        if let Some((speed, name)) = self.largest(file, &VELOCITY) {
            let has_unit = file.all.iter().any(|array| array.quantity.name == name && array.given_unit.is_some());
            if speed > FASTEST {
                far_outside(name, outside("reaches", speed, "cm/s"));
            } else if speed > 0.0 && speed < SLOWEST && !has_unit && file.snapshot_case.is_none() {
                far_outside(name, format!("has the fastest gas, at only {} cm/s", short(speed)));
            }
        }
        if thermal != ThermalChoice::Ncr {
            return;
        }
        untested::doubt("n_H", self.densities.most, TESTED.n_h).into_iter().for_each(warn);
        for (array, span) in
            file.all.iter().zip(&self.arrays).filter(|(array, _)| array.quantity.name.starts_with("z_"))
        {
            [span.most, span.least]
                .iter()
                .find_map(|&z| untested::doubt(array.quantity.name, z, TESTED.z))
                .into_iter()
                .for_each(warn);
        }
        let guesses_molecules = !file.has("x_H2") && case.zones[0].constraints.x_h2.is_none();
        if heat == "pressure" && file.has(heat) && guesses_molecules && self.densities.most > DENSE {
            remark!(
                "{}: without `x_H2`, a run takes the temperature that `pressure` gives to unshielded gas, which is \
                 little more than half that of molecular gas",
                file.origin
            );
        }
    }
}
