//! Stars of every age, and what a solar mass of them gives at one.

use super::bins::{BINS, Band, Epoch, Grains, bin_edge};
use super::{reduce, tables};
use crate::Error;
use crate::constants::{EV, L_SUN, MYR};
use crate::error::require;

/// Stars of every age, and the dust that their light meets.
#[derive(Clone, Copy, Debug)]
pub struct Population<'a> {
    #[doc(hidden)]
    pub epochs: &'a [Epoch],
    /// Age, Myr; the power of winds, L☉; their force, 1e25 dyn.
    #[doc(hidden)]
    pub winds: &'a [[f32; 3]],
    /// Age, Myr; supernovae per Myr; their power, L☉.
    #[doc(hidden)]
    pub supernovae: &'a [[f32; 3]],
    #[doc(hidden)]
    pub grains: &'a Grains,
}

/// Mean cross sections of dust per H nucleus, weighted by photons, cm². That is how the paper's table has them,
/// though its formula (Kim et al. 2023, eq. B1) weights by luminosity.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DustCrossSections {
    /// For absorption.
    pub absorption: f64,
    /// For absorption and scattering.
    pub extinction: f64,
    /// For radiation pressure.
    pub pressure: f64,
}

/// What a solar mass of stars gives at one age. Means over ionizing light are weighted by photons.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Cluster<'a> {
    /// At all wavelengths, erg/s.
    pub bolometric: f64,
    /// Ionizing photons per second.
    pub photons: f64,
    /// The mean photoionization cross section of H, cm².
    pub sigma_hi: f64,
    /// That of H2.
    pub sigma_h2: f64,
    /// The mean energy of a photoelectron from H, erg.
    pub q_hi: f64,
    /// That from H2.
    pub q_h2: f64,
    /// erg/s. Like the next three, it is zero past the end of its table, which in the standard population is 100 Myr.
    pub wind_power: f64,
    /// dyn.
    pub wind_force: f64,
    /// Per second.
    pub supernova_rate: f64,
    /// erg/s.
    pub supernova_power: f64,
    pub(super) bins: [f64; BINS],
    grains: &'a Grains,
}

impl Cluster<'_> {
    /// erg/s.
    pub fn luminosity(&self, band: Band) -> f64 {
        self.bins[band.bins()].iter().sum()
    }

    fn photons_in(&self, bin: usize) -> f64 {
        self.bins[bin] / reduce::photon_energy(0.5 * (bin_edge(bin) + bin_edge(bin + 1)))
    }

    /// The mean energy of a photon, erg (Kim et al. 2023, eq. B2); zero in a dark band.
    pub fn photon_energy(&self, band: Band) -> f64 {
        let photons = if band == Band::LyC { self.photons } else { band.bins().map(|bin| self.photons_in(bin)).sum() };
        reduce::mean(self.luminosity(band), photons)
    }

    /// The dust's cross sections; zero in a dark band.
    pub fn dust(&self, band: Band) -> DustCrossSections {
        let weighted =
            |sigma: [f32; BINS]| band.bins().map(|bin| 1e-21 * f64::from(sigma[bin]) * self.photons_in(bin)).sum();
        let photons = band.bins().map(|bin| self.photons_in(bin)).sum();
        let [absorption, extinction, pressure] = self.grains.map(|sigma| reduce::mean(weighted(sigma), photons));
        DustCrossSections { absorption, extinction, pressure }
    }
}

/// The rows on both sides of `age_myr`, and the later one's weight. Before the first row, that one holds.
fn neighbours<T>(rows: &[T], age_of: impl Fn(&T) -> f32, age_myr: f64) -> Option<(&T, &T, f64)> {
    let later = rows.partition_point(|row| age_of(row) < age_myr as f32);
    let (before, after) = (rows.get(later.saturating_sub(1))?, rows.get(later)?);
    let (from, to) = (f64::from(age_of(before)), f64::from(age_of(after)));
    Some((before, after, if to > from { ((age_myr - from) / (to - from)).clamp(0.0, 1.0) } else { 0.0 }))
}

fn between<const N: usize>(before: &[f32; N], after: &[f32; N], weight: f64) -> [f64; N] {
    core::array::from_fn(|i| (1.0 - weight) * f64::from(before[i]) + weight * f64::from(after[i]))
}

impl<'a> Population<'a> {
    /// Starburst99 (Leitherer et al. 1999, 2014) with a Kroupa mass function and Geneva tracks at Z = 0.014, to
    /// 10 Gyr; and the Milky Way's dust at R_V = 3.1 (Weingartner & Draine 2001; Draine 2003).
    pub const STANDARD: Population<'static> = Population {
        epochs: &tables::EPOCHS,
        winds: &tables::WINDS,
        supernovae: &tables::SUPERNOVAE,
        grains: &tables::GRAINS,
    };

    /// The age of the last spectrum, s.
    pub fn oldest(&self) -> f64 {
        self.epochs.last().map_or(0.0, |epoch| f64::from(epoch.age_myr) * MYR)
    }

    /// The stars at `age` seconds, interpolated linearly.
    pub fn at(&self, age: f64) -> Result<Cluster<'a>, Error> {
        const WANTED: &str = "from 0 to the age of the last spectrum";
        let age_myr = age / MYR;
        require(age >= 0.0, "age_Myr", age_myr, WANTED)?;
        let beyond = Error::Invalid { name: "age_Myr", value: age_myr, wanted: WANTED };
        let (before, after, weight) = neighbours(self.epochs, |epoch| epoch.age_myr, age_myr).ok_or(beyond)?;
        let [bolometric, photons, sigma_hi, sigma_h2, q_hi, q_h2] = between(&before.totals, &after.totals, weight);
        let feedback = |rows| {
            neighbours(rows, |row: &[f32; 3]| row[0], age_myr).map_or([0.0; 3], |(a, b, weight)| between(a, b, weight))
        };
        let ([_, wind_power, wind_force], [_, rate, power]) = (feedback(self.winds), feedback(self.supernovae));
        Ok(Cluster {
            bolometric: bolometric * L_SUN,
            photons: photons * 1e46,
            sigma_hi: sigma_hi * 1e-18,
            sigma_h2: sigma_h2 * 1e-18,
            q_hi: q_hi * EV,
            q_h2: q_h2 * EV,
            wind_power: wind_power * L_SUN,
            wind_force: wind_force * 1e25,
            supernova_rate: rate / MYR,
            supernova_power: power * L_SUN,
            bins: between(&before.bins, &after.bins, weight).map(|luminosity| luminosity * L_SUN),
            grains: self.grains,
        })
    }
}
