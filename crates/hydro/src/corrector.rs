//! The corrector's update: `u(t + dt) = u(t) - dt ∇·F` (Stone & Gardiner 2009), a row at a time. It applies the dual
//! energy and the floors, and flags the cells that need more.

use photism_simd::{Mask, Real, Scalar, lanes_of};

use crate::buffers::{Line, get, set, vectors};
use crate::dual_energy::{adiabatic_pressure, is_cold, is_resolved};
use crate::floors;
use crate::ledger::Flags;
use crate::region::Region;
use crate::stage::RowUpdate;
use crate::state::{DENSITY, ENERGY, PLAIN, at_centre, kinetic, magnetic, primitive, thermal_energy};

/// What a step leaves below these shares of a cell's mass and pressure is a small difference of large fluxes, with a
/// doubtful velocity and temperature. The second is the pressure floor too.
const LOW_DENSITY: f64 = 0.25;
const LOW_PRESSURE: f64 = 0.05;
/// A first-order step within the Courant condition leaves a cell more of its mass than this.
const UNPHYSICAL_DENSITY: f64 = 0.01;
/// Keeps a pressure positive, and gas at the floor unrepaired, however they are rounded.
const ROUNDING: f64 = 1e-13;

/// Adds `update` to the conserved states of `row`, whose primitive states at the half step are `half_row`, and keeps
/// them physical where that needs no neighbours. Tells `report` the index along x of each flagged cell. Sets
/// `added_energy` to the energy density that each cell gets beyond its fluxes, and returns whether any may have got
/// some.
#[inline(always)]
pub(crate) fn full_step<R: Real<Scalar = f64>, S: Scalar, const MAGNETIC: bool>(
    region: &Region,
    row: &mut [Line],
    update: &RowUpdate<S>,
    half_row: &[Line<S>],
    added_energy: &mut Line,
    mut report: impl FnMut(usize, Flags),
) -> bool {
    let layout = region.scheme.layout;
    let first_field = layout.faces();
    let density_floor = region.scheme.density_floor;
    let columns = region.columns(0, 0);
    let mut may_have_added = region.dual_energy;
    for i in vectors::<R>(&columns) {
        // The conservative update.
        let u_old: [R; PLAIN] = get(row, i);
        let mut u: [R; PLAIN] = get(update.du, i);
        for v in 0..PLAIN {
            u[v] = u_old[v] + u[v];
        }
        let mut e_mag_old = R::splat(-0.0);
        let mut e_mag = R::splat(-0.0);
        if MAGNETIC {
            let b_old: [R; 6] = get(&row[first_field..], i);
            let mut b: [R; 6] = get(update.db, i);
            for c in 0..6 {
                b[c] = b_old[c] + b[c];
            }
            set(&mut row[first_field..], i, b);
            e_mag_old = magnetic(at_centre(b_old));
            e_mag = magnetic(at_centre(b));
        }
        let p = primitive(&u, e_mag)[ENERGY];
        let p_half = half_row[ENERGY].get::<R>(i);
        let e_kin = kinetic(&u, u[DENSITY].recip());
        let e_conserved = u[ENERGY];

        // The dual energy, which is the pressure floor of other gas too.
        let mut low_pressure = !p.gt((p_half * LOW_PRESSURE).max(e_conserved * (0.1 * ROUNDING)));
        if region.dual_energy {
            let p_old = primitive(&u_old, e_mag_old)[ENERGY];
            let resolved = is_resolved::<R, S>(p_half, e_conserved, update.truncation_error.get(i));
            let cold = is_cold(p_old, u_old[ENERGY]) & is_cold(p, e_conserved) & !resolved;
            let p_adiabatic = adiabatic_pressure(layout, update.du, i, p_old, p_half).max(p_half * LOW_PRESSURE);
            let e_adiabatic = thermal_energy(p_adiabatic).max((e_kin + e_mag) * ROUNDING) + (e_kin + e_mag);
            let shock_heated = update.in_shock.get::<R>(i).above(0.0) & e_conserved.gt(e_adiabatic);
            u[ENERGY] = R::select(cold & !shock_heated | low_pressure & !cold, e_adiabatic, e_conserved);
            low_pressure = low_pressure & !cold;
        } else if region.scheme.isothermal.is_some() {
            low_pressure = R::Mask::first(0);
        }

        // The flags, and the density floor.
        let failed = low_pressure | !u[DENSITY].gt(u_old[DENSITY] * LOW_DENSITY);
        let below_floor = u[DENSITY].below(density_floor * (1.0 - ROUNDING));
        let mut floor_factor = R::splat(1.0);
        if (failed | below_floor).any() {
            let unphysical = !(u[DENSITY].gt(u_old[DENSITY] * UNPHYSICAL_DENSITY) & (u[ENERGY] + p).is_finite());
            for lane in lanes_of(((failed | below_floor) & R::Mask::first(columns.end - i)).bits()) {
                let flags = Flags {
                    needs_first_order: holds_in(failed, lane),
                    is_floored: holds_in(low_pressure | below_floor, lane),
                    is_unphysical: holds_in(unphysical, lane),
                };
                report(i + lane - columns.start, flags);
            }
            floor_factor = floors::raise_density(&mut u, below_floor & !unphysical, density_floor, e_kin);
            may_have_added = true;
        }

        added_energy.set(i, u[ENERGY] - e_conserved);
        floors::normalize_fractions(&mut u);
        if let Some(isothermal) = &region.scheme.isothermal {
            u[ENERGY] = thermal_energy(isothermal.pressure(&u)) + (kinetic(&u, u[DENSITY].recip()) + e_mag);
        }
        set(row, i, u);
        for v in PLAIN..first_field {
            row[v].set(i, (row[v].get::<R>(i) + update.du[v].get::<R>(i)).at_least(0.0) * floor_factor);
        }
    }
    may_have_added
}

#[inline(always)]
fn holds_in(mask: impl Mask, lane: usize) -> bool {
    mask.bits() >> lane & 1 == 1
}
