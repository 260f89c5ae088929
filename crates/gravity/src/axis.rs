//! An axis of the grid, as the transform sees it.

use std::f64::consts::PI;
use std::ops::Range;

use photism_mesh::{Block, Boundary, Grid};

#[derive(Clone, Copy)]
pub(crate) struct Axis {
    pub cells: usize,
    /// If not, it is periodic. Along an axis of one cell the gas goes on for ever, which is the same.
    pub is_open: bool,
    pub spacing: f64,
}

impl Axis {
    pub fn all_of(grid: &Grid) -> [Self; 3] {
        [0, 1, 2].map(|axis| Self {
            cells: grid.cells()[axis],
            is_open: grid.active()[axis] && grid.boundaries(axis)[0] != Boundary::Periodic,
            spacing: grid.spacing()[axis],
        })
    }

    /// The length of its transform.
    pub fn period(&self) -> usize {
        if self.is_open { 2 * self.cells } else { self.cells }
    }

    /// The modes from 0 to Nyquist's. The others mirror them.
    pub fn modes(&self) -> usize {
        self.period() / 2 + 1
    }

    /// The one of those that any mode mirrors.
    #[inline]
    pub fn folded(&self, mode: usize) -> usize {
        mode.min(self.period() - mode)
    }

    /// Where the transform has the cell with this index, which may be -1.
    #[inline]
    pub fn place(&self, index: isize) -> usize {
        if index < 0 { self.period() - 1 } else { index as usize }
    }

    /// The eigenvalue of the second difference, `K² = [2 sin(k Δx/2) / Δx]²`, 1/cm².
    pub fn wavenumber_squared(&self, mode: f64) -> f64 {
        (2.0 * (PI * mode / self.period() as f64).sin() / self.spacing).powi(2)
    }

    /// The fall in the logarithm, from cell to cell, of the potential of a layer across it with this `K²`: the exact solution
    /// of the second difference (after Koyama & Ostriker 2009).
    pub fn decay(&self, k_squared: f64) -> f64 {
        2.0 * (0.5 * k_squared.sqrt() * self.spacing).asinh()
    }

    /// The indices of some cells, and of the ghost cell beyond an open face that they touch.
    pub fn reach(&self, first: usize, count: usize) -> Range<isize> {
        let before = isize::from(self.is_open && first == 0);
        let after = isize::from(self.is_open && first + count == self.cells);
        first as isize - before..(first + count) as isize + after
    }
}

/// A block's [reach](Axis::reach) along each axis.
pub(crate) fn reach(axes: &[Axis; 3], block: &Block) -> [Range<isize>; 3] {
    [0, 1, 2].map(|axis| axes[axis].reach(block.origin[axis], block.cells[axis]))
}

/// The share of `count` items that a rank takes.
pub(crate) fn share(count: usize, rank: usize, ranks: usize) -> Range<usize> {
    (count * rank).div_ceil(ranks)..(count * (rank + 1)).div_ceil(ranks)
}

/// The rank whose [`share`] has an item.
pub(crate) fn owner(item: usize, count: usize, ranks: usize) -> usize {
    item * ranks / count
}
