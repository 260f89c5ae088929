//! Finding the accreting particles near a point.

use std::collections::HashMap;

use photism_mesh::Grid;

/// Within this many cells, two control volumes would overlap.
const NEAR: isize = 3;
/// Cells along the side of a bin.
const BIN: usize = 8;

struct Entry {
    index: usize,
    position: [f64; 3],
}

/// Points, in bins.
#[derive(Default)]
pub(super) struct Neighbours(HashMap<[usize; 3], Vec<Entry>>);

impl Neighbours {
    pub fn add(&mut self, grid: &Grid, index: usize, position: [f64; 3]) {
        self.0.entry(grid.cell_holding(position).map(|cell| cell / BIN)).or_default().push(Entry { index, position });
    }

    /// The least index of those within [`NEAR`] of `position`.
    pub fn first_near(&self, grid: &Grid, position: [f64; 3]) -> Option<usize> {
        let cell = grid.cell_holding(position);
        // A shearing face moves the rows by a part of a cell too.
        let bins_around = |axis: usize, index: usize| {
            let bins = (-NEAR - 1..=NEAR + 1).map(|step| grid.image_along(axis, index as isize + step).0 / BIN);
            let mut bins: Vec<usize> = bins.collect();
            bins.dedup();
            bins
        };
        let columns = (-NEAR..=NEAR).map(|step| grid.cell_near(cell, [step, 0, 0]));
        let mut columns: Vec<[usize; 2]> = columns.map(|[x, y, _]| [x / BIN, y]).collect();
        columns.dedup();
        let zs = bins_around(2, cell[2]);
        // Newborn particles sit whole cells apart, and rounding must not decide for them.
        let reach = NEAR as f64 * grid.longest_active_side() * (1.0 + 1e-9);
        let is_near = |entry: &&Entry| {
            grid.separation(entry.position, position).iter().map(|x| x * x).sum::<f64>() <= reach * reach
        };
        let bins = columns
            .into_iter()
            .flat_map(|[x, row]| bins_around(1, row).into_iter().map(move |y| [x, y]))
            .flat_map(|[x, y]| zs.iter().map(move |&z| [x, y, z]));
        bins.filter_map(|bin| self.0.get(&bin)).flatten().filter(is_near).map(|entry| entry.index).min()
    }
}
