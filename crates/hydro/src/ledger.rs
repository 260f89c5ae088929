//! The record of what a step has done to a block beyond its fluxes, and of what has left the grid.

use photism_mesh::{Block, Grid};

use crate::bounds::Bounds;
use crate::state::Layout;

/// Cells whose sums are kept together. A flux correction steps whole segments again, so they are short.
pub(crate) const SEGMENT: usize = 8;

/// What is kept of a cell's shearing face, in the local frame: its fluxes; then, with a field, the EMF along y on its lower
/// and its upper edge, and that along z.
pub(crate) mod face_record {
    use super::Layout;

    pub fn first_emf(layout: Layout) -> usize {
        layout.faces()
    }

    pub fn count(layout: Layout) -> usize {
        first_emf(layout) + if layout.magnetic { 3 } else { 0 }
    }
}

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
    /// Those of each *segment*: up to [`SEGMENT`] cells of one of the block's rows.
    /// Segments are always stepped whole, so the sums do not depend on how blocks are joined.
    pub segments: Vec<Sums>,
    /// By side, if the block has a shearing face there: its [records](face_record), by plane, item and row.
    faces: [Vec<f64>; 2],
    items: usize,
}

impl Ledger {
    pub fn new(grid: &Grid, layout: Layout, block: Block) -> Self {
        let [nx, ny, nz] = block.cells;
        let items = face_record::count(layout);
        let mut faces = [Vec::new(), Vec::new()];
        for column in grid.columns_at_faces(&block, grid.shear().is_some().into()) {
            faces[column.side] = vec![0.0; nz * items * ny];
        }
        Self { flagged: Vec::new(), segments: vec![Sums::default(); nx.div_ceil(SEGMENT) * ny * nz], faces, items }
    }

    /// One `item` of the records of the block's plane `k`.
    #[inline]
    pub fn at_face(&self, block: &Block, side: usize, k: usize, item: usize) -> &[f64] {
        &self.faces[side][(k * self.items + item) * block.cells[1]..][..block.cells[1]]
    }

    /// The items of the record of one of the block's cells.
    #[inline(always)]
    pub fn at_face_mut(&mut self, block: &Block, side: usize, cell: [usize; 3]) -> impl Iterator<Item = &mut f64> {
        let [_, j, k] = [0, 1, 2].map(|axis| cell[axis] - block.origin[axis]);
        self.faces[side][k * self.items * block.cells[1] + j..].iter_mut().step_by(block.cells[1]).take(self.items)
    }

    /// Those of the segments from this offset in `block` on.
    #[inline(always)]
    pub fn segments_mut(&mut self, block: &Block, offset: usize) -> &mut [Sums] {
        let nx = block.cells[0];
        &mut self.segments[offset / nx * nx.div_ceil(SEGMENT) + offset % nx / SEGMENT..]
    }
}

/// Widens a box in `block` to whole segments.
pub(crate) fn in_whole_segments(block: &Block, mut bounds: Bounds) -> Bounds {
    let start_of = |x: usize| x - (x - block.origin[0]) % SEGMENT;
    bounds.first[0] = start_of(bounds.first[0]);
    bounds.last[0] = (start_of(bounds.last[0]) + SEGMENT - 1).min(block.last()[0]);
    bounds
}
