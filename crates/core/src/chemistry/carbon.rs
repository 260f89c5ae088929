//! Carbon and oxygen in equilibrium (the paper, section 3.2).

use core::f64::consts::LN_10;

use photism_simd::Real;

use super::grains;
use crate::const_math::exp;
use crate::surroundings::Surroundings;
use crate::terms::{TINY, Temperature};
use crate::{Conditions, Gas, Parameters};

/// The rates of C and C+ that do not depend on the electrons.
#[derive(Clone, Copy)]
pub(crate) struct Balance<R> {
    /// Of C by starlight, cosmic rays and the photons that they induce, 1/s.
    ionization: R,
    /// Of C+ with electrons, radiative and dielectronic, 1/s at `x_e` = 1.
    recombination: R,
    /// Of C+ with H2, 1/s.
    reaction: R,
}

/// How carbon divides between C+ and the rest.
#[derive(Clone, Copy)]
pub(crate) struct Shares<R> {
    pub ionized: R,
    pub neutral: R,
    /// `d ln(neutral / ionized) / d ln x_e`.
    pub by_e: R,
}

/// Recombination of C+ with electrons, and its reaction with H2, cm³/s (Gong et al. 2017).
pub(crate) const fn fits(ln_t: f64) -> [f64; 2] {
    [exp(-21.293937 - 0.7529152 * ln_t.max(LN_10)), 3.3e-13 * exp(-1.3 * ln_t - 23.0 * exp(-ln_t.max(0.0)))]
}

impl<R: Real> Balance<R> {
    /// The rates of Kim et al. 2023, eq. 22, after Gong et al. (2017) and Heays et al. (2017).
    #[inline(always)]
    pub fn new(parameters: &Parameters, given: &Conditions<R>, t: &Temperature<R>, x_h2: R) -> Self {
        Self {
            // Kim et al. 2023, eq. 23, and direct ionization by cosmic rays.
            ionization: given.chi_c * parameters.zeta_c + given.xi_cr * x_h2.polynomial([3.85, 2.0 * 520.0]),
            recombination: t.fits.carbon[0] * given.n_h,
            reaction: t.fits.carbon[1] * given.n_h * x_h2,
        }
    }

    /// Kim et al. 2023, eq. 24.
    #[inline(always)]
    pub fn shares(&self, around: &Surroundings<R>, t: &Temperature<R>, x_e: R, ln_psi: R) -> Shares<R> {
        let on_grains = grains::CARBON.recombination(around, t, ln_psi);
        let with_electrons = self.recombination * x_e;
        let loss = (on_grains.value + with_electrons + self.reaction).at_least(TINY);
        let per_total = (loss + self.ionization).recip();
        Shares {
            ionized: self.ionization * per_total,
            neutral: loss * per_total,
            by_e: on_grains.value.mul_add(on_grains.by_e, with_electrons) / loss,
        }
    }
}

/// `1 / (1 + (n_crit / n)²)`, with the critical density for CO of Kim et al. 2023, eq. 26, which is from
/// Gong et al. (2017, equation 25).
#[inline(always)]
pub(crate) fn co_share<R: Real>(given: &Conditions<R>, ln_n: R) -> R {
    const LN_4000: f64 = 8.294_049_640_102_028;
    const LN_50: f64 = 3.912_023_005_428_146;
    let ln_xi = (given.xi_cr * 1e16).at_least(1e-4).rough_ln();
    let ln_dust = given.z_dust.rough_ln();
    let ln_base = (ln_dust - ln_xi * 2.0 + LN_4000).at_least(0.0);
    let ln_critical = (given.chi_lw.rough_ln() * (1.0 / 3.0)).rough_exp() * ln_base + ln_xi - ln_dust * 1.4 + LN_50;
    (((ln_critical - ln_n) * 2.0).rough_exp() + 1.0).recip().only_if(given.z_dust.above(0.0))
}

/// Abundances per H nucleus.
#[derive(Clone, Copy)]
pub(crate) struct Metals<R> {
    pub x_cii: R,
    pub x_ci: R,
    pub x_co: R,
    pub x_oi: R,
}

impl<R: Real> Metals<R> {
    /// Oxygen is ionized as hydrogen is. CO is after Kim et al. 2023, eq. 25, from the lesser of neutral C and O.
    #[inline(always)]
    pub fn new(parameters: &Parameters, around: &Surroundings<R>, gas: &Gas<R>, shares: &Shares<R>) -> Self {
        let carbon = around.given.z_gas * parameters.x_c;
        let molecular = gas.x_h2 * 2.0;
        let neutral_carbon = carbon * shares.neutral;
        let neutral_oxygen = around.given.z_gas * parameters.x_o * (gas.x_hi + molecular);
        let x_co = molecular.at_most(1.0) * around.co_share * neutral_carbon.min(neutral_oxygen);
        Self { x_cii: carbon * shares.ionized, x_ci: neutral_carbon - x_co, x_co, x_oi: neutral_oxygen - x_co }
    }
}
