//! Electrons from molecular ions (Draine 2011, equation 16.25).
//!
//! The fit is `x = 2 x_H2 [√(B² + 4 A ξ (1 + φ) / n) - B] / 2k`. Here the difference is rationalized, and `B` is in
//! units of 1e-14 cm³/s, so that it keeps its accuracy in `f32`.

use photism_simd::Real;

use crate::Conditions;
use crate::surroundings::IonFit;
use crate::terms::Temperature;

impl<R: Real> IonFit<R> {
    #[inline(always)]
    pub fn new(given: &Conditions<R>) -> Self {
        let dust = given.z_dust.at_least(1e-6);
        let b = given.z_gas.mul_add(R::splat(1e5 * 5.3e-6), dust);
        Self { b, supply: b * (given.xi_cr * 4e14) / (dust * given.n_h) }
    }

    /// Molecular ions per H nucleus.
    #[inline(always)]
    pub fn abundance(&self, t: &Temperature<R>, x_h2: R, x_e: R) -> R {
        let secondaries = x_e.polynomial([0.67, -0.67 / 1.2006]) / x_e.polynomial([1.0, 1.0 / 0.05]);
        let supply = self.supply * (secondaries + 1.0);
        let k = t.inverse_sqrt() * 1e8;
        x_h2 * supply / (k.mul_add(supply, self.b.squared()).sqrt() + self.b)
    }
}
