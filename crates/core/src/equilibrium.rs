//! One cell's thermal and chemical equilibrium, by nested bracketing: H+ inside H2 inside the temperature.

use libm::{exp, log};
use photism_simd::Single;

use crate::chemistry::electrons::Mode;
use crate::constants::T_HOT;
use crate::error::{POSITIVE, require};
use crate::processes::Chemistry;
use crate::root::first_root;
use crate::surroundings::Surroundings;
use crate::{Conditions, Error, Gas, Parameters, Rates};

/// Abundance ratios are searched between `e` to the minus and the plus of this. Beyond it, the lesser one is zero.
const LN_RATIO_RANGE: f64 = 69.0;

/// What fixes the temperature of an equilibrium.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Thermal {
    /// Heating balances cooling.
    #[default]
    Balance,
    /// It is given, K.
    Temperature(f64),
    /// The pressure over `K_B` is given, K/cm³.
    Pressure(f64),
}

/// What an equilibrium holds fixed. By default, nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Constraints {
    /// The temperature.
    pub thermal: Thermal,
    /// H2 per H nucleus.
    pub x_h2: Option<f64>,
    /// H+ per H nucleus.
    pub x_hii: Option<f64>,
}

struct Problem<'a> {
    parameters: &'a Parameters,
    around: Surroundings<Single<f64>>,
    fixed: &'a Constraints,
}

/// Where there are several equilibria, this is the warmest with the least H2 and the most H+.
pub(crate) fn solve(parameters: &Parameters, conditions: &Conditions, fixed: &Constraints) -> Result<Gas, Error> {
    conditions.validate()?;
    let given = if let Thermal::Temperature(temperature) = fixed.thermal { temperature } else { 1.0 };
    Gas::new(given, fixed.x_h2.unwrap_or(0.0), fixed.x_hii.unwrap_or(0.0)).validate()?;
    let problem = Problem { parameters, around: Surroundings::new(&conditions.map(Single), parameters), fixed };
    match fixed.thermal {
        Thermal::Temperature(temperature) => problem.chemistry(temperature),
        Thermal::Pressure(pressure) => problem.at_pressure(pressure),
        Thermal::Balance => problem.in_balance(),
    }
}

/// `ln(a / b)`, bounded, and zero if both are zero.
fn ln_ratio(a: f64, b: f64) -> f64 {
    log(a + 1e-300) - log(b + 1e-300)
}

/// `e^x`, or zero at the low end of the search.
fn ratio(ln_ratio: f64) -> f64 {
    if ln_ratio <= -LN_RATIO_RANGE { 0.0 } else { exp(ln_ratio) }
}

impl Problem<'_> {
    fn in_balance(&self) -> Result<Gas, Error> {
        // Nothing heats hot gas, so the search descends from there.
        let floor = self.parameters.t_floor;
        let ln_t = first_root(log(T_HOT), log(floor), |ln_t| {
            let rates = Rates::new(self.parameters, &self.around, &self.chemistry(exp(ln_t))?, Mode::Exact);
            let scale = rates.heating + rates.cooling.abs() + rates.cool_dust.abs();
            Ok((if scale > 0.0 { (rates.cooling - rates.heating) / scale } else { 1.0 }, 0.25))
        })?;
        self.chemistry(if ln_t <= log(floor) { floor } else { exp(ln_t) })
    }

    fn at_pressure(&self, pressure: f64) -> Result<Gas, Error> {
        require(pressure > 0.0, "P_over_k", pressure, POSITIVE)?;
        let energy = pressure / self.around.given.n_h.0;
        // Molecular gas has the fewest particles, 0.6 per H nucleus.
        let ln_t = first_root(log(energy / 0.59), log(energy / 1e3), |ln_t| {
            Ok((ln_t + log(self.chemistry(exp(ln_t))?.particles() / energy), 0.25))
        })?;
        let gas = self.chemistry(exp(ln_t))?;
        Ok(Gas { temperature: energy / gas.particles(), ..gas })
    }

    fn evaluate(&self, gas: &Gas) -> Chemistry<Single<f64>> {
        Chemistry::new(self.parameters, &self.around, &gas.map(Single), Mode::Exact)
    }

    /// The abundances at one temperature.
    fn chemistry(&self, temperature: f64) -> Result<Gas, Error> {
        if self.fixed.x_h2.is_some() || temperature >= T_HOT {
            return self.ionization(temperature, 0.0);
        }
        let ln_h2_ratio = first_root(-LN_RATIO_RANGE, LN_RATIO_RANGE, |ln_h2_ratio| {
            let reactions = self.evaluate(&self.ionization(temperature, exp(ln_h2_ratio))?).reactions;
            let (formation, destruction) = (reactions.h2_formation.0, reactions.h2_destruction().value.0);
            let surplus = if formation > 0.0 { ln_ratio(formation, destruction) - ln_h2_ratio } else { -1.0 };
            // While H2 is a trace its rates are constant, and the root is `surplus` away.
            Ok((surplus, (surplus + 0.01).min(0.5_f64.max(ln_h2_ratio.abs() - 4.0))))
        })?;
        self.ionization(temperature, ratio(ln_h2_ratio))
    }

    /// The abundances with `h2_ratio` molecules per atom, unless H2 is fixed.
    fn ionization(&self, temperature: f64, h2_ratio: f64) -> Result<Gas, Error> {
        let gas = |hii_ratio: f64| {
            let (fixed_h2, fixed_hii) = (self.fixed.x_h2.unwrap_or(0.0), self.fixed.x_hii.unwrap_or(0.0));
            let x_hi = Gas::new(temperature, fixed_h2, fixed_hii).x_hi / (1.0 + hii_ratio + 2.0 * h2_ratio);
            let x_hii = fixed_hii + x_hi * hii_ratio;
            Gas { temperature, x_hi, x_hii, x_h2: fixed_h2 + x_hi * h2_ratio, x_e: x_hii }
        };
        let mut found = gas(0.0);
        if self.fixed.x_hii.is_none() {
            found = gas(ratio(first_root(LN_RATIO_RANGE, -LN_RATIO_RANGE, |ln_hii_ratio| {
                let reactions = self.evaluate(&gas(exp(ln_hii_ratio))).reactions;
                let (creation, destruction) = (reactions.hii_creation().value.0, reactions.hii_destruction().value.0);
                let excess = ln_hii_ratio - ln_ratio(creation, destruction);
                Ok((excess, (0.5 * excess + 0.5).min(40.0)))
            })?));
        }
        Ok(Gas { x_e: self.evaluate(&found).electrons.x_e.0, ..found })
    }
}
