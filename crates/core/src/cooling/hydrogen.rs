//! Cooling by H, H+ and H2, each per particle of that species.

use core::f64::consts::LN_10;

use photism_simd::Real;

use crate::const_math::{exp, ln};
use crate::constants::{EV_IN_K, K_B};
use crate::terms::{LN_1E4, Partners, Rate, TINY, Temperature};

/// The energies that ionize H and dissociate H2, K.
pub(crate) const IONIZATION_ENERGY: f64 = 13.6 * EV_IN_K;
pub(crate) const DISSOCIATION_ENERGY: f64 = 4.48 * EV_IN_K;

/// The excitation of Lyman α by electrons (Kim et al. 2023, eq. 42) without its Boltzmann factor, cm³/s.
pub(crate) const fn lyman_alpha_fit(ln_t: f64) -> f64 {
    let ln_t4 = ln_t - LN_1E4;
    5.31e-8 * exp(0.15 * ln_t4) / (1.0 + exp(0.65 * (ln_t4 - const { ln(5.0) })))
}

#[inline(always)]
pub(crate) fn lyman_alpha<R: Real>(t: &Temperature<R>, n_e: R) -> Rate<R> {
    let threshold = t.inverse * 11.84e4;
    Rate::thermal(t.fits.lyman_alpha * (1.634e-11 / K_B) * (-threshold).rough_exp(), threshold - 0.1)
        .with_electrons(n_e)
}

/// The mean Gaunt factor (Draine 2011).
pub(crate) const fn gaunt_fit(ln_t: f64) -> f64 {
    let x = ln_t - 5.4 * LN_10;
    1.0 + 0.44 / (1.0 + 0.058 * x * x)
}

/// Free-free emission and recombination (after Draine 2011). `recombination` is per ion, 1/s.
#[inline(always)]
pub(crate) fn ionized<R: Real>(t: &Temperature<R>, n_e: R, recombination: R) -> Rate<R> {
    let free_free = t.fits.gaunt * t.sqrt * (1.422e-27 / K_B) * n_e;
    let value = ((t.ln - LN_1E4).polynomial([0.684, -0.0208]) * t.kelvin).mul_add(recombination, free_free);
    Rate { value, by_t: R::splat(0.3), by_e: R::splat(1.0) }
}

/// One term of the fit of Moseley et al. (2021), without its dependence on temperature.
struct Line {
    /// erg/s.
    strength: f64,
    /// The share with the critical density `critical`; the rest has ten times that.
    share: f64,
    critical: f64,
    /// What a molecule counts as a collision partner, beside an atom.
    h2_weight: f64,
}

impl Line {
    #[inline(always)]
    fn cooling<R: Real>(&self, partners: &Partners<R>) -> R {
        let m = partners.h2.mul_add(R::splat(self.h2_weight), partners.hi);
        let (first, second) = (m.polynomial([1.0, 1.0 / self.critical]), m.polynomial([1.0, 0.1 / self.critical]));
        m * (self.strength / K_B) * (second * self.share + first * (1.0 - self.share)) / (first * second)
    }
}

/// Rotational and vibrational lines of H2 (Moseley et al. 2021): `Σ a T_3^p exp(-θ/T_3)` times a density factor.
#[inline(always)]
pub(crate) fn h2_lines<R: Real>(t: &Temperature<R>, partners: &Partners<R>) -> Rate<R> {
    const LINES: [Line; 4] = [
        Line { strength: 1.1e-25, share: 0.7, critical: 50.0, h2_weight: 5.0 },
        Line { strength: 2.0e-25, share: 0.35, critical: 450.0, h2_weight: 4.5 },
        Line { strength: 2.4e-24, share: 1.0, critical: 25.0, h2_weight: 0.75 },
        Line { strength: 1.7e-23, share: 0.45, critical: 900.0, h2_weight: 0.05 },
    ];
    const SQRT_1E_3: f64 = 0.031_622_776_601_683_79;
    let (t3, sqrt_t3, per_t3) = (t.kelvin * 1e-3, t.sqrt * SQRT_1E_3, t.inverse * 1e3);
    let boltzmann = (-per_t3).rough_exp();
    let steep = t3 * sqrt_t3 * boltzmann.squared();
    let terms = [
        LINES[0].cooling(partners) * sqrt_t3 * (per_t3 * -0.51).rough_exp(),
        LINES[1].cooling(partners) * t3 * boltzmann,
        LINES[2].cooling(partners) * steep,
        LINES[3].cooling(partners) * steep * boltzmann.squared(),
    ];
    let value = terms[0] + terms[1] + terms[2] + terms[3];
    let thresholds = terms[0] * 0.51 + terms[1] + terms[2] * 2.0 + terms[3] * 4.0;
    Rate::thermal(value, thresholds / value.at_least(TINY) * per_t3 + 1.2)
}
