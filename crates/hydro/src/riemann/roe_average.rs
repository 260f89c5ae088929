//! The average state of Roe (1981), as Cargo & Gallice (1997) extend it to MHD.

use photism_core::constants::GAMMA;
use photism_simd::Real;

use super::face_state::{Conserved, FaceState, Magnetosonic};
use crate::state::{MOTION, dot, magnetic, thermal_energy};

pub(super) struct RoeAverage<R> {
    pub rho: R,
    pub v: [R; 3],
    pub b: [R; 3],
    /// Their X: the jump in magnetic pressure is `X Δρ + B·ΔB`.
    pub x: R,
    /// The squares of the speed of sound and of the fast and slow speeds.
    pub a2: R,
    pub cf2: R,
    pub cs2: R,
    /// `α_f² - α_s²`: from 1 where the fast wave is pure sound to -1 where the slow one is.
    pub alpha2_difference: R,
}

/// A jump in the primitive variables.
#[derive(Clone, Copy)]
pub(super) struct Jump<R> {
    pub rho: R,
    pub v: [R; 3],
    /// In `P + X ρ`.
    pub p: R,
    pub b: [R; 3],
}

impl<R: Real> RoeAverage<R> {
    #[inline(always)]
    pub fn new<const MAGNETIC: bool>(wl: &FaceState<R, MAGNETIC>, wr: &FaceState<R, MAGNETIC>) -> Self {
        let zero = R::splat(0.0);
        let sqrt_rho_l = wl.rho.sqrt();
        let sqrt_rho_r = wr.rho.sqrt();
        let per_sum = (sqrt_rho_l + sqrt_rho_r).recip();
        let rho = sqrt_rho_l * sqrt_rho_r;
        let weight_l = sqrt_rho_l * per_sum;
        let weight_r = sqrt_rho_r * per_sum;
        let per_rho = rho.recip();
        let mut v = [zero; 3];
        let mut b = wl.b;
        let mut dv = [zero; 3];
        let mut db_per_sum = [zero; 3];
        for c in 0..3 {
            v[c] = weight_l * wl.v[c] + weight_r * wr.v[c];
            dv[c] = wr.v[c] - wl.v[c];
            if MAGNETIC && c > 0 {
                // The field takes the other side's weight.
                b[c] = weight_r * wl.b[c] + weight_l * wr.b[c];
                db_per_sum[c] = (wr.b[c] - wl.b[c]) * per_sum;
            }
        }
        // From the mean enthalpy, with the kinetic and magnetic energies taken out before they can cancel.
        let a2_thermal = (weight_r * wl.p + weight_l * wr.p) * per_rho * GAMMA;
        let a2 = a2_thermal + weight_l * weight_r * dot(dv, dv) * (0.5 * (GAMMA - 1.0));
        if !MAGNETIC {
            return Self { rho, v, b, x: zero, a2, cf2: a2, cs2: zero, alpha2_difference: R::splat(1.0) };
        }

        let x = magnetic(db_per_sum);
        let a2 = a2 + x * GAMMA;
        let ca2_normal = b[0].squared() * per_rho;
        let ca2_transverse = (b[1].squared() + b[2].squared()) * per_rho;
        let Magnetosonic { cf2, cf2_minus_cs2 } = Magnetosonic::new(a2, ca2_normal, ca2_transverse);
        let cs2 = a2 * ca2_normal / cf2;
        let difference = ((a2 - (ca2_normal + ca2_transverse)) / cf2_minus_cs2).at_least(-1.0).at_most(1.0);
        let alpha2_difference = R::select(cf2_minus_cs2.above(0.0), difference, R::splat(1.0));
        Self { rho, v, b, x, a2, cf2, cs2, alpha2_difference }
    }

    /// The same jump in the conserved variables.
    #[inline(always)]
    pub fn to_conserved<const MAGNETIC: bool>(&self, jump: Jump<R>) -> Conserved<R> {
        let mut energy = dot(self.v, self.v) * 0.5 * jump.rho + self.rho * dot(self.v, jump.v) + thermal_energy(jump.p);
        if MAGNETIC {
            energy = energy + self.x * jump.rho * ((GAMMA - 2.0) / (GAMMA - 1.0)) + dot(self.b, jump.b);
        }
        let zero = R::splat(0.0);
        let mut du = [jump.rho, zero, zero, zero, energy, jump.b[1], jump.b[2]];
        for c in 0..3 {
            du[MOTION + c] = self.v[c] * jump.rho + self.rho * jump.v[c];
        }
        du
    }
}
