//! The flux through a face.

use photism_core::constants::GAMMA;
use photism_simd::Real;

use crate::state::{DENSITY, ENERGY, FRACTIONS, MOTION, PLAIN, total_energy};

/// The adiabatic sound speed of a primitive state.
#[inline(always)]
pub(crate) fn sound_speed<R: Real, const N: usize>(w: &[R; N]) -> R {
    (w[ENERGY] * GAMMA / w[DENSITY]).sqrt()
}

/// The HLLC flux along `axis` between two primitive states (Toro, Spruce & Speares 1994), with the signal speeds
/// of Davis (1988). Sums are grouped so that mirrored states give exactly the mirrored flux.
#[inline(always)]
pub(crate) fn hllc<R: Real, const N: usize>(left: &[R; N], right: &[R; N], axis: usize) -> [R; N] {
    let normal = MOTION + axis;
    let (u_left, u_right) = (left[normal], right[normal]);
    let (c_left, c_right) = (sound_speed(left), sound_speed(right));
    let slowest = (u_left - c_left).min(u_right - c_right);
    let fastest = (u_left + c_left).max(u_right + c_right);

    let (swept_left, swept_right) = (left[DENSITY] * (slowest - u_left), right[DENSITY] * (fastest - u_right));
    let contact =
        ((right[ENERGY] - left[ENERGY]) + (swept_left * u_left - swept_right * u_right)) / (swept_left - swept_right);
    let pressures =
        (left[ENERGY] + swept_left * (contact - u_left)) + (right[ENERGY] + swept_right * (contact - u_right));

    let from_left = contact.above(0.0);
    let mut upwind = *left;
    for i in 0..N {
        upwind[i] = R::select(from_left, left[i], right[i]);
    }
    let wave = R::select(from_left, slowest.at_most(0.0), fastest.at_least(0.0));
    let weight = contact / (contact - wave);
    let contact_pressure = pressures.at_least(0.0) * 0.5 * weight.complement();
    let relative = (upwind[normal] - wave) * weight;
    let mass = upwind[DENSITY] * relative;

    let mut flux = upwind;
    for i in MOTION..N {
        flux[i] = mass * upwind[i];
    }
    flux[DENSITY] = mass;
    let pressure = upwind[ENERGY] * weight;
    flux[normal] = flux[normal] + (pressure + contact_pressure);
    flux[ENERGY] = total_energy(&upwind) * relative + pressure * upwind[normal] + contact_pressure * contact;
    // Limited one by one, the fractions need not sum to 1; their fluxes must sum to the mass flux (Plewa & Müller 1999).
    let mass_per_fraction = mass / (upwind[FRACTIONS] + upwind[FRACTIONS + 1] + upwind[FRACTIONS + 2]).at_least(1e-30);
    for i in FRACTIONS..PLAIN {
        flux[i] = mass_per_fraction * upwind[i];
    }
    flux
}
