//! The upwind fluxes of what rides on the mass flux: the species (Kim et al. 2023, equation 5), the passive scalars,
//! and the dual energy's volume and pressure.

use std::ops::Range;

use photism_simd::Real;

use super::face_state::select;
use crate::buffers::{Line, Shifted, get, vectors};
use crate::state::{DENSITY, ENERGY, FRACTIONS, PLAIN};

/// `fluxes` has the mass flux already. The passive scalars end at the variable `end`.
#[inline(always)]
pub(super) fn upwind_fluxes<R: Real>(
    wl: Shifted<R::Scalar>,
    wr: Shifted<R::Scalar>,
    columns: &Range<usize>,
    end: usize,
    dual_energy: bool,
    fluxes: &mut [Line<R::Scalar>],
) {
    for i in vectors::<R>(columns) {
        let mass_flux: R = fluxes[DENSITY].get(i);
        let from_left = mass_flux.above(0.0);
        let fractions: [R; 3] =
            select(from_left, get(&wl.row[FRACTIONS..], wl.at(i)), get(&wr.row[FRACTIONS..], wr.at(i)));
        // Limited one by one, the fractions need not sum to 1; their fluxes must sum to the mass flux (Plewa &
        // Müller 1999).
        let normalized = mass_flux / (fractions[0] + fractions[1] + fractions[2]).at_least(1e-30);
        for s in 0..3 {
            fluxes[FRACTIONS + s].set(i, normalized * fractions[s]);
        }
        for v in PLAIN..end {
            fluxes[v].set(i, mass_flux * R::select(from_left, wl.get(v, i), wr.get(v, i)));
        }
        if dual_energy {
            let volume_flux = mass_flux / R::select(from_left, wl.get(DENSITY, i), wr.get(DENSITY, i));
            fluxes[end].set(i, volume_flux);
            fluxes[end + 1].set(i, volume_flux * R::select(from_left, wl.get(ENERGY, i), wr.get(ENERGY, i)));
        }
    }
}
