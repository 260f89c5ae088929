//! A cell's evolution at constant pressure.

use libm::{pow, sqrt};

use crate::constants::GAMMA;
use crate::model::check_dt;
use crate::{Error, Model, State};

impl Model {
    /// Advances one cell by `dt` seconds at constant pressure, so that its density changes too, and returns the
    /// number of substeps. On an error the state stays as it was.
    ///
    /// Steps at constant density alternate with adiabatic returns to the pressure. Their length is set by comparing
    /// one step with two of half the length.
    pub fn step_at_constant_pressure(&self, state: &mut State, dt: f64) -> Result<u64, Error> {
        check_dt(dt).map_err(|error| error.cause)?;
        let (pressure, parameters) = (state.pressure(), self.parameters());
        let tolerance = 0.005 * parameters.step_limit * parameters.step_limit;
        let mut substeps = 0;
        let mut split = |mut state: State, h: f64| {
            substeps += self.step(&mut state.gas, &state.conditions, h)?;
            let heating = pow(pressure / state.pressure(), 1.0 - 1.0 / GAMMA);
            state.gas.temperature = (state.gas.temperature * heating).max(parameters.t_floor);
            state.conditions.n_h *= pressure / state.pressure();
            Ok::<_, Error>(state)
        };
        // What happens at once, such as a lift to the temperature floor, is no error of a substep.
        let (mut now, mut remaining, mut h) = (split(*state, 0.0)?, dt, dt);
        for _ in 0..parameters.max_substeps {
            let (whole, half) = (split(now, h)?, split(now, 0.5 * h)?);
            let halves = split(half, 0.5 * h)?;
            let error = (whole.conditions.n_h / halves.conditions.n_h - 1.0).abs() / tolerance;
            // The steps' own errors are not smooth in `h`, so a small change is taken in any case.
            let change = (halves.conditions.n_h / now.conditions.n_h - 1.0).abs() / parameters.step_limit;
            let excess = sqrt(error).min(300.0 * change).max(change);
            if excess <= 1.0 {
                (now, remaining) = (halves, remaining - h);
            }
            if remaining <= 0.0 {
                *state = now;
                return Ok(substeps);
            }
            h = (h * (0.8 / excess).clamp(0.1, 4.0)).min(remaining);
        }
        Err(Error::TooManySubsteps)
    }
}
