//! Atomic hydrogen whose temperature follows its ionization, as in the community's benchmarks (Iliev et al. 2006;
//! Bisbas et al. 2015).

use photism_core::{Conditions, Constraints, Error, Gas};

use super::model::{Cells, ThermalModel};

pub(crate) struct TwoTemperature {
    /// Of neutral and of ionized gas, K.
    pub temperatures: [f64; 2],
    /// cm³/s.
    pub alpha: f64,
    /// cm².
    pub sigma: f64,
}

/// The equation `dx/dt = ζ (1 - x) - α n x²` for the ionized share of hydrogen.
pub(crate) struct Ionization {
    /// The neutral and the ionized share in equilibrium, each with its own relative accuracy.
    pub balance: [f64; 2],
    /// The rate at which it is approached in the end, 1/s.
    pub relaxation: f64,
    recombination: f64,
}

impl Ionization {
    /// From `ζ` and `α n`, 1/s.
    pub fn new(zeta: f64, recombination: f64) -> Self {
        let (root, other) = (zeta.sqrt(), (zeta + 4.0 * recombination).sqrt());
        let sum = root + other;
        let balance = if zeta > 0.0 { [4.0 * recombination / (sum * sum), 2.0 * root / sum] } else { [1.0, 0.0] };
        Self { balance, relaxation: root * other, recombination }
    }

    /// The neutral and the ionized share `dt` later, exactly.
    fn after(&self, [neutral, ionized]: [f64; 2], dt: f64) -> [f64; 2] {
        let span = if self.relaxation > 0.0 { -(-self.relaxation * dt).exp_m1() / self.relaxation } else { dt };
        let excess = if ionized > 0.5 { self.balance[0] - neutral } else { ionized - self.balance[1] };
        let left = excess * (-self.relaxation * dt).exp() / (1.0 + self.recombination * excess * span);
        [(self.balance[0] - left).clamp(0.0, 1.0), (self.balance[1] + left).clamp(0.0, 1.0)]
    }
}

impl TwoTemperature {
    fn gas(&self, [x_hi, x_hii]: [f64; 2]) -> Gas {
        let [neutral, ionized] = self.temperatures;
        Gas { x_hi, ..Gas::new(neutral + x_hii * (ionized - neutral), 0.0, x_hii) }
    }
}

impl ThermalModel for TwoTemperature {
    fn initial(&self, conditions: &Conditions, constraints: &Constraints) -> Result<Gas, Error> {
        let balance = Ionization::new(conditions.lyc_flux * self.sigma, self.alpha * conditions.n_h).balance;
        Gas::new(1.0, 0.0, constraints.x_hii.unwrap_or(0.0)).validate()?;
        Ok(self.gas(constraints.x_hii.map_or(balance, |x| [(1.0 - x).max(0.0), x])))
    }

    fn step(&self, Cells { mut gas, conditions, x_ci }: Cells, dt: f64) -> Result<(), (usize, String)> {
        for i in 0..x_ci.len() {
            if gas.temperature[i].is_nan() {
                return Err((i, "the pressure is not a number".into()));
            }
            let (zeta, mut shares) = (conditions.lyc_flux.at(i) * self.sigma, [gas.x_hi[i], gas.x_hii[i]]);
            if zeta > 0.0 || shares[1] > 0.0 {
                shares = Ionization::new(zeta, self.alpha * conditions.n_h.at(i)).after(shares, dt);
            }
            gas.each_mut().zip(self.gas(shares)).map(|(column, value)| column[i] = value);
        }
        Ok(())
    }

    fn helium(&self) -> f64 {
        0.0
    }

    fn recombination(&self) -> f64 {
        self.alpha
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_closed_form_matches_many_plain_steps() {
        for (zeta, recombination, start) in [(3.0, 2.0, 0.0), (0.0, 2.0, 1.0), (1.0, 0.0, 0.2), (0.01, 5.0, 0.9)] {
            let exact = (0..1_000_000).fold(start, |x: f64, _| x + 1e-6 * (zeta * (1.0 - x) - recombination * x * x));
            let [neutral, ionized] = Ionization::new(zeta, recombination).after([1.0 - start, start], 1.0);
            assert!((ionized - exact).abs() < 1e-6 && (neutral + ionized - 1.0).abs() < 1e-15, "{ionized} {exact}");
        }
        // Near a star the neutral share is α n / ζ, however small.
        assert!((Ionization::new(1e20, 1.0).after([1.0, 0.0], 1.0)[0] * 1e20 - 1.0).abs() < 1e-12);
    }
}
