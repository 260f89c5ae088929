//! Cells that swing to and fro, and so would never reach the end of a long step.
//!
//! Some swing about a stable equilibrium, because a rate's slope is only rough or the rate jumps there; those are
//! damped. Others truly oscillate, such as partly ionized gas that is rich in metals; those skip whole periods.

use photism_simd::{Mask, Real};

use super::linear::{Change, Jacobian};
use super::substep::Control;
use crate::Gas;

/// A cell is watched once it has taken more evaluations than this.
const PATIENCE: f64 = 60.0;
/// Corrections of the temperature that alternate this often in a row are a swing.
const REVERSALS: f64 = 4.0;
/// What is left of the damping after a substep without a reversal.
const EASING: f64 = 0.7;
/// The evaluation at which a state is first remembered. A new one is at twice that count, and so on (Brent 1980).
const FIRST_LANDMARK: f64 = 2048.0;
/// A return to it counts after this many evaluations, in which gas that is going anywhere has gone far.
const SHORTEST_CYCLE: f64 = 200.0;
/// And after both fractions have had this many of their relaxation times, so that neither is still drifting.
const RELAXATIONS: f64 = 3.0;

/// What is remembered of the watched lanes. In the others it means nothing.
pub(super) struct Swings<R> {
    /// The last accepted correction of `ln T`, and how many have alternated in a row.
    correction: R,
    reversals: R,
    /// Added to the fall of the net heating with `ln T`, K/s.
    damping: R,
    /// An earlier state, the evaluation that reached it, and the time since.
    landmark: Gas<R>,
    landmark_evaluation: R,
    elapsed: R,
}

/// A substep that has just been judged.
pub(super) struct Substep<'a, R: Real> {
    pub accepted: R::Mask,
    pub h: R,
    pub evaluations: R,
    pub correction: &'a Change<R>,
    /// At its end.
    pub gas: &'a Gas<R>,
    pub jacobian: &'a Jacobian<R>,
}

/// The lanes that are watched.
#[inline(always)]
pub(super) fn watched<R: Real>(evaluations: R) -> R::Mask {
    evaluations.above(PATIENCE)
}

impl<R: Real> Swings<R> {
    #[inline(always)]
    pub fn new(gas: Gas<R>) -> Self {
        let zero = R::splat(0.0);
        Self {
            correction: zero,
            reversals: zero,
            damping: zero,
            landmark: gas,
            landmark_evaluation: zero,
            elapsed: zero,
        }
    }

    /// Adds the damping to a new Jacobian. The substeps are of second order with any Jacobian, and the equilibrium
    /// stays where it is.
    #[inline(always)]
    pub fn damp(&mut self, evaluations: R, jacobian: &mut Jacobian<R>) {
        let known = evaluations.above(PATIENCE + 1.0);
        self.correction = self.correction.only_if(known);
        self.reversals = self.reversals.only_if(known);
        self.damping = self.damping.only_if(known);
        self.landmark_evaluation = self.landmark_evaluation.only_if(known);
        let slope = jacobian.heating_per_ln_t;
        jacobian.heating_per_ln_t = R::select(self.damping.above(0.0), slope.at_most(0.0) - self.damping, slope);
    }

    /// Raises the damping while the corrections alternate, and eases it when they do not.
    #[inline(always)]
    pub fn note(&mut self, control: &Control, substep: &Substep<R>) {
        let &Substep { accepted, h, correction, jacobian, .. } = substep;
        let reversed = (correction.ln_t * self.correction).below(-0.01 * control.tolerance * control.tolerance);
        let reversals = (self.reversals + 1.0).only_if(reversed);
        // Substeps that swing are at their limit of stability, so the missing slope is about the heat capacity over `h`.
        let least = jacobian.heat_capacity / h;
        let eased = R::select(reversed, self.damping, self.damping * EASING);
        let eased = eased.only_if(eased.gt(least * 0.1));
        let damping = R::select(reversals.ge(R::splat(REVERSALS)), self.damping * 2.0 + least, eased);
        self.damping = R::select(accepted, damping, self.damping);
        self.reversals = R::select(accepted, reversals, self.reversals);
        self.correction = R::select(accepted, correction.ln_t, self.correction);
    }

    /// The time `remaining`, less whole periods where the gas has come back to an earlier state: under fixed conditions
    /// it can only repeat itself.
    #[inline(always)]
    pub fn skip_periods(&mut self, control: &Control, substep: &Substep<R>, remaining: R) -> R {
        let &Substep { h, evaluations, gas, jacobian, .. } = substep;
        let accepted = substep.accepted & evaluations.above(FIRST_LANDMARK);
        if !accepted.any() {
            return remaining;
        }
        let elapsed = self.elapsed + h;
        let slowest = (jacobian.hii_per_hi + jacobian.hii_decay).min(jacobian.h2_per_hi * 2.0 + jacobian.h2_decay);
        let is_due = self.landmark_evaluation.above(0.0)
            & (evaluations - self.landmark_evaluation).above(SHORTEST_CYCLE)
            & (slowest * elapsed).above(RELAXATIONS);
        let has_returned = accepted & is_due & control.are_near(gas, &self.landmark, jacobian);
        let rest = (remaining - (remaining / elapsed).floor() * elapsed).at_least(0.0).min(elapsed);

        let is_landmark = accepted & evaluations.gt(self.landmark_evaluation * 2.0);
        self.landmark = Gas::select(is_landmark, *gas, self.landmark);
        self.landmark_evaluation = R::select(is_landmark, evaluations, self.landmark_evaluation);
        self.elapsed = R::select(accepted, elapsed.only_if(!is_landmark), self.elapsed);
        R::select(has_returned, rest, remaining)
    }
}
