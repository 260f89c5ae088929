//! Boundary conditions at the grid's open faces, on the primitive states of both stages.
//!
//! A ghost cell repeats the last cell's gas and its field along the face. Its field across the face is that through the
//! face itself: any other would put a magnetic charge on the boundary, which the field then pushes, and which makes it grow.
//! At a no-inflow face the ghost moves outwards as fast as the last cell moves either way, so gas that turns inwards
//! meets a wall.

use std::ops::Range;

use photism_mesh::{Boundary, Grid};

use crate::Scheme;
use crate::line::{Line, Plane};
use crate::stage::Shape;
use crate::state::MOTION;

/// An open face, as a box of cells sees it.
#[derive(Clone, Copy)]
pub(crate) struct OpenFace {
    axis: usize,
    /// -1 for a lower face, 1 for an upper one.
    outwards: isize,
    /// The index in the box of the last cell before the face.
    last: isize,
    no_inflow: bool,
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
    fn ghosts(&self, cells: Range<isize>) -> Range<isize> {
        if self.outwards < 0 {
            cells.start..self.last.min(cells.end)
        } else {
            (self.last + 1).max(cells.start)..cells.end
        }
    }

    /// Turns copies of the last cells, at some `columns` of a row, into ghosts. Ghosts stay as they are.
    fn make_ghosts(&self, shape: &Shape, row: &mut [Line], columns: Range<usize>) {
        let layout = shape.scheme.layout;
        let outwards = self.outwards as f64;
        for i in columns {
            if layout.magnetic {
                let half_rise = std::mem::take(&mut row[layout.faces() + 3 + self.axis].0[i]);
                row[layout.faces() + self.axis].0[i] += outwards * half_rise;
            }
            if self.no_inflow {
                let speed = &mut row[MOTION + self.axis].0[i];
                *speed = speed.copysign(outwards);
            }
        }
    }

    /// For a face across z: turns a copy of the last plane, `reach` cells wider than the box, into ghosts.
    pub fn make_ghost_plane(&self, shape: &Shape, plane: &mut Plane, reach: usize) {
        for j in shape.along(1, reach as isize) {
            self.make_ghosts(shape, plane.row_mut(j), shape.along_x(reach, reach));
        }
    }

    /// The same from the plane `inner`, which lies next to it.
    pub fn fill_ghost_plane(&self, shape: &Shape, plane: &mut Plane, inner: &Plane, reach: usize) {
        let variables = shape.scheme.layout.variables();
        for j in shape.along(1, reach as isize) {
            plane.row_mut(j)[..variables].clone_from_slice(&inner.row(j)[..variables]);
        }
        self.make_ghost_plane(shape, plane, reach);
    }

    /// Makes the reconstructed state beyond a no-inflow face the image of that before it, so that no gas leaks in.
    /// `left` and `right` hold the states at the lower faces of row `j` of plane `k`; along x, `left` is a cell behind.
    #[inline(always)]
    pub fn bar_inflow(&self, shape: &Shape, [j, k]: [isize; 2], left: &mut [Line], right: &mut [Line]) {
        let face = self.last + (self.outwards + 1) / 2;
        let is_here = if self.axis == 0 { (0..=shape.cells[0]).contains(&face) } else { [0, j, k][self.axis] == face };
        if !(self.no_inflow && is_here) {
            return;
        }
        let column = shape.along_x(0, 0).start.wrapping_add_signed(face);
        let columns = if self.axis == 0 { column..column + 1 } else { shape.along_x(1, 1) };
        let behind = usize::from(self.axis == 0);
        let left = &mut left[MOTION + self.axis].0;
        let right = &mut right[MOTION + self.axis].0;
        for i in columns {
            if self.outwards < 0 {
                left[i - behind] = -right[i].abs();
            } else {
                right[i] = left[i - behind].abs();
            }
        }
    }
}

/// Sets the ghosts along x and y of a plane that is `reach` cells wider than the box.
pub(crate) fn fill_ghosts(shape: &Shape, plane: &mut Plane, reach: usize) {
    let variables = shape.scheme.layout.variables();
    let rows = shape.along(1, reach as isize);
    let column = |index: isize| shape.along_x(0, 0).start.wrapping_add_signed(index);
    for face in shape.open_faces[0].iter().flatten() {
        let ghosts = face.ghosts(shape.along(0, reach as isize));
        for j in rows.clone().filter(|_| !ghosts.is_empty()) {
            let columns = column(ghosts.start)..column(ghosts.end);
            for line in &mut plane.row_mut(j)[..variables] {
                let last = line.0[column(face.last)];
                line.0[columns.clone()].fill(last);
            }
            face.make_ghosts(shape, plane.row_mut(j), columns);
        }
    }
    for face in shape.open_faces[1].iter().flatten() {
        for j in face.ghosts(rows.clone()) {
            plane.copy_row(face.last, j, variables);
            face.make_ghosts(shape, plane.row_mut(j), shape.along_x(reach, reach));
        }
    }
}
