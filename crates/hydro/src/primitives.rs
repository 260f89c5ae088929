//! From conserved states to the primitive ones that a stage reads.
//!
//! In place of the field through a cell's six faces, these hold the field at its centre and then each component's
//! *half slope*: half its rise from the lower face to the upper.

use photism_simd::{Mask, Real, Scalar};

use crate::buffers::{Line, get, set, vectors};
use crate::dual_energy;
use crate::region::Region;
use crate::state::{DENSITY, ENERGY, PLAIN, magnetic, primitive};

/// Converts a row, with a ghost on each side. Returns whether any cell may need the dual energy.
#[inline(always)]
pub(crate) fn from_conserved<R: Real<Scalar = f64>, const MAGNETIC: bool>(
    region: &Region,
    row: &[Line],
    to: &mut [Line<impl Scalar>],
) -> bool {
    let first_field = region.scheme.layout.faces();
    let columns = region.columns(1, 1);
    let mut has_cold_gas = false;
    for i in vectors::<R>(&columns) {
        let mut e_mag = R::splat(-0.0);
        if MAGNETIC {
            let b = centre_and_half_slope::<R>(get(&row[first_field..], i));
            set(&mut to[first_field..], i, b);
            e_mag = magnetic([b[0], b[1], b[2]]);
        }
        let u: [R; PLAIN] = get(row, i);
        let w = primitive(&u, e_mag);
        let may_be_cold = dual_energy::may_be_cold(w[ENERGY], u[ENERGY]);
        has_cold_gas |= may_be_cold.any() && (may_be_cold & R::Mask::first(columns.end - i)).any();
        set(to, i, w);
        for v in PLAIN..first_field {
            to[v].set(i, row[v].get::<R>(i) / u[DENSITY]);
        }
    }
    has_cold_gas
}

/// The field at the centre and its half slopes, from that through the lower and upper faces.
#[inline(always)]
pub(crate) fn centre_and_half_slope<R: Real>(mut b: [R; 6]) -> [R; 6] {
    for c in 0..3 {
        let lower = b[c];
        let upper = b[3 + c];
        b[c] = (lower + upper) * 0.5;
        b[3 + c] = (upper - lower) * 0.5;
    }
    b
}
