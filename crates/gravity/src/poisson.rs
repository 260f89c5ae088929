//! The solver, and the potential that it holds.

use std::mem::take;

use photism_mesh::{Block, Field, Ghosted, Grid, Letter, Padded, Slopes};
use rayon::prelude::*;

use crate::axis::{self, Axis};
use crate::convolution::Convolution;

/// The potential of the mass on a grid: periodic or shear-periodic along its periodic axes, and isolated along the others.
pub struct Poisson {
    axes: [Axis; 3],
    convolution: Convolution,
    potential: Field,
    /// By slot. Between solutions, they hold the ghost cells beyond open faces.
    bricks: Vec<Vec<f64>>,
    /// That of the last solution.
    shear_offset: f64,
}

/// Where a brick has each row of its block.
fn rows_in_brick(axes: &[Axis; 3], block: &Block) -> impl Iterator<Item = usize> + use<> {
    let reach = axis::reach(axes, block);
    let [i, j, k] = [0, 1, 2].map(|axis| usize::from(reach[axis].start < 0));
    let [nx, ny, _] = reach.map(|indices| indices.len());
    let [_, rows, planes] = block.cells;
    (0..rows * planes).map(move |row| i + nx * (j + row % rows + ny * (k + row / rows)))
}

impl Poisson {
    /// With a potential of zero. The grid has no mirrors, and if it has several open axes, its cells are cubes.
    pub fn new(grid: &Grid) -> Self {
        let axes = Axis::all_of(grid);
        let brick = |block: Block| vec![0.0; axis::reach(&axes, &block).iter().map(ExactSizeIterator::len).product()];
        Self {
            axes,
            convolution: Convolution::new(grid),
            potential: Field::new(grid, 1),
            bricks: grid.own_blocks().map(brick).collect(),
            shear_offset: 0.0,
        }
    }

    /// The `f64` that it holds for each cell of a grid.
    pub fn values_per_cell(grid: &Grid) -> usize {
        // The potential, the bricks, the tiles and the Green's function. Padding doubles the modes of x.
        if Axis::all_of(grid)[0].is_open { 6 } else { 4 }
    }

    /// erg/g.
    pub fn potential(&self) -> &Field {
        &self.potential
    }

    /// The same with one ghost cell. Past a shearing face it is shifted as the solver takes it to be, so that no mass pulls
    /// itself. Collective.
    pub fn with_ghosts(&self) -> Ghosted<'_> {
        self.potential.with_sheared_ghosts(1, self.shear_offset, Slopes::Spectral)
    }

    /// Finds the potential of the density that `fill` puts into each block's array, when the faces of a shearing box have slid
    /// by `shear_offset`. Collective.
    pub fn solve(&mut self, shear_offset: f64, fill: impl Fn(&Block, &mut [f64]) + Sync) {
        self.shear_offset = shear_offset;
        let axes = &self.axes;
        self.potential.par_blocks_mut().zip(&mut self.bricks).for_each(|((block, density), brick)| {
            fill(&block, density);
            if brick.len() > density.len() {
                brick.fill(0.0);
            }
            for (start, row) in rows_in_brick(axes, &block).zip(density.chunks(block.cells[0])) {
                brick[start..][..row.len()].copy_from_slice(row);
            }
        });
        let grid = self.potential.grid();
        self.convolution.apply(grid, &mut self.bricks, shear_offset / grid.length(1));
        self.potential.par_blocks_mut().zip(&self.bricks).for_each(|((block, potential), brick)| {
            for (start, row) in rows_in_brick(axes, &block).zip(potential.chunks_mut(block.cells[0])) {
                row.copy_from_slice(&brick[start..][..row.len()]);
            }
        });
    }

    /// Moves the blocks to where `grid`, which is this one dealt out anew, has them. Collective.
    pub fn move_to(&mut self, grid: &Grid) {
        let bricks = self.potential.grid().own_blocks().zip(take(&mut self.bricks));
        let letters = bricks.map(|(block, content)| Letter { to: block.index, from: 0, content });
        self.bricks = grid.deliver(letters).into_iter().flatten().flatten().collect();
        self.potential.move_to(grid);
    }

    /// The potential in and around one of this rank's blocks. `near` is [`Poisson::with_ghosts`].
    pub fn padded(&self, near: &Ghosted, block: &Block) -> Padded {
        let grid = self.potential.grid();
        let origin = block.origin.map(|index| index as isize);
        let mut padded = Padded::of(near, block);
        // Beyond an open face, the mesh has only repeated the last cell.
        let brick = &self.bricks[grid.slot(block.index).expect("the block is this rank's")];
        if brick.len() > block.count() {
            let [xs, ys, zs] = axis::reach(&self.axes, block);
            let rows = zs.flat_map(|z| ys.clone().map(move |y| (y - origin[1], z - origin[2])));
            for ((j, k), row) in rows.zip(brick.chunks(xs.len())) {
                padded.row_mut(j, k)[usize::from(xs.start >= 0)..][..row.len()].copy_from_slice(row);
            }
        }
        padded
    }
}
