//! The H-correction (Sanders, Morano & Druguet 1998), and its like for HLLC and HLLD.
//!
//! A shock along the grid grows carbuncles (Quirk 1994) unless the faces that lie across it get more dissipation. The
//! speed `eta` tells a face how strong such a shock is.

use photism_simd::Real;

use crate::buffers::{Line, Shifted, Stencil, magnetic_energy, vectors};
use crate::region::Region;
use crate::scheme::Riemann;
use crate::state::{DENSITY, ENERGY, MOTION, rho_c_max_squared};

/// Sets `eta[axis]` in the cells of row `j`, from the jumps along the two other axes. A face along `axis` takes the
/// larger of its two cells'.
#[inline(always)]
pub(crate) fn transverse_jumps<R: Real, const MAGNETIC: bool>(
    region: &Region,
    w: Stencil<R::Scalar>,
    j: isize,
    eta: &mut [Line<R::Scalar>],
) {
    let here = Shifted::none(w.here.row(j));
    let first_field = region.scheme.layout.faces();
    let neighbours = [w.neighbours(j, 0), w.neighbours(j, 1), w.neighbours(j, 2)];
    let is_roe = region.scheme.riemann == Riemann::Roe;
    for i in vectors::<R>(&region.columns(1, 1)) {
        let mut jumps = [R::splat(0.0); 3];
        for axis in 0..3 {
            if !region.active[axis] {
                continue;
            }
            let [before, after] = neighbours[axis];
            let velocity = MOTION + axis;
            if is_roe {
                // Half the largest jump in a wave's speed, (|Δv| + |Δc|) / 2.
                let v = here.get::<R>(velocity, i);
                let c = c_max::<R, MAGNETIC>(here, first_field, i);
                for other in [before, after] {
                    let dv = other.get::<R>(velocity, i) - v;
                    let dc = c_max::<R, MAGNETIC>(other, first_field, i) - c;
                    jumps[axis] = jumps[axis].max((dv.abs() + dc.abs()) * 0.5);
                }
            } else {
                // The speed at which the neighbours converge.
                jumps[axis] = (before.get::<R>(velocity, i) - after.get::<R>(velocity, i)).at_least(0.0);
            }
        }
        for axis in 0..3 {
            let transverse = jumps[(axis + 1) % 3].max(jumps[(axis + 2) % 3]);
            // An oblique shock, which compresses along this axis too, has dissipation enough.
            eta[axis].set(i, if is_roe { transverse } else { transverse - jumps[axis] });
        }
    }
}

/// The fastest wave's speed in any direction.
#[inline(always)]
fn c_max<R: Real, const MAGNETIC: bool>(w: Shifted<R::Scalar>, first_field: usize, i: usize) -> R {
    let e_mag = magnetic_energy::<R, MAGNETIC>(w.row, first_field, w.at(i));
    (rho_c_max_squared(w.get(ENERGY, i), e_mag) / w.get::<R>(DENSITY, i)).sqrt()
}
