//! The creation and destruction of H+ and H2 (the paper, section 3.1).

use core::f64::consts::{LN_10, LOG10_E};

use photism_simd::{Mask, Real};

use super::electrons::Electrons;
use super::grains;
use crate::const_math::{exp, ln, polynomial};
use crate::constants::T_HOT;
use crate::surroundings::Surroundings;
use crate::terms::{LN_1E4, Partners, Rate, Sum, Temperature};
use crate::{Gas, H2Formation, Parameters};

/// Each reaction's rate per particle that it consumes, 1/s.
#[derive(Clone, Copy)]
pub(crate) struct Reactions<R> {
    /// Of H by light and cosmic rays.
    ionization: R,
    pub electron_ionization: Rate<R>,
    pub radiative_recombination: Rate<R>,
    grain_recombination: Rate<R>,
    pub h2_formation: R,
    /// Of H2 by light and cosmic rays.
    h2_destruction: R,
    pub h2_collisional_dissociation: Rate<R>,
}

impl<R: Real> Reactions<R> {
    /// `cool` is `t`, capped where hot gas begins.
    #[inline(always)]
    pub fn new(
        parameters: &Parameters,
        around: &Surroundings<R>,
        gas: &Gas<R>,
        [t, cool]: [&Temperature<R>; 2],
        electrons: &Electrons<R>,
        partners: &Partners<R>,
    ) -> Self {
        // With secondary ionizations (Glassgold & Langer 1974); twice this for H2 (Kim et al. 2023, eq. 17).
        let cosmic_rays = around.given.xi_cr * gas.x_h2.mul_add(R::splat(2.3), gas.x_hi * 1.5);
        let formation = h2_formation(parameters.h2_formation, cool) * around.given.z_dust * around.given.n_h;
        Self {
            ionization: around.zeta_hi + cosmic_rays,
            electron_ionization: electron_ionization(t).with_electrons(partners.e),
            radiative_recombination: case_b_recombination(t).with_electrons(partners.e),
            grain_recombination: grains::HYDROGEN.recombination(around, cool, electrons.ln_charging),
            h2_formation: formation.only_if(t.kelvin.below(T_HOT)),
            h2_destruction: cosmic_rays * (2.0 * 1.65) + around.zeta_dissociation + around.zeta_h2,
            h2_collisional_dissociation: collisional_dissociation(cool, partners),
        }
    }

    /// Per H atom (Kim et al. 2023, eq. 20).
    #[inline(always)]
    pub fn hii_creation(&self) -> Sum<R> {
        Sum::constant(self.ionization).plus(self.electron_ionization)
    }

    /// Per H+ ion (Kim et al. 2023, eq. 20).
    #[inline(always)]
    pub fn hii_destruction(&self) -> Sum<R> {
        Sum::of(self.radiative_recombination).plus(self.grain_recombination)
    }

    /// Per H2 molecule (Kim et al. 2023, eq. 15).
    #[inline(always)]
    pub fn h2_destruction(&self) -> Sum<R> {
        Sum::constant(self.h2_destruction).plus(self.h2_collisional_dissociation)
    }
}

/// Ionization of H by electrons, cm³/s (Janev et al. 1987): zero up to 3000 K and constant above 1e9 K.
#[inline(always)]
pub(crate) fn electron_ionization<R: Real>(t: &Temperature<R>) -> Rate<R> {
    const LN_EV_PER_K: f64 = -9.359_153_654_417_845;
    const FIT: [f64; 9] = [
        -32.71396786,
        13.536556,
        -5.73932875,
        1.56315498,
        -0.2877056,
        3.48255977e-2,
        -2.63197617e-3,
        1.11954395e-4,
        -2.03914985e-6,
    ];
    let warm = t.kelvin.above(3000.0);
    if !warm.any() {
        return Rate::zero();
    }
    let ln_ev = t.ln.at_most(9.0 * LN_10) + LN_EV_PER_K;
    // The slope is that of the threshold's Boltzmann factor.
    Rate::thermal(ln_ev.polynomial(FIT).rough_exp(), t.inverse.polynomial([0.4, 1.578e5])).only_if(warm)
}

/// Case B recombination of H+, cm³/s (Glover et al. 2010).
pub(crate) const fn case_b_fit(ln_t: f64) -> f64 {
    let knee = exp(0.407 * (const { ln(115_188.0) } - ln_t));
    2.753e-14 * exp(1.5 * (const { ln(315_614.0) } - ln_t) - 2.242 * ln(1.0 + knee))
}

#[inline(always)]
pub(crate) fn case_b_recombination<R: Real>(t: &Temperature<R>) -> Rate<R> {
    Rate::thermal(t.fits.case_b, t.ln.polynomial([-0.35, -0.053]))
}

/// Formation of H2 on grains at `z_dust` = 1, cm³/s (Kim et al. 2023, eq. 16, after Hollenbach & McKee 1979).
#[inline(always)]
fn h2_formation<R: Real>(kind: H2Formation, t: &Temperature<R>) -> R {
    match kind {
        H2Formation::Constant => R::splat(3e-17),
        H2Formation::Temperature => {
            t.sqrt * 6e-18 / t.sqrt.mul_add(R::splat(0.04), t.kelvin.polynomial([1.0, 2e-3, 8e-6]))
        }
    }
}

/// For [`collisional_dissociation`]: the inverse critical densities of H and H2, and the logarithm of the rate with H2 in
/// thin gas, without its Boltzmann factor.
pub(crate) const fn dissociation_fits(ln_t: f64) -> [f64; 3] {
    let u = (ln_t - LN_1E4) * LOG10_E;
    [
        exp(-LN_10 * polynomial(u, &[3.0, -0.416, -0.327])),
        exp(-LN_10 * polynomial(u, &[4.845, -1.3, 1.62])),
        const { ln(5.996e-30) } + 4.1881 * ln_t - 5.6881 * ln(1.0 + 6.761e-6 * exp(ln_t)),
    ]
}

/// Dissociation of H2 by H and H2, 1/s (Glover & Mac Low 2007): zero up to 700 K.
#[inline(always)]
fn collisional_dissociation<R: Real>(t: &Temperature<R>, partners: &Partners<R>) -> Rate<R> {
    const LN_FACTORS: [f64; 3] = [ln(6.67e-12) - 1.0, ln(3.52e-9), ln(1.3e-9)];
    let warm = t.kelvin.above(700.0);
    if !warm.any() {
        return Rate::zero();
    }
    let [per_critical_hi, per_critical_h2, h2_thin] = t.fits.dissociation;
    let low_share = (partners.hi * per_critical_hi + partners.h2 * per_critical_h2 * 2.0 + 1.0).recip();

    let hi_low = t.ln.polynomial([LN_FACTORS[0], 0.5]) - t.inverse * 63590.0;
    let hi_high = t.inverse.polynomial([LN_FACTORS[1], -43900.0]);
    let h2_low = h2_thin - t.inverse * 54657.4;
    let h2_high = t.inverse.polynomial([LN_FACTORS[2], -53300.0]);
    let by_hi = low_share.mul_add(hi_low - hi_high, hi_high).rough_exp() * partners.hi;
    let by_h2 = low_share.mul_add(h2_low - h2_high, h2_high).rough_exp() * partners.h2;
    Rate::thermal(by_hi + by_h2, t.inverse * low_share.polynomial([5e4, 1.4e4])).only_if(warm)
}
