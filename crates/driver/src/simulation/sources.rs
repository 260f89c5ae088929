//! The source terms of a step: chemistry, heating, cooling and the radiation force.

use photism_core::constants::PC;
use photism_hydro::state::{DENSITY, MOTION, PLAIN};
use photism_mesh::{Block, Field};
use photism_rt::Tracer;

use super::cells::{self, ATOMIC_CARBON, Chunk, OTHER_ELECTRONS, Setting};
use super::force;
use crate::{Case, Cells, Error, ThermalModel};

/// What every block needs for its source terms.
pub(super) struct Sources<'a> {
    pub case: &'a Case,
    pub setting: &'a Setting,
    pub thermal: &'a dyn ThermalModel,
    pub tracer: Option<&'a Tracer>,
    pub gradient: Option<&'a Field>,
}

/// What limits the next step.
#[derive(Clone, Copy, Default)]
pub(super) struct Pace {
    /// The largest signal speed over the cell's side, 1/s.
    pub crossing: f64,
    /// The largest radiative acceleration over the cell's side, 1/s².
    pub push: f64,
}

impl Pace {
    pub fn max(self, other: Self) -> Self {
        Self { crossing: self.crossing.max(other.crossing), push: self.push.max(other.push) }
    }

    /// The longest step in which neither a signal nor the speed that light adds crosses `cfl` of a cell.
    pub fn step(self, cfl: f64) -> f64 {
        (cfl / self.crossing).min((cfl / self.push).sqrt())
    }
}

impl Sources<'_> {
    /// Advances one block's gas by `dt`, with the force acting for `push_time` of it.
    pub fn apply(
        &self,
        block: &Block,
        fluid: &mut [f64],
        kept: &mut [f64],
        dt: f64,
        push_time: f64,
    ) -> Result<Pace, Error> {
        let (grid, physics, cells) = (&self.case.grid, &self.case.tables.physics, block.count());
        let pushing = self.tracer.is_some() && physics.hydro && physics.radiation_force;
        let per_side = grid.spacing().map(f64::recip);
        let dust_depth =
            self.case.model.parameters().sigma_dust_pe * grid.spacing().into_iter().fold(f64::INFINITY, f64::min);
        let mut pace = Pace::default();
        if self.thermal.evolves() || pushing {
            let mut reader = cells::reader(self.setting, block, self.tracer);
            while let Some(chunk) = reader.next(fluid, kept) {
                if self.thermal.evolves() {
                    self.react(block, chunk, &mut kept[ATOMIC_CARBON * cells..], dt)?;
                }
                for i in 0..chunk.count {
                    let ((gas, conditions), mut velocity, offset) = (chunk.at(i), chunk.velocity[i], chunk.first + i);
                    if pushing {
                        let light = &chunk.light[i];
                        let share = force::acting_share(light, &gas, &conditions, dust_depth);
                        let per_density = share / fluid[DENSITY * cells + offset];
                        for axis in 0..3 {
                            let acceleration = light.force[axis] * per_density;
                            velocity[axis] += acceleration * push_time;
                            pace.push = pace.push.max(acceleration.abs() * per_side[axis]);
                        }
                    }
                    // The density, and the momentum if nothing pushes, keep their very bits.
                    let u = self.setting.conserved(&gas, &conditions, velocity);
                    (if pushing { MOTION } else { MOTION + 3 }..PLAIN).for_each(|v| fluid[v * cells + offset] = u[v]);
                    kept[OTHER_ELECTRONS * cells + offset] = (gas.x_e - gas.x_hii).max(0.0);
                }
            }
        }
        pace.crossing = photism_hydro::crossing_rate(self.case.model.isa(), grid, fluid, cells);
        if pace.crossing.is_nan() { Err(self.unphysical(block, fluid, kept)) } else { Ok(pace) }
    }

    fn react(&self, block: &Block, chunk: &mut Chunk, x_ci: &mut [f64], dt: f64) -> Result<(), Error> {
        let (first, count) = (chunk.first, chunk.count);
        if let Some(gradient) = self.gradient {
            chunk.conditions.dvdr[..count].copy_from_slice(&gradient.block(block.index)[first..][..count]);
        }
        let gas = chunk.gas.each_mut().map(|column| &mut column[..count]);
        let cells =
            Cells { gas, conditions: cells::columns(&chunk.conditions, count), x_ci: &mut x_ci[first..][..count] };
        self.thermal.step(cells, dt).map_err(|(i, cause)| self.failure(block, chunk, i.min(count - 1), &cause))
    }

    /// Names the block's first cell without a physical state.
    fn unphysical(&self, block: &Block, fluid: &[f64], kept: &[f64]) -> Error {
        const CAUSE: &str = "the density or pressure is not positive and finite";
        let mut reader = cells::reader(self.setting, block, self.tracer);
        while let Some(chunk) = reader.next(fluid, kept) {
            if let Some(i) = chunk.gas().temperature.iter().position(|t| !(t.is_finite() && *t > 0.0)) {
                return self.failure(block, chunk, i, CAUSE);
            }
        }
        Error::Failure(format!("in the block from cell {:?}, {CAUSE}", block.origin))
    }

    fn failure(&self, block: &Block, chunk: &Chunk, i: usize, cause: &str) -> Error {
        let (cell, (gas, conditions)) = (block.cell_at(chunk.first + i), chunk.at(i));
        let position = self.case.grid.centre(cell).map(|x| x / PC);
        Error::Failure(format!("in cell {cell:?} at {position:.4?} pc, {cause}\n  {gas:?}\n  {conditions:?}"))
    }
}
