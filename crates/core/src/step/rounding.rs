//! Changes too small for `f32` to hold, kept beside the gas as in compensated summation (Kahan 1965).

use photism_simd::Real;

use super::linear::Flow;
use crate::Gas;

/// The start plus the summed changes stands for a step's result if the two agree this well. They do not where the
/// sum has cancelled, or where a limit has acted.
pub(crate) const AGREEMENT: f64 = 1e-6;

/// A number as the sum of two.
#[derive(Clone, Copy)]
pub(super) struct Split<R> {
    pub rounded: R,
    pub remainder: R,
}

impl<R: Real> Split<R> {
    /// `start + change` where that agrees with `result`, and else `result`.
    #[inline(always)]
    fn sum(start: R, change: R, result: R) -> Self {
        let rounded = start + change;
        let agrees = (rounded - result).abs().lt(result * AGREEMENT);
        Self { rounded: R::select(agrees, rounded, result), remainder: (change - (rounded - start)).only_if(agrees) }
    }
}

/// The gas as its step found it.
pub(super) struct Start<R> {
    pub gas: Gas<R>,
    pub remainders: Gas<R>,
}

impl<R: Real> Start<R> {
    /// The `result` of a step whose substeps add up to `change`, with what rounding has left out of it.
    #[inline(always)]
    pub fn refine(&self, change: &Flow<R>, result: &Gas<R>) -> Gas<Split<R>> {
        let Self { gas, remainders } = self;
        let x_hi = Split::sum(gas.x_hi, remainders.x_hi - change.hii - change.h2 * 2.0, result.x_hi);
        let x_hii = Split::sum(gas.x_hii, remainders.x_hii + change.hii, result.x_hii);
        let x_h2 = Split::sum(gas.x_h2, remainders.x_h2 + change.h2, result.x_h2);
        // Differences of near numbers are exact, so they come first.
        let more_electrons = (result.x_e - gas.x_e) - remainders.x_e;
        let more_molecules = (x_h2.rounded - gas.x_h2) + (x_h2.remainder - remainders.x_h2);
        let warming =
            (change.energy - gas.temperature * (more_electrons - more_molecules)) / result.particles_by_lane();
        let temperature = Split::sum(gas.temperature, remainders.temperature + warming, result.temperature);
        Gas { temperature, x_hi, x_hii, x_h2, x_e: Split { rounded: result.x_e, remainder: R::splat(0.0) } }
    }
}
