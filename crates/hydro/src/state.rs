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
