//! The probability β that a line's photon leaves the gas (van der Tak et al. 2007, section 3.4).

use std::f64::consts::FRAC_2_SQRT_PI;

use libm::{exp, log};

/// 2√π.
pub(crate) const TWO_SQRT_PI: f64 = 4.0 / FRAC_2_SQRT_PI;
/// Where the two formulas of [`Geometry::Lvg`] meet. RADEX changes at 14, and the jump there can leave no solution.
const LVG_CROSSING: f64 = 13.935;

/// How β follows from the optical depth τ at the line's centre. Where τ is negative, β is 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Geometry {
    /// A static, uniform sphere, with τ along its diameter (Osterbrock 1974, appendix 2):
    /// `(1.5/τ) [1 - 2/τ² + (2/τ + 2/τ²) exp(-τ)]`.
    #[default]
    Sphere,
    /// An expanding sphere, as RADEX computes it (de Jong, Boland & Dalgarno 1980): `(1 - exp(-1.17τ)) / (1.17τ)`,
    /// and from about 14 `1 / (τ √ln(τ / 2√π))`.
    Lvg,
    /// A uniform slab (de Jong, Dalgarno & Chu 1975): `(1 - exp(-3τ)) / (3τ)`.
    Slab,
    /// A large velocity gradient (Sobolev 1960): `(1 - exp(-τ)) / τ`.
    Sobolev,
}

/// β at some optical depth.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Escape {
    pub probability: f64,
    /// dβ/dτ.
    pub slope: f64,
}

impl Escape {
    pub const FREE: Self = Self { probability: 1.0, slope: 0.0 };

    /// `(1 - exp(-x)) / x` at `x = factor τ`.
    fn exponential(factor: f64, tau: f64) -> Self {
        let x = factor * tau;
        if x < 0.01 {
            return Self { probability: 1.0 - x * (0.5 - x * (1.0 / 6.0 - x / 24.0)), slope: factor * (x / 3.0 - 0.5) };
        }
        let transmitted = if x < 40.0 { exp(-x) } else { 0.0 };
        let probability = (1.0 - transmitted) / x;
        Self { probability, slope: (transmitted - probability) / tau }
    }

    fn sphere(tau: f64) -> Self {
        if tau < 0.02 {
            return Self { probability: 1.0 - tau * (0.375 - tau * (0.1 - tau / 48.0)), slope: 0.2 * tau - 0.375 };
        }
        let (transmitted, inverse) = (exp(-tau), tau.recip());
        let probability = 1.5 * inverse * (1.0 - 2.0 * inverse * (inverse - (1.0 + inverse) * transmitted));
        Self { probability, slope: 3.0 * inverse * ((1.0 - transmitted) * inverse - probability) }
    }
}

impl Geometry {
    /// β.
    pub fn escape_probability(self, tau: f64) -> f64 {
        self.escape(tau).probability
    }

    pub(crate) fn escape(self, tau: f64) -> Escape {
        match self {
            _ if tau <= 0.0 => Escape::FREE,
            Self::Sphere => Escape::sphere(tau),
            Self::Lvg if tau >= LVG_CROSSING => {
                let logarithm = log(tau / TWO_SQRT_PI);
                let probability = (tau * logarithm.sqrt()).recip();
                Escape { probability, slope: -probability / tau * (1.0 + 0.5 / logarithm) }
            }
            Self::Lvg => Escape::exponential(1.17, tau),
            Self::Slab => Escape::exponential(3.0, tau),
            Self::Sobolev => Escape::exponential(1.0, tau),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn probabilities_are_those_of_the_formulas() {
        use Geometry::*;
        for (geometry, at_ten) in [(Sphere, 0.14700), (Lvg, 0.08547), (Slab, 0.03333), (Sobolev, 0.099995)] {
            assert!((geometry.escape_probability(10.0) - at_ten).abs() < 5e-6, "{geometry:?}");
            assert_eq!(geometry.escape_probability(-3.0), 1.0);
        }
        assert!((Lvg.escape_probability(100.0) - 0.005472).abs() < 1e-6);
    }

    /// A jump between two formulas would show as a wrong slope.
    #[test]
    fn slopes_are_the_derivatives() {
        for geometry in [Geometry::Sphere, Geometry::Lvg, Geometry::Slab, Geometry::Sobolev] {
            for step in -900..900 {
                let [low, middle, high] = [0.0, 0.5, 1.0].map(|part| exp(0.01 * (f64::from(step) + part)));
                let [at_low, at_high] = [low, high].map(|tau| geometry.escape(tau));
                let difference = (at_high.probability - at_low.probability) / (high - low);
                let at_kink = geometry == Geometry::Lvg && (low..high).contains(&LVG_CROSSING);
                let allowed = if at_kink { 0.4 } else { 1e-3 };
                assert!((difference / geometry.escape(middle).slope - 1.0).abs() < allowed, "{geometry:?} at {middle}");
            }
        }
    }
}
