//! Ionization fronts on time: `time.step = "auto"`.
//!
//! One trace holds each cell's opacity through the step. A cell that the light ionizes goes on absorbing photons that it
//! no longer needs, so they are lost, and a front gains at most one cell. Where that matters, the ionizing light is
//! traced again through each cell's mean opacity over the step, until light and chemistry agree, as in C²-Ray (Mellema
//! et al. 2006). Only the ionizing band and the cells that it reaches take part. The loss is judged for each source, so
//! that a bright one does not hide a faint one's.

use photism_mesh::{Block, Work};
use photism_rt::Audit;
use rayon::prelude::*;

use super::mean_opacity::{Opacities, OpacityModel, PhotonBudget, TOLERANCE};
use super::reaction::react;
use crate::case::Case;
use crate::case::schema::Step;
use crate::error::Error;
use crate::state::State;
use crate::state::context::Context;
use crate::state::fields::BlockGas;
use crate::state::light::gas_opacity;
use crate::thermal::model::ThermalModel;

/// A step iterates if one trace lost more than this share of the photons that gas absorbed in the step before.
pub(super) const LOSS_THAT_COUNTS: f64 = 0.02;
const MAX_TRACES: usize = 40;

#[derive(Default)]
pub(super) struct IonizationFronts {
    /// The share of the ionizing photons that one trace would have lost in the last step.
    pub lost_photons: f64,
}

/// How an iterated step went.
#[derive(Clone, Copy)]
pub(super) struct Iteration {
    pub lost_by_one_trace: f64,
    /// How many times as long the next step may be.
    pub growth: f64,
}

/// What a block's cells would do under the last trace's light.
#[derive(Default)]
struct BlockTrial {
    budget: PhotonBudget,
    /// Their means over the step, if sources are judged apart.
    means: Opacities,
    for_next_trace: Opacities,
}

/// The same for the grid.
struct Trial {
    /// The [`worst_loss`].
    lost: f64,
    /// By slot.
    for_next_trace: Vec<Opacities>,
}

pub(super) fn are_followed(case: &Case, thermal: &dyn ThermalModel) -> bool {
    case.tables.time.step == Step::Auto && thermal.evolves()
}

/// The largest share of their photons that the sources lose, together or singly, if cells have these `means` by slot.
/// Collective.
pub(super) fn worst_loss(state: &State, together: PhotonBudget, means: &[Opacities]) -> f64 {
    let sources = &state.light.lighting.sources;
    let are_several = sources.iter().filter(|source| source.lyc > 0.0).count() > 1;
    let tracer = state.light.tracer.as_ref().filter(|_| are_several && are_followed(&state.case, &*state.thermal));
    let audits = tracer.map(|tracer| tracer.audit(sources, state.light.lighting.step, means)).unwrap_or_default();
    let share = |Audit { absorbed, in_vain }| if absorbed > 0.0 { (in_vain / absorbed).abs() } else { 0.0 };
    audits.into_iter().map(share).fold(together.lost_share().abs(), f64::max)
}

/// A trial of a step of `dt` on a block's lit cells.
fn try_step(context: &Context, block: &Block, gas: BlockGas<&[f64]>, dt: f64) -> Result<BlockTrial, Error> {
    let opacity = OpacityModel::new(context);
    let mut trial = BlockTrial::default();
    let mut reader = context.reader(block);
    while let Some(chunk) = reader.next_lit(gas, opacity.faintest_light(dt)) {
        react(context, block, chunk, dt)?;
        for (i, &offset) in chunk.offsets.iter().enumerate() {
            let (mean, budget) = opacity.mean_over_step(chunk, i, dt);
            let neutral = 1.0 - chunk.before(i).x_hii;
            trial.budget = trial.budget.plus(budget);
            trial.means.extend(opacity.judges_each_source.then_some((offset, mean)));
            trial.for_next_trace.push((offset, opacity.for_next_trace(chunk, i, neutral, mean, dt)));
        }
    }
    Ok(trial)
}

/// A trial of the steady state, with hydrogen alone.
fn try_steady_state(context: &Context, block: &Block, gas: BlockGas<&[f64]>) -> Result<BlockTrial, Error> {
    let opacity = OpacityModel::new(context);
    let mut trial = BlockTrial::default();
    let mut reader = context.reader(block);
    while let Some(chunk) = reader.next(gas) {
        for (i, &offset) in chunk.offsets.iter().enumerate() {
            let (gas, conditions) = chunk.at(i);
            let light = chunk.light(i);
            let neutral = opacity.hydrogen_alone(&conditions).balance[0].min(1.0 - gas.x_hii).max(0.0);
            let steady = gas_opacity(context.case.model.parameters(), neutral * conditions.n_h, 0.0);
            let budget =
                PhotonBudget { absorbed: light.lyc * light.gas_opacity, used: light.lyc * steady, fastest: 0.0 };
            trial.budget = trial.budget.plus(budget);
            trial.means.extend(opacity.judges_each_source.then_some((offset, steady)));
            trial.for_next_trace.push((offset, opacity.for_next_trace(chunk, i, 1.0, steady, f64::INFINITY)));
        }
    }
    Ok(trial)
}

/// Collective.
fn try_all_blocks(
    state: &State,
    trial: impl Fn(&Context, &Block, BlockGas<&[f64]>) -> Result<BlockTrial, Error> + Sync,
) -> Result<Trial, Error> {
    let context = state.context();
    let grid = &state.case.grid;
    let of_block = |(block, gas)| grid.timed(Work::Chemistry, &block, || trial(&context, &block, gas));
    let slots: Vec<_> = state.fields.gas.par_blocks().map(of_block).collect();
    let budgets = slots.iter().map(|slot| slot.as_ref().map(|trial| trial.budget).map_err(Error::clone));
    let budget = grid.try_reduce(budgets.collect(), PhotonBudget::plus)?;
    let (means, for_next_trace): (Vec<_>, _) =
        slots.into_iter().flatten().map(|trial| (trial.means, trial.for_next_trace)).unzip();
    Ok(Trial { lost: worst_loss(state, budget, &means), for_next_trace })
}

/// Traces the ionizing band alone through these `opacities`, by slot. Collective.
fn trace_again(state: &mut State, opacities: &[Opacities]) {
    let light = &mut state.light;
    if let Some(tracer) = &mut light.tracer {
        light.photons = tracer.revise(&light.lighting.sources, light.lighting.step, opacities);
        light.wear = None;
    }
}

/// Puts the ionizing light about where it will be in the steady state. From transparent gas, a front gets there in a few
/// traces; from neutral gas, it would take one for each cell on its way. Collective.
pub(crate) fn place_steady_fronts(state: &mut State) -> Result<(), Error> {
    let transparent = |block: Block| (0..block.count()).map(|offset| (offset, 0.0)).collect();
    let opacities: Vec<Opacities> = state.case.grid.own_blocks().map(transparent).collect();
    trace_again(state, &opacities);
    drop(opacities);
    for traces in 0..MAX_TRACES {
        let trial = try_all_blocks(state, try_steady_state)?;
        if traces > 0 && trial.lost < TOLERANCE {
            break;
        }
        trace_again(state, &trial.for_next_trace);
    }
    Ok(())
}

impl IonizationFronts {
    /// Revises the ionizing light for a step of `dt`, if the last step showed the need. Collective.
    pub fn iterate(&self, state: &mut State, dt: f64) -> Result<Option<Iteration>, Error> {
        if self.lost_photons.abs() <= LOSS_THAT_COUNTS || !are_followed(&state.case, &*state.thermal) {
            return Ok(None);
        }
        let try_out = |state: &State| try_all_blocks(state, |context, block, gas| try_step(context, block, gas, dt));
        let mut trial = try_out(state)?;
        let lost_by_one_trace = trial.lost;
        let mut traces = 1;
        while traces < MAX_TRACES && trial.lost >= TOLERANCE {
            trace_again(state, &std::mem::take(&mut trial.for_next_trace));
            trial = try_out(state)?;
            traces += 1;
        }
        // A trace gains about a cell. Steps stay short enough for the history to show the front's course.
        let growth = match traces {
            ..=3 => f64::INFINITY,
            4..=12 => 1.4,
            13..MAX_TRACES => 1.0,
            _ => 0.5,
        };
        Ok(Some(Iteration { lost_by_one_trace, growth }))
    }
}
