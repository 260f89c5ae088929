//! The predictor's update: `u(t + dt/2) = u(t) - dt/2 ∇·F` (Stone & Gardiner 2009), a row at a time.

use photism_simd::{Mask, Real};

use crate::buffers::{Line, get, magnetic_energy, set, vectors};
use crate::dual_energy::{adiabatic_pressure, is_cold};
use crate::primitives::centre_and_half_slope;
use crate::region::Region;
use crate::stage::RowUpdate;
use crate::state::{DENSITY, ENERGY, FRACTIONS, PLAIN, conserved, magnetic, primitive};

/// A cell whose density changes, or whose pressure falls, by more than this factor in half a step is not resolved in
/// time. A rise in pressure is the ordinary start of a shock, which must stay centred to keep its speed.
const ABRUPT: f64 = 1.5;

/// Sets `half_row`, whose lines start `shift` columns earlier, to the primitive states whose fluxes are to act over the
/// whole step: those of `old_row` after `update`. Cells flagged for the first-order flux correction keep their old
/// state, and so do those that change abruptly; else a thin cell that the half step has filled could lose more gas
/// than it ever gets.
#[inline(always)]
pub(crate) fn half_step<R: Real, const MAGNETIC: bool>(
    region: &Region,
    old_row: &[Line<R::Scalar>],
    update: &RowUpdate<R::Scalar, R::Scalar>,
    half_row: &mut [Line<R::Scalar>],
    shift: usize,
) {
    let layout = region.scheme.layout;
    let first_field = layout.faces();
    for i in vectors::<R>(&region.columns(0, 0)) {
        let w_old: [R; PLAIN] = get(old_row, i);
        let du: [R; PLAIN] = get(update.du, i);
        let u_old = conserved(&w_old, magnetic_energy::<R, MAGNETIC>(old_row, first_field, i));
        let mut u = u_old;
        for v in 0..PLAIN {
            u[v] = u_old[v] + du[v];
        }
        let mut b_old = [R::splat(0.0); 6];
        let mut b = b_old;
        if MAGNETIC {
            b_old = get(&old_row[first_field..], i);
            let db = centre_and_half_slope::<R>(get(update.db, i));
            for c in 0..6 {
                b[c] = db[c] + b_old[c];
            }
        }
        let mut w = primitive(&u, magnetic([b[0], b[1], b[2]]));

        if region.dual_energy {
            let p_old = w_old[ENERGY];
            let cold = is_cold(p_old, u_old[ENERGY]) & is_cold(w[ENERGY], u[ENERGY]);
            w[ENERGY] = R::select(cold, adiabatic_pressure(layout, update.du, i, p_old, p_old), w[ENERGY]);
        } else if let Some(isothermal) = &region.scheme.isothermal {
            w[ENERGY] = isothermal.pressure(&u);
        }

        let mut keeps_old = !is_gradual(&w_old, &w);
        if region.has_first_order_flags {
            keeps_old = keeps_old | half_row[layout.variables()].get::<R>(i - shift).above(0.0);
        }
        if keeps_old.any() {
            for v in 0..PLAIN {
                w[v] = R::select(keeps_old, w_old[v], w[v]);
            }
            for c in 0..6 {
                b[c] = R::select(keeps_old, b_old[c], b[c]);
            }
        }

        for v in FRACTIONS..PLAIN {
            w[v] = w[v].at_least(0.0);
        }
        set(half_row, i - shift, w);
        if MAGNETIC {
            set(&mut half_row[first_field..], i - shift, b);
        }
        for v in PLAIN..first_field {
            let scalar = (old_row[v].get::<R>(i) * w_old[DENSITY] + update.du[v].get::<R>(i)) / u[DENSITY];
            half_row[v].set(i - shift, R::select(keeps_old, old_row[v].get(i), scalar.at_least(0.0)));
        }
    }
}

/// Where no change is [`ABRUPT`]; false for NaN.
#[inline(always)]
fn is_gradual<R: Real>(w_old: &[R; PLAIN], w: &[R; PLAIN]) -> R::Mask {
    w[DENSITY].lt(w_old[DENSITY] * ABRUPT)
        & w_old[DENSITY].lt(w[DENSITY] * ABRUPT)
        & w_old[ENERGY].lt(w[ENERGY] * ABRUPT)
}
