//! The solver, and the potential that it holds.

use std::mem::take;

use photism_mesh::{Block, Field, Ghosted, Grid, Letter, Padded, Slopes};
use rayon::prelude::*;

use crate::axis::{self, Axis};
use crate::beams::{Beams, Brick, Tile};
use crate::planes::Planes;
use crate::shear;

/// The potential of the mass on a grid: periodic or shear-periodic along its periodic axes, and isolated along the others.
pub struct Poisson {
    axes: [Axis; 3],
    beams: Beams,
    planes: Planes,
    potential: Field,
    /// By slot. Between solutions, they hold the ghost cells beyond open faces.
    bricks: Vec<Brick>,
    /// Those of this rank's beams, kept for their memory.
    tiles: Vec<Tile>,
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
        let team = grid.team();
        let axes = Axis::all_of(grid);
        let beams = Beams::new(&grid.shear().map_or(grid.clone(), |_| shear::transposed_grid(grid)));
        let transformed = Axis::all_of(&beams.grid);
        let brick = |block: Block| {
            let count = axis::reach(&axes, &block).iter().map(ExactSizeIterator::len).product();
            Brick { block: block.index, values: vec![0.0; count] }
        };
        let own_beams = axis::share(beams.count, team.rank(), team.ranks());
        Self {
            axes,
            planes: Planes::new(&transformed, axis::share(transformed[0].modes(), team.rank(), team.ranks())),
            potential: Field::new(grid, 1),
            bricks: grid.own_blocks().map(brick).collect(),
            tiles: own_beams.flat_map(|beam| beams.blank_tiles(beam, team.ranks())).collect(),
            beams,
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
            if brick.values.len() > density.len() {
                brick.values.fill(0.0);
            }
            for (start, row) in rows_in_brick(axes, &block).zip(density.chunks(block.cells[0])) {
                brick.values[start..][..row.len()].copy_from_slice(row);
            }
        });
        self.convolve();
        let axes = &self.axes;
        self.potential.par_blocks_mut().zip(&self.bricks).for_each(|((block, potential), brick)| {
            for (start, row) in rows_in_brick(axes, &block).zip(potential.chunks_mut(block.cells[0])) {
                row.copy_from_slice(&brick.values[start..][..row.len()]);
            }
        });
    }

    /// Turns the density in the bricks into the potential.
    fn convolve(&mut self) {
        let beams = &self.beams;
        let grid = self.potential.grid();
        let team = grid.team();
        let ranks = team.ranks();
        let transposed = |bricks: Vec<Brick>, from: &Grid, to: &Grid| match grid.shear() {
            Some(_) => bricks.into_par_iter().map(|brick| shear::transposed_brick(brick, from, to)).collect(),
            None => bricks,
        };
        let owner = |beam: usize| axis::owner(beam, beams.count, ranks);

        let bricks = transposed(take(&mut self.bricks), grid, &beams.grid).into_iter();
        let mut bricks = team.exchange(bricks.map(|brick| (owner(brick.block / beams.blocks_in_each), brick)));
        bricks.sort_by_key(|brick| brick.block);
        let by_beam = bricks.par_chunks(beams.blocks_in_each).zip(self.tiles.par_chunks_mut(ranks));
        by_beam.for_each(|(bricks, tiles)| beams.forward(bricks, tiles));

        let mut tiles = team.exchange(take(&mut self.tiles).into_iter().map(|tile| (tile.rank, tile)));
        self.planes.convolve(beams, &mut tiles, self.shear_offset / grid.length(1));
        self.tiles = team.exchange(tiles.into_iter().map(|tile| (owner(tile.beam), tile)));
        self.tiles.sort_by_key(|tile| (tile.beam, tile.rank));

        let by_beam = bricks.par_chunks_mut(beams.blocks_in_each).zip(self.tiles.par_chunks(ranks));
        by_beam.for_each(|(bricks, tiles)| beams.inverse(tiles, bricks));
        self.send_home(transposed(bricks, &beams.grid, grid));
    }

    fn send_home(&mut self, bricks: Vec<Brick>) {
        let letters = bricks.into_iter().map(|brick| Letter { to: brick.block, from: 0, content: brick });
        self.bricks = self.potential.grid().deliver(letters).into_iter().flatten().flatten().collect();
    }

    /// Moves the blocks to where `grid`, which is this one dealt out anew, has them. Collective.
    pub fn move_to(&mut self, grid: &Grid) {
        self.potential.move_to(grid);
        let bricks = take(&mut self.bricks);
        self.send_home(bricks);
    }

    /// The potential in and around one of this rank's blocks. `near` is [`Poisson::with_ghosts`].
    pub fn padded(&self, near: &Ghosted, block: &Block) -> Padded {
        let grid = self.potential.grid();
        let origin = block.origin.map(|index| index as isize);
        let mut padded = Padded::of(near, block);
        // Beyond an open face, the mesh has only repeated the last cell.
        let brick = &self.bricks[grid.slot(block.index).expect("the block is this rank's")];
        if brick.values.len() > block.count() {
            let [xs, ys, zs] = axis::reach(&self.axes, block);
            let rows = zs.flat_map(|z| ys.clone().map(move |y| (y - origin[1], z - origin[2])));
            for ((j, k), row) in rows.zip(brick.values.chunks(xs.len())) {
                padded.row_mut(j, k)[usize::from(xs.start >= 0)..][..row.len()].copy_from_slice(row);
            }
        }
        padded
    }
}
