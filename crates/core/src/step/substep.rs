//! One substep: a linearly implicit Euler predictor and a second-order, L-stable corrector.
//!
//! With `M = (1 - hJ)⁻¹`, the predictor is `Δ = M h f₀`. The rates are then evaluated once, at the predicted state,
//! and the corrector is `c = M (h f₁ - Δ - ½ M h (f₁ - f₀))`. For small `h` this is the trapezoidal rule whatever
//! `J` is. `c` is also the error estimate, and `f₁ + J c` starts the next substep.

use photism_simd::{Mask, Real, Scalar};

use super::linear::{Change, Flow, Jacobian};
use crate::{Gas, Parameters};

/// A fraction whose reactions will turn it over this many times before the step ends forgets its past.
const FORGETTING: f64 = 15.0;
/// The refused estimates of a substep's length shrink it at most this often before one is tried.
const MAX_SHORTENINGS: usize = 12;
/// A predictor that takes this share of a fraction all but uses it up.
const USED_UP: f64 = 0.9;
/// The most [`flash_heat`] in a substep, as a share of the gas's energy.
const MOST_FLASH_HEAT: f64 = 0.3;

/// The accuracy that a step is held to.
#[derive(Clone, Copy)]
pub(super) struct Control {
    /// The largest relative error of a predictor; the corrected state is far better.
    pub tolerance: f64,
    /// The largest relative rise and fall of the temperature in a predictor.
    rise: f64,
    fall: f64,
    /// States this near, in tolerances, are a fraction of a substep apart.
    nearness: f64,
    t_floor: f64,
}

impl Control {
    pub fn new(parameters: &Parameters) -> Self {
        let limit = parameters.step_limit;
        Self {
            tolerance: limit * limit,
            rise: 20.0 * limit,
            fall: (4.0 * limit).min(0.5),
            nearness: 0.2 / limit,
            t_floor: parameters.t_floor,
        }
    }

    /// The relative change that takes `temperature` to the floor.
    #[inline(always)]
    fn fall_to_floor<R: Real>(&self, temperature: R) -> R {
        R::splat(self.t_floor) / temperature - 1.0
    }

    /// `gas` after `change`, with its fractions positive and summing to 1, and its energy changed exactly.
    #[inline(always)]
    pub fn apply<R: Real>(&self, gas: &Gas<R>, energy: R, change: &Change<R>) -> Gas<R> {
        // A fall to less than this share would leave only rounding errors.
        let least = if R::Scalar::IS_DOUBLE { 1e-10 } else { 1e-5 };
        let mut next = Gas {
            x_hi: (gas.x_hi * least).max(gas.x_hi + change.hi),
            x_hii: (gas.x_hii * least).max(gas.x_hii + change.hii),
            x_h2: (gas.x_h2 * least).max(gas.x_h2 + change.h2),
            ..*gas
        };
        let scale = next.nuclei().recip();
        (next.x_hi, next.x_hii, next.x_h2) = (next.x_hi * scale, next.x_hii * scale, next.x_h2 * scale);
        next.x_e = next.x_hii.max(gas.x_e + change.electrons);
        let temperature = (energy + change.energy) / next.particles_by_lane();
        next.temperature = R::select(temperature.below(self.t_floor), R::splat(self.t_floor), temperature);
        next
    }

    /// The largest part of `change` relative to `gas`, in tolerances. `remaining` is the time that follows.
    #[inline(always)]
    pub fn size<R: Real>(&self, change: &Change<R>, gas: &Gas<R>, jacobian: &Jacobian<R>, remaining: R) -> R {
        let ionization_slack = R::splat(0.05).only_if((jacobian.hii_per_hi * remaining).above(FORGETTING));
        let h2_slack = R::splat(0.025).only_if((jacobian.h2_decay * remaining).above(FORGETTING));
        // Opacity and heating near a star follow x_HI however small it is; H+ matters through the electrons.
        let hi = change.hi.abs() / (gas.x_hi + ionization_slack + h2_slack + 1e-14);
        let hii = change.hii.abs() / (gas.x_e.mul_add(R::splat(0.1), gas.x_hii) + ionization_slack + 1e-10);
        let h2 = change.h2.abs() / (gas.x_h2 + h2_slack + 1e-5);
        let largest = change.ln_t.abs().max(hi).max(hii.max(h2)) * (1.0 / self.tolerance);
        R::select((change.ln_t + hi + hii + h2).is_finite(), largest, R::splat(f64::INFINITY))
    }

    /// Whether two states are the same, as far as substeps can tell.
    #[inline(always)]
    pub fn are_near<R: Real>(&self, gas: &Gas<R>, other: &Gas<R>, jacobian: &Jacobian<R>) -> R::Mask {
        let fractions = [other.x_hi - gas.x_hi, other.x_hii - gas.x_hii, other.x_h2 - gas.x_h2];
        let difference = jacobian.change(other.temperature / gas.temperature - 1.0, fractions);
        self.size(&difference, gas, jacobian, R::splat(0.0)).below(self.nearness)
    }

    /// The predictor over `h`, which is shortened until the temperature changes within bounds, and until it does not
    /// leap far past a [flash](flash_heat).
    #[inline(always)]
    pub fn predict<R: Real>(&self, gas: &Gas<R>, flow: &Flow<R>, jacobian: &Jacobian<R>, mut h: R) -> (Change<R>, R) {
        let to_floor = self.fall_to_floor(gas.temperature);
        let mut shortenings = 0;
        let mut caution = 0.8;
        loop {
            let change = jacobian.implicit(h).solve(jacobian, &flow.times(h), to_floor);
            let mut excess = (change.ln_t * (1.0 / self.rise)).max(change.ln_t * (-1.0 / self.fall));
            if let Some(heat) = flash_heat(gas, &change, jacobian) {
                excess = excess.max(heat * h / (jacobian.heat_capacity * MOST_FLASH_HEAT));
            }
            let too_far = excess.above(1.0);
            if !too_far.any() || shortenings == MAX_SHORTENINGS {
                return (change, h);
            }
            // A stiff change hardly shrinks with `h` at first.
            h = R::select(too_far, h * caution / excess, h);
            (shortenings, caution) = (shortenings + 1, caution * 0.4);
        }
    }

    /// The corrector, from the flows before and after the `predicted` change over `h`.
    #[inline(always)]
    pub fn correct<R: Real>(
        &self,
        predicted: &Flow<R>,
        h: R,
        [before, after]: [&Flow<R>; 2],
        jacobian: &Jacobian<R>,
    ) -> Change<R> {
        let implicit = jacobian.implicit(h);
        let minus_one = R::splat(-1.0);
        let curvature = implicit.solve(jacobian, &after.plus(minus_one, before).times(h), R::splat(f64::NEG_INFINITY));
        let defect = after.times(h).plus(minus_one, predicted).plus(R::splat(-0.5), &curvature.independent());
        implicit.solve(jacobian, &defect, self.fall_to_floor(jacobian.temperature))
    }
}

/// The heating or cooling, K/s, by the fractions that `change` all but uses up; `None` if no lane has such a one.
///
/// It ends in a flash, but the linear equations hold it through the whole substep and subtract it again. Where that is
/// many times the gas's energy, the error of the difference hides the flash's own heat, and the cooling after it.
#[inline(always)]
fn flash_heat<R: Real>(gas: &Gas<R>, change: &Change<R>, jacobian: &Jacobian<R>) -> Option<R> {
    let share = R::splat(USED_UP);
    let hi = gas.x_hi.mul_add(share, change.hi).below(0.0);
    let hii = gas.x_hii.mul_add(share, change.hii).below(0.0);
    let h2 = gas.x_h2.mul_add(share, change.h2).below(0.0);
    if !(hi | hii | h2).any() {
        return None;
    }
    let by_hi = (jacobian.heating_per_hi * gas.x_hi).abs().only_if(hi);
    let by_hii = (jacobian.heating_per_hii * gas.x_hii).abs().only_if(hii);
    let by_h2 = (jacobian.heating_per_h2 * gas.x_h2).abs().only_if(h2);
    Some(by_hi + by_hii + by_h2)
}

/// The factor on a substep's length after an error of `size` tolerances.
#[inline(always)]
pub(super) fn growth<R: Real>(size: R) -> R {
    (R::splat(0.9) / size.sqrt()).at_least(0.02).at_most(10.0)
}
