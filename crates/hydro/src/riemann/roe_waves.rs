//! The characteristic decomposition of the jump between two states. The eigenvectors, and the symbols `α` and `β` that
//! keep them regular where speeds coincide, are those of Roe & Balsara (1996).

use photism_simd::Real;

use super::face_state::{Conserved, FaceState, select};
use super::roe_average::{Jump, RoeAverage};

/// The jumps across the two waves that run at one speed against the gas.
#[derive(Clone, Copy)]
pub(super) struct WavePair<R> {
    pub speed: R,
    pub leftwards: Conserved<R>,
    pub rightwards: Conserved<R>,
}

/// Their jumps sum to `u_r - u_l`.
pub(super) struct Waves<R> {
    /// The fast, Alfvén and slow waves. Without a field only the first count, which are sound.
    pub pairs: [WavePair<R>; 3],
    /// What moves with the gas: the entropy wave, and without a field the shear.
    pub entropy: Conserved<R>,
}

impl<R: Real> Waves<R> {
    #[inline(always)]
    pub fn new<const MAGNETIC: bool>(
        roe: &RoeAverage<R>,
        wl: &FaceState<R, MAGNETIC>,
        wr: &FaceState<R, MAGNETIC>,
    ) -> Self {
        let one = R::splat(1.0);
        let basis = Eigenbasis::new(roe, wl, wr);
        let entropy = basis.entropy();
        let alpha_f = ((one + roe.alpha2_difference) * 0.5).sqrt();
        let alpha_s = ((one - roe.alpha2_difference) * 0.5).sqrt();
        let c_f = roe.cf2.sqrt();
        let c_s = roe.cs2.sqrt();
        let fast = basis.magnetosonic(c_f, alpha_f, c_s, alpha_s);
        let pairs =
            if MAGNETIC { [fast, basis.alfven(), basis.magnetosonic(c_s, alpha_s, c_f, -alpha_f)] } else { [fast; 3] };
        Self { pairs, entropy }
    }
}

/// What all waves of one face share.
struct Eigenbasis<'a, R, const MAGNETIC: bool> {
    roe: &'a RoeAverage<R>,
    /// From left to right.
    jump: Jump<R>,
    /// The direction of the transverse field.
    beta_y: R,
    beta_z: R,
    sign_bx: R,
    sqrt_rho: R,
    per_a2: R,
}

impl<'a, R: Real, const MAGNETIC: bool> Eigenbasis<'a, R, MAGNETIC> {
    #[inline(always)]
    fn new(roe: &'a RoeAverage<R>, wl: &FaceState<R, MAGNETIC>, wr: &FaceState<R, MAGNETIC>) -> Self {
        let zero = R::splat(0.0);
        let one = R::splat(1.0);
        let d_rho = wr.rho - wl.rho;
        let mut jump = Jump { rho: d_rho, v: [zero; 3], p: wr.p - wl.p + roe.x * d_rho, b: [zero; 3] };
        for c in 0..3 {
            jump.v[c] = wr.v[c] - wl.v[c];
            jump.b[c] = wr.b[c] - wl.b[c];
        }
        // Without a transverse field, any direction will do that a mirror leaves alike.
        let [bx, by, bz] = roe.b;
        let b_transverse = (by.squared() + bz.squared()).sqrt();
        let [beta_y, beta_z] = select(b_transverse.above(0.0), [by / b_transverse, bz / b_transverse], [one, zero]);
        let sign_bx = R::select(bx.below(0.0), -one, one);
        Self { roe, jump, beta_y, beta_z, sign_bx, sqrt_rho: roe.rho.sqrt(), per_a2: roe.a2.recip() }
    }

    #[inline(always)]
    fn entropy(&self) -> Conserved<R> {
        let zero = R::splat(0.0);
        let rho = self.jump.rho - self.jump.p * self.per_a2;
        let shear = if MAGNETIC { [zero; 3] } else { [zero, self.jump.v[1], self.jump.v[2]] };
        self.roe.to_conserved::<MAGNETIC>(Jump { rho, v: shear, p: zero, b: [zero; 3] })
    }

    /// The fast waves from `(c_f, α_f, c_s, α_s)`, or the slow ones from `(c_s, α_s, c_f, -α_f)`.
    #[inline(always)]
    fn magnetosonic(&self, c: R, alpha: R, c_other: R, alpha_other: R) -> WavePair<R> {
        let Self { roe, jump, beta_y, beta_z, sign_bx, sqrt_rho, per_a2 } = *self;
        // The eigenvector's normal and transverse velocity, and its transverse field over √ρ.
        let r_vx = alpha * c;
        let r_vt = -alpha_other * c_other * sign_bx;
        let r_bt = alpha_other * roe.a2.sqrt();
        // The parts of the amplitude that do and do not change sign with the wave's direction.
        let mut odd = r_vx * jump.v[0];
        let mut even = alpha * jump.p / roe.rho;
        if MAGNETIC {
            odd = odd + r_vt * (beta_y * jump.v[1] + beta_z * jump.v[2]);
            even = even + r_bt * (beta_y * jump.b[1] + beta_z * jump.b[2]) / sqrt_rho;
        }
        let zero = R::splat(0.0);
        let mut waves = [[zero; 7]; 2];
        for side in 0..2 {
            let direction = [-1.0, 1.0][side];
            let amplitude = (even + odd * direction) * per_a2 * 0.5;
            let rho = roe.rho * alpha * amplitude;
            let signed = amplitude * direction;
            let bt = r_bt * sqrt_rho * amplitude;
            let v = [r_vx * signed, r_vt * signed * beta_y, r_vt * signed * beta_z];
            let b = [zero, bt * beta_y, bt * beta_z];
            waves[side] = roe.to_conserved::<MAGNETIC>(Jump { rho, v, p: rho * roe.a2, b });
        }
        WavePair { speed: c, leftwards: waves[0], rightwards: waves[1] }
    }

    /// They turn the transverse velocity and field, and compress nothing.
    #[inline(always)]
    fn alfven(&self) -> WavePair<R> {
        let Self { roe, jump, beta_y, beta_z, sign_bx, sqrt_rho, .. } = *self;
        let even = (beta_y * jump.b[2] - beta_z * jump.b[1]) / sqrt_rho;
        let odd = (beta_y * jump.v[2] - beta_z * jump.v[1]) * sign_bx;
        let zero = R::splat(0.0);
        let mut waves = [[zero; 7]; 2];
        for side in 0..2 {
            let direction = [-1.0, 1.0][side];
            let amplitude = (even - odd * direction) * 0.5;
            let vt = -amplitude * sign_bx * direction;
            let bt = amplitude * sqrt_rho;
            let v = [zero, -beta_z * vt, beta_y * vt];
            let b = [zero, -beta_z * bt, beta_y * bt];
            waves[side] = roe.to_conserved::<MAGNETIC>(Jump { rho: zero, v, p: zero, b });
        }
        WavePair { speed: roe.b[0].abs() / sqrt_rho, leftwards: waves[0], rightwards: waves[1] }
    }
}
