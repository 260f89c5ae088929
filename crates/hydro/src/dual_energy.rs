//! The dual energy formalism (after Bryan et al. 1995).
//!
//! In cold gas the thermal energy is a small difference of large energies, and their truncation errors swamp it.
//! There the pressure is advanced on its own, adiabatically, and the total energy follows. A cell in a
//! [shock](crate::shock_detector) keeps its total energy, and so its heat, unless that would leave it below its
//! adiabat. So does one that only a moving frame or a uniform field makes look cold, since neither adds to those errors.

use photism_core::constants::GAMMA;
use photism_simd::{Real, Scalar};

use crate::buffers::{Line, Shifted, Stencil, get, vectors};
use crate::region::Region;
use crate::state::{DENSITY, ENERGY, Layout, MOTION, dot, thermal_energy};

/// It adds two fluxes after those of the passive scalars: of volume, `v`, and of pressure, `P v`.
pub(crate) const FLUXES: usize = 2;

/// Gas is cold if it has less thermal energy than this share of its kinetic and magnetic energy, both before and
/// after a step.
const COLD: f64 = 1e-3;
/// Below this share, rounding alone spoils it: that of fluxes in `f32`, and in `f64`.
const ROUNDED: [f64; 2] = [1e-4, 1e-8];
/// A shock's crest is where the pressure's second difference is over this share of it.
const CREST: f64 = 0.02;
/// A shock passes a cell once, but in smooth flow the errors of about so many steps add up.
const STEPS_IN_SMOOTH_FLOW: f64 = 100.0;

/// Where the `pressure`, which is what the total `energy` leaves, cannot be trusted.
#[inline(always)]
pub(crate) fn is_cold<R: Real>(pressure: R, energy: R) -> R::Mask {
    has_less_heat_than(COLD, pressure, energy)
}

/// The same with a margin, so that no rounding makes gas cold whose fluxes are missing.
#[inline(always)]
pub(crate) fn may_be_cold<R: Real>(pressure: R, energy: R) -> R::Mask {
    has_less_heat_than(2.0 * COLD, pressure, energy)
}

/// Where the `pressure` is well above both the rounding of the total `energy` and the [`truncation_errors`].
#[inline(always)]
pub(crate) fn is_resolved<R: Real, Flux: Scalar>(pressure: R, energy: R, truncation_error: R) -> R::Mask {
    pressure.gt(truncation_error.max(energy * ROUNDED[usize::from(Flux::IS_DOUBLE)]))
}

/// Sets `errors` to a bound on what truncation adds to the thermal energy of the cells of row `j`. For one step that is
/// `Σ ρ Δv² + |B| |ΔB|`, over the differences to their neighbours (after Teyssier 2015).
#[inline(always)]
pub(crate) fn truncation_errors<R: Real, const MAGNETIC: bool>(
    region: &Region,
    w: Stencil<R::Scalar>,
    j: isize,
    in_shock: &Line<R::Scalar>,
    errors: &mut Line<R::Scalar>,
) {
    let first_field = region.scheme.layout.faces();
    let here = Shifted::none(w.here.row(j));
    let neighbours = [w.neighbours(j, 0), w.neighbours(j, 1), w.neighbours(j, 2)];
    for i in vectors::<R>(&region.columns(0, 0)) {
        let mut error = R::splat(0.0);
        let mut db_squared = R::splat(0.0);
        let mut is_passing = in_shock.get::<R>(i).above(0.0);
        for axis in 0..3 {
            if !region.active[axis] {
                continue;
            }
            let [before, after] = neighbours[axis];
            let pressure = here.get::<R>(ENERGY, i);
            let curvature = before.get::<R>(ENERGY, i) + after.get::<R>(ENERGY, i) - pressure * 2.0;
            is_passing = is_passing | curvature.abs().gt(pressure * CREST);
            for other in [before, after] {
                let density = here.get::<R>(DENSITY, i).max(other.get(DENSITY, i));
                error = density.mul_add(squared_jump(here, other, MOTION, i), error);
                if MAGNETIC {
                    db_squared = db_squared + squared_jump::<R>(here, other, first_field, i);
                }
            }
        }
        if MAGNETIC {
            let b: [R; 3] = get(&here.row[first_field..], i);
            error = error + (dot(b, b) * db_squared).sqrt();
        }
        errors.set(i, R::select(is_passing, error, error * STEPS_IN_SMOOTH_FLOW));
    }
}

/// Of the vector whose components start at the variable `first`.
#[inline(always)]
fn squared_jump<R: Real>(here: Shifted<R::Scalar>, other: Shifted<R::Scalar>, first: usize, i: usize) -> R {
    let mut jump = [R::splat(0.0); 3];
    for c in 0..3 {
        jump[c] = other.get::<R>(first + c, i) - here.get::<R>(first + c, i);
    }
    dot(jump, jump)
}

#[inline(always)]
fn has_less_heat_than<R: Real>(share: f64, pressure: R, energy: R) -> R::Mask {
    thermal_energy(pressure).abs().lt((energy - thermal_energy(pressure)) * share)
}

/// The pressure after `∂P/∂t + ∇·(P v) = (1 - γ) P ∇·v`, with `p_work` as the `P` on the right. `du` is the flux
/// divergence of a row.
#[inline(always)]
pub(crate) fn adiabatic_pressure<R: Real>(layout: Layout, du: &[Line<R::Scalar>], i: usize, p_old: R, p_work: R) -> R {
    // -dt ∇·v and -dt ∇·(P v).
    let [compression, advection]: [R; FLUXES] = get(&du[layout.faces()..], i);
    p_old + advection + p_work * compression * (GAMMA - 1.0)
}
