//! The outer waves and the contact of HLLC and HLLD, in the symbols and equations of Miyoshi & Kusano (2005). As
//! there, `u` is the velocity along the normal.

use photism_simd::{Real, Scalar};

use super::face_state::FaceState;

/// The larger of the two sides' fast speeds, with one root and one division.
#[inline(always)]
pub(super) fn max_fast_speed<R: Real, const MAGNETIC: bool>(
    wl: &FaceState<R, MAGNETIC>,
    wr: &FaceState<R, MAGNETIC>,
) -> R {
    ((wl.rho_cf_squared() * wr.rho).max(wr.rho_cf_squared() * wl.rho) / (wl.rho * wr.rho)).sqrt()
}

pub(super) struct WaveSpeeds<R> {
    /// Of the left and the right wave (equation 67).
    pub s_l: R,
    pub s_r: R,
    /// `ρ (s - u)`: the mass that each sweeps up in unit time, negative on the left.
    pub m_l: R,
    pub m_r: R,
    /// Of the contact (equation 38).
    pub s_m: R,
    /// The total pressure between the outer waves (equation 41).
    pub pt_star: R,
}

impl<R: Real> WaveSpeeds<R> {
    /// From the [`max_fast_speed`], and the contact's speed if that is known.
    #[inline(always)]
    pub fn new<const MAGNETIC: bool>(
        wl: &FaceState<R, MAGNETIC>,
        wr: &FaceState<R, MAGNETIC>,
        cf_max: R,
        s_m: Option<R>,
    ) -> Self {
        let u_l = wl.v[0];
        let u_r = wr.v[0];
        let pt_l = wl.total_pressure();
        let pt_r = wr.total_pressure();
        let s_l = u_l.min(u_r) - cf_max;
        let s_r = u_l.max(u_r) + cf_max;
        let m_l = wl.rho * (s_l - u_l);
        let m_r = wr.rho * (s_r - u_r);
        let s_m = s_m.unwrap_or(((pt_r - pt_l) + (m_l * u_l - m_r * u_r)) / (m_l - m_r));
        // Either side's jump condition gives it. Their mean is symmetric.
        let [from_l, from_r] = [pt_l + m_l * (s_m - u_l), pt_r + m_r * (s_m - u_r)];
        let mut pt_star = (from_l + from_r) * 0.5;
        if !R::Scalar::IS_DOUBLE {
            // The heavier side's multiplies the rounding of `s_m` by the contrast in density.
            pt_star = R::select((-m_l).lt(m_r), from_l, R::select(m_r.lt(-m_l), from_r, pt_star));
        }
        Self { s_l, s_r, m_l, m_r, s_m, pt_star }
    }
}
