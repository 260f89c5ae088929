//! Prefetching of the blocks' arrays. A sweep meets them in too many short runs for the processor to foresee, and would
//! wait for memory at each. So they are asked for a little at a time, while Riemann problems are solved.

use std::ops::Range;

use photism_simd::prefetch;

use crate::patch::BlockUpdate;
use crate::region::Region;

/// A block's part of one plane, in its arrays.
struct Tile {
    /// Among the region's.
    rows: Range<isize>,
    first: *const f64,
    /// The cells of a row, and the steps to the next row and the next variable.
    length: usize,
    pitch: usize,
    stride: usize,
}

/// The plane that a stage is about to need.
pub(crate) struct ReadAhead {
    tiles: Vec<Tile>,
    variables: usize,
}

impl ReadAhead {
    /// The region's plane `k`, in one of each block's `arrays`.
    #[inline(always)]
    pub fn new(region: &Region, k: isize, updates: &[BlockUpdate], arrays: fn(&BlockUpdate) -> *const f64) -> Self {
        let mut tiles = Vec::new();
        let [x, y, z] = region.origin;
        for update in updates {
            let (block, bounds) = (&update.block, &update.bounds);
            let first = [bounds.first[0].max(x.max(0) as usize), bounds.first[1], (z + k) as usize];
            if bounds.holds(first) {
                tiles.push(Tile {
                    rows: bounds.first[1] as isize - y..bounds.last[1] as isize + 1 - y,
                    first: arrays(update).wrapping_add(block.offset_of(first)),
                    length: (bounds.last[0] + 1).min((x + region.cells[0]) as usize).saturating_sub(first[0]),
                    pitch: block.cells[0],
                    stride: block.count(),
                });
            }
        }
        Self { tiles, variables: region.scheme.layout.variables() }
    }

    /// Asks for one `third` of the variables of row `j`.
    #[inline(always)]
    pub fn fetch(&self, j: isize, third: usize) {
        for tile in self.tiles.iter().filter(|tile| tile.rows.contains(&j)) {
            let row = tile.first.wrapping_add((j - tile.rows.start) as usize * tile.pitch);
            for variable in (third..self.variables).step_by(3) {
                prefetch(row.wrapping_add(variable * tile.stride), tile.length);
            }
        }
    }
}
