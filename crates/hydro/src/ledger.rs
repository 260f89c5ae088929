//! The record of what a step has done to a block beyond its fluxes, and of what has left the grid.

use photism_mesh::Block;

use crate::bounds::Bounds;
use crate::buffers::WIDTH;

/// What went wrong in a cell.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Flags {
    /// The [first-order flux correction](crate::flux_correction) may do better.
    pub needs_first_order: bool,
    /// A floor has changed its mass or energy.
    pub is_floored: bool,
    /// It has no physical state, and takes the [average of its neighbours](crate::neighbour_average).
    pub is_unphysical: bool,
}

pub(crate) struct FlaggedCell {
    pub cell: [usize; 3],
    pub flags: Flags,
}

/// Densities, summed over some cells.
#[derive(Clone, Copy, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Sums {
    pub added_energy: f64,
    pub outflow: f64,
}

impl std::iter::Sum for Sums {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |sum, part| Self {
            added_energy: sum.added_energy + part.added_energy,
            outflow: sum.outflow + part.outflow,
        })
    }
}

/// Stepping a cell again replaces its entries.
pub(crate) struct Ledger {
    pub flagged: Vec<FlaggedCell>,
    /// Those of each *segment*: up to [`WIDTH`] cells of one of the block's rows.
    /// Segments are always stepped whole, so the sums do not depend on how blocks are joined.
    pub segments: Vec<Sums>,
}

impl Ledger {
    pub fn new(block: Block) -> Self {
        let [nx, ny, nz] = block.cells;
        Self { flagged: Vec::new(), segments: vec![Sums::default(); nx.div_ceil(WIDTH) * ny * nz] }
    }

    /// Those of the segment that starts at this offset in `block`.
    #[inline(always)]
    pub fn segment_mut(&mut self, block: &Block, offset: usize) -> &mut Sums {
        let nx = block.cells[0];
        &mut self.segments[offset / nx * nx.div_ceil(WIDTH) + offset % nx / WIDTH]
    }
}

/// Widens a box in `block` to whole segments.
pub(crate) fn in_whole_segments(block: &Block, mut bounds: Bounds) -> Bounds {
    let start_of = |x: usize| x - (x - block.origin[0]) % WIDTH;
    bounds.first[0] = start_of(bounds.first[0]);
    bounds.last[0] = (start_of(bounds.last[0]) + WIDTH - 1).min(block.last()[0]);
    bounds
}
