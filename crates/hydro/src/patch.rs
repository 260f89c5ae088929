//! Boxes of whole blocks that are swept together. A sweep repeats work around its box, so a larger one wastes less.

use std::collections::BTreeMap;

use photism_mesh::{Block, Grid, Padded};

use crate::bounds::Bounds;
use crate::buffers::WIDTH;
use crate::ledger::Ledger;

/// The blocks along each axis that a patch may have, from the best on.
const SHAPES: [[usize; 3]; 5] = [[2, 2, 2], [2, 2, 1], [2, 1, 2], [2, 1, 1], [1, 1, 1]];

/// A block that is to be updated.
pub(crate) struct BlockUpdate<'a> {
    pub block: Block,
    /// The cells to update: all, or those that a flux correction touches.
    pub bounds: Bounds,
    /// Its conserved variables before and after the step.
    pub u_old: &'a [f64],
    pub u_new: &'a mut [f64],
    pub ledger: &'a mut Ledger,
    /// Gravity's, while the block is swept.
    pub potential: Option<Padded>,
}

/// A box of cells, and the blocks that hold it.
pub(crate) struct Patch<'a> {
    pub bounds: Bounds,
    pub updates: Vec<BlockUpdate<'a>>,
}

/// The most rows that a patch has.
pub(crate) fn most_rows(grid: &Grid) -> usize {
    let side = grid.block_side();
    grid.cells()[1].min(if 2 * side <= WIDTH { 2 * side } else { side })
}

/// Joins the updates of whole blocks, as far as that leaves even work for the threads.
pub(crate) fn join<'a>(grid: &Grid, updates: Vec<BlockUpdate<'a>>) -> Vec<Patch<'a>> {
    let side = grid.block_side();
    let threads = rayon::current_num_threads();
    let count_cells = |updates: &[BlockUpdate]| updates.iter().map(|update| update.block.count()).sum::<usize>();
    let (mut whole, partial): (Vec<_>, Vec<_>) =
        updates.into_iter().partition(|update| update.bounds == Bounds::of(&update.block));
    let all_cells = count_cells(&whole);
    let mut patches = Vec::new();
    for shape in SHAPES.into_iter().filter(|shape| shape[0] == 1 || shape[0] * side <= WIDTH) {
        let mut groups: BTreeMap<Bounds, Vec<BlockUpdate>> = BTreeMap::new();
        for update in std::mem::take(&mut whole) {
            let first = [0, 1, 2].map(|a| update.block.origin[a] / (shape[a] * side) * (shape[a] * side));
            let last = [0, 1, 2].map(|a| (first[a] + shape[a] * side).min(grid.cells()[a]) - 1);
            groups.entry(Bounds { first, last }).or_default().push(update);
        }
        for (bounds, updates) in groups {
            let cells: usize = bounds.cells().iter().product();
            let is_complete = cells == count_cells(&updates);
            let is_even = threads == 1 || all_cells >= 8 * threads * cells || all_cells.is_multiple_of(threads * cells);
            if updates.len() == 1 && shape[0] == 1 || is_complete && is_even {
                patches.push(Patch { bounds, updates });
            } else {
                whole.extend(updates);
            }
        }
    }
    patches.extend(partial.into_iter().map(|update| Patch { bounds: update.bounds, updates: vec![update] }));
    patches
}
