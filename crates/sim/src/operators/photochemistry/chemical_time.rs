//! `time.step = "chemical"`: the steps of the paper's models A and B (Kim et al. 2023, section 7.5.1).

use photism_core::Gas;
use photism_mesh::Block;
use rayon::prelude::*;

use super::reaction::react;
use crate::error::Error;
use crate::state::State;
use crate::state::fields::BlockGas;

/// The rates are measured over this share of a step.
const PROBE: f64 = 1e-3;

/// `factor` times the shortest time in which a cell's thermal energy would change by itself, or its H2 or H+ by 1. `dt` is
/// about the answer. Collective.
pub(super) fn share_of(state: &State, factor: f64, dt: f64) -> Result<f64, Error> {
    let context = state.context();
    let probe = PROBE * dt;
    let heat = |gas: &Gas| gas.temperature * state.eos.particles(gas);
    let largest_change = |(block, gas): (Block, BlockGas<&[f64]>)| {
        let mut reader = context.reader(&block);
        let mut largest = 0.0_f64;
        while let Some(chunk) = reader.next(gas) {
            // The first probe takes the jumps that have no rate, such as that to the temperature floor.
            react(&context, &block, chunk, probe)?;
            react(&context, &block, chunk, probe)?;
            for i in 0..chunk.count {
                let before = chunk.before(i);
                let after = chunk.at(i).0;
                let changes =
                    [heat(&after) / heat(&before) - 1.0, after.x_h2 - before.x_h2, after.x_hii - before.x_hii];
                largest = changes.into_iter().fold(largest, |largest, change| largest.max(change.abs()));
            }
        }
        Ok(largest)
    };
    let blocks: Vec<Result<f64, Error>> = state.fields.gas.par_blocks().map(largest_change).collect();
    let largest = state.case.grid.try_reduce(blocks, f64::max)?;
    Ok(factor * probe / largest)
}
