//! From conserved states to the primitive ones that a stage reads.
//!
//! In place of the field through a cell's six faces, these hold the field at its centre and then each component's
//! *half slope*: half its rise from the lower face to the upper.

use photism_simd::{Mask, Real};

use crate::buffers::{Line, get, magnetic_energy, set, vectors};
use crate::dual_energy;
use crate::region::Region;
use crate::state::{DENSITY, ENERGY, PLAIN, primitive};

/// Converts a row in place, with a ghost on each side. Returns whether any cell may need the dual energy.
#[inline(always)]
pub(crate) fn from_conserved<R: Real<Scalar = f64>, const MAGNETIC: bool>(region: &Region, row: &mut [Line]) -> bool {
    let first_field = region.scheme.layout.faces();
    let columns = region.columns(1, 1);
    let mut has_cold_gas = false;
    for i in vectors::<R>(&columns) {
        if MAGNETIC {
            let b = centre_and_half_slope::<R>(get(&row[first_field..], i));
            set(&mut row[first_field..], i, b);
        }
        let u: [R; PLAIN] = get(row, i);
        let w = primitive(&u, magnetic_energy::<R, MAGNETIC>(row, first_field, i));
        let may_be_cold = dual_energy::may_be_cold(w[ENERGY], u[ENERGY]);
        has_cold_gas |= may_be_cold.any() && (may_be_cold & R::Mask::first(columns.end - i)).any();
        set(row, i, w);
        for scalar in &mut row[PLAIN..first_field] {
            scalar.set(i, scalar.get::<R>(i) / u[DENSITY]);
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
