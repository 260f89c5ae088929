//! What a simulation carries from step to step: into a checkpoint, or onto other ranks.

use photism_mesh::Field;
use serde::{Deserialize, Serialize};

use super::{Remnant, Seconds, Simulation};

/// Blocks are dealt out anew at most this often.
const STEPS_PER_BALANCE: u64 = 10;

/// All but the [fields](Simulation::fields).
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Clock {
    time: f64,
    steps: u64,
    dt: f64,
    next_dt: f64,
    lost_photons: f64,
    #[serde(default)]
    nonconserved_energy: f64,
    remnant: Remnant,
    seconds: Seconds,
}

impl Simulation {
    pub(crate) fn clock(&self) -> Clock {
        let Self { time, steps, dt, next_dt, lost_photons, nonconserved_energy, remnant, seconds, .. } = *self;
        Clock { time, steps, dt, next_dt, lost_photons, nonconserved_energy, remnant, seconds }
    }

    pub(crate) fn set_clock(&mut self, clock: Clock) {
        let Clock { time, steps, dt, next_dt, lost_photons, nonconserved_energy, remnant, seconds } = clock;
        self.nonconserved_energy = nonconserved_energy;
        (self.time, self.steps, self.dt, self.next_dt) = (time, steps, dt, next_dt);
        (self.lost_photons, self.remnant, self.seconds) = (lost_photons, remnant, seconds);
    }

    /// The light is not among them: each step traces its own.
    pub(crate) fn fields(&self) -> impl Iterator<Item = &Field> {
        [&self.fluid, &self.kept].into_iter().chain(&self.gradient)
    }

    pub(crate) fn fields_mut(&mut self) -> impl Iterator<Item = &mut Field> {
        [&mut self.fluid, &mut self.kept].into_iter().chain(&mut self.gradient)
    }

    /// Now and then, moves blocks from the ranks that have had the most work.
    pub(super) fn balance(&mut self) {
        let Some(grid) = (self.steps % STEPS_PER_BALANCE == 2).then(|| self.case.grid.balanced()).flatten() else {
            return;
        };
        (self.solver, self.tracer) = (None, None);
        self.fields_mut().for_each(|field| field.move_to(&grid));
        self.case.grid = grid;
        self.equip();
    }
}
