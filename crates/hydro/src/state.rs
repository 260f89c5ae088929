//! A cell's variables, conserved and primitive.
//!
//! Both forms have the density first, then the momentum or velocity, the total energy or pressure, and the
//! advected quantities, times the density or not.

use photism_core::constants::GAMMA;
use photism_simd::Real;

/// The index of the density.
pub const DENSITY: usize = 0;
/// The index of the x momentum or velocity; y and z follow.
pub const MOTION: usize = 1;
/// The index of the total energy density or the pressure.
pub const ENERGY: usize = 4;
/// The index of the shares of hydrogen nuclei in H, H+ and H2, which sum to 1. All three are carried, so that the
/// smallest keeps its relative accuracy.
pub const FRACTIONS: usize = 5;
/// The number of variables without tracers, and the index of the first tracer.
pub const PLAIN: usize = 8;
/// The number of variables with two tracers, which are advected and never negative.
pub const TRACED: usize = 10;

/// The least values that a step leaves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Floors {
    /// Of the density.
    pub density: f64,
    /// Of the pressure over the density.
    pub pressure_over_density: f64,
}

/// The square of a vector's length.
#[inline(always)]
pub(crate) fn squared<R: Real>(x: R, y: R, z: R) -> R {
    x * x + y * y + z * z
}

/// The kinetic energy density of a conserved state.
#[inline(always)]
pub fn kinetic<R: Real, const N: usize>(u: &[R; N], per_density: R) -> R {
    squared(u[MOTION], u[MOTION + 1], u[MOTION + 2]) * per_density * 0.5
}

/// The primitive form of a conserved state.
#[inline(always)]
pub fn primitive<R: Real, const N: usize>(u: &[R; N]) -> [R; N] {
    let per_density = u[DENSITY].recip();
    let mut w = *u;
    for i in MOTION..N {
        w[i] = u[i] * per_density;
    }
    w[ENERGY] = (u[ENERGY] - kinetic(u, per_density)) * (GAMMA - 1.0);
    w
}

/// The conserved form of a primitive state.
#[inline(always)]
pub fn conserved<R: Real, const N: usize>(w: &[R; N]) -> [R; N] {
    let mut u = *w;
    for i in MOTION..N {
        u[i] = w[i] * w[DENSITY];
    }
    u[ENERGY] = total_energy(w);
    u
}

/// The total energy density of a primitive state.
#[inline(always)]
pub(crate) fn total_energy<R: Real, const N: usize>(w: &[R; N]) -> R {
    w[ENERGY] * (1.0 / (GAMMA - 1.0)) + squared(w[MOTION], w[MOTION + 1], w[MOTION + 2]) * w[DENSITY] * 0.5
}

impl Floors {
    /// Makes a conserved state physical, and returns the lanes whose density or pressure it raised. NaN stays.
    #[inline(always)]
    pub(crate) fn apply<R: Real, const N: usize>(&self, u: &mut [R; N]) -> R::Mask {
        // Gas at the floor may fall short of it by rounding.
        const MARGIN: f64 = 1.0 - 1e-10;
        let thin = u[DENSITY].below(self.density * MARGIN);
        // A cell with no mass left has no velocity either.
        let moving = !u[DENSITY].below(0.0);
        u[DENSITY] = R::select(thin, R::splat(self.density), u[DENSITY]);
        for i in MOTION..ENERGY {
            u[i] = u[i].only_if(moving);
        }
        let least = kinetic(u, u[DENSITY].recip()) + u[DENSITY] * (self.pressure_over_density / (GAMMA - 1.0));
        let cold = u[ENERGY].lt(least);
        u[ENERGY] = R::select(cold, least, u[ENERGY]);

        for i in FRACTIONS..N {
            u[i] = u[i].at_least(0.0);
        }
        let sum = u[FRACTIONS] + u[FRACTIONS + 1] + u[FRACTIONS + 2];
        let emptied = !sum.above(0.0);
        u[FRACTIONS] = R::select(emptied, u[DENSITY], u[FRACTIONS]);
        let scale = u[DENSITY] / R::select(emptied, u[DENSITY], sum);
        for i in FRACTIONS..PLAIN {
            u[i] = u[i] * scale;
        }
        // Gas that the floor adds has the tracers of the gas that was there.
        for i in PLAIN..N {
            u[i] = R::select(thin, u[i] * scale, u[i]);
        }
        thin | cold
    }
}
