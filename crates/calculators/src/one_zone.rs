//! Users' own states, in time.

use photism_core::constants::MYR;
use photism_core::{Batch, CellError, Column, Conditions, Gas, Model, Precision, State};

use crate::block::{Block, CELLS_PER_TASK, Failed, SINGLES_PER_TASK, column};
use crate::columns::{self, SUBSTEPS, TIME};
use crate::units::{MAX_VALUES, Values};
use crate::{Calculator, Error, Table};

/// The kind of step.
#[derive(Clone, Copy, PartialEq)]
pub enum Stepping {
    /// At constant density, in `f64`.
    Double,
    /// At constant density, in `f32`.
    Single,
    /// At constant pressure.
    Isobaric,
}

/// Steps of one length.
#[derive(Clone, Copy)]
pub struct Steps {
    /// Their length, s.
    pub dt: f64,
    /// Their number.
    pub count: u64,
    /// Their kind.
    pub stepping: Stepping,
}

impl Steps {
    /// How many states to give a thread at a time.
    pub fn cells_per_task(&self) -> usize {
        if self.stepping == Stepping::Isobaric { SINGLES_PER_TASK } else { CELLS_PER_TASK }
    }

    /// Advances the states from the thermal energy that their `T` and `x_e` give, and returns each one's substeps.
    pub fn take(&self, model: &Model, block: &mut Block) -> Result<Vec<u64>, Failed> {
        match self.stepping {
            Stepping::Double => {
                let conditions = block.conditions.each_ref().map(|values| column(values));
                self.repeat(block.count(), |substeps| {
                    model.step_batch(batch(&mut block.gas, conditions, substeps), self.dt)
                })
            }
            Stepping::Single => self.take_in_singles(model, block),
            Stepping::Isobaric => block
                .change_each(|state| (0..self.count).map(|_| model.step_at_constant_pressure(state, self.dt)).sum()),
        }
    }

    /// The gas is held as `f32` and a remainder, so that changes below rounding add up.
    fn take_in_singles(&self, model: &Model, block: &mut Block) -> Result<Vec<u64>, Failed> {
        let narrowed = |values: &[f64]| values.iter().map(|&value| value as f32).collect::<Vec<_>>();
        let left = |values: &[f64]| values.iter().map(|&value| (value - f64::from(value as f32)) as f32).collect();
        let mut gas = block.gas.each_ref().map(|values| narrowed(values));
        let mut remainders: Gas<Vec<f32>> = block.gas.each_ref().map(|values| left(values));
        let conditions = block.conditions.each_ref().map(|values| narrowed(values));
        let conditions = conditions.each_ref().map(|values| column(values));
        let substeps = self.repeat(block.count(), |substeps| {
            let batch =
                batch(&mut gas, conditions, substeps).with_remainders(remainders.each_mut().map(Vec::as_mut_slice));
            model.step_batch(batch.expect("the columns are of one length"), self.dt)
        })?;
        block.gas = gas.zip(remainders).map(|(values, remainders)| {
            values.into_iter().zip(remainders).map(|(value, rest)| f64::from(value) + f64::from(rest)).collect()
        });
        Ok(substeps)
    }

    /// Takes each `step`, which writes its cells' substeps, and returns their sums.
    fn repeat(
        &self,
        cells: usize,
        mut step: impl FnMut(&mut [u32]) -> Result<u64, CellError>,
    ) -> Result<Vec<u64>, Failed> {
        let (mut totals, mut substeps) = (vec![0; cells], vec![0; cells]);
        for _ in 0..self.count {
            step(&mut substeps).map_err(|error| Failed { row: error.cell, cause: error.cause })?;
            totals.iter_mut().zip(&substeps).for_each(|(total, &count)| *total += u64::from(count));
        }
        Ok(totals)
    }

    /// The times of a track's rows: those `given`, or else the start and the end of every step.
    pub fn times(&self, given: Option<Values>) -> Result<Vec<f64>, Error> {
        match given {
            Some(Values(times)) if times.is_sorted() => Ok(times),
            Some(_) => Err(Error::Input("the times must rise".into())),
            None => {
                check_track_size(1, usize::try_from(self.count).map_or(usize::MAX, |count| count.saturating_add(1)))?;
                Ok((0..=self.count).map(|step| step as f64 * self.dt).collect())
            }
        }
    }
}

fn batch<'a, S: Precision>(
    gas: &'a mut Gas<Vec<S>>,
    conditions: Conditions<Column<'a, S>>,
    substeps: &'a mut [u32],
) -> Batch<'a, S> {
    let batch = Batch::new(gas.each_mut().map(Vec::as_mut_slice), conditions);
    batch.and_then(|batch| batch.with_substeps(substeps)).expect("the columns are of one length")
}

/// Refuses tracks with too many rows in all.
pub fn check_track_size(states: usize, times: usize) -> Result<(), Error> {
    let too_many = || Error::Input(format!("a track may have at most {MAX_VALUES} rows, over all states"));
    if states.saturating_mul(times) > MAX_VALUES { Err(too_many()) } else { Ok(()) }
}

/// A table for the rows of [`Calculator::track`].
pub fn track_table() -> Table {
    Table::new([TIME].into_iter().chain(columns::state_names()).chain([SUBSTEPS]))
}

impl Calculator {
    /// A row for each of `times`, in seconds from `state`.
    pub fn track(
        &self,
        mut state: State,
        times: &[f64],
        stepping: Stepping,
    ) -> Result<Vec<Vec<f64>>, photism_core::Error> {
        let mut now = 0.0;
        let at = |&time: &f64| {
            let substeps = match stepping {
                _ if time <= now => 0,
                Stepping::Isobaric => self.model.step_at_constant_pressure(&mut state, time - now)?,
                Stepping::Double | Stepping::Single => {
                    self.model.step(&mut state.gas, &state.conditions, time - now)?
                }
            };
            now = time;
            Ok([time / MYR].into_iter().chain(self.report(state)?.values()).chain([substeps as f64]).collect())
        };
        times.iter().map(at).collect()
    }
}
