//! Boxes of whole blocks that are swept together. A sweep repeats work around its box, so a larger one wastes less.

use std::collections::BTreeMap;

use photism_mesh::{Block, Grid};

use crate::line::WIDTH;
use crate::rescue::Bounds;
use crate::update::Trouble;

/// The blocks along each axis that a patch may have, from the best on.
const SHAPES: [[usize; 3]; 5] = [[2, 2, 2], [2, 2, 1], [2, 1, 2], [2, 1, 1], [1, 1, 1]];

/// What a step has done to a block beyond its fluxes. Stepping a cell again replaces its entries.
pub(crate) struct Ledger {
    pub troubles: Vec<([usize; 3], Trouble)>,
    /// The energy densities added, summed over each stretch of a row of up to [`WIDTH`] cells. Stretches are always
    /// stepped whole, so the sums do not depend on how blocks are joined.
    pub energies: Vec<f64>,
}

impl Ledger {
    pub fn new(block: Block) -> Self {
        let [nx, ny, nz] = block.cells;
        Self { troubles: Vec::new(), energies: vec![0.0; nx.div_ceil(WIDTH) * ny * nz] }
    }

    /// The energy of the stretch that starts at this offset in `block`.
    #[inline(always)]
    pub fn energy_mut(&mut self, block: &Block, offset: usize) -> &mut f64 {
        let nx = block.cells[0];
        &mut self.energies[offset / nx * nx.div_ceil(WIDTH) + offset % nx / WIDTH]
    }
}

/// The box of whole stretches around a box in `block`.
pub(crate) fn in_whole_stretches(block: &Block, [mut first, mut last]: Bounds) -> Bounds {
    let start_of = |x: usize| x - (x - block.origin[0]) % WIDTH;
    first[0] = start_of(first[0]);
    last[0] = (start_of(last[0]) + WIDTH - 1).min(block.last()[0]);
    [first, last]
}

/// A block's arrays before and after a step.
pub(crate) struct Target<'a> {
    pub block: Block,
    pub old: &'a [f64],
    pub new: &'a mut [f64],
    pub ledger: &'a mut Ledger,
}

/// A box of cells, and the blocks that hold it.
pub(crate) type Patch<'a> = (Bounds, Vec<Target<'a>>);

/// The most rows that a patch has.
pub(crate) fn most_rows(grid: &Grid) -> usize {
    grid.cells()[1].min(grid.block_side().max(WIDTH))
}

/// Joins boxes that are whole blocks, as far as that leaves even work for the threads.
pub(crate) fn joined<'a>(grid: &Grid, boxes: Vec<(Bounds, Target<'a>)>) -> Vec<Patch<'a>> {
    let (side, threads) = (grid.block_side(), rayon::current_num_threads());
    let (mut whole, parts): (Vec<_>, Vec<_>) =
        boxes.into_iter().partition(|(bounds, target)| *bounds == [target.block.origin, target.block.last()]);
    let (mut patches, all): (Vec<Patch>, usize) =
        (Vec::new(), whole.iter().map(|(_, target)| target.block.count()).sum());
    for shape in SHAPES.into_iter().filter(|shape| shape[0] == 1 || shape[0] * side <= WIDTH) {
        let mut groups: BTreeMap<Bounds, Vec<(Bounds, Target)>> = BTreeMap::new();
        for member in std::mem::take(&mut whole) {
            let first = [0, 1, 2].map(|a| member.0[0][a] / (shape[a] * side) * (shape[a] * side));
            let last = [0, 1, 2].map(|a| (first[a] + shape[a] * side).min(grid.cells()[a]) - 1);
            groups.entry([first, last]).or_default().push(member);
        }
        for ([first, last], members) in groups {
            let cells: usize = (0..3).map(|a| last[a] + 1 - first[a]).product();
            let is_complete = cells == members.iter().map(|(_, target)| target.block.count()).sum();
            let is_even = threads == 1 || all >= 8 * threads * cells || all.is_multiple_of(threads * cells);
            if members.len() == 1 && shape[0] == 1 || is_complete && is_even {
                patches.push(([first, last], members.into_iter().map(|member| member.1).collect()));
            } else {
                whole.extend(members);
            }
        }
    }
    patches.extend(parts.into_iter().map(|(bounds, target)| (bounds, vec![target])));
    patches
}
