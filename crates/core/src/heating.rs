//! Heating, in K/s: erg/s over `K_B` (the paper, section 4).

use core::f64::consts::{LN_10, LOG10_E};

use photism_simd::Real;

use crate::const_math::{exp, polynomial};
use crate::constants::{EV_IN_K, K_B};
use crate::surroundings::Surroundings;
use crate::terms::{Partners, Rate};
use crate::{Gas, Parameters};

/// Heating per H atom and per H2 molecule.
#[derive(Clone, Copy)]
pub(crate) struct ByHydrogen<R> {
    pub per_hi: R,
    pub per_h2: R,
}

impl<R: Real> ByHydrogen<R> {
    /// Per H nucleus.
    #[inline(always)]
    pub fn total(&self, gas: &Gas<R>) -> R {
        self.per_hi.mul_add(gas.x_hi, self.per_h2 * gas.x_h2)
    }
}

/// The charging parameter as the grains' heating and cooling use it: `ψ + 50`.
#[derive(Clone, Copy)]
pub(crate) struct Charging<R> {
    pub ln: R,
    /// `d ln(ψ + 50) / d ln ψ`.
    pub by_psi: R,
}

impl<R: Real> Charging<R> {
    #[inline(always)]
    pub fn new(ln_psi: R) -> Self {
        let psi = ln_psi.rough_exp();
        Self { ln: (psi + 50.0).rough_ln(), by_psi: psi / (psi + 50.0) }
    }
}

/// How the [photoelectric] efficiency rises with temperature: the numerator of Kim et al. 2023, eq. 31.
pub(crate) const fn photoelectric_fit(ln_t: f64) -> f64 {
    5.22 + 2.25 * exp(0.147 * ln_t)
}

/// The photoelectric effect on grains, per H nucleus (Kim et al. 2023, eq. 30 and eq. 31; Weingartner & Draine 2001,
/// ApJS 134, 263, equation 44).
#[inline(always)]
pub(crate) fn photoelectric<R: Real>(around: &Surroundings<R>, fit: R, charging: &Charging<R>) -> Rate<R> {
    let first = (charging.ln * 0.431).rough_exp() * 0.04996;
    let second = (charging.ln * 0.692).rough_exp() * first * 0.00430;
    let share = (first + second + 1.0).recip();
    let efficiency = fit * share;
    let by_e = first.mul_add(R::splat(0.431), second * (0.431 + 0.692)) * share * charging.by_psi;
    Rate {
        value: around.g0 * efficiency * around.given.z_dust * (1e-26 / K_B),
        by_t: by_e.polynomial([0.08, -0.5]),
        by_e,
    }
}

/// Heat per primary ionization in molecular gas, K: linear in `log n` through the values of Glassgold et al. (2012).
#[inline(always)]
pub(crate) fn cosmic_ray_heat_h2<R: Real>(ln_n: R) -> R {
    const LOG_N_AND_EV: [(f64, f64); 4] = [(2.0, 10.0), (4.0, 13.0), (7.0, 17.0), (10.0, 18.0)];
    let log_n = ln_n * LOG10_E;
    let mut ev = R::splat(LOG_N_AND_EV[0].1);
    for i in 0..3 {
        let ((from, low), (to, high)) = (LOG_N_AND_EV[i], LOG_N_AND_EV[i + 1]);
        ev = (log_n.at_least(from).at_most(to) - from).mul_add(R::splat((high - low) / (to - from)), ev);
    }
    ev * EV_IN_K
}

/// Cosmic rays (Kim et al. 2023, eq. 32 and eq. 33); in atomic gas after Draine (2011, chapter 30).
#[inline(always)]
pub(crate) fn cosmic_rays<R: Real>(around: &Surroundings<R>, x_e: R) -> ByHydrogen<R> {
    let heat_hi = (x_e / (x_e + 0.07)).sqrt().polynomial([6.5 * EV_IN_K, 26.4 * EV_IN_K]);
    ByHydrogen { per_hi: around.given.xi_cr * heat_hi, per_h2: around.given.xi_cr * around.cosmic_ray_heat_h2 * 2.0 }
}

/// Photoionization of H (Kim et al. 2023, eq. 34) and H2 (eq. 35).
#[inline(always)]
pub(crate) fn photoionization<R: Real>(parameters: &Parameters, around: &Surroundings<R>) -> ByHydrogen<R> {
    ByHydrogen {
        per_hi: around.zeta_hi * (parameters.q_hi_ev * EV_IN_K),
        per_h2: around.zeta_h2 * (parameters.q_h2_ev * EV_IN_K),
    }
}

/// De-excitation of H2 by H and by H2, cm³/s (Visser et al. 2018).
pub(crate) const fn deexcitation_fits(ln_t: f64) -> [f64; 2] {
    let s = 1.0 / (1.0 + 1e-3 * exp(ln_t));
    [exp(LN_10 * polynomial(s, &[-11.06, 0.0555, -2.390])), exp(LN_10 * polynomial(s, &[-11.08, -3.671, -2.023]))]
}

/// Formation (Kim et al. 2023, eq. 36), ultraviolet pumping (eq. 37) and photodissociation (eq. 38) of H2, after
/// Hollenbach & McKee (1979). `formation` is per H atom, 1/s.
#[inline(always)]
pub(crate) fn molecular_hydrogen<R: Real>(
    around: &Surroundings<R>,
    [by_hi, by_h2]: [R; 2],
    partners: &Partners<R>,
    formation: R,
) -> ByHydrogen<R> {
    let collisions = by_hi.mul_add(partners.hi, by_h2 * partners.h2);
    // `1 / (1 + n_crit / n_H)`, with the critical density of Kim et al. 2023, eq. 39.
    let thermalized = collisions / (collisions + around.zeta_dissociation + 2e-7);
    ByHydrogen {
        per_hi: formation * thermalized.polynomial([0.2 * EV_IN_K, 4.2 * EV_IN_K]),
        per_h2: around.zeta_dissociation * thermalized.polynomial([0.4 * EV_IN_K, 8.0 * 2.0 * EV_IN_K]),
    }
}
