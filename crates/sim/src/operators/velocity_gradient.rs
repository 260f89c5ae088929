//! The velocity gradient that lets CO lines escape.

use photism_core::constants::{KM, PC};
use photism_hydro::state::{DENSITY, ENERGY, MOTION};
use photism_mesh::{Field, Plane, Slopes};
use rayon::prelude::*;

use crate::case::Case;
use crate::error::Error;
use crate::operator::{Built, Declaration, Operator};
use crate::state::State;
use crate::state::fields::{OwnField, VELOCITY_GRADIENT};
use crate::state::timers::CHEMISTRY;
use crate::thermal::model::ThermalModel;

pub(crate) const DECLARATION: Declaration = Declaration { table: None, build };

struct VelocityGradient {
    gas_moves: bool,
}

fn build(case: &Case, thermal: &dyn ThermalModel) -> Built {
    Ok(thermal.microphysics().map(|_| Box::new(VelocityGradient { gas_moves: case.tables.physics.hydro }) as _))
}

impl Operator for VelocityGradient {
    fn name(&self) -> &str {
        CHEMISTRY
    }

    fn fields(&self) -> &[OwnField] {
        &[VELOCITY_GRADIENT]
    }

    fn advance(&mut self, state: &mut State, _: f64) -> Result<(), Error> {
        if self.gas_moves {
            update(
                &state.fields.gas.fluid,
                state.case.grid.shear_offset(),
                state.fields.own.get_mut(VELOCITY_GRADIENT),
            );
        }
        Ok(())
    }

    /// After a step, moving gas keeps the gradient that its chemistry used, from before the force acted.
    fn refresh(&mut self, state: &mut State) {
        if state.clock.steps == 0 || !self.gas_moves && state.clock.next_dt.is_infinite() {
            update(
                &state.fields.gas.fluid,
                state.case.grid.shear_offset(),
                state.fields.own.get_mut(VELOCITY_GRADIENT),
            );
        }
    }
}

/// Sets `gradient` to the mean over the three axes of the centred `|∂v_i / ∂x_i|`, in km/s/pc.
fn update(fluid: &Field, shear_offset: f64, gradient: &mut Field) {
    let grid = fluid.grid();
    let near = fluid.with_sheared_ghosts(ENERGY, shear_offset, Slopes::Flat);
    let weights = grid.spacing().map(|side| PC / KM / (3.0 * 2.0 * side));
    gradient.par_blocks_mut().for_each(|(block, gradient)| {
        let mut rows = gradient.chunks_mut(block.cells[0]);
        near.for_each_row(&block, |[below, here, above], j| {
            let Some(row) = rows.next() else { return };
            row.fill(0.0);
            let pairs =
                [[(here, -1, j), (here, 1, j)], [(here, 0, j - 1), (here, 0, j + 1)], [(below, 0, j), (above, 0, j)]];
            for axis in (0..3).filter(|&axis| grid.active()[axis]) {
                let [behind, ahead] = pairs[axis].map(|(plane, i, j)| velocities(plane, i, j, axis));
                for ((sum, behind), ahead) in row.iter_mut().zip(behind).zip(ahead) {
                    *sum += (ahead - behind).abs() * weights[axis];
                }
            }
        });
    });
}

fn velocities(plane: &Plane, i: isize, j: isize, axis: usize) -> impl Iterator<Item = f64> {
    plane.from(MOTION + axis, i, j).iter().zip(plane.from(DENSITY, i, j)).map(|(momentum, density)| momentum / density)
}

#[cfg(test)]
mod tests {
    use photism_mesh::{Boundary, Grid};

    use super::*;

    #[test]
    fn a_linear_flow_has_its_mean_gradient_across_blocks() {
        let grid = Grid::new([9, 7, 6], [0.0; 3], [9.0 * PC, 3.5 * PC, 12.0 * PC], [[Boundary::Outflow; 2]; 3])
            .with_block_side(4);
        let (mut fluid, mut gradient) = (Field::new(&grid, ENERGY), Field::new(&grid, 1));
        fluid.par_blocks_mut().for_each(|(block, values)| {
            for offset in 0..block.count() {
                let ([x, y, z], density) =
                    (grid.centre(block.cell_at(offset)).map(|x| x * KM / PC), 1.0 + offset as f64);
                for (v, value) in [1.0, x + 7.0 * y, -2.0 * y, 6.0 * z].into_iter().enumerate() {
                    values[v * block.count() + offset] = value * density;
                }
            }
        });
        update(&fluid, 0.0, &mut gradient);
        for cell in [[1, 1, 1], [3, 4, 3], [4, 3, 4], [7, 5, 4]] {
            assert!((gradient.at(0, cell) - 3.0).abs() < 1e-12);
        }
    }
}
