//! Random cells over the tested ranges, and their steps in either precision.

use photism_core::constants::YEAR;
use photism_core::{Batch, Column, Conditions, Gas, Model, Precision, State};
use rand_pcg::Pcg64;
use rand_pcg::rand_core::{Rng, SeedableRng};

/// Cells that share one length of step.
pub struct Sample {
    pub cells: Vec<State>,
    /// s.
    pub dt: f64,
}

struct Dice(Pcg64);

impl Dice {
    fn uniform(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Evenly spread in the logarithm, but often at one end.
    fn between(&mut self, low: f64, high: f64) -> f64 {
        low * (high / low).powf((1.1 * self.uniform() - 0.05).clamp(0.0, 1.0))
    }

    fn zero_or_between(&mut self, low: f64, high: f64) -> f64 {
        if self.uniform() < 0.15 { 0.0 } else { self.between(low, high) }
    }

    fn gas(&mut self) -> Gas {
        let [atomic, ionized, molecular] = [(); 3].map(|()| self.zero_or_between(1e-8, 1.0));
        let total = atomic + ionized + molecular;
        let temperature = self.between(2.73, 1e9);
        if total == 0.0 {
            return Gas::new(temperature, 0.0, 0.0);
        }
        let x_hii = ionized / total;
        let x_e = x_hii + self.zero_or_between(1e-8, 0.3);
        Gas { temperature, x_hi: atomic / total, x_hii, x_h2: 0.5 * molecular / total, x_e }
    }

    fn conditions(&mut self) -> Conditions {
        let n_h = self.between(1e-4, 1e6);
        let mut around = Conditions::solar_neighbourhood(n_h).with_chi(self.zero_or_between(1e-4, 1e5));
        around.z_gas = self.zero_or_between(1e-3, 10.0);
        around.z_dust = self.zero_or_between(1e-3, 10.0);
        if self.uniform() < 0.5 {
            around.chi_lw *= self.between(1e-2, 1.0);
            around.chi_h2 = around.chi_lw * self.zero_or_between(1e-8, 1.0);
            around.chi_c = around.chi_lw * self.zero_or_between(1e-4, 1.0);
        }
        around.xi_cr = self.zero_or_between(1e-20, 2e-13);
        if self.uniform() < 0.6 {
            around.lyc_flux = self.between(1e-18, 1e-4) / 3.1e-18;
        }
        around.dvdr = self.zero_or_between(1e-2, 1e2);
        around
    }
}

impl Sample {
    pub fn new(seed: u64, count: usize) -> Self {
        let mut dice = Dice(Pcg64::seed_from_u64(seed));
        let dt = dice.between(1.0, 1e10) * YEAR;
        Self { cells: (0..count).map(|_| State { gas: dice.gas(), conditions: dice.conditions() }).collect(), dt }
    }
}

/// A cell after its step.
#[derive(Debug)]
pub struct Outcome {
    pub gas: Gas,
    /// Zero if the step failed.
    pub substeps: u32,
}

pub fn step<S: Precision>(model: &Model, cells: &[State], dt: f64) -> Vec<Outcome> {
    let mut gas = cells[0].gas.map(|_| Vec::new());
    let mut conditions = cells[0].conditions.map(|_| Vec::new());
    for cell in cells {
        gas.each_mut().zip(cell.gas).map(|(column, value)| column.push(S::from_f64(value)));
        conditions.each_mut().zip(cell.conditions).map(|(column, value)| column.push(S::from_f64(value)));
    }
    let mut substeps = vec![0; cells.len()];
    let conditions = conditions.each_ref().map(|column| Column::PerCell(column));
    let batch = Batch::new(gas.each_mut().map(Vec::as_mut_slice), conditions).unwrap();
    let result = model.step_batch(batch.with_substeps(&mut substeps).unwrap(), dt);
    assert_eq!(result.is_err(), substeps.contains(&0));
    let outcome = |(cell, substeps)| Outcome { gas: gas.each_ref().map(|column| S::as_f64(column[cell])), substeps };
    substeps.into_iter().enumerate().map(outcome).collect()
}
