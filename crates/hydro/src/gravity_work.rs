//! The work of gravity on the mass that crosses a cell's faces (Mullen, Hanawa & Gammie 2021).
//!
//! The caller's kicks before and after a step give each cell the work `m·g` of its own momentum `m`. But mass moves by the
//! fluxes `F`, which include the scheme's diffusion. The difference goes to the thermal energy here, so that gas gains
//! what the potential loses: `dE = dt Σ (F - m) g / 2`, over the cell's faces, with `g = -ΔΦ / Δx` on each.
//!
//! That diffusion grows with the gas's speed across the grid, and cold gas cannot pay for it. So gas with more kinetic than
//! thermal energy takes no more than the work of its own pressure, `P dt Σ |∂v_i/∂x_i|`, which is the same in any frame.

use photism_simd::{Real, Scalar};

use crate::buffers::{Line, Stencil, get, vectors};
use crate::region::Region;
use crate::state::{FRACTIONS, MOTION, dot, thermal_energy};

/// It changes the thermal energy by at most this share in a step.
const LARGEST_CHANGE: f64 = 0.1;

/// Some cells of a row, along one axis.
pub(crate) struct Along<'a, S> {
    /// Through their lower and upper faces.
    pub mass_fluxes: [&'a [S]; 2],
    /// Behind, at and ahead of them.
    pub potential: [&'a [f64]; 3],
    /// At the start of the step, and its change in the step.
    pub momentum: [&'a [f64]; 2],
    /// Over the unit of the potential.
    pub dt_dx: f64,
}

impl<S: Scalar> Along<'_, S> {
    /// Adds this axis's term to each cell's `work`.
    #[inline(always)]
    pub fn add_to(&self, work: &mut [f64]) {
        let count = work.len();
        let (lower, upper) = (&self.mass_fluxes[0][..count], &self.mass_fluxes[1][..count]);
        let (behind, here, ahead) =
            (&self.potential[0][..count], &self.potential[1][..count], &self.potential[2][..count]);
        let (old, change) = (&self.momentum[0][..count], &self.momentum[1][..count]);
        for i in 0..count {
            let m = old[i] + 0.5 * change[i];
            work[i] += 0.5
                * self.dt_dx
                * ((lower[i].as_f64() - m) * (behind[i] - here[i]) + (upper[i].as_f64() - m) * (here[i] - ahead[i]));
        }
    }
}

/// Sets `bounds` to the most that the work may add to the cells of row `j`, or take from them.
#[inline(always)]
pub(crate) fn bounds<R: Real>(region: &Region, w: Stencil<R::Scalar>, j: isize, bounds: &mut Line<R::Scalar>) {
    let neighbours = [w.neighbours(j, 0), w.neighbours(j, 1), w.neighbours(j, 2)];
    for i in vectors::<R>(&region.columns(0, 0)) {
        let [density, vx, vy, vz, pressure]: [R; FRACTIONS] = get(w.here.row(j), i);
        let mut strain = R::splat(0.0);
        for axis in 0..3 {
            if region.active[axis] {
                let [before, after] = neighbours[axis];
                let jump = after.get::<R>(MOTION + axis, i) - before.get::<R>(MOTION + axis, i);
                strain = strain + jump.abs() * (0.5 * region.dt_dx[axis]);
            }
        }
        let heat = thermal_energy(pressure);
        let is_slow = (dot([vx, vy, vz], [vx, vy, vz]) * density * 0.5).lt(heat);
        bounds.set(i, R::select(is_slow, heat, pressure * strain).min(heat * LARGEST_CHANGE));
    }
}

/// Adds the `work`, within its `bounds`, to the change of energy `de`.
#[inline(always)]
pub(crate) fn apply(work: &[f64], bounds: &[impl Scalar], de: &mut [f64]) {
    for ((&work, &most), de) in work.iter().zip(bounds).zip(de) {
        *de += work.max(-most.as_f64()).min(most.as_f64());
    }
}
