//! The gas that a cell starts with.

use photism_core::{Conditions, Gas};

use crate::case::{Case, Zone};
use crate::error::Error;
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

/// Each zone's gas, under the unshielded background alone.
pub(super) fn starts(case: &Case, eos: &EquationOfState, thermal: &dyn ThermalModel) -> Result<Vec<Start>, Error> {
    let start = |zone: &Zone| {
        let conditions = zone.conditions(eos.ambient);
        Start::new(thermal, thermal.initial(&conditions, &zone.constraints)?, conditions, zone.velocity)
    };
    case.zones.iter().map(|zone| start(zone).map_err(|error| case.mistake_in(zone, error))).collect()
}
