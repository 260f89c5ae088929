//! HLLC or HLLD, blended into HLLE on the faces that lie across a shock, where they would grow carbuncles.

use photism_simd::{Mask, Real};

use super::face_state::{Conserved, FaceState, select};
use super::hllc::hllc;
use super::hlld::hlld;
use super::hlle::hlle;
use super::wave_speeds::WaveSpeeds;

/// Where gas converges across a face at this share of the signal speed, HLLE starts to replace the solver that
/// resolves the contact, and at twice this it has.
const SHOCK_ONSET: f64 = 0.1;

/// `eta` is that [speed of convergence](crate::h_correction). The faster side's signal speed is its measure, so that
/// HLLE does not mix a cold shell into the hot gas behind it.
#[inline(always)]
pub(super) fn hybrid<R: Real, const MAGNETIC: bool>(
    wl: &FaceState<R, MAGNETIC>,
    wr: &FaceState<R, MAGNETIC>,
    speeds: WaveSpeeds<R>,
    eta: R,
) -> Conserved<R> {
    let sharp = if MAGNETIC { hlld(wl, wr, speeds) } else { hllc(wl, wr, speeds) };
    if !eta.above(0.0).any() {
        return sharp;
    }
    // The square of the signal speed below which the blend starts.
    let c2_onset = eta * eta.abs() * SHOCK_ONSET.powi(-2);
    let is_shocked = (c2_onset * wl.rho).gt(wl.rho_c_max_squared()) & (c2_onset * wr.rho).gt(wr.rho_c_max_squared());
    if !is_shocked.any() {
        return sharp;
    }
    let c2 = (wl.rho_c_max_squared() / wl.rho).max(wr.rho_c_max_squared() / wr.rho);
    let weight = ((c2_onset / c2).sqrt() - 1.0).at_most(1.0);
    let mut blend = hlle(wl, wr);
    for v in 0..blend.len() {
        blend[v] = sharp[v] + (blend[v] - sharp[v]) * weight;
    }
    select(is_shocked, blend, sharp)
}
