//! Light and chemistry in their steady state, in gas that stands still.
//!
//! Rays and each cell's equilibrium take turns until they agree. The rays keep their directions, so that they can.

use photism_core::{Conditions, Constraints, Gas, Thermal};
use photism_mesh::{Block, Field};
use rayon::prelude::*;

use crate::case::schema::{Postprocess, SteadyTemperature, Transfer};
use crate::case::{Case, Zone};
use crate::error::Error;
use crate::initial::file::Heat;
use crate::initial::regions::zones_in;
use crate::simulation::Simulation;
use crate::state::context::Context;
use crate::state::fields::BlockGas;
use crate::step::operators::photochemistry::ionization_fronts::place_steady_fronts;
use crate::step::operators::photochemistry::mean_opacity::OpacityModel;
use crate::thermal::model::species;

/// The search gives up after so many rounds.
pub const MAX_ROUNDS: usize = 300;
/// A cell is solved again when its light has changed by this share.
const NEW_LIGHT: f64 = 2e-3;
/// The state is steady when a round changes no more than this share of the cells by more than [`SETTLED`].
const RESTLESS: f64 = 1e-5;
/// Of the temperature, and of all hydrogen.
const SETTLED: f64 = 2e-3;

/// For each cell: the [`lighting`] that it was last solved for, the logarithm of its last gain, and how often that has turned.
pub(crate) const SCRATCH_PER_CELL: usize = 7;

/// What a cell's equilibrium depends on, with floors far below any effect.
fn lighting(conditions: &Conditions) -> [f64; 5] {
    let Conditions { chi_pe, chi_h2, chi_c, lyc_flux, xi_cr, .. } = *conditions;
    [chi_pe + 1e-8, chi_h2 + 1e-12, chi_c + 1e-10, lyc_flux + 1e-6, xi_cr + 1e-25]
}

/// Whether a cell of `zone` was given a pressure but no molecules, so that its first temperature rests on a guess of them.
fn is_given_by_pressure(zone: &Zone, of_file: Option<Heat>) -> bool {
    let has_pressure = match of_file.filter(|_| !zone.gives.heat) {
        Some(heat) => heat == Heat::Pressure { has_molecules: false },
        None => matches!(zone.constraints.thermal, Thermal::Pressure(_)),
    };
    has_pressure && zone.constraints.x_h2.is_none()
}

/// Brings a block's cells into equilibrium with their light, unless that is the one that they were `solved` for. Returns
/// how many changed by more than [`SETTLED`].
fn settle_block(
    context: &Context,
    block: &Block,
    mut gas: BlockGas<&mut [f64]>,
    solved: &mut [[f64; SCRATCH_PER_CELL]],
    temperature: SteadyTemperature,
    heat_of_file: Option<Heat>,
) -> Result<usize, Error> {
    let opacity = OpacityModel::new(context);
    let zones = zones_in(context.case, block);
    let mut reader = context.reader(block);
    let mut changed = 0;
    while let Some(chunk) = reader.next(gas.as_ref()) {
        let mut moved = Vec::new();
        for (i, &offset) in chunk.offsets.iter().enumerate() {
            let (before, mut conditions) = chunk.at(i);
            let [last @ .., last_gain, caution] = &mut solved[offset];
            if lighting(&conditions).iter().zip(&*last).all(|(now, last)| (now / last - 1.0).abs() < NEW_LIGHT) {
                continue;
            }
            *last = lighting(&conditions);
            let mut fixed = Constraints::default();
            if temperature == SteadyTemperature::Given {
                fixed.thermal = if is_given_by_pressure(&context.case.zones[zones[offset]], heat_of_file) {
                    Thermal::Pressure(conditions.n_h * context.eos.particles(&before) * before.temperature)
                } else {
                    Thermal::Temperature(before.temperature)
                };
            }
            let solve = |guess: &Gas, conditions: &Conditions| {
                let solved = context.thermal.settle(guess, conditions, &fixed);
                solved.map_err(|cause| context.failure(block, chunk, i, &cause.to_string()))
            };
            let mut after = solve(&before, &conditions)?;
            let gain = opacity.gain_in_steady_light(chunk, i, &after);
            if gain != 1.0 {
                // The gain is an estimate. Where it has overshot, it is trusted less from then on.
                *caution += f64::from(u8::from(gain.ln() * *last_gain < 0.0));
                *last_gain = gain.ln();
                conditions.lyc_flux *= gain.powf(0.5_f64.powf(*caution));
                after = solve(&after, &conditions)?;
            }
            let changes = [
                after.temperature / before.temperature - 1.0,
                after.x_hii - before.x_hii,
                2.0 * (after.x_h2 - before.x_h2),
            ];
            changed += usize::from(changes.iter().any(|change| change.abs() > SETTLED));
            moved.push((i, after));
        }
        if moved.is_empty() {
            continue;
        }
        for &(i, after) in &moved {
            chunk.gas.each_mut().zip(after).map(|(column, value)| column[i] = value);
        }
        let species = species(context.thermal, chunk.gas(), chunk.conditions());
        for (i, _) in moved {
            chunk.x_ci[i] = species.get(i).map_or(0.0, |species| species.x_ci);
        }
        chunk.store(context.eos, false, &mut gas);
    }
    Ok(changed)
}

/// Holds a case's gas still, before it is started.
pub fn prepare(case: &mut Case) {
    case.tables.physics.hydro = false;
    let background = &case.tables.background;
    if background.transfer == Transfer::Uniform && background.chi.cgs > 0.0 && background.dissociates_h2 {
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
        mut report: impl FnMut(usize, usize),
    ) -> Result<Option<usize>, Error> {
        let heat_of_file = self.heat_of_file;
        let state = &mut self.state;
        let grid = state.case.grid.clone();
        place_steady_fronts(state)?;
        let mut solved = Field::new(&grid, SCRATCH_PER_CELL);
        for round in 1..=MAX_ROUNDS {
            let (context, gas) = state.split();
            let by_block = gas.par_blocks_mut().zip(solved.par_blocks_mut()).map(|((block, gas), (_, solved))| {
                settle_block(&context, &block, gas, solved.as_chunks_mut().0, temperature, heat_of_file)
            });
            let changed = grid.in_order(by_block.collect()).into_iter().sum::<Result<usize, Error>>()?;
            report(round, changed);
            state.trace(state.clock.time);
            if round > 1 && changed as f64 <= RESTLESS * grid.count() as f64 {
                return Ok(Some(round));
            }
        }
        Ok(None)
    }
}
