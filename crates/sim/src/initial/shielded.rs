//! `shielded = true`: what a case leaves to equilibrium starts as it is under the light from outside, dimmed by the gas.

use std::mem::take;

use photism_core::{Conditions, Constraints, Gas, Thermal};

use super::file::{GasFile, Heat};
use super::settle::{MAX_ROUNDS, settle};
use crate::case::Zone;
use crate::error::Error;
use crate::state::State;
use crate::state::context::Context;

/// Collective.
pub(crate) fn shield(state: &mut State, file: Option<&GasFile>) -> Result<(), Error> {
    let heat_of_file = file.and_then(GasFile::heat);
    let [file_has_h2, file_has_hii] = ["x_H2", "x_HII"].map(|name| file.is_some_and(|file| file.has(name)));
    let constraints = |context: &Context, zone: &Zone, gas: &Gas, conditions: &Conditions| {
        let pressure = Thermal::Pressure(conditions.n_h * context.eos.particles(gas) * gas.temperature);
        let mut fixed = Constraints::default();
        fixed.thermal = match (heat_of_file.filter(|_| !zone.gives.heat), zone.constraints.thermal) {
            (Some(Heat::Pressure { .. }), _) | (None, Thermal::Pressure(_)) => pressure,
            (None, Thermal::Balance) => Thermal::Balance,
            _ => Thermal::Temperature(gas.temperature),
        };
        fixed.x_h2 = (zone.constraints.x_h2.is_some() || file_has_h2 && !zone.gives.x_h2).then_some(gas.x_h2);
        fixed.x_hii = (zone.constraints.x_hii.is_some() || file_has_hii && !zone.gives.x_hii).then_some(gas.x_hii);
        zone.is_shielded.then_some(fixed)
    };
    // The stars have not yet begun to shine.
    let stars = take(&mut state.stars);
    let particles = take(&mut state.particles);
    state.trace(0.0);
    let rounds = settle(state, &constraints, |_, _| Ok(()));
    state.stars = stars;
    state.particles = particles;
    if let (None, Some(zone)) = (rounds?, state.case.zones.iter().find(|zone| zone.is_shielded)) {
        let cause = format!("some cells are not steady after {MAX_ROUNDS} rounds, and start as the last left them");
        state.case.warn(&format!("{}.shielded", zone.key), cause);
    }
    Ok(())
}
