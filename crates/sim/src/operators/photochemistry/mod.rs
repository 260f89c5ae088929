//! What light and gas do to each other: chemistry, heating, cooling and the radiation force (Kim et al. 2023, section 6).
//! They share one pass over the cells, and so one operator.

mod chemical_time;
mod dissociation_fronts;
pub(crate) mod ionization_fronts;
pub(crate) mod mean_opacity;
mod radiation_force;
mod reaction;
mod source_terms;
mod vents;

use self::ionization_fronts::{IonizationFronts, LOSS_THAT_COUNTS};
use self::source_terms::SourceTerms;
use crate::case::Case;
use crate::case::schema::Step;
use crate::checkpoint::Checkpoint;
use crate::error::Error;
use crate::operator::{Built, Declaration, Operator};
use crate::state::State;
use crate::state::held_light::Wear;
use crate::state::light::h2_destruction;
use crate::state::timers::{CHEMISTRY, RAYS};
use crate::thermal::model::ThermalModel;

pub(crate) const DECLARATION: Declaration = Declaration { table: None, build };

struct Photochemistry {
    terms: SourceTerms,
    courant_number: f64,
    /// With `time.step = "chemical"`.
    chemical_factor: Option<f64>,
    fronts: IonizationFronts,
    /// What the last step has found for the next.
    time_step: f64,
}

fn build(case: &Case, thermal: &dyn ThermalModel) -> Built {
    let time = &case.tables.time;
    let follows_fronts = ionization_fronts::are_followed(case, thermal);
    let is_chemical = time.step == Step::Chemical && thermal.evolves();
    let terms = SourceTerms {
        reacts: thermal.evolves(),
        pushes: case.has_rays() && case.has_radiation_force(),
        counts_photons: follows_fronts,
        dissociation_rate: (follows_fronts && case.has_rays()).then(|| h2_destruction(&case.model, 1.0, 0.0)),
    };
    let operator = Photochemistry {
        terms,
        courant_number: case.courant_number(),
        chemical_factor: time.chemical_factor.as_ref().filter(|_| is_chemical).map(|factor| factor.cgs),
        fronts: IonizationFronts::default(),
        time_step: f64::INFINITY,
    };
    Ok((terms.reacts || terms.pushes).then(|| Box::new(operator) as _))
}

impl Photochemistry {
    /// The longest step in which the speed that light adds crosses no more than the Courant number of a cell. `push` is
    /// the acceleration over the cell's side, 1/s².
    fn force_step(&self, push: f64) -> f64 {
        (self.courant_number / push).sqrt()
    }

    /// `dt` is about the answer.
    fn chemical_step(&self, state: &State, dt: f64) -> Result<f64, Error> {
        self.chemical_factor.map_or(Ok(f64::INFINITY), |factor| chemical_time::share_of(state, factor, dt))
    }
}

/// Gives up the light once another step like the last, which has `lost` such a share of its ionizing photons and had this
/// `dissociation`, would make a front late.
fn wear_light(state: &mut State, lost: f64, dissociation: f64) {
    let worn = state.light.wear.map(|wear| Wear { dissociation: wear.dissociation + dissociation });
    state.light.wear = worn.filter(|wear| lost <= 0.5 * LOSS_THAT_COUNTS && wear.dissociation + dissociation <= 1.0);
}

impl Operator for Photochemistry {
    fn name(&self) -> &str {
        CHEMISTRY
    }

    fn advance(&mut self, state: &mut State, dt: f64) -> Result<(), Error> {
        state.timers.switch_to(RAYS);
        let vents = vents::open(state);
        let iteration = self.fronts.iterate(state, dt)?;

        state.timers.switch_to(CHEMISTRY);
        let chemical_step = self.chemical_step(state, dt)?;
        let vent_push = vents::push(state, &vents);
        vents::discharge(state, &vents, dt);
        let outcome = if self.terms.reacts && state.own_heating.function.is_some() {
            self.terms.apply_with_own_heating(state, dt)?
        } else {
            self.terms.apply(state, dt)?
        };

        state.timers.switch_to(RAYS);
        let lost = match iteration {
            Some(iteration) => iteration.lost_by_one_trace,
            None => ionization_fronts::worst_loss(state, outcome.tally.photons, &outcome.mean_opacities),
        };
        // What older light loses calls for a new trace, and not yet for several.
        if !state.light.is_reused {
            self.fronts.lost_photons = lost;
        }
        wear_light(state, lost, outcome.tally.dissociation);
        let front_step = iteration.map_or(f64::INFINITY, |iteration| iteration.growth * state.clock.limit);
        let force_step = self.force_step(outcome.tally.push.max(vent_push));
        self.time_step = force_step.min(chemical_step).min(front_step).min(dt / outcome.tally.dissociation);
        Ok(())
    }

    fn time_step(&self, _: &State) -> f64 {
        self.time_step
    }

    /// Cold gas allows a long step, though a new source is about to heat and push it. So the step is bounded by the state
    /// that a trial of the source terms leads to.
    fn first_step(&mut self, state: &mut State, longest: f64) -> Result<f64, Error> {
        let vents = vents::open(state);
        let trial = self.terms.try_out(state, longest)?;
        let tally = trial.tally;
        let force_step = self.force_step(tally.push.max(vents::push(state, &vents)));
        let mut dt = longest.min(self.courant_number / tally.crossing_rate).min(force_step);

        let lost = ionization_fronts::worst_loss(state, tally.photons, &trial.mean_opacities);
        if lost > LOSS_THAT_COUNTS {
            self.fronts.lost_photons = lost;
            if tally.photons.fastest > 0.0 {
                dt = dt.min(tally.photons.fastest.recip());
            }
        } else if state.clock.next_dt.is_infinite() {
            self.fronts.lost_photons = 0.0;
        }

        // A cell that has lost all of its H2 does not tell how soon it did.
        let mut tried = longest;
        let mut excess = tally.dissociation;
        while excess > 2.0 {
            tried = dt.min(tried / excess);
            excess = self.terms.try_out(state, tried)?.tally.dissociation;
            dt = tried;
        }
        dt = dt.min(tried / excess);

        // Each pass measures the rates over a shorter time, until that is short against them.
        let mut probed = f64::INFINITY;
        while dt < 0.5 * probed {
            probed = dt;
            dt = dt.min(self.chemical_step(state, dt)?);
        }
        Ok(dt)
    }

    fn checkpoint(&mut self, checkpoint: &mut Checkpoint) {
        checkpoint.keep("lost_photons", &mut self.fronts.lost_photons);
    }
}
