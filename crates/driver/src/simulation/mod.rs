//! A simulation's state, and the operator-split step (Kim et al. 2023, section 6).

mod cells;
mod force;
mod gradient;
mod initial;
mod radiation;
mod sources;
pub(crate) mod warnings;

use std::time::Instant;

use photism_core::constants::MYR;
use photism_hydro::Solver;

use photism_mesh::{Block, Field};
use photism_rt::{Photons, Tracer};
use rayon::prelude::*;
use serde::Serialize;

pub(crate) use self::cells::{Chunk, Setting};
pub(crate) use self::initial::starts;
use self::sources::{Pace, Sources};
use crate::case::schema::ThermalChoice;
use crate::thermal::Adiabatic;
use crate::{Case, Error, ThermalModel, machine};

/// A step is at most this many times as long as the limit on the one before.
const MAX_GROWTH: f64 = 2.0;

/// Wall time by stage, s.
#[derive(Clone, Copy, Default, Serialize)]
pub(crate) struct Seconds {
    pub setup: f64,
    pub hydro: f64,
    pub rays: f64,
    pub chemistry: f64,
    pub history: f64,
    pub output: f64,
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
    pub(crate) photons: Photons,
    /// Cells that hydrodynamics repaired in the last step.
    pub(crate) repaired: u64,
    pub(crate) seconds: Seconds,
}

/// The thermal model that a case names.
pub(crate) fn thermal_model(case: &Case) -> Box<dyn ThermalModel> {
    match case.tables.physics.thermal {
        ThermalChoice::Ncr => Box::new(case.model.clone()),
        ThermalChoice::Adiabatic => Box::new(Adiabatic(case.model.clone())),
    }
}

/// The bytes that a run needs, or an error if the machine has fewer.
pub(crate) fn memory_needed(case: &Case) -> Result<f64, Error> {
    // For the program, the threads' scratch and the picture.
    const FIXED: f64 = 3e7;
    // Absorbers, absorbed light, and an allowance for rays under way.
    const FOR_RAYS: usize = 4 + 8 + 4;
    let variables = Setting::new(case).variables();
    let moving = if case.tables.physics.hydro { variables } else { 0 };
    let per_cell = variables + cells::KEPT + 1 + moving + if case.sources.is_empty() { 0 } else { FOR_RAYS };
    let needed = FIXED + case.grid.cells().iter().fold(8.0 * per_cell as f64, |bytes, &count| bytes * count as f64);
    match machine::memory() {
        Some(there) if needed > there => {
            let [needed, there] = [needed, there].map(machine::bytes_in_words);
            Err(case.mistake("grid.cells", format!("this grid needs {needed} of memory, and the machine has {there}")))
        }
        _ => Ok(needed),
    }
}

impl Simulation {
    /// The case at its start.
    pub fn new(case: Case) -> Result<Self, Error> {
        let thermal = thermal_model(&case);
        Self::with_thermal_model(case, thermal)
    }

    /// The case at its start, with `thermal` in place of the model that it names.
    pub fn with_thermal_model(case: Case, thermal: Box<dyn ThermalModel>) -> Result<Self, Error> {
        let mut clock = Instant::now();
        memory_needed(&case)?;
        let (setting, physics) = (Setting::new(&case), &case.tables.physics);
        let starts = starts(&case, &setting, &*thermal)?;
        let (fluid, kept, used) = initial::fill(&case, &setting, &starts);
        warnings::at_start(&case, &*thermal, &starts, &used);
        let density_floor = physics.density_floor.cgs * setting.mass_per_h;
        let mut simulation = Self {
            solver: physics.hydro.then(|| Solver::new(case.model.isa(), density_floor, &fluid)),
            gradient: thermal.evolves().then(|| Field::new(&case.grid, 1, None)),
            tracer: radiation::tracer(&case),
            case,
            setting,
            thermal,
            fluid,
            kept,
            time: 0.0,
            steps: 0,
            dt: 0.0,
            next_dt: 0.0,
            photons: Photons::default(),
            repaired: 0,
            seconds: Seconds::default(),
        };
        simulation.update_gradient();
        simulation.trace();
        simulation.next_dt = simulation.first_step()?;
        lap(&mut clock, &mut simulation.seconds.setup);
        Ok(simulation)
    }

    /// Cold gas allows a long step, though a source is about to heat and push it. So the first step is also bounded
    /// by the state that a trial of the source terms leads to.
    fn first_step(&self) -> Result<f64, Error> {
        let time = &self.case.tables.time;
        let (case, tracer, gradient) = (&self.case, self.tracer.as_ref(), self.gradient.as_ref());
        let sources = Sources { case, setting: &self.setting, thermal: &*self.thermal, tracer, gradient };
        let after = |dt: f64| {
            let trial = |(block, fluid): (Block, &[f64])| {
                sources.apply(&block, &mut fluid.to_vec(), &mut self.kept.block(block.index).to_vec(), dt, 0.0)
            };
            Ok(dt.min(fastest(self.fluid.par_blocks().map(trial).collect())?.step(time.cfl.cgs)))
        };
        let crossing = |(block, fluid): (Block, &[f64])| {
            photism_hydro::crossing_rate(case.model.isa(), &case.grid, fluid, block.count())
        };
        let unheated = time.cfl.cgs / self.fluid.par_blocks().map(crossing).reduce(|| 0.0, f64::max);
        after(unheated.min(time.end.cgs).min(self.max_dt()))
    }

    fn max_dt(&self) -> f64 {
        self.case.tables.time.max_dt.as_ref().map_or(f64::INFINITY, |dt| dt.cgs)
    }

    fn update_gradient(&mut self) {
        if let Some(gradient) = &mut self.gradient {
            gradient::update(&self.fluid, gradient);
        }
    }

    /// Takes one step, which ends at `until` if it can reach that far.
    pub(crate) fn step(&mut self, until: f64) -> Result<(), Error> {
        let (limit, mut clock) = (self.next_dt.min(self.max_dt()), Instant::now());
        // Rounding must not leave a sliver of a step.
        let arrives = until - self.time <= limit * (1.0 + 1e-9);
        let dt = if arrives { until - self.time } else { limit };
        let when = format!("step {}, at {:.6e} Myr", self.steps + 1, self.time / MYR);
        if self.time + dt <= self.time {
            return Err(Error::Failure(format!("{when}: the time step has fallen to {dt:e} s")));
        }
        self.steps += 1;

        if let Some(solver) = &mut self.solver {
            self.repaired = solver.step(&mut self.fluid, dt);
        }
        lap(&mut clock, &mut self.seconds.hydro);
        self.trace();
        lap(&mut clock, &mut self.seconds.rays);
        if self.solver.is_some() {
            self.update_gradient();
        }
        let (case, tracer, gradient) = (&self.case, self.tracer.as_ref(), self.gradient.as_ref());
        let sources = Sources { case, setting: &self.setting, thermal: &*self.thermal, tracer, gradient };
        let blocks = self.fluid.par_blocks_mut().zip(self.kept.par_blocks_mut());
        let paces = blocks.map(|((block, fluid), (_, kept))| sources.apply(&block, fluid, kept, dt, dt)).collect();
        let pace = fastest(paces).map_err(|error| Error::Failure(format!("{when}: {error}")))?;
        lap(&mut clock, &mut self.seconds.chemistry);

        (self.time, self.dt) = (if arrives { until } else { self.time + dt }, dt);
        self.next_dt = pace.step(case.tables.time.cfl.cgs).min(MAX_GROWTH * limit);
        Ok(())
    }

    /// Hands a block's cells to `visit`, in order.
    pub(crate) fn read_block(&self, block: &Block, mut visit: impl FnMut(&Chunk)) {
        let mut reader = cells::reader(&self.setting, block, self.tracer.as_ref());
        while let Some(chunk) = reader.next(self.fluid.block(block.index), self.kept.block(block.index)) {
            visit(chunk);
        }
    }

    /// The point that radii are measured from: the first source, or else the grid's centre.
    pub(crate) fn centre(&self) -> [f64; 3] {
        let grid = &self.case.grid;
        self.case
            .sources
            .first()
            .map_or([0, 1, 2].map(|i| 0.5 * (grid.min()[i] + grid.max()[i])), |source| source.position)
    }
}

/// The tightest of the blocks' paces, or the first block's error, whichever thread met it.
fn fastest(paces: Vec<Result<Pace, Error>>) -> Result<Pace, Error> {
    paces.into_iter().try_fold(Pace::default(), |fastest, pace| Ok(fastest.max(pace?)))
}
