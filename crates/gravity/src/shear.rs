//! The shearing box (after Gammie 2001).
//!
//! With `s` the offset of the x faces over `L_x`, each mode of y is periodic in x once it is multiplied by `exp(-i k_y s x)`.
//! Its modes of x then have the wave numbers `k_x + s k_y`. So y must be transformed first: the solver works on the grid
//! with x and y swapped, and this module uses its axes' true names.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use photism_core::constants::G;
use photism_mesh::{Block, Grid};

use crate::axis::{self, Axis};

fn swapped<T>([x, y, z]: [T; 3]) -> [T; 3] {
    [y, x, z]
}

/// The grid with x and y swapped.
pub(crate) fn transposed_grid(grid: &Grid) -> Grid {
    let boundaries = swapped([0, 1, 2].map(|axis| grid.boundaries(axis)));
    Grid::new(swapped(grid.cells()), swapped(grid.min()), swapped(grid.max()), boundaries)
        .with_block_side(grid.block_side())
}

/// A block of one of those grids, as one of the other, `to`.
pub(crate) fn transposed_block(block: &Block, to: &Grid) -> Block {
    to.block_holding(swapped(block.origin))
}

/// The brick of a `block` of the grid `from`, as one of its transpose.
pub(crate) fn transposed_brick(brick: &[f64], block: &Block, from: &Grid) -> Vec<f64> {
    let [nx, ny, _] = axis::reach(&Axis::all_of(from), block).map(|indices| indices.len());
    let mut values = vec![0.0; brick.len()];
    for (to, from) in values.chunks_mut(nx * ny).zip(brick.chunks(nx * ny)) {
        for (i, line) in to.chunks_mut(ny).enumerate() {
            line.iter_mut().zip(from.chunks(nx)).for_each(|(to, row)| *to = row[i]);
        }
    }
    values
}

/// One mode of y, other than the first, at one offset.
pub(crate) struct ShearedMode {
    x: Axis,
    z: Axis,
    /// `K_y²`.
    k_y_squared: f64,
    /// `s k_y`, in periods along x.
    periods: f64,
    /// `-4πG`, with the normalization of the transforms.
    factor: f64,
    /// `K_z²` of each of its modes.
    k_z_squared: Vec<f64>,
    /// `exp(-i k_y s x)` in each column.
    pub phases: Vec<Complex64>,
}

impl ShearedMode {
    /// `axes` are the solver's, and the faces have slid by this `share` of `L_y`.
    pub fn new(axes: &[Axis; 3], mode: usize, share: f64) -> Self {
        let [x, y, z] = swapped(*axes);
        // The shortest wave moves by whole cells, as in the potential's ghosts.
        let periods = if 2 * mode == y.cells { 0.5 * (share * y.cells as f64).round() } else { share * mode as f64 };
        Self {
            x,
            z,
            k_y_squared: y.wavenumber_squared(mode as f64),
            periods,
            factor: -4.0 * PI * G / (x.period() * y.period() * z.period()) as f64,
            k_z_squared: (0..z.modes()).map(|mode| z.wavenumber_squared(mode as f64)).collect(),
            phases: (0..x.cells).map(|i| Complex64::cis(-TAU * periods * i as f64 / x.cells as f64)).collect(),
        }
    }

    /// Sets `green` to the Green's function of the [modes](Axis::modes) of z, for this `mode` of x: `-4πG / K²`. Along an open
    /// z the potential of a layer falls by a factor `r` in each cell, and the padded transform of that has the further factor
    /// `1 ∓ r^N`.
    pub fn green(&self, mode: usize, green: &mut [f64]) {
        let across = self.k_y_squared + self.x.wavenumber_squared(mode as f64 + self.periods);
        let at_end = if self.z.is_open { (-self.z.decay(across) * self.z.cells as f64).exp() } else { 0.0 };
        let factors = [1.0 - at_end, 1.0 + at_end].map(|ends| ends * self.factor);
        for (mode, (green, along)) in green.iter_mut().zip(&self.k_z_squared).enumerate() {
            *green = factors[mode % 2] / (across + along);
        }
    }
}
