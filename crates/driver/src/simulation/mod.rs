//! A simulation's state, and the operator-split step (Kim et al. 2023, section 6).

mod cells;
mod chunk;
mod dissociation;
mod force;
mod fronts;
mod gradient;
mod ignored;
mod initial;
pub(crate) mod memory;
mod pace;
mod radiation;
mod sources;
mod state;
mod steady;
mod supernovae;
pub(crate) mod warnings;

use std::time::Instant;

use photism_core::constants::MYR;
use photism_hydro::state::Wall;
use photism_hydro::{Scheme, Solver};
use photism_mesh::{Block, Field};
use photism_rt::{Photons, Tracer};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

pub(crate) use self::cells::{GAUSS, Setting};
pub(crate) use self::chunk::Chunk;
pub(crate) use self::initial::{GasFile, Heat, starts};
use self::sources::Tally;
pub(crate) use self::state::Clock;
pub(crate) use self::steady::MAX_ROUNDS;
pub(crate) use self::supernovae::{Remnant, ShellFormation};
use crate::case::Span;
use crate::case::schema::Face;
use crate::{Case, Error, ThermalModel, thermal};

/// Wall time by stage, s.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Seconds {
    pub setup: f64,
    pub hydro: f64,
    pub rays: f64,
    pub chemistry: f64,
    pub history: f64,
    pub output: f64,
}

impl Seconds {
    /// In the time loop, without output.
    pub fn in_steps(&self) -> f64 {
        self.hydro + self.rays + self.chemistry + self.history
    }
}

/// Adds the wall time since `clock` to `total`, and restarts the clock.
pub(crate) fn lap(clock: &mut Instant, total: &mut f64) {
    *total += std::mem::replace(clock, Instant::now()).elapsed().as_secs_f64();
}

/// A [`Case`] under way. It works on the threads of the rayon pool that it is used in.
pub struct Simulation {
    pub(crate) case: Case,
    pub(crate) setting: Setting,
    pub(crate) thermal: Box<dyn ThermalModel>,
    /// Its name, if it is not the one that the case names.
    pub(crate) own_thermal_model: Option<String>,
    /// The conserved variables.
    pub(crate) fluid: Field,
    kept: Field,
    gradient: Option<Field>,
    solver: Option<Solver>,
    tracer: Option<Tracer>,
    /// s.
    pub(crate) time: f64,
    pub(crate) steps: u64,
    /// The last step, and the longest that the next may be.
    pub(crate) dt: f64,
    next_dt: f64,
    /// The share of the ionizing photons that one trace would have [lost](fronts) in the last step.
    lost_photons: f64,
    pub(crate) photons: Photons,
    pub(crate) remnant: Remnant,
    /// Cells that hydrodynamics repaired in the last step.
    pub(crate) repaired: u64,
    /// What it has added to the grid's energy beyond its fluxes since the start, erg.
    pub(crate) nonconserved_energy: f64,
    /// The largest share of light that a warning has said to be cut off.
    told_cut_off: f64,
    pub(crate) seconds: Seconds,
    pub(crate) started: Instant,
    pub(crate) heat_of_file: Option<Heat>,
}

impl Simulation {
    /// The case at its start.
    pub fn new(case: Case) -> Result<Self, Error> {
        let thermal = thermal::named_in(&case);
        warnings::of_ignored_keys(&case);
        Self::start(case, thermal)
    }

    /// The case at its start, with `thermal` in place of the model that it names.
    pub fn with_thermal_model(case: Case, thermal: Box<dyn ThermalModel>) -> Result<Self, Error> {
        let own_thermal_model = Some(thermal.name().into());
        Ok(Self { own_thermal_model, ..Self::start(case, thermal)? })
    }

    fn start(mut case: Case, thermal: Box<dyn ThermalModel>) -> Result<Self, Error> {
        let started = Instant::now();
        memory::require(&case, Span::Given, &case.grid.team())?;
        let file = GasFile::open(&mut case)?;
        let heat_of_file = file.as_ref().and_then(GasFile::heat);
        let mut simulation = Self { started, heat_of_file, ..Self::blank(case, thermal)? };
        let starts = starts(&simulation.case, &simulation.setting, &*simulation.thermal)?;
        let used = simulation.fill(&starts, file.as_ref())?;
        warnings::at_start(&simulation.case, &*simulation.thermal, &starts, &used);
        simulation.update_gradient();
        simulation.trace(0.0);
        simulation.seconds.setup = started.elapsed().as_secs_f64();
        Ok(simulation)
    }

    /// With zeros for its gas.
    pub(crate) fn blank(case: Case, thermal: Box<dyn ThermalModel>) -> Result<Self, Error> {
        memory::require(&case, Span::Given, &case.grid.team())?;
        let setting = Setting::new(&case, &*thermal);
        let mut simulation = Self {
            fluid: setting.layout.fluid(&case.grid, case.makeup.walls.unwrap_or([Wall::Along; 3])),
            kept: Field::new(&case.grid, cells::KEPT),
            gradient: thermal.microphysics().map(|_| Field::new(&case.grid, 1)),
            solver: None,
            tracer: None,
            case,
            setting,
            thermal,
            own_thermal_model: None,
            time: 0.0,
            steps: 0,
            dt: 0.0,
            next_dt: f64::INFINITY,
            lost_photons: 0.0,
            photons: Photons::default(),
            remnant: Remnant::default(),
            repaired: 0,
            nonconserved_energy: 0.0,
            told_cut_off: 0.0,
            seconds: Seconds::default(),
            started: Instant::now(),
            heat_of_file: None,
        };
        simulation.equip();
        Ok(simulation)
    }

    /// Makes the solver and the tracer for this rank's blocks.
    fn equip(&mut self) {
        let (case, physics) = (&self.case, &self.case.tables.physics);
        let density_floor = physics.density_floor.cgs * self.setting.mass_per_h;
        let faces = case.tables.grid.boundary.in_order();
        let no_inflow = [0, 2, 4].map(|lower| [lower, lower + 1].map(|face| faces[face] == Face::NoInflow));
        let scheme = Scheme {
            isa: case.model.isa(),
            layout: self.setting.layout,
            riemann: case.riemann,
            density_floor,
            no_inflow,
        };
        (self.solver, self.tracer) = (physics.hydro.then(|| Solver::new(scheme, &self.fluid)), radiation::tracer(case));
    }

    fn update_gradient(&mut self) {
        if let Some(gradient) = &mut self.gradient {
            gradient::update(&self.fluid, gradient);
        }
    }

    /// Takes one step, which ends at `until` if it can reach that far. Collective, like all that changes the gas.
    pub(crate) fn step(&mut self, until: f64) -> Result<(), Error> {
        let when = format!("step {}, at {:.6e} Myr", self.steps + 1, self.time / MYR);
        self.advance(until).map_err(|error| Error::Failure(format!("{when}: {error}")))
    }

    fn advance(&mut self, until: f64) -> Result<(), Error> {
        let mut clock = Instant::now();
        self.balance();
        self.meet_events()?;
        lap(&mut clock, &mut self.seconds.setup);
        let limit = self.next_dt.min(self.max_dt());
        // Rounding must not leave a sliver of a step.
        let event = self.next_event();
        let until = if event * (1.0 + pace::ROUNDING) < until { event } else { until };
        let arrives = until - self.time <= limit * (1.0 + 1e-6);
        let dt = if arrives { until - self.time } else { limit };
        if self.time + dt <= self.time {
            return Err(Error::Failure(format!("the time step has fallen to {dt:e} s")));
        }
        self.steps += 1;

        if let Some(solver) = &mut self.solver {
            let repairs = solver.step(&mut self.fluid, dt);
            self.repaired = repairs.cells;
            self.nonconserved_energy += repairs.energy;
        }
        lap(&mut clock, &mut self.seconds.hydro);
        if self.solver.is_some() {
            self.update_gradient();
        }
        lap(&mut clock, &mut self.seconds.chemistry);
        let stars = self.trace(self.time + 0.5 * dt);
        let vents = self.open_vents(&stars);
        let followed = self.follow_fronts(&stars, dt)?;
        lap(&mut clock, &mut self.seconds.rays);

        let chemical_step = self.chemical_step(dt)?;
        let vented = self.vent(&vents, dt);
        let (sources, fluid, kept) = self.sources_and_gas();
        let blocks = fluid.par_blocks_mut().zip(kept.par_blocks_mut());
        let grid = &sources.case.grid;
        let tallies =
            blocks.map(|((block, fluid), (_, kept))| grid.timed(&block, || sources.apply(&block, fluid, kept, dt, dt)));
        let (tally, means) = Tally::of(grid, tallies.collect())?;
        (self.time, self.dt) = (if arrives { until } else { self.time + dt }, dt);
        self.watch_remnant(tally.radiated);
        lap(&mut clock, &mut self.seconds.chemistry);

        self.lost_photons = match followed {
            Some(followed) => followed.lost_by_one_trace,
            None => self.worst_loss(&stars, tally.photons, &means),
        };
        lap(&mut clock, &mut self.seconds.rays);
        let growth = followed.map_or(pace::MAX_GROWTH, |followed| followed.growth);
        let courant = self.moving_step(Tally { push: tally.push.max(vented), ..tally });
        self.next_dt = courant.min(chemical_step).min(growth * limit).min(dt / tally.dissociation);
        Ok(())
    }

    /// Hands a block's cells to `visit`, in order.
    pub(crate) fn read_block(&self, block: &Block, mut visit: impl FnMut(&Chunk)) {
        let mut reader = chunk::Reader::new(&self.setting, block, self.tracer.as_ref(), self.gradient.as_ref());
        while let Some(chunk) = reader.next(self.fluid.block(block.index), self.kept.block(block.index)) {
            visit(chunk);
        }
    }
}
