//! Where a box of cells meets the grid's outflow boundaries.

use std::ops::Range;

use photism_mesh::{Boundary, Grid};

use crate::scheme::Scheme;

/// An outflow face of the grid, as a box of cells sees it.
#[derive(Clone, Copy)]
pub(crate) struct OpenFace {
    pub axis: usize,
    /// -1 for a lower face, 1 for an upper one.
    pub outwards: isize,
    /// The index in the box of the last cell before the face.
    pub last: isize,
    pub no_inflow: bool,
}

/// By axis and side.
pub(crate) type OpenFaces = [[Option<OpenFace>; 2]; 3];

/// The faces whose ghosts need more than a copy of the last cell, for a box that starts at the grid's index `origin`.
pub(crate) fn open_faces(scheme: &Scheme, grid: &Grid, origin: [isize; 3]) -> OpenFaces {
    let face = |axis: usize, side: usize| {
        // A mirror shows the opposite face, one grid further out.
        let is_image = grid.boundaries(axis)[side] == Boundary::Reflect;
        let real = if is_image { 1 - side } else { side };
        let count = grid.cells()[axis] as isize;
        let outwards = 2 * side as isize - 1;
        let last = [0, count - 1][side] + if is_image { outwards * count } else { 0 } - origin[axis];
        let no_inflow = scheme.no_inflow[axis][real];
        let is_open = grid.active()[axis] && grid.boundaries(axis)[real] == Boundary::Outflow;
        (is_open && (no_inflow || scheme.layout.magnetic)).then_some(OpenFace { axis, outwards, last, no_inflow })
    };
    [0, 1, 2].map(|axis| [face(axis, 0), face(axis, 1)])
}

impl OpenFace {
    /// Whether the cell with this index lies beyond it.
    #[inline(always)]
    pub fn has_ghost_at(&self, index: isize) -> bool {
        (index - self.last) * self.outwards > 0
    }

    /// The indices of the ghosts among `cells`.
    #[inline]
    pub fn ghosts(&self, cells: Range<isize>) -> Range<isize> {
        if self.outwards < 0 {
            cells.start..self.last.min(cells.end)
        } else {
            (self.last + 1).max(cells.start)..cells.end
        }
    }
}
