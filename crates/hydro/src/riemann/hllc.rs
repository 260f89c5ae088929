//! The HLLC solver of hydrodynamics (Toro, Spruce & Speares 1994), in the form of Batten et al. (1997).

use photism_simd::Real;

use super::face_state::{Conserved, FaceState};
use super::wave_speeds::WaveSpeeds;

/// `F = [s_m (F_k - s U_k) - s p_star (0, 1, 0, 0, s_m)] / (s_m - s)`, where `k` is the side upwind of the contact,
/// and `s` its outer wave's speed. In supersonic flow `s` is taken as 0, which leaves `F_k`.
#[inline(always)]
pub(super) fn hllc<R: Real, const MAGNETIC: bool>(
    wl: &FaceState<R, MAGNETIC>,
    wr: &FaceState<R, MAGNETIC>,
    speeds: WaveSpeeds<R>,
) -> Conserved<R> {
    let WaveSpeeds { s_l, s_r, s_m, pt_star, .. } = speeds;
    let from_left = s_m.above(0.0);
    let upwind = FaceState::select(from_left, wl, wr);
    let s = R::select(from_left, s_l.at_most(0.0), s_r.at_least(0.0));
    let weight = s_m / (s_m - s);
    let p_upwind = upwind.p * weight;
    let p_contact = pt_star.at_least(0.0) * weight.complement();
    let [vx, vy, vz] = upwind.v;
    let v_advect = (vx - s) * weight;
    let mass_flux = upwind.rho * v_advect;
    let energy_flux = upwind.total_energy() * v_advect + p_upwind * vx + p_contact * s_m;
    let zero = R::splat(0.0);
    [mass_flux, mass_flux * vx + (p_upwind + p_contact), mass_flux * vy, mass_flux * vz, energy_flux, zero, zero]
}
