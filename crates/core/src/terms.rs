//! The small values that formulas pass around.

use photism_simd::Real;

/// `ln 10^2`, `ln 10^3` and `ln 10^4`, for the fits in `T_2`, `T_3` and `T_4`.
pub(crate) const LN_1E2: f64 = 2.0 * core::f64::consts::LN_10;
pub(crate) const LN_1E3: f64 = 3.0 * core::f64::consts::LN_10;
pub(crate) const LN_1E4: f64 = 4.0 * core::f64::consts::LN_10;

/// The fits that reactions need, and those of gas at any temperature.
#[derive(Clone, Copy)]
pub(crate) struct ForReactions<R> {
    pub case_b: R,
    pub carbon: [R; 2],
    pub dissociation: [R; 3],
    pub lyman_alpha: R,
    pub gaunt: R,
}

/// A temperature and the functions of it that many fits share.
#[derive(Clone, Copy)]
pub(crate) struct Temperature<R> {
    pub kelvin: R,
    pub ln: R,
    pub sqrt: R,
    pub inverse: R,
    pub fits: ForReactions<R>,
}

impl<R: Real> Temperature<R> {
    /// The lesser of this and the constant `limit`.
    #[inline(always)]
    pub fn at_most(&self, limit: f64, ln_limit: f64, sqrt_limit: f64) -> Self {
        Self {
            kelvin: self.kelvin.at_most(limit),
            ln: self.ln.at_most(ln_limit),
            sqrt: self.sqrt.at_most(sqrt_limit),
            inverse: self.inverse.at_least(1.0 / limit),
            fits: self.fits,
        }
    }

    #[inline(always)]
    pub fn inverse_sqrt(&self) -> R {
        self.sqrt * self.inverse
    }
}

/// A rate with its logarithmic slopes.
///
/// The slopes serve only as the step's Jacobian, which may be approximate: they leave out weak dependences.
#[derive(Clone, Copy)]
pub(crate) struct Rate<R> {
    pub value: R,
    /// `d ln(value) / d ln T`.
    pub by_t: R,
    /// `d ln(value) / d ln x_e`.
    pub by_e: R,
}

impl<R: Real> Rate<R> {
    /// A rate whose slopes do not matter.
    #[inline(always)]
    pub fn flat(value: R) -> Self {
        Self::thermal(value, R::splat(0.0))
    }

    #[inline(always)]
    pub fn zero() -> Self {
        Self::flat(R::splat(0.0))
    }

    /// A rate that does not depend on the electrons.
    #[inline(always)]
    pub fn thermal(value: R, by_t: R) -> Self {
        Self { value, by_t, by_e: R::splat(0.0) }
    }

    /// The rate of collisions with `n_e` electrons per cm³, from its coefficient.
    #[inline(always)]
    pub fn with_electrons(self, n_e: R) -> Self {
        Self { value: self.value * n_e, by_t: self.by_t, by_e: R::splat(1.0) }
    }

    #[inline(always)]
    pub fn times(self, factor: R) -> Self {
        Self { value: self.value * factor, ..self }
    }

    /// Zero in every part where `mask` does not hold, so that skipping the work gives the same bits.
    #[inline(always)]
    pub fn only_if(self, mask: R::Mask) -> Self {
        Self { value: self.value.only_if(mask), by_t: self.by_t.only_if(mask), by_e: self.by_e.only_if(mask) }
    }
}

/// A sum of rates, with its derivatives by `ln T` and `ln x_e`.
#[derive(Clone, Copy)]
pub(crate) struct Sum<R> {
    pub value: R,
    pub per_ln_t: R,
    pub per_ln_e: R,
}

impl<R: Real> Sum<R> {
    #[inline(always)]
    pub fn constant(value: R) -> Self {
        Self { value, per_ln_t: R::splat(0.0), per_ln_e: R::splat(0.0) }
    }

    #[inline(always)]
    pub fn of(rate: Rate<R>) -> Self {
        Self { value: rate.value, per_ln_t: rate.value * rate.by_t, per_ln_e: rate.value * rate.by_e }
    }

    #[inline(always)]
    pub fn plus(self, rate: Rate<R>) -> Self {
        Self {
            value: self.value + rate.value,
            per_ln_t: rate.value.mul_add(rate.by_t, self.per_ln_t),
            per_ln_e: rate.value.mul_add(rate.by_e, self.per_ln_e),
        }
    }

    /// `self + weight * other`.
    #[inline(always)]
    pub fn plus_weighted(self, weight: R, other: Self) -> Self {
        Self {
            value: weight.mul_add(other.value, self.value),
            per_ln_t: weight.mul_add(other.per_ln_t, self.per_ln_t),
            per_ln_e: weight.mul_add(other.per_ln_e, self.per_ln_e),
        }
    }
}

/// Densities of the collision partners, per cm³.
#[derive(Clone, Copy)]
pub(crate) struct Partners<R> {
    pub hi: R,
    pub h2: R,
    pub e: R,
}

/// A positive number that divisors are kept above, safe to square root and to scale in `f32`.
pub(crate) const TINY: f64 = 1e-30;
