//! Heating per H nucleus besides the model's: `background.heating`, and a user's own function.
//!
//! A thermal model takes either as one of its conditions, so the gas finds their balance with its own cooling however long
//! the step is. Adiabatic gas has no step of its own, and is heated here.

pub(crate) mod substeps;

use photism_core::constants::GAMMA;

use crate::case::Case;
use crate::case::schema::ThermalChoice;
use crate::checkpoint::Checkpoint;
use crate::diagnostics::row::Row;
use crate::error::Error;
use crate::operator::{Built, Declaration, Operator};
use crate::state::State;
use crate::state::cells::Cell;
use crate::state::own_heating;
use crate::thermal::model::ThermalModel;

/// A step that no thermal model takes changes a cell's thermal energy by at most this share.
const LARGEST_CHANGE: f64 = 0.1;

pub(crate) const DECLARATION: Declaration = Declaration { table: None, build };

/// Why this gas cannot be heated.
pub(crate) fn obstacle(case: &Case) -> Option<&'static str> {
    matches!(case.tables.physics.thermal, ThermalChoice::TwoTemperature | ThermalChoice::Isothermal)
        .then_some("isothermal gas, and gas of two temperatures, cannot be heated")
}

fn build(case: &Case, thermal: &dyn ThermalModel) -> Built {
    let Some(rate) = &case.tables.background.heating else { return Ok(None) };
    if let Some(cause) = obstacle(case) {
        return Err(case.mistake("background.heating", cause));
    }
    Ok((!thermal.evolves()).then(|| Box::new(ConstantHeating { rate: rate.cgs }) as _))
}

/// erg per H nucleus.
fn thermal_energy(cell: &Cell) -> f64 {
    cell.pressure / ((GAMMA - 1.0) * cell.conditions.n_h)
}

/// What a cell takes of `energy`, erg per H nucleus: it does not cool below `floor`, K.
fn taken(cell: &Cell, energy: f64, floor: f64) -> f64 {
    energy.max(thermal_energy(cell) * (floor / cell.gas.temperature - 1.0).min(0.0))
}

/// Adds `energy` for each H nucleus, erg. Returns what the grid has gained.
fn heat(state: &mut State, energy: impl Fn(&Cell) -> f64 + Sync) -> f64 {
    let floor = state.case.model.parameters().t_floor;
    let per_volume = |cell: &Cell| cell.conditions.n_h * taken(cell, energy(cell), floor);
    let gained = state.integral(per_volume);
    state.heat(per_volume);
    gained
}

/// The time in which `rate` changes some cell by [`LARGEST_CHANGE`]. One that lies on the floor can cool no more.
fn explicit_step(state: &State, rate: impl Fn(&Cell) -> f64 + Sync) -> f64 {
    let floor = 1.001 * state.case.model.parameters().t_floor;
    state.minimum(|cell| {
        let rate = if cell.gas.temperature > floor { rate(cell) } else { rate(cell).max(0.0) };
        LARGEST_CHANGE * thermal_energy(cell) / rate.abs()
    })
}

struct ConstantHeating {
    /// erg/s.
    rate: f64,
}

impl Operator for ConstantHeating {
    fn name(&self) -> &str {
        "extra_heating"
    }

    fn advance(&mut self, state: &mut State, dt: f64) -> Result<(), Error> {
        heat(state, |_| self.rate * dt);
        Ok(())
    }

    fn time_step(&self, state: &State) -> f64 {
        explicit_step(state, |_| self.rate)
    }
}

/// That of the state's [function](own_heating::HeatingFunction). With a thermal model, the photochemistry takes its [`substeps`].
pub(crate) struct OwnHeating {
    time_step: f64,
    /// Since the start, erg.
    added: f64,
}

impl Default for OwnHeating {
    fn default() -> Self {
        Self { time_step: f64::INFINITY, added: 0.0 }
    }
}

/// For the rates `later` than the state's time.
fn step_for_function(state: &State, later: f64) -> Result<f64, Error> {
    let (rates, at) = (state.own_heating_rates(later)?, state.offsets());
    Ok(explicit_step(state, |cell| rates[at(cell)]))
}

impl Operator for OwnHeating {
    fn name(&self) -> &str {
        own_heating::NAME
    }

    fn advance(&mut self, state: &mut State, dt: f64) -> Result<(), Error> {
        if !state.thermal.evolves() {
            let at = state.offsets();
            substeps::take(state, dt, |state, length, rates| Ok(heat(state, |cell| length * rates[at(cell)])))?;
            self.time_step = step_for_function(state, dt)?;
        }
        self.added += std::mem::take(&mut state.own_heating.added);
        Ok(())
    }

    fn time_step(&self, _: &State) -> f64 {
        self.time_step
    }

    fn first_step(&mut self, state: &mut State, dt: f64) -> Result<f64, Error> {
        Ok(dt.min(step_for_function(state, 0.0)?))
    }

    fn checkpoint(&mut self, checkpoint: &mut Checkpoint) {
        checkpoint.keep("added", &mut self.added);
    }

    fn report(&self, _: &State, row: &mut Row) {
        row.add("own_heating_erg", self.added);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use photism_core::constants::{K_B, MYR};

    use super::*;
    use crate::simulation::Simulation;

    fn cell_of(keys: &str) -> Simulation {
        let grid = "grid = { cells = [2, 1, 1], min = ['0 pc', '0 pc', '0 pc'], max = ['2 kpc', '1 pc', '1 pc'] }";
        Simulation::start(Case::of(&format!("{grid}\ntime.end = '100 Myr'\n{keys}")).unwrap(), None, None).unwrap()
    }

    fn temperature_at(simulation: &mut Simulation, time: f64) -> f64 {
        while simulation.state().time() < time {
            simulation.step(time).unwrap();
        }
        simulation.state().field("temperature").unwrap()[0]
    }

    const ADIABATIC: &str = "gas = { n_H = 2, T = 1000, x_H2 = 0, x_HII = 0 }\nphysics.thermal = 'adiabatic'";
    /// Of atomic gas, erg/K for each H nucleus.
    const HEAT_CAPACITY: f64 = 1.5 * 1.1 * K_B;

    #[test]
    fn adiabatic_gas_follows_a_constant_rate_down_to_the_floor() {
        let mut heated = cell_of(&format!("{ADIABATIC}\nbackground.heating = 1e-26"));
        assert!((temperature_at(&mut heated, MYR) / (1000.0 + 1e-26 * MYR / HEAT_CAPACITY) - 1.0).abs() < 1e-12);
        let mut cooled = cell_of(&format!("{ADIABATIC}\nbackground.heating = '-1e-33 W'"));
        assert!((temperature_at(&mut cooled, 50.0 * MYR) / 2.73 - 1.0).abs() < 2e-3);
        assert!(cooled.state().steps() < 100);
    }

    #[test]
    fn a_function_of_the_temperature_gives_its_exponential() {
        let mut simulation = cell_of(ADIABATIC);
        let relaxing = |state: &State, _| {
            Ok(state.field("temperature")?.iter().map(|kelvin| HEAT_CAPACITY * (100.0 - kelvin) / MYR).collect())
        };
        simulation.set_heating(Some(Arc::new(relaxing))).unwrap();
        for myr in [1.0, 3.0, 30.0_f64] {
            let exact = 100.0 + 900.0 * (-myr).exp();
            let found = temperature_at(&mut simulation, myr * MYR);
            assert!((found / exact - 1.0).abs() < 1e-2, "{found} against {exact}");
        }
    }

    /// Koyama & Inutsuka's cooling, erg cm³/s.
    fn cooling(t: f64) -> f64 {
        2e-26 * (1e7 * (-1.184e5 / (t + 1000.0)).exp() + 0.014 * t.sqrt() * (-92.0 / t).exp())
    }

    fn with_function(keys: &str, rate: fn(f64, f64) -> f64) -> Simulation {
        let mut simulation = cell_of(keys);
        let function =
            move |state: &State, time| Ok(state.field("temperature")?.iter().map(|&t| rate(t, time)).collect());
        simulation.set_heating(Some(Arc::new(function))).unwrap();
        simulation
    }

    #[test]
    fn stiff_gas_stays_in_its_balance() {
        let keys = "gas = { n_H = 100, T = 41.77 }\nphysics.thermal = 'adiabatic'";
        let mut simulation = with_function(keys, |t, _| 2e-26 - 100.0 * cooling(t));
        for myr in [20.0, 40.0, 60.0] {
            assert!((100.0 * cooling(temperature_at(&mut simulation, myr * MYR)) / 2e-26 - 1.0).abs() < 1e-4);
        }
        assert!(simulation.state().steps() < 10);
    }

    #[test]
    fn a_rate_that_is_switched_on_within_a_step_counts_from_then() {
        let mut simulation = with_function(ADIABATIC, |_, time| if time > 0.3 * MYR { 1e-26 } else { 0.0 });
        let exact = 1000.0 + 1e-26 * 0.7 * MYR / HEAT_CAPACITY;
        assert!((temperature_at(&mut simulation, MYR) / exact - 1.0).abs() < 5e-3);
    }

    #[test]
    fn cooling_ends_at_its_threshold_under_the_full_model() {
        let [found, resolved] = ["", "time.max_dt = '20 yr'"].map(|limit| {
            let keys = format!("gas = {{ n_H = 1, T = 2e4 }}\n{limit}");
            temperature_at(&mut with_function(&keys, |t, _| if t > 1e4 { -1e-22 } else { 0.0 }), 0.05 * MYR)
        });
        assert!((found / resolved - 1.0).abs() < 0.02, "{found} against {resolved}");
    }

    #[test]
    fn long_steps_find_the_balance_with_the_models_own_cooling() {
        for rate in [3e-26, -5e-27] {
            let mut simulation = cell_of("gas.n_H = 100\nphysics.thermal = 'koyama-inutsuka'");
            simulation.set_heating(Some(Arc::new(move |_: &State, _| Ok(vec![rate; 2])))).unwrap();
            let t = temperature_at(&mut simulation, 50.0 * MYR);
            assert!((100.0 * cooling(t) / (2e-26 + rate) - 1.0).abs() < 1e-3);
            assert!(simulation.state().steps() < 30);

            for thermal in ["'koyama-inutsuka'", "'ncr'", "'ncr'\nphysics.precision = 'f32'"] {
                let keys = format!("gas.n_H = 100\nphysics.thermal = {thermal}");
                let mut constant = cell_of(&format!("{keys}\nbackground.heating = {rate:e}"));
                let balance = temperature_at(&mut constant, 0.0);
                assert!((temperature_at(&mut constant, 50.0 * MYR) / balance - 1.0).abs() < 3e-3);
                let mut own = cell_of(&keys);
                assert!((balance / temperature_at(&mut own, 0.0) - 1.0) * rate.signum() > 0.01);
                own.set_heating(Some(Arc::new(move |_: &State, _| Ok(vec![rate; 2])))).unwrap();
                assert!((temperature_at(&mut own, 50.0 * MYR) / balance - 1.0).abs() < 3e-3);
            }
        }
    }
}
