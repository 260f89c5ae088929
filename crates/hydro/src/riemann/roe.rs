//! Roe's (1981) linearized solver, with the H-correction (Sanders, Morano & Druguet 1998).

use photism_simd::{Mask, Real};

use super::face_state::{BY, BZ, Conserved, FaceState, select};
use super::hlle::hlle;
use super::roe_average::RoeAverage;
use super::roe_waves::{WavePair, Waves};
use crate::state::{DENSITY, ENERGY, MOTION, dot, magnetic};

/// `F = (F_l + F_r - Σ |λ| Δu) / 2`, summed over the waves. No `|λ|` counts as less than `eta`, or than half the jump
/// in speed across this face. Where a state in the fan is unphysical, the flux is that of [`hlle`].
#[inline(always)]
pub(super) fn roe<R: Real, const MAGNETIC: bool>(
    wl: &FaceState<R, MAGNETIC>,
    wr: &FaceState<R, MAGNETIC>,
    eta: R,
) -> Conserved<R> {
    let average = RoeAverage::new(wl, wr);
    let waves = Waves::new(&average, wl, wr);
    let speed_jump = (wr.v[0] - wl.v[0]).abs() + (wr.fast_speed() - wl.fast_speed()).abs();
    let lambda_min = eta.max(speed_jump * 0.5);
    let vx = average.v[0];
    let mut flux = wl.flux();
    let f_r = wr.flux();
    for v in 0..flux.len() {
        flux[v] = (flux[v] + f_r[v]) - waves.entropy[v] * vx.abs().max(lambda_min);
    }

    // These two states move into the fan, a wave at a time.
    let mut u_l = wl.conserved();
    let mut u_r = wr.conserved();
    let mut physical = R::Mask::first(R::LANES);
    for pair in 0..if MAGNETIC { 3 } else { 1 } {
        let WavePair { speed, leftwards, rightwards } = waves.pairs[pair];
        let lambda_l = (vx - speed).abs().max(lambda_min);
        let lambda_r = (vx + speed).abs().max(lambda_min);
        for v in 0..flux.len() {
            flux[v] = flux[v] - (leftwards[v] * lambda_l + rightwards[v] * lambda_r);
            u_l[v] = u_l[v] + leftwards[v];
            u_r[v] = u_r[v] - rightwards[v];
        }
        // Behind a wave that does not move through the gas there is no state to test.
        physical = physical & (is_physical(&u_l, wl.b[0]) & is_physical(&u_r, wl.b[0]) | !speed.above(0.0));
    }
    for v in 0..flux.len() {
        flux[v] = flux[v] * 0.5;
    }
    if physical.all() { flux } else { select(physical, flux, hlle(wl, wr)) }
}

/// Where density and pressure are positive.
#[inline(always)]
fn is_physical<R: Real>(u: &Conserved<R>, bx: R) -> R::Mask {
    let momentum = [u[MOTION], u[MOTION + 1], u[MOTION + 2]];
    let e_mag = magnetic([bx, u[BY], u[BZ]]);
    u[DENSITY].above(0.0) & ((u[ENERGY] - e_mag) * u[DENSITY] * 2.0).gt(dot(momentum, momentum))
}
