//! Light and chemistry in their steady state, in gas that stands still.
//!
//! Rays and each cell's equilibrium take turns until they agree. The rays keep their directions, so that they can.

use photism_core::{Conditions, Constraints, Gas, Thermal};
use photism_mesh::{Block, Field};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::initial::{Heat, is_given_by_pressure, zones_in};
use super::sources::Sources;
use crate::{Error, Simulation, thermal};

pub(crate) const MAX_ROUNDS: usize = 300;
/// A cell is solved again when its light has changed by this share.
const NEW_LIGHT: f64 = 2e-3;
/// The state is steady when a round changes no more than this share of the cells by more than [`SETTLED`].
const RESTLESS: f64 = 1e-5;
/// Of the temperature, and of all hydrogen.
const SETTLED: f64 = 2e-3;

/// For each cell: the [`lighting`] that it was last solved for, the logarithm of its last gain, and how often that has turned.
pub(super) const MEMORY: usize = 7;

/// How a round went.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Round {
    /// The cells that changed by more than [`SETTLED`].
    pub changed: usize,
}

/// What a cell's equilibrium depends on, with floors far below any effect.
fn lighting(conditions: &Conditions) -> [f64; 5] {
    let Conditions { chi_pe, chi_h2, chi_c, lyc_flux, xi_cr, .. } = *conditions;
    [chi_pe + 1e-8, chi_h2 + 1e-12, chi_c + 1e-10, lyc_flux + 1e-6, xi_cr + 1e-25]
}

impl Sources<'_> {
    /// Brings a block's cells into equilibrium with their light, unless that is the one that they were `solved` for.
    fn settle(
        &self,
        block: &Block,
        [fluid, kept, solved]: [&mut [f64]; 3],
        holds_temperature: bool,
        heat_of_file: Option<Heat>,
    ) -> Result<Round, Error> {
        let (mut reader, mut round) = (self.reader(block), Round::default());
        let zones = zones_in(self.case, block);
        while let Some(chunk) = reader.next(fluid, kept) {
            let mut moved = Vec::new();
            for i in 0..chunk.count {
                let ((before, mut conditions), memory) =
                    (chunk.at(i), &mut solved.as_chunks_mut::<MEMORY>().0[chunk.offsets[i]]);
                let [last @ .., last_gain, caution] = memory;
                if lighting(&conditions).iter().zip(&*last).all(|(now, last)| (now / last - 1.0).abs() < NEW_LIGHT) {
                    continue;
                }
                *last = lighting(&conditions);
                let mut fixed = Constraints::default();
                if holds_temperature {
                    fixed.thermal = if is_given_by_pressure(&self.case.zones[zones[chunk.offsets[i]]], heat_of_file) {
                        Thermal::Pressure(conditions.n_h * self.setting.particles(&before) * before.temperature)
                    } else {
                        Thermal::Temperature(before.temperature)
                    };
                }
                let solve = |guess: &Gas, conditions: &Conditions| {
                    self.thermal
                        .settle(guess, conditions, &fixed)
                        .map_err(|cause| self.failure(block, chunk, i, &cause.to_string()))
                };
                let mut gas = solve(&before, &conditions)?;
                let gain = self.gain_in_steady_light(chunk, i, &gas);
                if gain != 1.0 {
                    // The gain is an estimate. Where it has overshot, it is trusted less from then on.
                    *caution += f64::from(u8::from(gain.ln() * *last_gain < 0.0));
                    *last_gain = gain.ln();
                    conditions.lyc_flux *= gain.powf(0.5_f64.powf(*caution));
                    gas = solve(&gas, &conditions)?;
                }
                let changes = [
                    gas.temperature / before.temperature - 1.0,
                    gas.x_hii - before.x_hii,
                    2.0 * (gas.x_h2 - before.x_h2),
                ];
                round.changed += usize::from(changes.iter().any(|change| change.abs() > SETTLED));
                moved.push((i, gas));
            }
            if moved.is_empty() {
                continue;
            }
            moved
                .iter()
                .for_each(|&(i, gas)| _ = chunk.gas.each_mut().zip(gas).map(|(column, value)| column[i] = value));
            let species = thermal::species(self.thermal, chunk.gas(), chunk.conditions());
            for (i, _) in moved {
                chunk.x_ci[i] = species.get(i).map_or(0.0, |species| species.x_ci);
            }
            chunk.store(self.setting, false, fluid, kept);
        }
        Ok(round)
    }
}

impl Simulation {
    /// Iterates to the steady state, with each cell's temperature held or in balance. Tells `report` of each round, and
    /// returns how many it took, if [`MAX_ROUNDS`] were enough. Collective.
    pub(crate) fn settle(
        &mut self,
        holds_temperature: bool,
        mut report: impl FnMut(usize, Round),
    ) -> Result<Option<usize>, Error> {
        let (stars, grid) = (self.trace(self.time), self.case.grid.clone());
        self.sketch_steady_fronts(&stars)?;
        let heat_of_file = self.heat_of_file;
        let mut solved = Field::new(&grid, MEMORY);
        for number in 1..=MAX_ROUNDS {
            let (sources, fluid, kept) = self.sources_and_gas();
            let blocks = fluid.par_blocks_mut().zip(kept.par_blocks_mut()).zip(solved.par_blocks_mut());
            let rounds = blocks.map(|(((block, fluid), (_, kept)), (_, solved))| {
                sources.settle(&block, [fluid, kept, solved], holds_temperature, heat_of_file)
            });
            let rounds: Vec<Round> = grid.in_order(rounds.collect()).into_iter().collect::<Result<_, _>>()?;
            let round = Round { changed: rounds.iter().map(|round| round.changed).sum() };
            report(number, round);
            self.trace(self.time);
            if number > 1 && round.changed as f64 <= RESTLESS * grid.count() as f64 {
                return Ok(Some(number));
            }
        }
        Ok(None)
    }
}
