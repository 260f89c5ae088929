//! What keeps states physical where the second-order scheme alone would not.

use photism_simd::{Mask, Real};

use crate::state::{DENSITY, ENERGY, FRACTIONS, PLAIN, kinetic, primitive};

/// A cell whose density changes, or whose pressure falls, by more than this factor in half a step is not resolved in
/// time. A rise in pressure is the ordinary start of a shock, which must stay centred to keep its speed.
const ABRUPT: f64 = 1.5;
/// A first-order step leaves a cell more of its mass than this. What is left below it is a small difference of large
/// fluxes, with a meaningless velocity and temperature.
const DRAINED: f64 = 0.05;

/// The primitive state whose fluxes are to act over the whole step: that of the conserved state `half`, or where the
/// change is abrupt, the state `before`. Else a thin cell that the half step has filled could lose more gas than it ever gets.
#[inline(always)]
pub(crate) fn centred<R: Real, const N: usize>(before: &[R; N], half: &[R; N]) -> [R; N] {
    let mut after = primitive(half);
    let abrupt = !(is_gradual(before[DENSITY], after[DENSITY]) & before[ENERGY].lt(after[ENERGY] * ABRUPT));
    if abrupt.any() {
        for i in 0..N {
            after[i] = R::select(abrupt, before[i], after[i]);
        }
    }
    for i in FRACTIONS..N {
        after[i] = after[i].at_least(0.0);
    }
    after
}

#[inline(always)]
fn is_gradual<R: Real>(before: R, after: R) -> R::Mask {
    after.lt(before * ABRUPT) & before.lt(after * ABRUPT)
}

/// Makes the conserved state `u` physical, and returns the lanes that needed more than their fractions normalized.
///
/// A drained cell keeps the velocity, temperature and composition of `old`, and a cell without pressure its
/// temperature. The mass that lifts a cell to `density_floor` is cold and at rest. NaN stays.
#[inline(always)]
pub(crate) fn repair<R: Real, const N: usize>(u: &mut [R; N], old: &[R; N], density_floor: f64) -> R::Mask {
    // Keeps a pressure positive, and gas at the floor unrepaired, however they are rounded.
    const MARGIN: f64 = 1e-10;
    let drained = u[DENSITY].lt(old[DENSITY] * DRAINED);
    let cold = (u[ENERGY] * u[DENSITY] * (1.0 - MARGIN)).le(kinetic(u, R::splat(1.0)));
    let repaired = drained | cold | u[DENSITY].below(density_floor * (1.0 - MARGIN));
    if repaired.any() {
        let (motion, per_old_density) = (kinetic(u, u[DENSITY].recip()), old[DENSITY].recip());
        let heat = (old[ENERGY] - kinetic(old, per_old_density)) * u[DENSITY] * per_old_density;
        u[ENERGY] = R::select(cold, motion + heat.max(motion * (2.0 * MARGIN)), u[ENERGY]);
        for i in 0..N {
            u[i] = R::select(drained, old[i] * DRAINED, u[i]);
        }
        let lift = R::select(repaired, (R::splat(density_floor) / u[DENSITY]).at_least(1.0), R::splat(1.0));
        u[ENERGY] = u[ENERGY] - kinetic(u, u[DENSITY].recip()) * lift.recip().complement();
        u[DENSITY] = R::select(lift.above(1.0), R::splat(density_floor), u[DENSITY]);
        for i in FRACTIONS..N {
            u[i] = u[i] * lift;
        }
    }
    for i in FRACTIONS..N {
        u[i] = u[i].at_least(0.0);
    }
    let scale = u[DENSITY] / (u[FRACTIONS] + u[FRACTIONS + 1] + u[FRACTIONS + 2]);
    for i in FRACTIONS..PLAIN {
        u[i] = u[i] * scale;
    }
    repaired
}
