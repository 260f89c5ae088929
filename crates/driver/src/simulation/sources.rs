//! The source terms of a step: chemistry, heating, cooling and the radiation force.

use photism_core::constants::{GAMMA, PC};
use photism_mesh::{Block, Field, Grid};
use photism_rt::Tracer;

use super::cells::{self, Setting};
use super::chunk::{self, Chunk, Reader};
use super::dissociation::{Dissociation, h2_destruction};
use super::fronts::{Budget, CHORD, Opacities};
use super::{Simulation, force, supernovae};
use crate::{Case, Cells, Error, ThermalModel};

/// What every block needs for its source terms.
pub(super) struct Sources<'a> {
    pub case: &'a Case,
    pub setting: &'a Setting,
    pub thermal: &'a dyn ThermalModel,
    /// The mean way through a cell, cm.
    pub chord: f64,
    tracer: Option<&'a Tracer>,
    gradient: Option<&'a Field>,
    counts_photons: bool,
    /// Whether each source's photons are counted apart too.
    pub audits: bool,
    /// If dissociation fronts are kept on time: the rate in one Draine field, 1/s.
    dissociation_rate: Option<f64>,
    awaits_shell: bool,
}

/// What the source terms found.
#[derive(Clone, Copy, Default, serde::Serialize, serde::Deserialize)]
pub(super) struct Tally {
    /// The largest signal speed over the cell's side, 1/s.
    pub crossing: f64,
    /// The largest radiative acceleration over the cell's side, 1/s².
    pub push: f64,
    pub photons: Budget,
    /// The largest [excess](Dissociation::excess).
    pub dissociation: f64,
    /// By a supernova's remnant, erg/cm³ summed over cells.
    pub radiated: f64,
}

impl Tally {
    /// That of all blocks, and each slot's opacities; or the first block's error, whichever thread or rank met it.
    pub fn of(grid: &Grid, mut slots: Vec<Result<(Self, Opacities), Error>>) -> Result<(Self, Vec<Opacities>), Error> {
        let means = slots.iter_mut().flatten().map(|slot| std::mem::take(&mut slot.1)).collect();
        let all = grid.in_order(slots).into_iter().try_fold(Self::default(), |all, block| {
            block.map(|(Self { crossing, push, photons, dissociation, radiated }, _)| Self {
                dissociation: all.dissociation.max(dissociation),
                crossing: all.crossing.max(crossing),
                push: all.push.max(push),
                photons: all.photons.plus(photons),
                radiated: all.radiated + radiated,
            })
        })?;
        Ok((all, means))
    }

    /// The longest step in which neither a signal nor the speed that light adds crosses `cfl` of a cell.
    pub fn step(self, cfl: f64) -> f64 {
        (cfl / self.crossing).min((cfl / self.push).sqrt())
    }
}

/// Borrows all of a simulation but its gas.
macro_rules! sources {
    ($simulation:expr) => {
        Sources {
            counts_photons: $simulation.follows_fronts(),
            audits: $simulation.follows_fronts() && $simulation.case.stars.len() > 1,
            dissociation_rate: ($simulation.follows_fronts() && $simulation.tracer.is_some())
                .then(|| h2_destruction(&$simulation.case.model, 1.0, 0.0)),
            awaits_shell: $simulation.remnant.awaits_shell(),
            case: &$simulation.case,
            chord: CHORD * $simulation.case.grid.cell_volume().cbrt(),
            setting: &$simulation.setting,
            thermal: &*$simulation.thermal,
            tracer: $simulation.tracer.as_ref(),
            gradient: $simulation.gradient.as_ref(),
        }
    };
}

impl Simulation {
    pub(super) fn sources(&self) -> Sources<'_> {
        sources!(self)
    }

    /// With the conserved and the kept variables, to write.
    pub(super) fn sources_and_gas(&mut self) -> (Sources<'_>, &mut Field, &mut Field) {
        (sources!(self), &mut self.fluid, &mut self.kept)
    }
}

impl<'a> Sources<'a> {
    pub fn reader(&self, block: &Block) -> Reader<'a> {
        Reader::new(self.setting, block, self.tracer, self.gradient)
    }

    pub fn crossing_rate(&self, fluid: &[f64]) -> f64 {
        photism_hydro::crossing_rate(self.case.model.isa(), self.setting.layout, &self.case.grid, fluid)
    }

    /// Advances one block's gas by `dt`, with the force acting for `push_time` of it. If sources are audited, it
    /// returns the lit cells' mean opacities too.
    pub fn apply(
        &self,
        block: &Block,
        fluid: &mut [f64],
        kept: &mut [f64],
        dt: f64,
        push_time: f64,
    ) -> Result<(Tally, Opacities), Error> {
        let (mut means, mut dissociation, faintest) = (Vec::new(), Dissociation::default(), self.faintest_light(dt));
        let (evolves, pushing) = (self.thermal.evolves(), self.tracer.is_some() && force::acts(self.case));
        let (mut tally, mut reader) = (Tally::default(), self.reader(block));
        while (evolves || pushing)
            && let Some(chunk) = reader.next(fluid, kept)
        {
            if evolves {
                self.react(block, chunk, dt)?;
            }
            for i in (0..if self.counts_photons { chunk.count } else { 0 }).filter(|&i| chunk.light(i).lyc > 0.0) {
                let (mean, budget) = self.account(chunk, i, dt);
                tally.photons = tally.photons.plus(budget);
                if self.audits && chunk.light(i).lyc > faintest {
                    means.push((chunk.offsets[i], mean));
                }
            }
            if let Some(rate) = self.dissociation_rate {
                dissociation.count(chunk, rate, dt);
            }
            if self.awaits_shell && evolves {
                tally.radiated += self.radiated(chunk);
            }
            if pushing {
                tally.push = tally.push.max(self.push(chunk, push_time));
            }
            chunk.store(self.setting, pushing, fluid, kept);
        }
        tally.dissociation = dissociation.excess();
        tally.crossing = self.crossing_rate(fluid);
        if tally.crossing.is_nan() { Err(self.unphysical(block, fluid, kept)) } else { Ok((tally, means)) }
    }

    /// What a remnant's cells have lost as they reacted, erg/cm³ summed over them.
    fn radiated(&self, chunk: &Chunk) -> f64 {
        let inside =
            (0..chunk.count).filter(|&i| supernovae::is_in_remnant(self.case, &chunk.before(i), chunk.velocity(i)));
        let loss = |i: usize| {
            let (gas, conditions) = chunk.at(i);
            self.setting.pressure(&chunk.before(i), &conditions) - self.setting.pressure(&gas, &conditions)
        };
        inside.map(loss).sum::<f64>() / (GAMMA - 1.0)
    }

    /// Lets the light push a chunk's gas for so long, and returns the [`Tally::push`].
    fn push(&self, chunk: &mut Chunk, time: f64) -> f64 {
        let (per_side, dust_depth, mut most) =
            (self.case.grid.spacing().map(f64::recip), force::dust_depth(self.case), 0.0_f64);
        for i in 0..chunk.count {
            let light = chunk.light(i);
            if light.absorbed > 0.0 {
                let (gas, conditions) = chunk.at(i);
                let (pressure, depth) =
                    (self.setting.pressure(&gas, &conditions), conditions.n_h * conditions.z_dust * dust_depth);
                let share = if force::is_bare(&light, gas.temperature, pressure, depth) {
                    light.lyc * light.gas_opacity / light.absorbed
                } else {
                    1.0
                };
                let per_density = share / (conditions.n_h * self.setting.mass_per_h);
                for axis in 0..3 {
                    chunk.velocities[axis][i] += light.force[axis] * per_density * time;
                    most = most.max((light.force[axis] * per_density).abs() * per_side[axis]);
                }
            }
        }
        most
    }

    /// Advances a chunk's heating and chemistry, and keeps its gas as it was [before](Chunk::before).
    pub fn react(&self, block: &Block, chunk: &mut Chunk, dt: f64) -> Result<(), Error> {
        let count = chunk.count;
        chunk.remember();
        let gas = chunk.gas.each_mut().map(|column| &mut column[..count]);
        let cells = Cells { gas, conditions: chunk::columns(&chunk.conditions, count), x_ci: &mut chunk.x_ci[..count] };
        self.thermal.step(cells, dt).map_err(|(i, cause)| self.failure(block, chunk, i.min(count - 1), &cause))
    }

    /// Names the block's first cell without a physical state.
    fn unphysical(&self, block: &Block, fluid: &[f64], kept: &[f64]) -> Error {
        const CAUSE: &str = "the density or pressure is not positive and finite";
        let mut reader = self.reader(block);
        while let Some(chunk) = reader.next(fluid, kept) {
            let is_bad = |value: f64| !(value.is_finite() && value > 0.0);
            if let Some(i) = (0..chunk.count).find(|&i| is_bad(chunk.at(i).0.temperature) || is_bad(chunk.at(i).1.n_h))
            {
                return self.failure(block, chunk, i, CAUSE);
            }
        }
        Error::Failure(format!("in the block from cell {:?}, {CAUSE}", block.origin))
    }

    pub fn failure(&self, block: &Block, chunk: &Chunk, i: usize, cause: &str) -> Error {
        let (cell, (gas, conditions)) = (block.cell_at(chunk.offsets[i]), chunk.at(i));
        let position = self.case.grid.centre(cell).map(|x| x / PC);
        let (velocity, field) = (chunk.velocity(i), chunk.field(i).map(|b| b * cells::GAUSS));
        Error::Failure(format!(
            "in cell {cell:?} at {position:.4?} pc, {cause}\n  {gas:?}\n  {conditions:?}\n  velocity {velocity:?} cm/s, field {field:?} G"
        ))
    }
}
