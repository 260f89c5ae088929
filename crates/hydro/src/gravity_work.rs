//! The work of gravity on the mass that crosses a cell's faces (Mullen, Hanawa & Gammie 2021).
//!
//! The caller's kicks before and after a step give each cell the work `m·g` of its own momentum `m`. But mass moves by the
//! fluxes `F`, which include the scheme's diffusion. The difference goes to the thermal energy here, so that gas gains
//! what the potential loses: `dE = dt Σ (F - m) g / 2`, over the cell's faces, with `g = -ΔΦ / Δx` on each.

use crate::state::thermal_energy;

/// It changes the thermal energy by at most this share in a step. Cold gas cannot pay for more.
const LARGEST_CHANGE: f64 = 0.1;

/// Some cells of a row, along one axis.
pub(crate) struct Along<'a> {
    /// Through their lower and upper faces.
    pub mass_fluxes: [&'a [f64]; 2],
    /// Behind, at and ahead of them.
    pub potential: [&'a [f64]; 3],
    /// At the start of the step, and its change in the step.
    pub momentum: [&'a [f64]; 2],
    pub dt_dx: f64,
}

impl Along<'_> {
    /// Adds this axis's term to each cell's `work`.
    #[inline(always)]
    pub fn add_to(&self, work: &mut [f64]) {
        let count = work.len();
        let (lower, upper) = (&self.mass_fluxes[0][..count], &self.mass_fluxes[1][..count]);
        let (behind, here, ahead) =
            (&self.potential[0][..count], &self.potential[1][..count], &self.potential[2][..count]);
        let (old, change) = (&self.momentum[0][..count], &self.momentum[1][..count]);
        for i in 0..count {
            let m = old[i] + 0.5 * change[i];
            work[i] +=
                0.5 * self.dt_dx * ((lower[i] - m) * (behind[i] - here[i]) + (upper[i] - m) * (here[i] - ahead[i]));
        }
    }
}

/// Adds the `work` to the change of energy `de`, in cells of these `pressures`.
#[inline(always)]
pub(crate) fn apply(work: &[f64], pressures: &[f64], de: &mut [f64]) {
    for ((&work, &pressure), de) in work.iter().zip(pressures).zip(de) {
        let most = LARGEST_CHANGE * thermal_energy(photism_simd::Single(pressure)).0;
        *de += work.max(-most).min(most);
    }
}
