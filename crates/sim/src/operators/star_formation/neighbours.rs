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
        let [xs, ys, zs] = [0, 1, 2].map(|axis| {
            let bins = (-NEAR..=NEAR).map(|step| grid.image_along(axis, cell[axis] as isize + step).0 / BIN);
            let mut bins: Vec<usize> = bins.collect();
            bins.dedup();
            bins
        });
        // Newborn particles sit whole cells apart, and rounding must not decide for them.
        let reach = NEAR as f64 * grid.longest_active_side() * (1.0 + 1e-9);
        let is_near = |entry: &&Entry| {
            grid.separation(entry.position, position).iter().map(|x| x * x).sum::<f64>() <= reach * reach
        };
        let bins = zs
            .iter()
            .flat_map(|&z| ys.iter().map(move |&y| [y, z]))
            .flat_map(|[y, z]| xs.iter().map(move |&x| [x, y, z]));
        bins.filter_map(|bin| self.0.get(&bin)).flatten().filter(is_near).map(|entry| entry.index).min()
    }
}
