//! Floors on a cell's density and abundances.

use photism_simd::Real;

use crate::state::{DENSITY, ENERGY, FRACTIONS, PLAIN};

/// Raises the density to `floor` where `mask` holds. The new mass is cold and at rest, so the momentum and the heat
/// stay, and the kinetic energy `e_kin` falls. Returns the factor by which the density has risen.
#[inline(always)]
pub(crate) fn raise_density<R: Real>(u: &mut [R; PLAIN], mask: R::Mask, floor: f64, e_kin: R) -> R {
    let factor = R::select(mask, R::splat(floor) / u[DENSITY], R::splat(1.0));
    u[ENERGY] = R::select(mask, u[ENERGY] - e_kin * factor.recip().complement(), u[ENERGY]);
    u[DENSITY] = R::select(mask, R::splat(floor), u[DENSITY]);
    factor
}

/// Makes the partial densities of H, H+ and H2 non-negative, and their sum the density.
#[inline(always)]
pub(crate) fn normalize_fractions<R: Real>(u: &mut [R; PLAIN]) {
    let partial = [u[FRACTIONS].at_least(0.0), u[FRACTIONS + 1].at_least(0.0), u[FRACTIONS + 2].at_least(0.0)];
    let scale = u[DENSITY] / (partial[0] + partial[1] + partial[2]);
    for s in 0..3 {
        u[FRACTIONS + s] = partial[s] * scale;
    }
}
