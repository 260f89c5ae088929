//! The gas that a cell starts with.

use std::collections::HashMap;

use photism_core::{Conditions, Constraints, Gas};

use crate::case::{Case, Zone};
use crate::error::Error;
use crate::state::context::Context;
use crate::state::equation_of_state::EquationOfState;
use crate::thermal::model::ThermalModel;

/// The state of a cell, or of a zone's cells.
#[derive(Clone, Copy)]
pub(super) struct Start {
    pub gas: Gas,
    pub conditions: Conditions,
    pub velocity: [f64; 3],
    pub x_ci: f64,
}

impl Start {
    pub fn new(
        thermal: &dyn ThermalModel,
        gas: Gas,
        conditions: Conditions,
        velocity: [f64; 3],
    ) -> Result<Self, photism_core::Error> {
        gas.validate()?;
        let rates = thermal.microphysics().map(|model| model.rates(&gas, &conditions)).transpose()?;
        Ok(Self { gas, conditions, velocity, x_ci: rates.map_or(0.0, |rates| rates.species.x_ci) })
    }
}

/// Finds the gas of cells that differ. It keeps the last of each density, from which an equilibrium is quickly found.
#[derive(Default)]
pub(super) struct Guesses(HashMap<i32, Gas>);

impl Guesses {
    pub fn solve(
        &mut self,
        thermal: &dyn ThermalModel,
        conditions: &Conditions,
        fixed: &Constraints,
    ) -> Result<Gas, photism_core::Error> {
        let bin = (20.0 * conditions.n_h.ln()) as i32;
        let gas = match self.0.get(&bin) {
            Some(guess) => thermal.settle(guess, conditions, fixed)?,
            None => thermal.initial(conditions, fixed)?,
        };
        self.0.insert(bin, gas);
        Ok(gas)
    }

    /// The start of a `zone` that is one cell.
    pub fn start(&mut self, Context { case, eos, thermal, .. }: Context, zone: &Zone) -> Result<Start, Error> {
        let conditions = zone.conditions(eos.ambient);
        let gas = self.solve(thermal, &conditions, &zone.constraints);
        gas.and_then(|gas| Start::new(thermal, gas, conditions, zone.velocity))
            .map_err(|error| case.mistake_in(zone, error))
    }
}

/// Each zone's gas, under the unshielded background alone.
pub(super) fn starts(case: &Case, eos: &EquationOfState, thermal: &dyn ThermalModel) -> Result<Vec<Start>, Error> {
    let start = |zone: &Zone| {
        let conditions = zone.conditions(eos.ambient);
        Start::new(thermal, thermal.initial(&conditions, &zone.constraints)?, conditions, zone.velocity)
    };
    case.zones.iter().map(|zone| start(zone).map_err(|error| case.mistake_in(zone, error))).collect()
}
