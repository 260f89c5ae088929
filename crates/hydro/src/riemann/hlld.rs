//! The HLLD solver of MHD, in the symbols and equations of Miyoshi & Kusano (2005). As there, `u` is the velocity
//! along the normal.
//!
//! ```text
//!      s_l      Alfvén       s_m       Alfvén      s_r
//!   wl  \  star  \  double star | double star  /  star  /  wr
//! ```

use photism_simd::{Real, Scalar};

use super::face_state::{Conserved, FaceState};
use super::wave_speeds::WaveSpeeds;
use crate::state::dot;

/// The gas between an outer wave and its Alfvén wave.
struct Star<R, const MAGNETIC: bool> {
    /// Its pressure is not set: `pt_star` stands for it.
    w: FaceState<R, MAGNETIC>,
    /// `1 / (s - s_m)`.
    per_s_minus_s_m: R,
}

/// Behind the outer wave of speed `s` that runs into `w`, with `m = ρ (s - u)` (equations 43 to 47).
#[inline(always)]
fn star<R: Real, const MAGNETIC: bool>(w: &FaceState<R, MAGNETIC>, s: R, m: R, s_m: R) -> Star<R, MAGNETIC> {
    let bx = w.b[0];
    let s_minus_s_m = s - s_m;
    let s_m_minus_u = s_m - w.v[0];
    let per_s_minus_s_m = s_minus_s_m.recip();
    // `pt_star - pt`.
    let pt_jump = m * s_m_minus_u;
    // Along a strong field the Alfvén wave meets the outer one, and the denominator passes through zero.
    // The bound lets the transverse field grow at most fivefold there.
    let least = if R::Scalar::IS_DOUBLE { 1e-200 } else { 1e-30 };
    let per_denominator = (m * s_minus_s_m - bx * bx).max(pt_jump.abs() * 0.25).at_least(least).recip();
    let rho_star = m * per_s_minus_s_m;
    let mut star = *w;
    star.rho = rho_star;
    star.v[0] = s_m;
    for c in 1..3 {
        star.v[c] = w.v[c] - w.b[c] * (bx * s_m_minus_u * per_denominator);
        star.b[c] = w.b[c] + w.b[c] * (pt_jump * per_denominator);
    }
    Star { w: star, per_s_minus_s_m }
}

/// The flux of the state of the Riemann fan that lies on the face.
#[inline(always)]
pub(super) fn hlld<R: Real, const MAGNETIC: bool>(
    wl: &FaceState<R, MAGNETIC>,
    wr: &FaceState<R, MAGNETIC>,
    speeds: WaveSpeeds<R>,
) -> Conserved<R> {
    let WaveSpeeds { s_l, s_r, m_l, m_r, s_m, pt_star } = speeds;
    let bx = wl.b[0];
    let star_l = star(wl, s_l, m_l, s_m);
    let star_r = star(wr, s_r, m_r, s_m);

    // Only the side upwind of the contact can lie on the face.
    let from_left = s_m.above(0.0);
    let upwind = FaceState::select(from_left, wl, wr);
    let mut fan = FaceState::select(from_left, &star_l.w, &star_r.w);
    let sqrt_rho_l = star_l.w.rho.sqrt();
    let sqrt_rho_r = star_r.w.rho.sqrt();
    let signed_sqrt_rho = R::select(from_left, -sqrt_rho_l, sqrt_rho_r);
    let s = R::select(from_left, s_l, s_r);
    let per_s_minus_s_m = R::select(from_left, star_l.per_s_minus_s_m, star_r.per_s_minus_s_m);

    // Equation 48.
    let u = upwind.v[0];
    let pt = upwind.total_pressure();
    let e = upwind.total_energy();
    let v_dot_b_star = dot(fan.v, fan.b);
    let tension_work = bx * (dot(upwind.v, upwind.b) - v_dot_b_star);
    let e_star = ((s - u) * e - pt * u + pt_star * s_m + tension_work) * per_s_minus_s_m;

    // Equations 59 to 62, if the face lies between the Alfvén waves at `s_m ∓ |bx| / √rho_star` (equation 51).
    let is_double_star = (s_m * signed_sqrt_rho).abs().lt(bx.abs());
    let sign_bx = R::select(bx.below(0.0), R::splat(-1.0), R::splat(1.0));
    let per_sum = (sqrt_rho_l + sqrt_rho_r).recip();
    for c in 1..3 {
        let v_l = star_l.w.v[c];
        let v_r = star_r.w.v[c];
        let b_l = star_l.w.b[c];
        let b_r = star_r.w.b[c];
        let v = (sqrt_rho_l * v_l + sqrt_rho_r * v_r) + (b_r - b_l) * sign_bx;
        let b = (sqrt_rho_l * b_r + sqrt_rho_r * b_l) + (v_r - v_l) * (sqrt_rho_l * sqrt_rho_r * sign_bx);
        fan.v[c] = R::select(is_double_star, v * per_sum, fan.v[c]);
        fan.b[c] = R::select(is_double_star, b * per_sum, fan.b[c]);
    }
    // Equation 63, which adds nothing in a star state.
    let e_fan = e_star + signed_sqrt_rho * sign_bx * (v_dot_b_star - dot(fan.v, fan.b));

    let is_supersonic = s_l.above(0.0) | s_r.below(0.0);
    let pt_face = R::select(is_supersonic, pt, pt_star);
    let e_face = R::select(is_supersonic, e, e_fan);
    FaceState::select(is_supersonic, &upwind, &fan).flux_with(pt_face, e_face)
}
