//! Ionization fronts on time: `time.step = "auto"`.
//!
//! One trace holds each cell's opacity through the step. A cell that the light ionizes goes on absorbing photons that it
//! no longer needs, so they are lost, and a front gains at most one cell. Where that matters, the ionizing light is
//! traced again through each cell's mean opacity over the step, until light and chemistry agree, as in C²-Ray (Mellema
//! et al. 2006). Only the ionizing band and the cells that it reaches take part. The loss is judged for each source, so
//! that a bright one does not hide a faint one's.

use photism_core::{Conditions, Gas};
use photism_mesh::Block;
use photism_rt::{Audit, Source};
use rayon::prelude::*;

use super::Chunk;
use super::pace::MAX_GROWTH;
use super::sources::Sources;
use super::{Simulation, radiation};
use crate::Error;
use crate::case::schema::Step;
use crate::thermal::Ionization;

/// A step iterates if one trace lost more than this share of the photons that gas absorbed in the step before.
pub(super) const LOSS_THAT_COUNTS: f64 = 0.02;
/// It iterates until the loss is below this.
const TOLERANCE: f64 = 0.01;
const MAX_TRACES: usize = 40;
/// Light that changes a cell's opacity by less than this in a step leaves it out of the iteration.
const FAINT: f64 = 1e-3;
/// The mean chord through a cube, over its side.
pub(super) const CHORD: f64 = 2.0 / 3.0;

/// Ionizing photons per cm³ and second, summed over cells.
#[derive(Clone, Copy, Default, serde::Serialize, serde::Deserialize)]
pub(super) struct Budget {
    /// By the gas, as the rays met it.
    absorbed: f64,
    /// By the chemistry.
    used: f64,
    /// The largest rate at which a cell's H nuclei absorb photons beyond their recombinations, 1/s.
    pub fastest: f64,
}

impl Budget {
    pub fn plus(self, other: Self) -> Self {
        Self {
            absorbed: self.absorbed + other.absorbed,
            used: self.used + other.used,
            fastest: self.fastest.max(other.fastest),
        }
    }

    pub fn lost_share(self) -> f64 {
        if self.absorbed > 0.0 { 1.0 - self.used / self.absorbed } else { 0.0 }
    }
}

/// The offsets of some of a block's cells, in rising order, with their opacities.
pub(super) type Opacities = Vec<(usize, f64)>;

/// What a block's cells would do under the last trace's light.
#[derive(Default)]
struct Trial {
    budget: Budget,
    /// Their means over the step.
    means: Opacities,
    /// For the next trace.
    next: Opacities,
}

/// How an iterated step went.
#[derive(Clone, Copy)]
pub(super) struct Followed {
    pub lost_by_one_trace: f64,
    /// How many times as long the next step may be.
    pub growth: f64,
}

/// The mean over a step of something that relaxes from 1 to 0, `turns` times as fast as the step passes.
fn mean_of_decay(turns: f64) -> f64 {
    if turns > 1e-8 { -(-turns).exp_m1() / turns } else { 1.0 }
}

impl Sources<'_> {
    /// The model of hydrogen alone that gives the shape of a cell's course through the step.
    fn sketch(&self, conditions: &Conditions) -> Ionization {
        Ionization::new(
            conditions.lyc_flux * self.case.model.parameters().sigma_hi,
            self.thermal.recombination() * conditions.n_h,
        )
    }

    fn opacity(&self, gas: &Gas, conditions: &Conditions) -> f64 {
        radiation::gas_opacity(self.case.model.parameters(), gas.x_hi * conditions.n_h, gas.x_h2 * conditions.n_h)
    }

    /// The mean opacity of a cell that has reacted for `dt`, and its budget.
    pub(super) fn account(&self, chunk: &Chunk, i: usize, dt: f64) -> (f64, Budget) {
        let (before, (after, conditions), light) = (chunk.before(i), chunk.at(i), &chunk.light(i));
        let (parameters, turns) = (self.case.model.parameters(), self.sketch(&conditions).relaxation * dt);
        // The weight of the start in the mean of an exponential between two known ends.
        let weight = if turns > 1e-3 { turns.recip() - turns.exp_m1().recip() } else { 0.5 };
        // A molecule takes three photons, one after another, which its own cross section does not show.
        let hidden = (before.x_h2 - after.x_h2).max(0.0)
            * conditions.n_h
            * (3.0 * parameters.sigma_hi - parameters.sigma_h2).max(0.0);
        let (first, last) = (self.opacity(&before, &conditions), self.opacity(&after, &conditions));
        let mean = last + (first - last) * weight + hidden * weight * (1.0 - 2.0 * weight);
        let flux = light.lyc * self.setting.photons_per_erg;
        let fastest = flux * first / conditions.n_h - self.thermal.recombination() * conditions.n_h;
        (mean, Budget { absorbed: flux * light.gas_opacity, used: flux * mean, fastest })
    }

    /// The ionizing light below which a cell is [left out](FAINT) of a step of `dt`.
    pub(super) fn faintest_light(&self, dt: f64) -> f64 {
        let parameters = self.case.model.parameters();
        FAINT / (dt * parameters.sigma_hi.max(parameters.sigma_h2) * self.setting.photons_per_erg)
    }

    /// A cell's mean ionizing light over that which enters it, if its gas has this opacity.
    fn lit_share(&self, conditions: &Conditions, opacity: f64) -> f64 {
        let dust = conditions.n_h * conditions.z_dust * self.case.model.parameters().sigma_dust_lyc;
        mean_of_decay((opacity + dust) * self.chord)
    }

    /// How much more ionizing light a cell will have once its opacity has settled, if the last trace's has made `gas` of it.
    pub(super) fn gain_in_steady_light(&self, chunk: &Chunk, i: usize, gas: &Gas) -> f64 {
        let (conditions, met) = (chunk.at(i).1, chunk.light(i).gas_opacity);
        let opacity = self.opacity(gas, &conditions);
        if (opacity - met).abs() <= TOLERANCE * met || opacity.max(met) * self.chord < 0.1 || chunk.light(i).lyc == 0.0
        {
            return 1.0;
        }
        self.lit_share(&conditions, self.next_opacity(chunk, i, [1.0, opacity], f64::INFINITY))
            / self.lit_share(&conditions, met)
    }

    /// The opacity for the next trace, of a cell that starts so `neutral`, and whose mean opacity under the last one's light was `mean`. A thick cell
    /// that thins gets more light, and so thins further; the sketch, scaled to `mean`, finds where that ends.
    fn next_opacity(&self, chunk: &Chunk, i: usize, [neutral, mean]: [f64; 2], dt: f64) -> f64 {
        let ((_, conditions), light, parameters) = (chunk.at(i), &chunk.light(i), self.case.model.parameters());
        let lit_share = |opacity: f64| self.lit_share(&conditions, opacity);
        if light.gas_opacity.max(mean) * self.chord < 0.1 || light.lyc == 0.0 {
            return mean;
        }
        let outside = conditions.lyc_flux / lit_share(light.gas_opacity);
        let sketched = |opacity: f64| {
            let mut lit = conditions;
            lit.lyc_flux = outside * lit_share(opacity);
            let sketch = self.sketch(&lit);
            (sketch.balance[0] + (neutral - sketch.balance[0]) * mean_of_decay(sketch.relaxation * dt)).max(1e-300)
        };
        let (scale, all_neutral) =
            (mean / sketched(light.gas_opacity), conditions.n_h * parameters.sigma_hi.max(parameters.sigma_h2));
        // The root lies between the plain next value and the far end of the same side.
        let [mut low, mut high] =
            if mean < light.gas_opacity { [scale * sketched(0.0), mean] } else { [mean, all_neutral.max(mean)] };
        while high > low * 1.003 && low > 0.0 {
            let middle = (low * high).sqrt();
            *(if scale * sketched(middle) > middle { &mut low } else { &mut high }) = middle;
        }
        (low * high).sqrt()
    }

    /// A trial of the step on a block's lit cells.
    fn try_fronts(&self, block: &Block, fluid: &[f64], kept: &[f64], dt: f64) -> Result<Trial, Error> {
        let mut trial = Trial::default();
        let mut reader = self.reader(block);
        while let Some(chunk) = reader.next_lit(fluid, kept, self.faintest_light(dt)) {
            self.react(block, chunk, dt)?;
            for i in 0..chunk.count {
                let (mean, own) = self.account(chunk, i, dt);
                trial.budget = trial.budget.plus(own);
                trial.means.extend(self.audits.then_some((chunk.offsets[i], mean)));
                let next = self.next_opacity(chunk, i, [1.0 - chunk.before(i).x_hii, mean], dt);
                trial.next.push((chunk.offsets[i], next));
            }
        }
        Ok(trial)
    }

    /// A trial of the steady state, with hydrogen alone.
    fn try_steady_fronts(&self, block: &Block, fluid: &[f64], kept: &[f64]) -> Trial {
        let (mut trial, mut reader) = (Trial::default(), self.reader(block));
        while let Some(chunk) = reader.next(fluid, kept) {
            for i in 0..chunk.count {
                let ((gas, conditions), light) = (chunk.at(i), &chunk.light(i));
                let neutral = self.sketch(&conditions).balance[0].min(1.0 - gas.x_hii).max(0.0);
                let opacity = radiation::gas_opacity(self.case.model.parameters(), neutral * conditions.n_h, 0.0);
                trial.budget = trial.budget.plus(Budget {
                    absorbed: light.lyc * light.gas_opacity,
                    used: light.lyc * opacity,
                    fastest: 0.0,
                });
                trial.means.extend(self.audits.then_some((chunk.offsets[i], opacity)));
                trial.next.push((chunk.offsets[i], self.next_opacity(chunk, i, [1.0, opacity], f64::INFINITY)));
            }
        }
        trial
    }
}

impl Simulation {
    pub(super) fn follows_fronts(&self) -> bool {
        self.case.tables.time.step == Step::Auto && self.thermal.evolves()
    }

    /// The largest share of their photons that `stars` lose, together or singly, if cells have these `means` by slot.
    /// Collective.
    pub(super) fn worst_loss(&self, stars: &[Source], together: Budget, means: &[Opacities]) -> f64 {
        let are_several = stars.iter().filter(|star| star.lyc > 0.0).count() > 1;
        let tracer = self.tracer.as_ref().filter(|_| are_several && self.follows_fronts());
        let audits = tracer.map(|tracer| tracer.audit(stars, self.steps, means)).unwrap_or_default();
        let share = |Audit { absorbed, in_vain }| if absorbed > 0.0 { (in_vain / absorbed).abs() } else { 0.0 };
        audits.into_iter().map(share).fold(together.lost_share().abs(), f64::max)
    }

    /// The [loss](Simulation::worst_loss) in a `trial` of every block, and the opacities for the next trace, by slot.
    fn try_all(
        &self,
        stars: &[Source],
        trial: impl Fn(&Sources, &Block, &[f64], &[f64]) -> Result<Trial, Error> + Sync,
    ) -> Result<(f64, Vec<Opacities>), Error> {
        let (sources, grid) = (self.sources(), &self.case.grid);
        let of_block = |(block, fluid): (Block, &[f64])| match grid
            .timed(&block, || trial(&sources, &block, fluid, self.kept.block(block.index)))
        {
            Ok(Trial { budget, means, next }) => (Ok(budget), (means, next)),
            Err(error) => (Err(error), Default::default()),
        };
        let (budgets, (means, opacities)): (_, (Vec<_>, _)) = self.fluid.par_blocks().map(of_block).unzip();
        let budget = grid
            .in_order(budgets)
            .into_iter()
            .try_fold(Budget::default(), |sum, budget| budget.map(|budget| sum.plus(budget)))?;
        Ok((self.worst_loss(stars, budget, &means), opacities))
    }

    fn revise(&mut self, stars: &[Source], opacities: &[Opacities]) {
        if let Some(tracer) = &mut self.tracer {
            self.photons = tracer.revise(stars, self.steps, opacities);
        }
    }

    /// Puts the ionizing light of `stars` about where it will be in the steady state. From transparent gas, a front gets
    /// there in a few traces; from neutral gas, it would take one for each cell on its way.
    pub(super) fn sketch_steady_fronts(&mut self, stars: &[Source]) -> Result<(), Error> {
        let clear = |block: Block| (0..block.count()).map(|offset| (offset, 0.0)).collect();
        self.revise(stars, &self.case.grid.own_blocks().map(clear).collect::<Vec<_>>());
        for traces in 0..MAX_TRACES {
            let (lost, opacities) =
                self.try_all(stars, |sources, block, fluid, kept| Ok(sources.try_steady_fronts(block, fluid, kept)))?;
            if traces > 0 && lost < TOLERANCE {
                break;
            }
            self.revise(stars, &opacities);
        }
        Ok(())
    }

    /// Revises the ionizing light of `stars` for a step of `dt`, if the last step showed the need.
    pub(super) fn follow_fronts(&mut self, stars: &[Source], dt: f64) -> Result<Option<Followed>, Error> {
        if self.lost_photons.abs() <= LOSS_THAT_COUNTS || !self.follows_fronts() {
            return Ok(None);
        }
        let mut lost_by_one_trace = None;
        for traces in 1.. {
            let (lost, opacities) =
                self.try_all(stars, |sources, block, fluid, kept| sources.try_fronts(block, fluid, kept, dt))?;
            let lost_by_one_trace = *lost_by_one_trace.get_or_insert(lost);
            if lost < TOLERANCE || traces == MAX_TRACES {
                // A trace gains about a cell. Steps stay short enough for the history to show the front's course.
                let growth = match traces {
                    ..=3 => MAX_GROWTH,
                    4..=12 => 1.4,
                    13..MAX_TRACES => 1.0,
                    _ => 0.5,
                };
                return Ok(Some(Followed { lost_by_one_trace, growth }));
            }
            self.revise(stars, &opacities);
        }
        Ok(None)
    }
}
