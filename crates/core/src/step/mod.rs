//! The subcycled step, on cells side by side in vector lanes (in place of the paper's section 6.1).
//!
//! Each turn of the loop evaluates the rates once in every lane. A lane whose cell has finished takes the next one,
//! and no result depends on the other lanes.

mod linear;
mod substep;
pub(crate) mod supply;

use photism_simd::{Kernel, MAX_LANES, Mask, Real, Scalar, lanes_of};

use self::linear::{Flow, Jacobian, linearize};
use self::substep::{Control, growth};
use self::supply::{Finished, Supply};
use crate::batch::load_cells;
use crate::chemistry::electrons::Mode;
use crate::processes::{Chemistry, Processes};
use crate::state::why_invalid;
use crate::surroundings::Surroundings;
use crate::{CellError, Conditions, Error, Gas, Parameters};

/// A cell's first evaluation is repeated, at most twice, if finding its electrons moves its temperature by more.
const LARGE_ELECTRON_SHIFT: f64 = 0.01;
/// A cell is evaluated afresh after heat has dissociated more H2 than this at once.
const NOTICEABLE_H2: f64 = 1e-4;

/// Advances a batch by `dt` and counts the substeps.
pub(crate) struct StepKernel<'a, 'b, S> {
    pub parameters: &'b Parameters,
    pub supply: Supply<'a, S>,
    pub dt: f64,
}

/// The cells under way.
struct Lanes<R: Real> {
    /// The last accepted state, with its flow and Jacobian.
    gas: Gas<R>,
    flow: Flow<R>,
    jacobian: Jacobian<R>,
    /// The state to evaluate next: `gas` after the change `predicted` over `h`.
    trial: Gas<R>,
    predicted: Flow<R>,
    h: R,
    /// Where `trial` is a starting point, with no prediction behind it.
    starting: R::Mask,
    /// The time from `gas` to the end.
    remaining: R,
    evaluations: R,
    x_ci: R,
}

#[inline(always)]
fn select_gas<R: Real>(mask: R::Mask, if_true: Gas<R>, if_false: Gas<R>) -> Gas<R> {
    if_true.zip(if_false).map(
        #[inline(always)]
        |(a, b)| R::select(mask, a, b),
    )
}

impl<R: Real> Lanes<R> {
    /// Evaluates the trial states, accepts or refuses them, and predicts the next. Returns the lanes that have
    /// reached the end, with their result in `trial`.
    #[inline(always)]
    fn advance(&mut self, parameters: &Parameters, control: &Control, around: &Surroundings<R>) -> R::Mask {
        let zero = R::splat(0.0);
        let energy = self.trial.energy();
        let chemistry = Chemistry::new(parameters, around, &self.trial, Mode::Stepping);
        let mut gas = Gas { x_e: chemistry.electrons.x_e, ..self.trial };
        let budget = Processes::new(parameters, around, &chemistry, Mode::Stepping).budget(parameters, &gas);
        let (flow, jacobian) = linearize(&gas, &chemistry, &budget);
        (self.x_ci, self.evaluations) = (chemistry.metals.x_ci, self.evaluations + 1.0);

        // The electrons were found at a fixed temperature. Move that, so that the energy is what it was.
        let shift = jacobian.change((energy - gas.energy()) / jacobian.heat_capacity, [zero; 3]);
        gas.x_e = gas.x_hii.max(gas.x_e + shift.electrons);
        gas.temperature = energy / gas.particles_by_lane();
        let flow = flow.plus(R::splat(1.0), &jacobian.times(&shift));

        let mut restarting = self.starting & shift.ln_t.abs().above(LARGE_ELECTRON_SHIFT) & self.evaluations.below(3.0);
        let mut h = self.remaining;
        if self.starting.all() {
            (self.gas, self.flow, self.jacobian) = (gas, flow, jacobian);
        } else {
            let correction = control.correct(&self.predicted, self.h, [&self.flow, &flow], &jacobian);
            let remaining = self.remaining - self.h;
            let error = control.size(&correction, &gas, &jacobian, remaining);
            let accepted = !error.above(1.0) & !self.starting;
            let corrected = control.apply(&gas, energy, &correction);
            let corrected_flow = flow.plus(R::splat(1.0), &jacobian.times(&correction));
            self.gas = select_gas(self.starting, gas, select_gas(accepted, corrected, self.gas));
            self.flow = Flow::select(self.starting, &flow, &Flow::select(accepted, &corrected_flow, &self.flow));
            self.jacobian = Jacobian::select(self.starting | accepted, &jacobian, &self.jacobian);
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

impl<S: Scalar> Kernel<S> for StepKernel<'_, '_, S> {
    type Output = Result<u64, CellError>;
    const PAIRED: bool = true;

    #[inline(always)]
    fn run<R: Real<Scalar = S>>(mut self) -> Self::Output {
        let (parameters, cells, zero) = (self.parameters, self.supply.cells(), R::splat(0.0));
        let control = Control::new(parameters);
        let idle = Gas::new(100.0, 0.0, 0.0).map(
            #[inline(always)]
            |value| R::splat(value),
        );
        let mut conditions = Conditions::solar_neighbourhood(1.0).map(
            #[inline(always)]
            |value| R::splat(value),
        );
        let mut around = Surroundings::new(&conditions, parameters);
        let mut lanes = Lanes {
            gas: idle,
            flow: Flow::zero(),
            jacobian: Jacobian::zero(),
            trial: idle,
            predicted: Flow::zero(),
            h: zero,
            starting: R::Mask::from_bits(!0),
            remaining: zero,
            evaluations: zero,
            x_ci: zero,
        };
        let mut outcome = Outcome { cell_of: [0; MAX_LANES], are_consecutive: false, substeps: 0, failure: None };
        let (mut next, mut busy) = (0, 0u32);
        loop {
            let (first, mut loaded) = (next, 0);
            for lane in lanes_of(!busy & ((1 << R::LANES) - 1)).take(cells - next) {
                outcome.cell_of[lane] = next;
                (next, loaded) = (next + 1, loaded | 1 << lane);
            }
            if loaded != 0 {
                outcome.are_consecutive = next - first == R::LANES;
                let (gas, given, start) = self.supply.arrays(first..next);
                load_cells(&mut lanes.trial, &mut conditions, gas, &given, first - start, loaded);
                let invalid = (!lanes.trial.is_valid_in(&conditions)).bits() & loaded;
                for lane in lanes_of(invalid) {
                    outcome.refuse(&mut self.supply, lane);
                }
                busy |= loaded & !invalid;
                around = Surroundings::new(&conditions, parameters);
                let new = R::Mask::from_bits(loaded);
                lanes.trial = select_gas(new, lanes.trial.dissociated_if_hot(), lanes.trial);
                lanes.starting = lanes.starting | new;
                lanes.remaining = R::select(new, R::splat(self.dt), lanes.remaining);
                lanes.evaluations = lanes.evaluations.only_if(!new);
            } else if busy == 0 {
                return outcome.failure.map_or(Ok(outcome.substeps), Err);
            }

            let finished = lanes.advance(parameters, &control, &around);
            let broken = !(lanes.trial.temperature + lanes.flow.energy + lanes.flow.hii + lanes.flow.h2).is_finite();
            let exhausted = lanes.evaluations.above(parameters.max_substeps.into()) & !finished;
            for lane in lanes_of((broken | exhausted).bits() & busy) {
                let cause = if broken.bits() >> lane & 1 == 1 { Error::NotFinite } else { Error::TooManySubsteps };
                outcome.fail(&mut self.supply, lane, cause);
            }
            outcome.store(&mut self.supply, &lanes, (finished & !broken).bits() & busy);
            busy &= !(finished | broken | exhausted).bits();
        }
    }
}

/// Where results go.
struct Outcome {
    cell_of: [usize; MAX_LANES],
    /// Whether all lanes were loaded in this turn.
    are_consecutive: bool,
    substeps: u64,
    failure: Option<CellError>,
}

impl Outcome {
    /// Fails a cell that has just been loaded, and is not valid.
    #[cold]
    fn refuse<S: Scalar>(&mut self, supply: &mut Supply<S>, lane: usize) {
        let cell = self.cell_of[lane];
        let (gas, given, start) = supply.arrays(cell..cell + 1);
        let cause = why_invalid(gas.map(|column| column[cell - start]), given.map(|column| column.at(cell - start)));
        self.fail(supply, lane, cause);
    }

    #[cold]
    fn fail<S>(&mut self, supply: &mut Supply<S>, lane: usize, cause: Error) {
        let cell = self.cell_of[lane];
        if let Supply::Stream(stream, _) = supply {
            stream.fail(cell, cause);
        }
        if self.failure.is_none_or(|earlier| cell < earlier.cell) {
            self.failure = Some(CellError { cell, cause });
        }
    }

    #[inline(always)]
    fn store<R: Real>(&mut self, supply: &mut Supply<R::Scalar>, lanes: &Lanes<R>, finished: u32) {
        let result = lanes.trial.dissociated_if_hot();
        // The first evaluation only starts a substep, unless it is the only one.
        let substeps = (lanes.evaluations - 1.0).at_least(1.0);
        // Near equilibrium, all lanes take consecutive cells, and nearly all finish together, in one substep.
        let are_consecutive = core::mem::take(&mut self.are_consecutive);
        self.substeps += if are_consecutive {
            finished.count_ones().into()
        } else {
            lanes_of(finished).map(|lane| u64::from(substeps.lanes()[lane].as_f64() as u32)).sum::<u64>()
        };
        let batch = match supply {
            Supply::Batch(batch) => batch,
            Supply::Stream(..) if finished == 0 => return,
            Supply::Stream(stream, _) => {
                // Copies, so that the lanes' own state is not lent out and can stay in registers.
                let (x_ci, warming, cell_of) = (lanes.x_ci, lanes.flow.energy, &self.cell_of);
                let (x_ci, warming, substeps) = (x_ci.lanes(), warming.lanes(), substeps.lanes());
                let gas = result.each_ref().map(R::lanes);
                stream.write(&Finished { lanes: finished, cell_of, gas, x_ci, substeps, warming });
                return;
            }
        };
        if are_consecutive && batch.substeps.is_none() {
            let (first, done) = (self.cell_of[0], R::Mask::from_bits(finished));
            batch.gas.each_mut().zip(result).map(
                #[inline(always)]
                |(column, values)| R::select(done, values, R::load(&column[first..])).store(&mut column[first..]),
            );
            if let Some(x_ci) = &mut batch.x_ci {
                R::select(done, lanes.x_ci, R::load(&x_ci[first..])).store(&mut x_ci[first..]);
            }
            return;
        }
        let (cells, x_ci) = (batch.cells(), lanes.x_ci);
        // Of one length, so that a cell is checked against it once.
        let (mut columns, result) =
            (batch.gas.each_mut().map(|column| &mut column[..cells]).into_array(), result.into_array());
        for lane in lanes_of(finished) {
            let cell = self.cell_of[lane % R::LANES];
            for (column, values) in columns.iter_mut().zip(&result) {
                column[cell] = values.lanes()[lane % R::LANES];
            }
            if let Some(column) = &mut batch.x_ci {
                column[cell] = x_ci.lanes()[lane];
            }
            if let Some(counts) = &mut batch.substeps {
                counts[cell] = substeps.lanes()[lane].as_f64() as u32;
            }
        }
    }
}
