//! The subcycled step, on cells side by side in vector lanes (in place of Kim et al. 2023, eq. 58 and eq. 59).
//!
//! Each turn of the loop evaluates the rates once in every lane. A lane whose cell has finished takes the next one,
//! and no result depends on the other lanes.

mod lanes;
mod linear;
mod outcome;
pub(crate) mod rounding;
mod substep;
pub(crate) mod supply;
mod swings;

use photism_simd::{Kernel, MAX_LANES, Mask, Real, Scalar, lanes_of};

use self::lanes::Lanes;
use self::outcome::Outcome;
use self::rounding::Start;
use self::substep::Control;
use self::supply::Supply;
use crate::batch::{load_cells, load_gas};
use crate::surroundings::Surroundings;
use crate::{CellError, Conditions, Error, Gas, Parameters};

/// Advances a batch by `dt` and counts the substeps.
pub(crate) struct StepKernel<'a, 'b, S> {
    pub parameters: &'b Parameters,
    pub supply: Supply<'a, S>,
    pub dt: f64,
}

impl<S: Scalar> Kernel<S> for StepKernel<'_, '_, S> {
    type Output = Result<u64, CellError>;
    const PAIRED: bool = true;

    #[inline(always)]
    fn run<R: Real<Scalar = S>>(mut self) -> Self::Output {
        let (parameters, cells) = (self.parameters, self.supply.cells());
        let control = Control::new(parameters);
        let mut conditions = Conditions::solar_neighbourhood(1.0).map(
            #[inline(always)]
            |value| R::splat(value),
        );
        let mut around = Surroundings::new(&conditions, parameters);
        let mut lanes = Lanes::<R>::idle();
        let mut started = Start { gas: lanes.trial, remainders: lanes.trial };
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
                if let (false, Some(remainders)) = (S::IS_DOUBLE, self.supply.remainders()) {
                    started.gas = Gas::select(new, lanes.trial, started.gas);
                    load_gas(&mut started.remainders, remainders, first, loaded);
                }
                lanes.begin(new, self.dt);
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
            outcome.store(&mut self.supply, &lanes, &started, (finished & !broken).bits() & busy);
            busy &= !(finished | broken | exhausted).bits();
        }
    }
}
