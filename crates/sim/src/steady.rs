//! `photism postprocess`: given gas under all of its light, in the steady state.

use photism_core::{Conditions, Constraints, Gas, Thermal};

use crate::case::schema::{Postprocess, SteadyTemperature, Transfer};
use crate::case::{Case, Zone};
use crate::error::Error;
use crate::initial::file::Heat;
pub use crate::initial::settle::MAX_ROUNDS;
use crate::initial::settle::settle;
use crate::simulation::Simulation;
use crate::state::context::Context;

/// Whether a cell of `zone` was given a pressure but no molecules, so that its first temperature rests on a guess of them.
fn is_given_by_pressure(zone: &Zone, of_file: Option<Heat>) -> bool {
    let has_pressure = match of_file.filter(|_| !zone.gives.heat) {
        Some(heat) => heat == Heat::Pressure { has_molecules: false },
        None => matches!(zone.constraints.thermal, Thermal::Pressure(_)),
    };
    has_pressure && zone.constraints.x_h2.is_none()
}

/// Holds a case's gas still, before it is started.
pub fn prepare(case: &mut Case) {
    case.tables.physics.hydro = false;
    let background = &case.tables.background;
    if background.transfer == Transfer::Uniform && background.least().chi > 0.0 && background.dissociates_h2 {
        let cause =
            "nothing shields H2 and CO from a uniform background; for a cloud lit from outside, set it to \"six-ray\"";
        case.warn("background.transfer", cause);
    }
}

impl Simulation {
    /// The temperature of the steady state: that which is `wanted`, or else the case's, or else the given one if there is
    /// one. The case then records it.
    pub fn choose_steady_temperature(&mut self, wanted: Option<SteadyTemperature>) -> Result<SteadyTemperature, Error> {
        let case = &mut self.state.case;
        if !self.state.thermal.evolves() {
            return Err(case.mistake("physics.thermal", "this gas has no chemistry to bring to a steady state"));
        }
        let is_given =
            self.heat_of_file.is_some() || case.zones.iter().all(|zone| zone.constraints.thermal != Thermal::Balance);
        let default = if is_given { SteadyTemperature::Given } else { SteadyTemperature::Balance };
        let temperature = wanted.or(case.tables.postprocess.as_ref().map(|table| table.temperature)).unwrap_or(default);
        if temperature == SteadyTemperature::Given && !is_given {
            let cause = "--temperature given needs a temperature or pressure, here or in the gas's file";
            return Err(case.mistake("gas.T", cause));
        }
        case.tables.postprocess = Some(Postprocess { temperature });
        Ok(temperature)
    }

    /// Iterates to the steady state. Tells `report` of each round's number and of the cells that it changed, and returns
    /// how many rounds it took, if [`MAX_ROUNDS`] were enough. Collective.
    pub fn settle(
        &mut self,
        temperature: SteadyTemperature,
        report: impl FnMut(usize, usize) -> Result<(), Error>,
    ) -> Result<Option<usize>, Error> {
        let heat_of_file = self.heat_of_file;
        let constraints = |context: &Context, zone: &Zone, gas: &Gas, conditions: &Conditions| {
            let mut fixed = Constraints::default();
            if temperature == SteadyTemperature::Given {
                fixed.thermal = if is_given_by_pressure(zone, heat_of_file) {
                    Thermal::Pressure(conditions.n_h * context.eos.particles(gas) * gas.temperature)
                } else {
                    Thermal::Temperature(gas.temperature)
                };
            }
            Some(fixed)
        };
        settle(&mut self.state, &constraints, report)
    }
}
