//! Shock detectors: which cells lie in a shock, and how strong a shock lies across the faces of each axis. Without more
//! dissipation there, a shock along the grid grows carbuncles (Quirk 1994).

use photism_core::constants::GAMMA;
use photism_simd::Real;

use crate::Riemann;
use crate::line::{Line, Plane, Shifted, field_energy, neighbours, vectors};
use crate::stage::Shape;
use crate::state::{DENSITY, ENERGY, MOTION, stiffness};

/// The line of a row of detectors that [`detect`] sets.
pub(crate) const IN_SHOCK: usize = 3;
/// Converging gas is in a shock if its pressure differs by this factor across a cell (after Ryu et al. 1993).
const PRESSURE_JUMP: f64 = 1.1;
/// Or if the drops in velocity on a cell's two sides differ by these shares of their sum and of the speed of sound. That
/// is how a shock starts, and it is the foot of one in a strong field.
const KINK: f64 = 0.3;
const KINK_MACH: f64 = 0.5;

/// Sets `in_shock` to 1 in the cells of row `j` that lie in a shock, and to 0 in the others. It goes by differences
/// between neighbours, so neither the frame nor the step matters.
#[inline(always)]
pub(crate) fn detect<R: Real<Scalar = f64>>(shape: &Shape, planes: [&Plane; 3], j: isize, in_shock: &mut Line) {
    let here = Shifted(planes[1].row(j), 0);
    let around = [neighbours(planes, j, 0), neighbours(planes, j, 1), neighbours(planes, j, 2)];
    for i in vectors::<R>(&shape.along_x(0, 0)) {
        let least_kink = here.get::<R>(ENERGY, i) * (GAMMA * KINK_MACH * KINK_MACH);
        let mut found = R::splat(0.0);
        for axis in 0..3 {
            if !shape.active[axis] {
                continue;
            }
            let [before, after] = around[axis];
            let speed = here.get::<R>(MOTION + axis, i);
            let behind = before.get::<R>(MOTION + axis, i) - speed;
            let ahead = speed - after.get::<R>(MOTION + axis, i);
            let kink = (behind - ahead).abs();
            let is_kinked =
                kink.gt((behind + ahead) * KINK) & (kink.squared() * here.get::<R>(DENSITY, i)).gt(least_kink);
            let pressures = [before.get::<R>(ENERGY, i), after.get::<R>(ENERGY, i)];
            let is_steep = pressures[0].max(pressures[1]).gt(pressures[0].min(pressures[1]) * PRESSURE_JUMP);
            found = R::select((behind + ahead).above(0.0) & (is_kinked | is_steep), R::splat(1.0), found);
        }
        in_shock.set(i, found);
    }
}

/// Sets `sensed[axis]` to the speed by which the cells of row `j` tell their faces along `axis` of such a shock.
#[inline(always)]
pub(crate) fn sense<R: Real<Scalar = f64>, const MAGNETIC: bool>(
    shape: &Shape,
    planes: [&Plane; 3],
    j: isize,
    sensed: &mut [Line],
) {
    let (here, first) = (Shifted(planes[1].row(j), 0), shape.scheme.layout.faces());
    let around = [neighbours(planes, j, 0), neighbours(planes, j, 1), neighbours(planes, j, 2)];
    let is_roe = shape.scheme.riemann == Riemann::Roe;
    for i in vectors::<R>(&shape.along_x(1, 1)) {
        let mut jumps = [R::splat(0.0); 3];
        for axis in 0..3 {
            let ([before, after], v) = (around[axis], MOTION + axis);
            if !shape.active[axis] {
            } else if is_roe {
                // The H-correction: half the largest jump in a wave's speed (Sanders, Morano & Druguet 1998).
                let (speed, signal) = (here.get::<R>(v, i), signal::<R, MAGNETIC>(here, first, i));
                for other in [before, after] {
                    let jump = (other.get::<R>(v, i) - speed).abs()
                        + (self::signal::<R, MAGNETIC>(other, first, i) - signal).abs();
                    jumps[axis] = jumps[axis].max(jump * 0.5);
                }
            } else {
                jumps[axis] = (before.get::<R>(v, i) - after.get::<R>(v, i)).at_least(0.0);
            }
        }
        for axis in 0..3 {
            let across = jumps[(axis + 1) % 3].max(jumps[(axis + 2) % 3]);
            // An oblique shock, which compresses along this axis too, has dissipation enough.
            sensed[axis].set(i, if is_roe { across } else { across - jumps[axis] });
        }
    }
}

#[inline(always)]
fn signal<R: Real<Scalar = f64>, const MAGNETIC: bool>(row: Shifted, field: usize, i: usize) -> R {
    (stiffness(row.get(ENERGY, i), field_energy::<R, MAGNETIC>(row.0, field, row.at(i))) / row.get::<R>(DENSITY, i))
        .sqrt()
}
