//! The transform along x. A *beam* is a line of blocks along x, and so holds whole rows.

use std::ops::Range;
use std::sync::Arc;

use num_complex::Complex64;
use photism_mesh::Grid;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};
use serde::{Deserialize, Serialize};

use crate::axis::{self, Axis};

const LENGTHS: &str = "the buffers have the plan's lengths";

/// A block's values over its [reach](Axis::reach), with x running fastest.
#[derive(Serialize, Deserialize)]
pub(crate) struct Brick {
    pub block: usize,
    pub values: Vec<f64>,
}

/// Some modes of x in a beam's rows. y runs fastest, then z.
#[derive(Serialize, Deserialize)]
pub(crate) struct Tile {
    pub beam: usize,
    /// The rank whose modes they are.
    pub rank: usize,
    pub values: Vec<Complex64>,
}

pub(crate) struct Beams {
    pub grid: Grid,
    axes: [Axis; 3],
    forward: Arc<dyn RealToComplex<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
    pub blocks_in_each: usize,
    pub count: usize,
}

impl Beams {
    pub fn new(grid: &Grid) -> Self {
        let axes = Axis::all_of(grid);
        let mut planner = RealFftPlanner::new();
        let blocks_in_each = grid.cells()[0].div_ceil(grid.block_side());
        Self {
            grid: grid.clone(),
            axes,
            forward: planner.plan_fft_forward(axes[0].period()),
            inverse: planner.plan_fft_inverse(axes[0].period()),
            blocks_in_each,
            count: grid.block_count() / blocks_in_each,
        }
    }

    /// A beam's indices along y and z.
    pub fn rows(&self, beam: usize) -> [Range<isize>; 2] {
        let [_, ys, zs] = axis::reach(&self.axes, &self.grid.block(beam * self.blocks_in_each));
        [ys, zs]
    }

    /// A beam's tile for each rank, as zeros.
    pub fn blank_tiles(&self, beam: usize, ranks: usize) -> impl Iterator<Item = Tile> {
        let [ys, zs] = self.rows(beam);
        (0..ranks).map(move |rank| {
            let modes = axis::share(self.axes[0].modes(), rank, ranks);
            Tile { beam, rank, values: vec![Complex64::ZERO; modes.len() * ys.len() * zs.len()] }
        })
    }

    fn columns(&self, bricks: &[Brick]) -> Vec<Range<isize>> {
        bricks.iter().map(|brick| axis::reach(&self.axes, &self.grid.block(brick.block))[0].clone()).collect()
    }

    /// From a beam's bricks to its tiles, both in order.
    pub fn forward(&self, bricks: &[Brick], tiles: &mut [Tile]) {
        let [ny, nz] = self.rows(tiles[0].beam).map(|rows| rows.len());
        let modes = self.axes[0].modes();
        let columns = self.columns(bricks);
        let mut row = self.forward.make_input_vec();
        let mut scratch = self.forward.make_scratch_vec();
        let mut layer = vec![Complex64::ZERO; ny * modes];
        for k in 0..nz {
            for (j, spectrum) in layer.chunks_mut(modes).enumerate() {
                row[self.axes[0].cells..].fill(0.0);
                for (brick, xs) in bricks.iter().zip(&columns) {
                    let values = &brick.values[(k * ny + j) * xs.len()..][..xs.len()];
                    // A ghost cell is empty, like the padding.
                    row[xs.start.max(0) as usize..xs.end as usize]
                        .copy_from_slice(&values[usize::from(xs.start < 0)..]);
                }
                self.forward.process_with_scratch(&mut row, spectrum, &mut scratch).expect(LENGTHS);
            }
            for (mode, rows) in tiles.iter_mut().flat_map(|tile| tile.values.chunks_mut(ny * nz)).enumerate() {
                let from = layer[mode..].iter().step_by(modes);
                rows[k * ny..][..ny].iter_mut().zip(from).for_each(|(to, from)| *to = *from);
            }
        }
    }

    /// The inverse of [`Beams::forward`], without normalization.
    pub fn inverse(&self, tiles: &[Tile], bricks: &mut [Brick]) {
        let [ny, nz] = self.rows(tiles[0].beam).map(|rows| rows.len());
        let modes = self.axes[0].modes();
        let columns = self.columns(bricks);
        let mut row = self.inverse.make_output_vec();
        let mut scratch = self.inverse.make_scratch_vec();
        let mut layer = vec![Complex64::ZERO; ny * modes];
        for k in 0..nz {
            for (mode, rows) in tiles.iter().flat_map(|tile| tile.values.chunks(ny * nz)).enumerate() {
                let to = layer[mode..].iter_mut().step_by(modes);
                to.zip(&rows[k * ny..][..ny]).for_each(|(to, from)| *to = *from);
            }
            for (j, spectrum) in layer.chunks_mut(modes).enumerate() {
                // These are real but for rounding.
                spectrum[0].im = 0.0;
                if row.len().is_multiple_of(2) {
                    spectrum[modes - 1].im = 0.0;
                }
                self.inverse.process_with_scratch(spectrum, &mut row, &mut scratch).expect(LENGTHS);
                for (brick, xs) in bricks.iter_mut().zip(&columns) {
                    let values = &mut brick.values[(k * ny + j) * xs.len()..][..xs.len()];
                    values[0] = row[self.axes[0].place(xs.start)];
                    values[1..].copy_from_slice(&row[(xs.start + 1) as usize..xs.end as usize]);
                }
            }
        }
    }
}
