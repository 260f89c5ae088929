//! The forbidden lines of metal ions in photoionized gas.

use core::f64::consts::LN_10;

use photism_simd::Real;

use crate::constants::K_B;
use crate::terms::{LN_1E2, LN_1E4, Rate, Temperature};

/// Per H+ ion at solar metallicity: the fit of Kim et al. 2023, eq. 47, with its coefficients unrounded.
#[inline(always)]
pub(crate) fn lines<R: Real>(t: &Temperature<R>, n_e: R, ln_n_e: R) -> Rate<R> {
    const LOG_F: [f64; 7] = [0.69170381, -0.58648172, 0.81569592, -0.50515842, 0.11832144, 0.00765822, -0.0050817];
    const LOG_F_SLOPE: [f64; 6] =
        [LOG_F[1], 2.0 * LOG_F[2], 3.0 * LOG_F[3], 4.0 * LOG_F[4], 5.0 * LOG_F[5], 6.0 * LOG_F[6]];
    let ln_t4 = t.ln - LN_1E4;
    let threshold = t.inverse * 3.858552e4;
    // One exponential, since in cold gas its factors overflow and underflow apart.
    let thin = (ln_t4.polynomial(LOG_F) * LN_10 - threshold - ln_t4 * 0.5).rough_exp() * (3.6776e-23 / K_B);
    let quenching = (ln_t4.polynomial([0.38, -0.12]) * (ln_n_e - LN_1E2)).rough_exp().polynomial([1.0, 0.12]);
    Rate::thermal(thin / quenching, ln_t4.polynomial(LOG_F_SLOPE) * LN_10 + threshold - 0.5).with_electrons(n_e)
}
