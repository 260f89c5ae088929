//! Constant heating against the cooling function of Koyama & Inutsuka (2002).

use photism_core::comparison::{KOYAMA_INUTSUKA_HEATING, Recipe, koyama_inutsuka};
use photism_core::constants::{GAMMA, K_B};
use photism_core::{Conditions, Constraints, Error, Gas, Model, Thermal};

use super::adiabatic::Adiabatic;
use super::model::{Cells, ThermalModel};

/// It has no chemistry: the gas keeps its composition.
pub(crate) struct KoyamaInutsuka(pub Model);

impl KoyamaInutsuka {
    /// The temperature after `dt`, by exponential Euler substeps, which are of second order and exact near equilibrium.
    fn advance(&self, mut kelvin: f64, conditions: &Conditions, particles: f64, dt: f64) -> Option<f64> {
        const NUDGE: f64 = 1e-6;
        let (parameters, per_capacity) = (self.0.parameters(), (GAMMA - 1.0) / (particles * K_B));
        let heating = KOYAMA_INUTSUKA_HEATING + conditions.extra_heating;
        let warming = |kelvin: f64| (heating - conditions.n_h * koyama_inutsuka(kelvin)) * per_capacity;
        let mut left = dt;
        for _ in 0..parameters.max_substeps {
            kelvin = kelvin.max(parameters.t_floor);
            let rate = warming(kelvin);
            if left <= 0.0 || rate == 0.0 || kelvin == parameters.t_floor && rate < 0.0 {
                return Some(kelvin);
            }
            let slope = (warming(kelvin * (1.0 + NUDGE)) - rate) / (kelvin * NUDGE);
            // The linear model holds within a share of the temperature. Where its equilibrium is nearer, a substep
            // that gets there is followed by another.
            let allowed = 0.3 * parameters.step_limit * kelvin / rate.abs();
            let longest = if (rate / slope).abs() < NUDGE * kelvin && slope < 0.0 { left } else { allowed };
            let step = left.min(longest).min(if slope > 0.0 { slope.recip() } else { left });
            kelvin += rate * if slope == 0.0 { step } else { (slope * step).exp_m1() / slope };
            left -= step;
            if left <= 0.0 {
                return Some(kelvin.max(parameters.t_floor));
            }
        }
        None
    }
}

impl ThermalModel for KoyamaInutsuka {
    fn initial(&self, conditions: &Conditions, constraints: &Constraints) -> Result<Gas, Error> {
        let mut fixed = *constraints;
        if fixed.thermal == Thermal::Balance {
            // More heating has the balance of less gas. Without any, the gas lies on the floor.
            let heating = 1.0 + conditions.extra_heating / KOYAMA_INUTSUKA_HEATING;
            fixed.thermal = Thermal::Temperature(if heating > 0.0 {
                self.0.compare(Recipe::KoyamaInutsuka, &[conditions.n_h / heating])?[0].gas.temperature
            } else {
                self.0.parameters().t_floor
            });
        }
        Adiabatic(self.0.clone()).initial(conditions, &fixed)
    }

    fn step(&self, cells: Cells, dt: f64) -> Result<(), (usize, String)> {
        for i in 0..cells.x_ci.len() {
            let gas = cells.gas.each_ref().map(|column| column[i]);
            gas.validate().map_err(|cause| (i, cause.to_string()))?;
            let after =
                self.advance(gas.temperature, &cells.conditions.map(|column| column.at(i)), gas.particles(), dt);
            cells.gas.temperature[i] = after.ok_or_else(|| (i, "it needs more than model.max_substeps".into()))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use photism_core::constants::MYR;

    use super::*;

    #[test]
    fn one_long_step_matches_many_plain_ones() {
        let model = KoyamaInutsuka(Model::default());
        for (start, n_h, dt) in
            [(8000.0, 30.0, 0.3 * MYR), (2e4, 1.0, 0.1 * MYR), (20.0, 0.1, 3.0 * MYR), (3000.0, 300.0, MYR)]
        {
            let cooling =
                |t: f64| 2e-26 * (1e7 * (-1.184e5 / (t + 1000.0)).exp() + 0.014 * t.sqrt() * (-92.0 / t).exp());
            let exact =
                (0..1_000_000).fold(start, |t, _| t + 1e-6 * dt * (2e-26 - n_h * cooling(t)) / (1.5 * 1.1 * K_B));
            let got = model.advance(start, &Conditions::solar_neighbourhood(n_h), 1.1, dt).unwrap();
            assert!((got / exact - 1.0).abs() < 3e-3, "{got} against {exact}");
        }
    }
}
