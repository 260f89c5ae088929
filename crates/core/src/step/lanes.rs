//! The cells under way, one in each lane, and a turn of their loop.

use photism_simd::{Mask, Real, Scalar};

use super::linear::{Flow, Jacobian, linearize};
use super::substep::{Control, growth};
use super::swings::{Substep, Swings, watched};
use crate::chemistry::electrons::Mode;
use crate::processes::{Chemistry, Processes};
use crate::surroundings::Surroundings;
use crate::{Gas, Parameters};

/// A cell's first evaluation is repeated, at most twice, if finding its electrons moves its temperature by more.
const LARGE_ELECTRON_SHIFT: f64 = 0.01;
/// A cell is evaluated afresh after heat has dissociated more H2 than this at once.
const NOTICEABLE_H2: f64 = 1e-4;

pub(super) struct Lanes<R: Real> {
    /// The last accepted state, with its flow and Jacobian.
    gas: Gas<R>,
    pub flow: Flow<R>,
    jacobian: Jacobian<R>,
    /// The state to evaluate next: `gas` after the change `predicted` over `h`.
    pub trial: Gas<R>,
    predicted: Flow<R>,
    h: R,
    /// Where `trial` is a starting point, with no prediction behind it.
    starting: R::Mask,
    /// The sum of the accepted changes. It is kept in `f32` only, whose rounding can lose them.
    changed: Flow<R>,
    /// The time from `gas` to the end.
    remaining: R,
    pub evaluations: R,
    pub x_ci: R,
    swings: Swings<R>,
}

impl<R: Real> Lanes<R> {
    /// Lanes without cells, which hold gas that is harmless to evaluate.
    #[inline(always)]
    pub fn idle() -> Self {
        let zero = R::splat(0.0);
        let gas = Gas::new(100.0, 0.0, 0.0).map(
            #[inline(always)]
            |value| R::splat(value),
        );
        Self {
            gas,
            flow: Flow::zero(),
            jacobian: Jacobian::zero(),
            trial: gas,
            predicted: Flow::zero(),
            h: zero,
            starting: R::Mask::from_bits(!0),
            changed: Flow::zero(),
            remaining: zero,
            evaluations: zero,
            x_ci: zero,
            swings: Swings::new(gas),
        }
    }

    /// Begins a step of `dt` in the lanes whose `trial` is `new`.
    #[inline(always)]
    pub fn begin(&mut self, new: R::Mask, dt: f64) {
        self.trial = Gas::select(new, self.trial.dissociated_if_hot(), self.trial);
        self.starting = self.starting | new;
        self.remaining = R::select(new, R::splat(dt), self.remaining);
        self.evaluations = self.evaluations.only_if(!new);
        if !R::Scalar::IS_DOUBLE {
            self.changed = Flow::select(new, &Flow::zero(), &self.changed);
        }
    }

    /// In `f32`, the change from a cell's start to `trial`.
    #[inline(always)]
    pub fn whole_change(&self) -> Flow<R> {
        self.changed.plus(R::splat(1.0), &self.predicted)
    }

    /// Evaluates the trial states, accepts or refuses them, and predicts the next. Returns the lanes that have
    /// reached the end, with their result in `trial`.
    #[inline(always)]
    pub fn advance(&mut self, parameters: &Parameters, control: &Control, around: &Surroundings<R>) -> R::Mask {
        let zero = R::splat(0.0);
        let energy = self.trial.energy();
        let chemistry = Chemistry::new(parameters, around, &self.trial, Mode::Stepping);
        let mut gas = Gas { x_e: chemistry.electrons.x_e, ..self.trial };
        let budget = Processes::new(parameters, around, &chemistry, Mode::Stepping).budget(parameters, &gas);
        let (flow, mut jacobian) = linearize(&gas, &chemistry, &budget);
        (self.x_ci, self.evaluations) = (chemistry.metals.x_ci, self.evaluations + 1.0);

        // The electrons were found at a fixed temperature. Move that, so that the energy is what it was.
        let shift = jacobian.change((energy - gas.energy()) / jacobian.heat_capacity, [zero; 3]);
        gas.x_e = gas.x_hii.max(gas.x_e + shift.electrons);
        gas.temperature = energy / gas.particles_by_lane();
        let flow = flow.plus(R::splat(1.0), &jacobian.times(&shift));

        let any_watched = watched(self.evaluations).any();
        if any_watched {
            self.swings.damp(self.evaluations, &mut jacobian);
        }
        let mut restarting = self.starting & shift.ln_t.abs().above(LARGE_ELECTRON_SHIFT) & self.evaluations.below(3.0);
        let mut h = self.remaining;
        if self.starting.all() {
            (self.gas, self.flow, self.jacobian) = (gas, flow, jacobian);
        } else {
            let correction = control.correct(&self.predicted, self.h, [&self.flow, &flow], &jacobian);
            let mut remaining = self.remaining - self.h;
            let error = control.size(&correction, &gas, &jacobian, remaining);
            let accepted = !error.above(1.0) & !self.starting;
            let corrected = control.apply(&gas, energy, &correction);
            let corrected_flow = flow.plus(R::splat(1.0), &jacobian.times(&correction));
            if any_watched {
                let (h, evaluations) = (self.h, self.evaluations);
                let substep =
                    Substep { accepted, h, evaluations, correction: &correction, gas: &corrected, jacobian: &jacobian };
                self.swings.note(control, &substep);
                remaining = self.swings.skip_periods(control, &substep, remaining);
            }
            self.gas = Gas::select(self.starting, gas, Gas::select(accepted, corrected, self.gas));
            self.flow = Flow::select(self.starting, &flow, &Flow::select(accepted, &corrected_flow, &self.flow));
            self.jacobian = Jacobian::select(self.starting | accepted, &jacobian, &self.jacobian);
            if !R::Scalar::IS_DOUBLE {
                let changed = self.whole_change().plus(R::splat(1.0), &correction.independent());
                self.changed = Flow::select(accepted, &changed, &self.changed);
            }
            self.remaining = R::select(accepted, remaining, self.remaining);
            h = R::select(self.starting, h, (self.h * growth(error)).min(self.remaining));
        }

        let x_h2 = self.gas.x_h2;
        self.gas = self.gas.dissociated_if_hot();
        restarting = restarting | (x_h2 - self.gas.x_h2).above(NOTICEABLE_H2);
        self.starting = restarting;

        let (change, h) = control.predict(&self.gas, &self.flow, &self.jacobian, h.only_if(!restarting));
        (self.trial, self.predicted, self.h) =
            (control.apply(&self.gas, self.gas.energy(), &change), change.independent(), h);
        // A last change within the tolerance needs no second look: a cell near equilibrium costs one evaluation.
        h.ge(self.remaining) & !restarting & !control.size(&change, &self.gas, &self.jacobian, zero).above(1.0)
    }
}
