//! The full model with its steps in `f32`, on twice as many lanes. The grid's variables stay in `f64`.

use photism_core::{Batch, Column, Conditions, Constraints, Error, Gas, Model};

use super::model::{Cells, ThermalModel};

pub(super) struct InSingles(pub Model);

impl ThermalModel for InSingles {
    fn initial(&self, conditions: &Conditions, constraints: &Constraints) -> Result<Gas, Error> {
        self.0.initial(conditions, constraints)
    }

    fn settle(&self, guess: &Gas, conditions: &Conditions, constraints: &Constraints) -> Result<Gas, Error> {
        self.0.settle(guess, conditions, constraints)
    }

    fn step(&self, Cells { mut gas, conditions, x_ci }: Cells, dt: f64) -> Result<(), (usize, String)> {
        let count = x_ci.len();
        let all_narrowed = |values: &[f64]| values.iter().copied().map(narrowed).collect::<Vec<_>>();
        let given = conditions.map(|column| match column {
            Column::PerCell(values) => all_narrowed(values),
            _ => (0..count).map(|i| narrowed(column.at(i))).collect(),
        });
        let mut singles = gas.each_ref().map(|column| all_narrowed(column));
        // With these, the step adds its change to the `f64` state, however small that is.
        let mut remainders = gas.each_ref().map(|column| column.iter().copied().map(remainder).collect::<Vec<_>>());
        let mut carbon = vec![0.0; count];
        let batch = Batch::new(
            singles.each_mut().map(Vec::as_mut_slice),
            given.each_ref().map(|column| Column::PerCell(column)),
        )
        .and_then(|batch| batch.with_remainders(remainders.each_mut().map(Vec::as_mut_slice)))
        .and_then(|batch| batch.with_x_ci(&mut carbon))
        .map_err(|error| (0, error.to_string()))?;
        self.0.step_batch(batch, dt).map_err(|error| (error.cell, error.cause.to_string()))?;
        for i in 0..count {
            let parts = singles.each_ref().zip(remainders.each_ref());
            let cell = normalized(parts.map(|(rounded, rest)| f64::from(rounded[i]) + f64::from(rest[i])));
            gas.each_mut().zip(cell).map(|(column, value)| column[i] = value);
            x_ci[i] = carbon[i].into();
        }
        Ok(())
    }

    fn microphysics(&self) -> Option<&Model> {
        Some(&self.0)
    }
}

/// Subnormal numbers are slow, and far too small to matter.
fn narrowed(value: f64) -> f32 {
    if value.abs() < 1e-35 { 0.0 } else { value as f32 }
}

/// What [`narrowed`] loses.
fn remainder(value: f64) -> f32 {
    narrowed(value - f64::from(value as f32))
}

/// `gas` with hydrogen that adds up in `f64`, at the same pressure.
fn normalized(gas: Gas) -> Gas {
    let scale = (gas.x_hi + gas.x_hii + 2.0 * gas.x_h2).recip();
    let scaled = gas.map(|share| share * scale);
    Gas { temperature: gas.temperature * gas.particles() / scaled.particles(), ..scaled }
}
