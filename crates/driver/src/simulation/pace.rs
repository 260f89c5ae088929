//! The length of a step.

use photism_core::Gas;
use photism_mesh::Block;
use rayon::prelude::*;

use super::Simulation;
use super::fronts::LOSS_THAT_COUNTS;
use super::sources::Tally;
use crate::Error;
use crate::case::schema::Step;

/// A step is at most this many times as long as the limit on the one before.
pub(super) const MAX_GROWTH: f64 = 2.0;
/// In gas that stands still, `"auto"` takes steps of this share of the time since the last event, if they are the longer.
const STILL: f64 = 0.05;
/// The rates of heating and chemistry are measured over this share of a step.
const PROBE: f64 = 1e-3;
/// Times that differ by less than this share are one, as "0.3 Myr" and three tenths of 1 Myr are.
pub(super) const ROUNDING: f64 = 1e-12;

impl Simulation {
    /// The present, and what only rounding puts after it.
    fn now(&self) -> f64 {
        self.time * (1.0 + ROUNDING)
    }

    /// Whether the last step has brought the run to `time`.
    pub(super) fn is_due(&self, time: f64) -> bool {
        if self.steps == 0 {
            time == 0.0
        } else {
            (self.time - self.dt) * (1.0 + ROUNDING) < time && time <= self.now()
        }
    }

    /// Has the next step find its own length and its fronts, as the first one does.
    pub(crate) fn forget_last_step(&mut self) {
        (self.next_dt, self.lost_photons) = (f64::INFINITY, 0.0);
    }

    pub(super) fn max_dt(&self) -> f64 {
        self.case.tables.time.max_dt.as_ref().map_or(f64::INFINITY, |dt| dt.cgs)
    }

    /// When sources are born and supernovae explode.
    fn events(&self) -> impl Iterator<Item = f64> {
        self.case.stars.iter().map(|star| star.birth).chain(self.case.supernovae.iter().map(|next| next.time))
    }

    /// A step ends there.
    pub(super) fn next_event(&self) -> f64 {
        self.events().filter(|&time| time > self.now()).fold(f64::INFINITY, f64::min)
    }

    /// The step that the gas's motion allows, from what the last source terms found.
    pub(super) fn moving_step(&self, tally: Tally) -> f64 {
        let (tables, last_event) =
            (&self.case.tables, self.events().filter(|&time| time <= self.now()).fold(0.0, f64::max));
        let is_still = !tables.physics.hydro && tables.time.step == Step::Auto;
        tally.step(self.case.courant_number()).max(if is_still { STILL * (self.time - last_event) } else { 0.0 })
    }

    /// Sets off what is due now. Cold gas allows a long step, though a new source is about to heat and push it; so at the
    /// start and after each event, the step is also bounded by the state that a trial of the source terms leads to.
    pub(super) fn meet_events(&mut self) -> Result<(), Error> {
        let is_born = self.case.stars.iter().any(|star| self.is_due(star.birth));
        if !self.explode() && !is_born && self.next_dt.is_finite() {
            return Ok(());
        }
        let stars = self.trace(self.now());
        self.warn_of_unresolved_sources(&stars);
        let (cfl, end) = (self.case.courant_number(), self.case.tables.time.end.cgs);
        let vents = self.open_vents(&stars);
        let sources = self.sources();
        let crossing = self.fluid.par_blocks().map(|(_, fluid)| sources.crossing_rate(fluid)).reduce(|| 0.0, f64::max);
        let crossing = self.case.grid.team().all(crossing).into_iter().fold(0.0, f64::max);
        let dt = (cfl / crossing).min(self.next_dt).min(end).min(self.max_dt());
        let trial = |dt: f64| {
            let of_block = |(block, fluid): (Block, &[f64])| {
                sources.apply(&block, &mut fluid.to_vec(), &mut self.kept.block(block.index).to_vec(), dt, 0.0)
            };
            Tally::of(&self.case.grid, self.fluid.par_blocks().map(of_block).collect())
        };
        let (tally, means) = trial(dt)?;
        let lost = self.worst_loss(&stars, tally.photons, &means);
        let is_losing = self.follows_fronts() && lost > LOSS_THAT_COUNTS;
        let mut tried = dt;
        let mut dt = dt.min(Tally { push: tally.push.max(self.push_through(&vents)), ..tally }.step(cfl));
        if is_losing && tally.photons.fastest > 0.0 {
            dt = dt.min(tally.photons.fastest.recip());
        }
        // A cell that has lost all of its H2 does not tell how soon it did.
        let mut excess = tally.dissociation;
        while excess > 2.0 {
            tried = dt.min(tried / excess);
            excess = trial(tried)?.0.dissociation;
            dt = tried;
        }
        dt = dt.min(tried / excess);
        if is_losing {
            self.lost_photons = lost;
        }
        // Each pass measures the rates over a shorter time, until that is short against them.
        let mut probed = f64::INFINITY;
        while dt < 0.5 * probed {
            (probed, dt) = (dt, dt.min(self.chemical_step(dt)?));
        }
        self.next_dt = dt;
        Ok(())
    }

    /// With `time.step = "chemical"`: that factor times the shortest time in which a cell's thermal energy would change by
    /// itself, or its H2 or H+ by 1 (Kim et al. 2023, section 7.5.1). `dt` is about the answer.
    pub(super) fn chemical_step(&self, dt: f64) -> Result<f64, Error> {
        let time = &self.case.tables.time;
        let Some(factor) =
            time.chemical_factor.as_ref().filter(|_| time.step == Step::Chemical && self.thermal.evolves())
        else {
            return Ok(f64::INFINITY);
        };
        let (sources, probe) = (self.sources(), PROBE * dt);
        let fastest = |(block, fluid): (Block, &[f64])| {
            let (mut reader, mut largest) = (sources.reader(&block), 0.0_f64);
            while let Some(chunk) = reader.next(fluid, self.kept.block(block.index)) {
                // The first probe takes the jumps that have no rate, such as that to the temperature floor.
                sources.react(&block, chunk, probe)?;
                sources.react(&block, chunk, probe)?;
                for i in 0..chunk.count {
                    let (before, after) = (chunk.before(i), chunk.at(i).0);
                    let heat = |gas: &Gas| gas.temperature * self.setting.particles(gas);
                    let changes =
                        [heat(&after) / heat(&before) - 1.0, after.x_h2 - before.x_h2, after.x_hii - before.x_hii];
                    largest = changes.into_iter().fold(largest, |largest, change| largest.max(change.abs()));
                }
            }
            Ok(largest)
        };
        let changes: Vec<Result<f64, Error>> = self.case.grid.in_order(self.fluid.par_blocks().map(fastest).collect());
        Ok(factor.cgs * probe
            / changes.into_iter().try_fold(0.0, |largest, change| change.map(|change| change.max(largest)))?)
    }
}
