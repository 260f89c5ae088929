//! Light and chemistry in their steady state, in gas that stands still.
//!
//! Rays and each cell's equilibrium take turns until they agree. The rays keep their directions, so that they can.

use photism_core::{Conditions, Constraints, Gas};
use photism_mesh::{Block, Field};
use rayon::prelude::*;

use super::regions::zones_in;
use crate::case::Zone;
use crate::error::Error;
use crate::state::State;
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

/// What stays fixed in a cell of a zone; `None` leaves the cell as it is.
pub(crate) type ConstraintsOf<'a> = &'a (dyn Fn(&Context, &Zone, &Gas, &Conditions) -> Option<Constraints> + Sync);

/// Brings a block's cells into equilibrium with their light, unless that is the one that they were `solved` for. Returns
/// how many changed by more than [`SETTLED`].
fn settle_block(
    context: &Context,
    block: &Block,
    mut gas: BlockGas<&mut [f64]>,
    solved: &mut [[f64; SCRATCH_PER_CELL]],
    constraints: ConstraintsOf,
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
            let Some(fixed) = constraints(context, &context.case.zones[zones[offset]], &before, &conditions) else {
                continue;
            };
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

/// Iterates to the steady state. Tells `report` of each round's number and of the cells that it changed, and returns
/// how many rounds it took, if [`MAX_ROUNDS`] were enough. Collective.
pub(crate) fn settle(
    state: &mut State,
    constraints: ConstraintsOf,
    mut report: impl FnMut(usize, usize) -> Result<(), Error>,
) -> Result<Option<usize>, Error> {
    let grid = state.case.grid.clone();
    place_steady_fronts(state)?;
    let mut solved = Field::new(&grid, SCRATCH_PER_CELL);
    for round in 1..=MAX_ROUNDS {
        let (context, gas) = state.split();
        let by_block = gas.par_blocks_mut().zip(solved.par_blocks_mut()).map(|((block, gas), (_, solved))| {
            settle_block(&context, &block, gas, solved.as_chunks_mut().0, constraints)
        });
        let changed = grid.try_reduce(by_block.collect(), |one, other| one + other)?;
        report(round, changed)?;
        state.trace(state.clock.time);
        if round > 1 && changed as f64 <= RESTLESS * grid.count() as f64 {
            return Ok(Some(round));
        }
    }
    Ok(None)
}
