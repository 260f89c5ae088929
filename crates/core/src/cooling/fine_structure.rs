//! Fine-structure lines of C+, C and O: optically thin, in statistical equilibrium, per particle of the species.
//!
//! Atomic data and collision rates are from Draine (2011, with errata) unless said otherwise. Three quarters of H2
//! is ortho-H2.

use photism_simd::Real;

use crate::const_math::{exp, polynomial};
use crate::constants::K_B;
use crate::terms::{LN_1E2, LN_1E3, Partners, Rate, TINY, Temperature};

/// `(a, b, c)` of the downward rate coefficient `a 1e-10 T_2^(b + c ln T_2)` cm³/s.
type Fit = (f64, f64, f64);

const fn collisions((a, b, c): Fit, ln_t: f64) -> f64 {
    let ln_t2 = ln_t - LN_1E2;
    a * 1e-10 * exp((b + c * ln_t2) * ln_t2)
}

/// De-excitation of C+ by H, and by H2 above 500 K, cm³/s.
pub(crate) const fn ionized_carbon_fits(ln_t: f64) -> [f64; 2] {
    [collisions((7.58, 0.1281, 0.0087), ln_t), (0.25 * 3.88997e-10 + 0.75 * 3.74758e-10) * exp(0.07 * ln_t)]
}

/// The 158 µm line of C+.
#[inline(always)]
pub(crate) fn ionized_carbon<R: Real>(t: &Temperature<R>, [by_hi, warm_h2]: [R; 2], partners: &Partners<R>) -> Rate<R> {
    const A: f64 = 2.3e-6;
    const ENERGY: f64 = 1.26e-14 / K_B;
    let cold_h2 = t.kelvin.polynomial([(0.25 * 4.43 + 0.75 * 5.33) * 1e-10, (0.25 * 0.33 + 0.75 * 0.11) * 1e-12]);
    let by_electrons = t.inverse_sqrt() * 4.53e-6 * partners.e;
    let down = by_hi * partners.hi + R::select(t.kelvin.below(500.0), cold_h2, warm_h2) * partners.h2 + by_electrons;
    let threshold = t.inverse * ENERGY;
    let up = down * (-threshold).rough_exp() * 2.0;
    let per_total = (up + down + A).recip();
    let by_e = by_electrons / down.at_least(TINY) * per_total * A;
    let by_t = (threshold * (down + A) + 0.15 * A) * per_total - by_e * 0.65;
    Rate { value: up * per_total * (A * ENERGY), by_t, by_e }
}

/// What an atom with three levels emits.
#[derive(Clone, Copy)]
pub(crate) struct Emission<R> {
    pub total: Rate<R>,
    /// The lines 1-0 and 2-1.
    pub lines: [R; 2],
}

impl<R: Real> Emission<R> {
    #[inline(always)]
    pub fn times(self, factor: R) -> Self {
        Self { total: self.total.times(factor), lines: [self.lines[0] * factor, self.lines[1] * factor] }
    }
}

/// An atom with three levels. Arrays are by line: 1-0, 2-0 and 2-1.
struct Atom {
    weights: [f64; 3],
    /// Einstein coefficients, 1/s.
    decay: [f64; 3],
    /// erg.
    energy: [f64; 3],
    /// With H, para-H2 and ortho-H2.
    collisions: [[Fit; 3]; 3],
    /// About how the collision rates rise with temperature.
    collisions_by_t: f64,
}

const CARBON: Atom = Atom {
    weights: [1.0, 3.0, 5.0],
    decay: [7.880e-8, 1.810e-14, 2.650e-7],
    energy: [3.261e-15, 8.624e-15, 5.363e-15],
    collisions: [
        [(1.26, 0.115, 0.057), (0.67, -0.085, 0.102), (0.71, -0.004, 0.049)],
        [(0.89, 0.228, 0.046), (0.86, -0.010, 0.048), (0.69, 0.169, 0.038)],
        [(2.64, 0.231, 0.046), (1.75, 0.072, 0.064), (1.48, 0.263, 0.031)],
    ],
    collisions_by_t: 0.1,
};

const OXYGEN: Atom = Atom {
    weights: [5.0, 3.0, 1.0],
    decay: [8.910e-5, 1.340e-10, 1.750e-5],
    energy: [3.144e-14, 4.509e-14, 1.365e-14],
    collisions: [
        [(3.57, 0.419, -0.003), (1.49, 0.369, -0.026), (1.37, 0.395, -0.005)],
        [(3.19, 0.369, -0.006), (2.37, 0.255, 0.016), (2.23, 0.284, 0.035)],
        [(4.34, 0.755, -0.160), (0.0210, 1.117, 0.070), (0.0300, 0.792, 0.188)],
    ],
    collisions_by_t: 0.38,
};

impl Atom {
    /// The downward rate coefficients with H, H2 and electrons, cm³/s, by line.
    const fn fits(&self, ln_t: f64, by_electrons: [f64; 3]) -> [[f64; 3]; 3] {
        let (mut fits, mut line) = ([[0.0; 3]; 3], 0);
        while line < 3 {
            let [hi, para, ortho] = self.collisions[line];
            let by_h2 = 0.25 * collisions(para, ln_t) + 0.75 * collisions(ortho, ln_t);
            fits[line] = [collisions(hi, ln_t), by_h2, by_electrons[line]];
            line += 1;
        }
        fits
    }

    #[inline(always)]
    fn cooling<R: Real>(&self, t: &Temperature<R>, fits: &[[R; 3]; 3], partners: &Partners<R>) -> Emission<R> {
        let mut down = [t.ln; 3];
        for line in 0..3 {
            let [hi, h2, e] = fits[line];
            down[line] = hi.mul_add(partners.hi, h2.mul_add(partners.h2, e * partners.e));
        }
        let ([g0, g1, g2], [a10, a20, a21]) = (self.weights, self.decay);
        let [e10, e20, e21] = [self.energy[0] / K_B, self.energy[1] / K_B, self.energy[2] / K_B];
        let (step_01, step_12) =
            ((t.inverse * -e10).rough_exp() * (g1 / g0), (t.inverse * -e21).rough_exp() * (g2 / g1));
        let (r01, r02, r12) = (down[0] * step_01, down[1] * step_01 * step_12, down[2] * step_12);
        let (r10, r20, r21) = (down[0] + a10, down[1] + a20, down[2] + a21);
        // The populations, up to a common factor, as sums with no cancellation.
        let ground = r10.mul_add(r20 + r21, r12 * r20);
        let first = r01.mul_add(r20 + r21, r21 * r02);
        let second = r02.mul_add(r10 + r12, r12 * r01);
        let per_total = (ground + first + second).recip();
        let (first, second) = (first * per_total, second * per_total);
        let value = first * (a10 * e10) + second * (a20 * e20 + a21 * e21);
        let mean_energy = first * e10 + second * e20;
        let emitting_energy =
            (first * (a10 * e10 * e10) + second * ((a20 * e20 + a21 * e21) * e20)) / value.at_least(TINY);
        let by_t = ((emitting_energy - mean_energy) * t.inverse).at_least(0.0) + self.collisions_by_t;
        Emission { total: Rate::thermal(value, by_t), lines: [first * (a10 * e10), second * (a21 * e21)] }
    }
}

/// The logarithm of carbon's collision strengths with electrons (Johnson, Burke & Kingston 1987), by line, below
/// and above 1000 K.
const CARBON_STRENGTHS: [[[f64; 5]; 2]; 3] = [
    [[-9.25141, -0.773782, 0.361184, -1.50892e-2, -6.56325e-4], [444.6, -227.913, 42.595, -3.47620, 0.10508]],
    [[-7.69735, -1.30743, 0.697638, -0.111338, 7.05277e-3], [350.609, -187.474, 36.1803, -3.03283, 9.38138e-2]],
    [[-7.4387, -0.57443, 0.358264, -4.18166e-2, 2.35272e-3], [386.186, -202.193, 38.5049, -3.19268, 9.78573e-2]],
];

const fn carbon_with_electrons(ln_t: f64, line: usize, upper: usize) -> f64 {
    let ln_strength = polynomial(ln_t, &CARBON_STRENGTHS[line][(ln_t >= LN_1E3) as usize]);
    8.629e-6 / CARBON.weights[upper] * exp(ln_strength - 0.5 * ln_t)
}

pub(crate) const fn carbon_fits(ln_t: f64) -> [[f64; 3]; 3] {
    CARBON.fits(
        ln_t,
        [carbon_with_electrons(ln_t, 0, 1), carbon_with_electrons(ln_t, 1, 2), carbon_with_electrons(ln_t, 2, 2)],
    )
}

pub(crate) const fn oxygen_fits(ln_t: f64) -> [[f64; 3]; 3] {
    OXYGEN.fits(ln_t, [5.12e-10 * exp(-0.075 * ln_t), 4.86e-10 * exp(-0.026 * ln_t), 1.08e-14 * exp(0.926 * ln_t)])
}

/// The 609 and 370 µm lines of C.
#[inline(always)]
pub(crate) fn carbon<R: Real>(t: &Temperature<R>, fits: &[[R; 3]; 3], partners: &Partners<R>) -> Emission<R> {
    CARBON.cooling(t, fits, partners)
}

/// The 63 and 145 µm lines of O.
#[inline(always)]
pub(crate) fn oxygen<R: Real>(t: &Temperature<R>, fits: &[[R; 3]; 3], partners: &Partners<R>) -> Emission<R> {
    OXYGEN.cooling(t, fits, partners)
}
