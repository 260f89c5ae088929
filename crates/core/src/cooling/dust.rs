//! Dust: its temperature, its exchange of heat with the gas, and the cost of recombining on it.

use core::f64::consts::PI;

use photism_simd::{Mask, Real, Single};

use crate::constants::{A_RADIATION, C_LIGHT, DRAINE_J_LW, DRAINE_J_PE, EV_IN_K, K_B};
use crate::heating::Charging;
use crate::surroundings::Surroundings;
use crate::terms::{Rate, Sum, TINY, Temperature};
use crate::{Conditions, Parameters};

/// `σ_IR c a / T_d²` with `σ_IR = 2e-25 (T_d / 10 K)²` cm² per H nucleus (Semenov et al. 2003).
const EMISSIVITY: f64 = 2e-27 * C_LIGHT * A_RADIATION / K_B;
/// `σ_IR` grows no further above this, K.
const T_GREY: f64 = 150.0;
const MAX_ITERATIONS: usize = 20;

/// Infrared emission per H nucleus at `z_dust` = 1, over the dust's temperature.
#[inline(always)]
fn emission_per_kelvin<R: Real>(t_dust: R) -> R {
    t_dust.at_most(T_GREY).squared() * EMISSIVITY * t_dust.squared() * t_dust
}

/// Ultraviolet, optical and background light absorbed per H nucleus at `z_dust` = 1.
#[inline(always)]
pub(crate) fn absorption<R: Real>(given: &Conditions<R>, parameters: &Parameters) -> R {
    let pe = 4.0 * PI * DRAINE_J_PE / K_B * parameters.sigma_dust_pe;
    let lw = 4.0 * PI * DRAINE_J_LW / K_B * parameters.sigma_dust_lw;
    let lyc = parameters.sigma_dust_lyc * parameters.photon_energy_ev * EV_IN_K;
    let background = emission_per_kelvin(Single(parameters.t_background)).0 * parameters.t_background;
    given.chi_pe * pe + given.chi_lw * lw + given.chi_opt * (pe + lw) + given.lyc_flux * lyc + background
}

#[derive(Clone, Copy)]
pub(crate) struct Dust<R> {
    /// K; NaN if the iteration failed.
    pub temperature: R,
    /// Heat that the gas loses to dust per H nucleus; negative where dust is the warmer.
    pub exchange: Sum<R>,
}

impl<R: Real> Dust<R> {
    /// Balances emission with absorption and collisions (Kim et al. 2023, eq. 46), whose coupling is that of
    /// Goldsmith (2001; Kim et al. 2023, eq. 45). The abundance of dust cancels.
    ///
    /// Newton's method descends from an upper bound until its relative step is below `last_step`.
    #[inline(always)]
    pub fn new(around: &Surroundings<R>, t: &Temperature<R>, last_step: f64) -> Self {
        let coupling = around.given.n_h * t.sqrt * (3.2e-34 / K_B);
        let income = coupling.mul_add(t.kelvin, around.dust_absorption).at_least(TINY);
        let radiating = ((income * (1.0 / EMISSIVITY)).rough_ln() * (1.0 / 6.0)).rough_exp();
        let radiating = radiating * (radiating * (1.0 / T_GREY)).at_least(1.0).sqrt();
        let mut guess = radiating.min(income / coupling);
        let mut iterations = 0;
        loop {
            let per_kelvin = emission_per_kelvin(guess);
            let stiffness = per_kelvin * R::select(guess.below(T_GREY), R::splat(6.0), R::splat(4.0));
            let per_slope = (stiffness + coupling).recip();
            let surplus = per_kelvin * guess - around.dust_absorption;
            let step = (coupling * (t.kelvin - guess) - surplus) * per_slope;
            let pending = step.abs().gt(guess * last_step);
            iterations += 1;
            if pending.any() && iterations < MAX_ITERATIONS {
                guess = guess + step.only_if(pending);
                continue;
            }
            // `coupling (T - T_d)`, in a form that stays accurate where the two temperatures are locked together.
            let weight = coupling * per_slope * around.given.z_dust;
            let value = weight * stiffness.mul_add(t.kelvin - guess, surplus);
            let per_ln_t = (weight * t.kelvin).mul_add(stiffness, value * 0.5 * stiffness * per_slope);
            return Self {
                temperature: R::select(pending, R::splat(f64::NAN), guess + step),
                exchange: Sum { value, per_ln_t, per_ln_e: R::splat(0.0) },
            };
        }
    }
}

/// Recombination of electrons on grains, per H nucleus (Weingartner & Draine 2001, ApJS 134, 263, equation 45).
#[inline(always)]
pub(crate) fn grain_recombination<R: Real>(z_dust: R, t: &Temperature<R>, charging: &Charging<R>, n_e: R) -> Rate<R> {
    let (y, per_y) = (charging.ln, charging.ln.recip());
    let exponent = per_y.polynomial([0.4535, 2.234]);
    let value =
        exponent.mul_add(t.ln, y.polynomial([-6.266, 1.442, -0.05089])).rough_exp() * (1e-28 / K_B) * z_dust * n_e;
    let by_psi = (y.polynomial([1.442, -2.0 * 0.05089]) - t.ln * per_y.squared() * 2.234) * charging.by_psi;
    Rate { value, by_t: by_psi.mul_add(R::splat(0.5), exponent), by_e: by_psi.complement() }
}
