//! The shock detector. It keeps the [dual energy](crate::dual_energy) from discarding the heat of a shock in cold gas.

use photism_core::constants::GAMMA;
use photism_simd::Real;

use crate::buffers::{Line, Shifted, Stencil, vectors};
use crate::region::Region;
use crate::state::{DENSITY, ENERGY, MOTION};

/// Converging gas is in a shock if its pressure differs by this factor across a cell (after Ryu et al. 1993).
const PRESSURE_JUMP: f64 = 1.1;
/// Or if the drops in velocity on a cell's two sides differ by these shares of their sum and of the speed of sound.
/// That is how a shock starts, and it is the foot of one in a strong field.
const KINK: f64 = 0.3;
const KINK_MACH: f64 = 0.5;

/// Sets `in_shock` to 1 in the cells of row `j` that lie in a shock, and to 0 in the others. It goes by differences
/// between neighbours, so neither the frame nor the step matters.
#[inline(always)]
pub(crate) fn detect<R: Real>(region: &Region, w: Stencil<R::Scalar>, j: isize, in_shock: &mut Line<R::Scalar>) {
    let here = Shifted::none(w.here.row(j));
    let neighbours = [w.neighbours(j, 0), w.neighbours(j, 1), w.neighbours(j, 2)];
    for i in vectors::<R>(&region.columns(0, 0)) {
        // ρ (KINK_MACH c_s)².
        let least_kink = here.get::<R>(ENERGY, i) * (GAMMA * KINK_MACH * KINK_MACH);
        let mut found = R::splat(0.0);
        for axis in 0..3 {
            if !region.active[axis] {
                continue;
            }
            let [before, after] = neighbours[axis];
            let v = here.get::<R>(MOTION + axis, i);
            let drop_l = before.get::<R>(MOTION + axis, i) - v;
            let drop_r = v - after.get::<R>(MOTION + axis, i);
            let convergence = drop_l + drop_r;
            let kink = (drop_l - drop_r).abs();
            let is_kinked = kink.gt(convergence * KINK) & (kink.squared() * here.get::<R>(DENSITY, i)).gt(least_kink);
            let p_l = before.get::<R>(ENERGY, i);
            let p_r = after.get::<R>(ENERGY, i);
            let is_steep = p_l.max(p_r).gt(p_l.min(p_r) * PRESSURE_JUMP);
            found = R::select(convergence.above(0.0) & (is_kinked | is_steep), R::splat(1.0), found);
        }
        in_shock.set(i, found);
    }
}
