//! The gas on one side of a face, and its flux through the face. x is the face's normal, and y and z follow in turn.
//!
//! Here and in every solver, sums are grouped so that mirrored states give exactly the mirrored flux.

use photism_core::constants::GAMMA;
use photism_simd::Real;

use crate::state::{ENERGY, MOTION, dot, magnetic, rho_c_max_squared, thermal_energy};

/// A primitive state, such as `wl` or `wr`. Unless `MAGNETIC`, its field is zero and never read.
#[derive(Clone, Copy)]
pub(super) struct FaceState<R, const MAGNETIC: bool> {
    pub rho: R,
    pub v: [R; 3],
    /// Of the gas alone.
    pub p: R,
    pub b: [R; 3],
}

/// A conserved state, or its flux. The indices are `DENSITY`, `MOTION` and `ENERGY`, as in a cell, then these.
pub(super) type Conserved<R> = [R; 7];
pub(super) const BY: usize = 5;
pub(super) const BZ: usize = 6;

/// `if_true` where `mask` holds, else `if_false`.
#[inline(always)]
pub(super) fn select<R: Real, const N: usize>(mask: R::Mask, mut if_true: [R; N], if_false: [R; N]) -> [R; N] {
    for i in 0..N {
        if_true[i] = R::select(mask, if_true[i], if_false[i]);
    }
    if_true
}

/// The squares of the magnetosonic speeds.
pub(super) struct Magnetosonic<R> {
    pub cf2: R,
    pub cf2_minus_cs2: R,
}

impl<R: Real> Magnetosonic<R> {
    /// From the squares of the speed of sound, and of the Alfvén speeds of the normal and the transverse field. The
    /// discriminant is written as a sum, so that rounding cannot make it negative.
    #[inline(always)]
    pub fn new(a2: R, ca2_normal: R, ca2_transverse: R) -> Self {
        let ca2 = ca2_normal + ca2_transverse;
        let cf2_minus_cs2 = ((ca2 - a2).squared() + a2 * ca2_transverse * 4.0).sqrt();
        Self { cf2: (a2 + ca2 + cf2_minus_cs2) * 0.5, cf2_minus_cs2 }
    }
}

impl<R: Real, const MAGNETIC: bool> FaceState<R, MAGNETIC> {
    #[inline(always)]
    pub fn select(mask: R::Mask, if_true: &Self, if_false: &Self) -> Self {
        Self {
            rho: R::select(mask, if_true.rho, if_false.rho),
            v: select(mask, if_true.v, if_false.v),
            p: R::select(mask, if_true.p, if_false.p),
            b: select(mask, if_true.b, if_false.b),
        }
    }

    #[inline(always)]
    fn plus_magnetic(&self, energy: R) -> R {
        if MAGNETIC { energy + magnetic(self.b) } else { energy }
    }

    /// `P* = P + B²/2`.
    #[inline(always)]
    pub fn total_pressure(&self) -> R {
        self.plus_magnetic(self.p)
    }

    /// `E = P/(γ - 1) + ρv²/2 + B²/2`.
    #[inline(always)]
    pub fn total_energy(&self) -> R {
        self.plus_magnetic(thermal_energy(self.p) + dot(self.v, self.v) * self.rho * 0.5)
    }

    /// The density times the square of the fastest wave's speed in any direction.
    #[inline(always)]
    pub fn rho_c_max_squared(&self) -> R {
        rho_c_max_squared(self.p, self.plus_magnetic(R::splat(-0.0)))
    }

    /// `c_f`, the fast magnetosonic speed along the normal; without a field, the speed of sound.
    #[inline(always)]
    pub fn fast_speed(&self) -> R {
        (self.rho_cf_squared() / self.rho).sqrt()
    }

    /// `ρ c_f²`, which needs no division.
    #[inline(always)]
    pub fn rho_cf_squared(&self) -> R {
        let gamma_p = self.p * GAMMA;
        let [bx, by, bz] = self.b;
        if MAGNETIC { Magnetosonic::new(gamma_p, bx * bx, by * by + bz * bz).cf2 } else { gamma_p }
    }

    #[inline(always)]
    pub fn conserved(&self) -> Conserved<R> {
        let Self { rho, v: [vx, vy, vz], b: [_, by, bz], .. } = *self;
        [rho, rho * vx, rho * vy, rho * vz, self.total_energy(), by, bz]
    }

    /// The fluxes of equations 1 to 4 of Kim et al. (2023).
    #[inline(always)]
    pub fn flux(&self) -> Conserved<R> {
        self.flux_with(self.total_pressure(), self.total_energy())
    }

    /// The same for a state inside a Riemann fan, whose total pressure `pt` and total energy `e` are given apart.
    #[inline(always)]
    pub fn flux_with(&self, pt: R, e: R) -> Conserved<R> {
        let [vx, vy, vz] = self.v;
        let [bx, by, bz] = self.b;
        let zero = R::splat(0.0);
        let mass_flux = self.rho * vx;
        let mut flux = [mass_flux, mass_flux * vx + pt, mass_flux * vy, mass_flux * vz, (e + pt) * vx, zero, zero];
        if MAGNETIC {
            for c in 0..3 {
                flux[MOTION + c] = flux[MOTION + c] - bx * self.b[c];
            }
            flux[ENERGY] = flux[ENERGY] - bx * dot(self.v, self.b);
            flux[BY] = by * vx - bx * vy;
            flux[BZ] = bz * vx - bx * vz;
        }
        flux
    }
}
