//! What a step works on: the gas, the stars, their light, gravity and the clock.

pub(crate) mod cells;
pub(crate) mod chunk;
pub(crate) mod clock;
pub(crate) mod context;
pub(crate) mod equation_of_state;
pub(crate) mod fields;
pub(crate) mod gravity;
pub(crate) mod held_light;
pub(crate) mod light;
pub(crate) mod own_heating;
pub(crate) mod parcel;
pub(crate) mod search;
pub(crate) mod timers;

use photism_core::{Conditions, Gas};
use photism_hydro::state::DENSITY;
use photism_mesh::{Block, Grid};
use rayon::prelude::*;

use self::chunk::Chunk;
use self::clock::Clock;
use self::context::Context;
use self::equation_of_state::EquationOfState;
use self::fields::{ConservedGas, Fields, OwnField};
use self::gravity::GravityField;
use self::held_light::{Lighting, Wear};
use self::light::RadiationField;
use self::own_heating::OwnHeating;
use self::timers::Timers;
use crate::case::Case;
use crate::particles::{Particle, Particles};
use crate::stars::Star;
use crate::thermal::model::ThermalModel;

/// A simulation at one instant, as operators and diagnostics see it. Its units are cgs.
pub struct State {
    pub(crate) case: Case,
    pub(crate) thermal: Box<dyn ThermalModel>,
    pub(crate) eos: EquationOfState,
    pub(crate) clock: Clock,
    pub(crate) fields: Fields,
    /// The sources, which stand still.
    pub(crate) stars: Vec<Star>,
    pub(crate) particles: Particles,
    pub(crate) gravity: GravityField,
    /// The net mass of gas and particles that has left through open faces, g.
    pub(crate) outflow: f64,
    pub(crate) light: RadiationField,
    /// While a supernova's remnant awaits its shell: what it has radiated in this step, erg/cm³ summed over cells.
    pub(crate) remnant_losses: Option<f64>,
    pub(crate) own_heating: OwnHeating,
    pub(crate) timers: Timers,
}

impl State {
    /// With zeros for its gas, and for the operators' `own` fields.
    pub(crate) fn blank(case: Case, thermal: Box<dyn ThermalModel>, own: Vec<OwnField>) -> Self {
        Self {
            eos: EquationOfState::new(&case, &*thermal),
            clock: Clock::default(),
            fields: Fields::new(&case, own),
            stars: case.stars.clone(),
            particles: Particles::new(case.particles.clone()),
            gravity: GravityField::new(&case),
            outflow: 0.0,
            light: RadiationField::new(&case),
            remnant_losses: None,
            own_heating: OwnHeating::default(),
            timers: Timers::default(),
            thermal,
            case,
        }
    }

    /// Seconds since the start. Within a step, this is the time at which the step began.
    pub fn time(&self) -> f64 {
        self.clock.time
    }

    /// The steps that have been taken, counting one that is under way.
    pub fn steps(&self) -> u64 {
        self.clock.steps
    }

    /// The number of cells along x, y and z.
    pub fn cells(&self) -> [usize; 3] {
        self.case.grid.cells()
    }

    /// `z_gas` and `z_dust`, unless they vary.
    #[doc(hidden)]
    pub fn uniform_abundances(&self) -> Option<[f64; 2]> {
        (!self.eos.has_scalars()).then_some([self.eos.ambient.z_gas, self.eos.ambient.z_dust])
    }

    /// The star particles, in the order of their ids.
    pub fn particles(&self) -> &[Particle] {
        &self.particles.list
    }

    /// Moves the blocks to where `grid`, which is this one dealt out anew, has them. Collective.
    pub(crate) fn move_to(&mut self, grid: Grid) {
        self.fields.all_mut().for_each(|field| field.move_to(&grid));
        self.gravity.poisson.iter_mut().for_each(|poisson| poisson.move_to(&grid));
        let before = std::mem::replace(&mut self.case.grid, grid);
        self.light.move_blocks(&before, &self.case);
    }

    /// Brings the faces of a shearing box to where they are at `time`.
    pub(crate) fn slide_faces_to(&mut self, time: f64) {
        self.case.grid.slide_to(self.case.grid.shear_offset_at(time));
    }

    /// g. Collective.
    pub(crate) fn gas_mass(&self) -> f64 {
        let of_block =
            |(block, fluid): (Block, &[f64])| fluid[DENSITY * block.count()..][..block.count()].iter().sum::<f64>();
        self.case.grid.sum(self.fields.gas.fluid.par_blocks().map(of_block).collect()) * self.case.grid.cell_volume()
    }

    /// With the stars as they are at `time`.
    fn lighting(&self, time: f64) -> Lighting {
        let shining = self.particles.list.iter().filter(|one| self.case.has_shining_particles() && one.is_young(time));
        let stars = self.stars.iter().copied().chain(shining.map(Particle::star));
        Lighting {
            sources: stars.map(|star| self.case.light_of(&star, time)).collect(),
            step: self.clock.steps,
            time: self.clock.time,
            shear_offset: self.case.grid.shear_offset(),
            chi: self.eos.ambient.chi_pe,
        }
    }

    /// Finds the radiation field in the gas as it is, from the stars as they are at `time`. Collective.
    pub(crate) fn trace(&mut self, time: f64) {
        self.light.trace(&self.case, &self.eos, &self.fields.gas, self.lighting(time), self.clock.time);
    }

    /// The same, unless the case reuses light and the last trace's will do. A snapshot always gets fresh light. Collective.
    pub(crate) fn trace_if_stale(&mut self, time: f64) {
        self.light.is_reused =
            !self.clock.arrives && self.light.serves(&self.case, &self.eos, &self.fields.gas, &self.lighting(time));
        if !self.light.is_reused {
            self.trace(time);
            self.light.wear = self.case.reuses_light().then(Wear::default);
        }
    }

    pub(crate) fn context(&self) -> Context<'_> {
        Context::new(&self.case, &self.eos, &*self.thermal, &self.light, &self.fields.own, &self.own_heating)
    }

    /// The gas to write, and all else to read.
    pub(crate) fn split(&mut self) -> (Context<'_>, &mut ConservedGas) {
        let context =
            Context::new(&self.case, &self.eos, &*self.thermal, &self.light, &self.fields.own, &self.own_heating);
        (context, &mut self.fields.gas)
    }

    /// Hands a block's cells to `visit`, in order.
    pub(crate) fn read_block(&self, block: &Block, mut visit: impl FnMut(&Chunk)) {
        let mut reader = self.context().reader(block);
        while let Some(chunk) = reader.next(self.fields.gas.block(block)) {
            visit(chunk);
        }
    }

    /// One of this rank's cells, without the light of rays.
    pub(crate) fn gas_at(&self, cell: [usize; 3]) -> (Gas, Conditions) {
        self.eos.cell_of(&self.fields.gas, cell)
    }

    /// The mass density of each of `cells`, which all ranks name alike. Collective.
    pub(crate) fn densities(&self, cells: impl Iterator<Item = [usize; 3]>) -> Vec<f64> {
        self.fields.gas.fluid.gathered(cells, |fluid, count, offset| fluid[DENSITY * count + offset])
    }

    /// The largest of all ranks' values. Collective.
    pub(crate) fn largest(&self, own: f64) -> f64 {
        self.case.grid.team().reduce(own, f64::max)
    }
}
