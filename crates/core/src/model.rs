//! The model, and what can be asked of it.

use photism_simd::{Isa, Kernel, Scalar, Single};

use crate::batch::check_lengths;
use crate::chemistry::electrons::Mode;
use crate::error::{NOT_NEGATIVE, require};
use crate::rates::{RatesKernel, SpeciesKernel};
use crate::step::StepKernel;
use crate::step::supply::Supply;
use crate::surroundings::Surroundings;
use crate::{Batch, CellError, Column, Conditions, Error, Gas, Parameters, Rates, Species, State};

/// Valid parameters and an instruction set. It is immutable, and threads may share it.
#[derive(Clone, Debug)]
pub struct Model {
    parameters: Parameters,
    isa: Isa,
}

impl Default for Model {
    fn default() -> Self {
        Self { parameters: Parameters::default(), isa: Isa::best() }
    }
}

impl Model {
    /// A model on the fastest instruction set that the processor has.
    pub fn new(parameters: Parameters) -> Result<Self, Error> {
        parameters.validate()?;
        Ok(Self { parameters, isa: Isa::best() })
    }

    /// The same model with its batches on another instruction set.
    #[must_use]
    pub fn with_isa(self, isa: Isa) -> Self {
        Self { isa, ..self }
    }

    /// The settings.
    pub fn parameters(&self) -> &Parameters {
        &self.parameters
    }

    /// The instruction set of batches.
    pub fn isa(&self) -> Isa {
        self.isa
    }

    /// Gas of this temperature and composition, with the model's electrons.
    pub fn gas(&self, temperature: f64, x_h2: f64, x_hii: f64, conditions: &Conditions) -> Result<Gas, Error> {
        let gas = Gas::new(temperature, x_h2, x_hii);
        Ok(Gas { x_e: self.rates_in(Mode::Exact, &gas, conditions)?.species.x_e, ..gas })
    }

    /// Every process at this state, with the gas's `x_e` as it is.
    pub fn rates(&self, gas: &Gas, conditions: &Conditions) -> Result<Rates, Error> {
        self.rates_in(Mode::GivenElectrons, gas, conditions)
    }

    fn rates_in(&self, mode: Mode, gas: &Gas, conditions: &Conditions) -> Result<Rates, Error> {
        conditions.validate()?;
        gas.validate()?;
        let around = Surroundings::new(&conditions.map(Single), &self.parameters);
        let rates = Rates::new(&self.parameters, &around, gas, mode);
        rates.require_finite().map(|()| rates)
    }

    /// Hands each state's index and its [`Model::rates`] to `sink`, in order. It works in vectors, so its
    /// values differ from those by up to 1e-5.
    pub fn rates_batch(&self, states: &[State], sink: &mut dyn FnMut(usize, Result<&Rates, Error>)) {
        f64::dispatch(self.isa, RatesKernel { parameters: &self.parameters, states, sink });
    }

    /// Hands each cell's index and [`Species`] to `sink`, in order. The electrons are the model's at the cell's
    /// temperature. Values are not checked: a cell that [`Model::rates`] would refuse gets meaningless ones.
    pub fn species_batch(
        &self,
        gas: Gas<&[f64]>,
        conditions: Conditions<Column<f64>>,
        sink: &mut dyn FnMut(usize, Species),
    ) -> Result<(), Error> {
        check_lengths(gas, &conditions)?;
        f64::dispatch(self.isa, SpeciesKernel { parameters: &self.parameters, gas, conditions, sink });
        Ok(())
    }

    /// Advances one cell by `dt` seconds at constant density, and returns the number of substeps. On an error the
    /// gas stays as it was. [`Model::step_batch`] is several times as fast per cell.
    pub fn step(&self, gas: &mut Gas, conditions: &Conditions, dt: f64) -> Result<u64, Error> {
        check_dt(dt).map_err(|error| error.cause)?;
        let batch = Batch::new(gas.each_mut().map(core::slice::from_mut), conditions.map(Column::Uniform))?;
        StepKernel { parameters: &self.parameters, supply: Supply::Batch(batch), dt }
            .run::<Single<f64>>()
            .map_err(|error| error.cause)
    }

    /// Advances every cell by `dt` seconds at constant density, and returns the sum of their substeps. A cell's
    /// result does not depend on the other cells, or on its place among them.
    pub fn step_batch<S: Precision>(&self, batch: Batch<S>, dt: f64) -> Result<u64, CellError> {
        check_dt(dt)?;
        S::step(self, Supply::Batch(batch), dt)
    }

    /// [`Model::step_batch`] on rayon's threads, with the same result.
    #[cfg(feature = "rayon")]
    pub fn step_batch_parallel<S: Precision>(&self, batch: Batch<S>, dt: f64) -> Result<u64, CellError> {
        const CELLS_PER_TASK: usize = 2048;
        if batch.cells() <= CELLS_PER_TASK || rayon::current_num_threads() == 1 {
            return self.step_batch(batch, dt);
        }
        let middle = batch.cells() / 2;
        let (first, second) = batch.split_at(middle);
        let (first, second) =
            rayon::join(|| self.step_batch_parallel(first, dt), || self.step_batch_parallel(second, dt));
        Ok(first? + second.map_err(|error| CellError { cell: error.cell + middle, ..error })?)
    }
}

pub(crate) fn check_dt(dt: f64) -> Result<(), CellError> {
    require(dt >= 0.0, "dt", dt, NOT_NEGATIVE).map_err(|cause| CellError { cell: 0, cause })
}

/// `f64` or `f32`: what a [`Batch`] may hold.
pub trait Precision: Scalar {
    /// Has the kernel compiled here, once, and not in each crate that calls it.
    #[doc(hidden)]
    fn step(model: &Model, supply: Supply<Self>, dt: f64) -> Result<u64, CellError>;
}

macro_rules! precision {
    ($($type:ty),*) => {$(
        impl Precision for $type {
            #[inline(never)]
            fn step(model: &Model, supply: Supply<Self>, dt: f64) -> Result<u64, CellError> {
                Self::dispatch(model.isa, StepKernel { parameters: &model.parameters, supply, dt })
            }
        }
    )*};
}
precision!(f64, f32);
