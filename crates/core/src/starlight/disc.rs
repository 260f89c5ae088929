//! The field in the midplane of a uniform slab of stars and dust (Ostriker et al. 2010; the paper's third appendix).

use core::f64::consts::PI;

use libm::{exp, log};

use super::bins::{BINS, Band};
use super::population::Population;
use crate::Error;
use crate::constants::{DRAINE_J_LW, DRAINE_J_PE, M_SUN, MYR};
use crate::error::{NOT_NEGATIVE, POSITIVE, require};

/// The light of a disc, in each bin of wavelength. Absorption by gas is left out, so the intensity means nothing in the
/// Lyman continuum.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Disc {
    /// What its stars emit, erg/s/cm².
    pub emission: [f64; BINS],
    /// The optical depth for absorption through the whole disc.
    pub optical_depth: [f64; BINS],
    /// The mean intensity in the midplane, erg/s/cm²/sr.
    pub intensity: [f64; BINS],
}

impl Disc {
    /// The far-ultraviolet field in the midplane, in Draine fields.
    pub fn chi(&self) -> f64 {
        self.intensity[Band::Fuv.bins()].iter().sum::<f64>() / (DRAINE_J_PE + DRAINE_J_LW)
    }
}

impl Population<'_> {
    /// A disc with `column_h` H nuclei per cm². Each entry of `history` is a time before now, s, and the star
    /// formation rate, g/s/cm², from then back to the next entry. The last holds back to [`Population::oldest`].
    pub fn disc(&self, history: &[(f64, f64)], column_h: f64) -> Result<Disc, Error> {
        require(column_h > 0.0, "the column of gas", column_h, POSITIVE)?;
        // Kim et al. 2023, eq. C1.
        let mut emission = [0.0; BINS];
        for (i, &(start, rate)) in history.iter().enumerate() {
            let end = history.get(i + 1).map_or(f64::INFINITY, |next| next.0);
            require(start >= 0.0 && start < end, "age_Myr", start / MYR, "zero or more, and below the next")?;
            require(rate >= 0.0, "sfr", rate, NOT_NEGATIVE)?;
            // Between two epochs a spectrum is linear in age, so the middle gives its mean.
            let mut from = start;
            for age in self.epochs.iter().map(|epoch| f64::from(epoch.age_myr) * MYR) {
                let to = age.min(end);
                if to > from {
                    let (bins, stars) = (self.at(0.5 * (from + to))?.bins, rate * (to - from) / M_SUN);
                    (0..BINS).for_each(|bin| emission[bin] += stars * bins[bin]);
                    from = to;
                }
            }
        }
        let optical_depth = self.grains[0].map(|sigma| (1e-21 * f64::from(sigma) * column_h).max(f64::MIN_POSITIVE));
        // Kim et al. 2023, eq. C2.
        let intensity = core::array::from_fn(|bin| {
            emission[bin] * one_less_e2(0.5 * optical_depth[bin]) / (4.0 * PI * optical_depth[bin])
        });
        Ok(Disc { emission, optical_depth, intensity })
    }
}

/// `1 - E_2(x) = 1 - e^-x + x E_1(x)`, with the series and the continued fraction of Abramowitz & Stegun (5.1.11, 5.1.22).
fn one_less_e2(x: f64) -> f64 {
    const EULER: f64 = 0.577_215_664_901_532_9;
    let terms = (1..=40).rev().map(f64::from);
    let e1 = if x < 2.0 {
        -EULER - log(x) + terms.fold(0.0, |tail, k| x / k * (1.0 / k - tail))
    } else {
        exp(-x) / (x + terms.fold(0.0, |tail, k| k / (1.0 + k / (x + tail))))
    };
    -libm::expm1(-x) + x * e1
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_exponential_integral_has_its_tabulated_values() {
        for (x, e2) in
            [(0.01, 0.949_670_5), (0.5, 0.326_643_9), (1.99, 0.038_026_7), (2.0, 0.037_534_3), (5.0, 0.000_996_5)]
        {
            assert!((1.0 - super::one_less_e2(x) - e2).abs() < 1e-7, "{x}");
        }
    }
}
