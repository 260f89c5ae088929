//! The HLLE solver: the HLL flux with the wave speeds of Einfeldt et al. (1991), which keep density and pressure
//! positive.

use photism_simd::Real;

use super::face_state::{Conserved, FaceState};
use super::roe_average::RoeAverage;

/// `F = [s_r F_l - s_l F_r + s_l s_r (u_r - u_l)] / (s_r - s_l)`, with `s_l ≤ 0 ≤ s_r`.
#[inline(always)]
pub(super) fn hlle<R: Real, const MAGNETIC: bool>(
    wl: &FaceState<R, MAGNETIC>,
    wr: &FaceState<R, MAGNETIC>,
) -> Conserved<R> {
    let roe = RoeAverage::new(wl, wr);
    let s_l = (wl.v[0] - wl.fast_speed()).min(roe.v[0] - roe.cf2.sqrt()).at_most(0.0);
    let s_r = (wr.v[0] + wr.fast_speed()).max(roe.v[0] + roe.cf2.sqrt()).at_least(0.0);
    let u_l = wl.conserved();
    let u_r = wr.conserved();
    let f_l = wl.flux();
    let f_r = wr.flux();
    let per_width = (s_r - s_l).recip();
    let mut flux = f_l;
    for v in 0..flux.len() {
        flux[v] = (s_r * f_l[v] - s_l * f_r[v] + s_l * s_r * (u_r[v] - u_l[v])) * per_width;
    }
    flux
}
