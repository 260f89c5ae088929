//! The one pass over the cells in which they react and are pushed.

use photism_mesh::{Block, Grid, Work};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::dissociation_fronts::Dissociation;
use super::mean_opacity::{Opacities, OpacityModel, PhotonBudget};
use super::radiation_force;
use super::reaction::react;
use crate::error::Error;
use crate::state::State;
use crate::state::context::Context;
use crate::state::fields::BlockGas;
use crate::step::operators::extra_heating::substeps;
use crate::step::operators::supernovae::remnant;

/// What the pass does.
#[derive(Clone, Copy)]
pub(super) struct SourceTerms {
    pub reacts: bool,
    pub pushes: bool,
    /// Whether it counts the ionizing photons that are lost.
    pub counts_photons: bool,
    /// If dissociation fronts are kept on time: the rate in one Draine field, 1/s.
    pub dissociation_rate: Option<f64>,
}

/// What it found.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Tally {
    /// After a trial: the largest signal speed over the cell's side, 1/s.
    pub crossing_rate: f64,
    /// The largest radiative acceleration over the cell's side, 1/s².
    pub push: f64,
    pub photons: PhotonBudget,
    /// The largest [excess](Dissociation::excess).
    pub dissociation: f64,
    /// As [`State::remnant_losses`].
    remnant_losses: f64,
}

impl Tally {
    fn joined(self, other: Self) -> Self {
        Self {
            crossing_rate: self.crossing_rate.max(other.crossing_rate),
            push: self.push.max(other.push),
            photons: self.photons.plus(other.photons),
            dissociation: self.dissociation.max(other.dissociation),
            remnant_losses: self.remnant_losses + other.remnant_losses,
        }
    }
}

/// Of one block, with its [`Opacities`]; or of all, with those of each of this rank's.
pub(super) struct Outcome<T> {
    pub tally: Tally,
    /// The lit cells' means over the step, if there are several sources whose losses are judged apart.
    pub mean_opacities: T,
}

/// That of all blocks; or the first block's error, whichever thread or rank met it. Collective.
fn of_grid(grid: &Grid, slots: Vec<Result<Outcome<Opacities>, Error>>) -> Result<Outcome<Vec<Opacities>>, Error> {
    let tallies = slots.iter().map(|slot| slot.as_ref().map(|outcome| outcome.tally).map_err(Error::clone));
    let tally = grid.try_reduce(tallies.collect(), Tally::joined)?;
    Ok(Outcome { tally, mean_opacities: slots.into_iter().flatten().map(|slot| slot.mean_opacities).collect() })
}

/// What differs from one pass to the next.
#[derive(Clone, Copy)]
struct Pass {
    dt: f64,
    /// For how long the force acts.
    push_time: f64,
    watches_remnant: bool,
}

impl SourceTerms {
    /// Advances the gas by `dt`. Collective.
    pub fn apply(&self, state: &mut State, dt: f64) -> Result<Outcome<Vec<Opacities>>, Error> {
        let pass = Pass { dt, push_time: dt, watches_remnant: state.remnant_losses.is_some() };
        let (context, gas) = state.split();
        let grid = &context.case.grid;
        let of_block =
            |(block, mut gas)| grid.timed(Work::Chemistry, &block, || self.on_block(&context, pass, &block, &mut gas));
        let outcome = of_grid(grid, gas.par_blocks_mut().map(of_block).collect())?;
        if let Some(losses) = &mut state.remnant_losses {
            *losses = outcome.tally.remnant_losses;
        }
        Ok(outcome)
    }

    /// The same in the substeps that a user's heating function needs. The mean opacities are those of the last.
    pub fn apply_with_own_heating(&self, state: &mut State, dt: f64) -> Result<Outcome<Vec<Opacities>>, Error> {
        let substeps = substeps::take(state, dt, |state, length, rates| {
            state.own_heating.held = Some(rates.to_vec());
            let outcome = self.apply(state, length);
            state.own_heating.held = None;
            outcome
        })?;
        let in_turn = |before: Outcome<_>, next: Outcome<_>| {
            let dissociation = before.tally.dissociation + next.tally.dissociation;
            Outcome { tally: Tally { dissociation, ..before.tally.joined(next.tally) }, ..next }
        };
        let outcome = substeps.into_iter().reduce(in_turn).expect("a step has a substep");
        state.remnant_losses = state.remnant_losses.map(|_| outcome.tally.remnant_losses);
        Ok(outcome)
    }

    /// What a step of `dt` would find, on a copy of the gas that the force leaves at rest. Collective.
    pub fn try_out(&self, state: &State, dt: f64) -> Result<Outcome<Vec<Opacities>>, Error> {
        let pass = Pass { dt, push_time: 0.0, watches_remnant: false };
        let context = state.context();
        let of_block = |(block, gas): (Block, BlockGas<&[f64]>)| {
            let mut copy =
                BlockGas { fluid: &mut gas.fluid.to_vec()[..], unadvected: &mut gas.unadvected.to_vec()[..] };
            let mut outcome = self.on_block(&context, pass, &block, &mut copy)?;
            outcome.tally.crossing_rate = context.crossing_rate(&block, copy.as_ref())?;
            Ok(outcome)
        };
        of_grid(&state.case.grid, state.fields.gas.par_blocks().map(of_block).collect())
    }

    fn on_block(
        &self,
        context: &Context,
        Pass { dt, push_time, watches_remnant }: Pass,
        block: &Block,
        gas: &mut BlockGas<&mut [f64]>,
    ) -> Result<Outcome<Opacities>, Error> {
        let opacity = OpacityModel::new(context);
        let faintest = opacity.faintest_light(dt);
        let mut tally = Tally::default();
        let mut mean_opacities = Vec::new();
        let mut dissociation = Dissociation::default();
        let mut reader = context.reader(block);
        while let Some(chunk) = reader.next(gas.as_ref()) {
            if self.reacts {
                react(context, block, chunk, dt)?;
            }
            if self.counts_photons {
                for i in (0..chunk.count).filter(|&i| chunk.light(i).lyc > 0.0) {
                    let (mean, budget) = opacity.mean_over_step(chunk, i, dt);
                    tally.photons = tally.photons.plus(budget);
                    if opacity.judges_each_source && chunk.light(i).lyc > faintest {
                        mean_opacities.push((chunk.offsets[i], mean));
                    }
                }
            }
            if let Some(rate) = self.dissociation_rate {
                dissociation.count(chunk, rate, dt);
            }
            if watches_remnant && self.reacts {
                tally.remnant_losses += remnant::losses(context, chunk);
            }
            if self.pushes {
                tally.push = tally.push.max(radiation_force::push(context, chunk, push_time));
            }
            chunk.store(context.eos, self.pushes, gas);
        }
        tally.dissociation = dissociation.excess();
        Ok(Outcome { tally, mean_opacities })
    }
}
