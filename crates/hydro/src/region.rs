//! The box of cells that a stage updates, and its indices.
//!
//! `j` and `k` count rows and planes from the box's first cell, so ghosts before it are negative. Along x, `i` is a
//! *column* of the [buffers](crate::buffers), in which the box starts after some room for ghosts.

use std::ops::Range;

use photism_mesh::Grid;

use crate::bounds::Bounds;
use crate::open_face::{OpenFaces, open_faces};
use crate::outflow::Exits;
use crate::scheme::Scheme;
use crate::units::Units;

/// The ghost cells that piecewise linear fluxes need, and so how far the predictor reaches past the corrector.
pub(crate) const PLM_GHOSTS: usize = 2;
/// The ghost cells that a whole step reads: the predictor's donor-cell fluxes need one more.
pub(crate) const GHOSTS: usize = PLM_GHOSTS + 1;

/// The box of cells that a stage updates, and how.
#[derive(Clone, Copy)]
pub(crate) struct Region<'a> {
    /// [In its own units](Scheme::in_own_units), as is all of a sweep.
    pub scheme: &'a Scheme,
    pub units: Units,
    /// The grid's index of its first cell.
    pub origin: [isize; 3],
    pub cells: [isize; 3],
    /// Along the other axes, the *trivial* ones, the grid has one cell and there are no ghosts.
    pub active: [bool; 3],
    /// The stage's time step over a cell's sides.
    pub dt_dx: [f64; 3],
    /// Whether the pressure is advanced [on its own](crate::dual_energy) too.
    pub dual_energy: bool,
    /// Whether the half step's states have one more variable, the flag of the
    /// [first-order flux correction](crate::flux_correction).
    pub has_first_order_flags: bool,
    pub open_faces: OpenFaces,
    /// The corrector's.
    pub exits: Exits,
    /// Whether the corrector adds [gravity's work](crate::gravity_work).
    pub has_gravity: bool,
    /// By side: the column of the corrector's fluxes through a shearing face of the grid, if it has that.
    pub shearing_faces: [Option<usize>; 2],
}

impl<'a> Region<'a> {
    /// The corrector's: the cells within `bounds`, over the whole step.
    #[inline(always)]
    pub fn corrector(scheme: &'a Scheme, grid: &Grid, bounds: Bounds, dt: f64, has_first_order_flags: bool) -> Self {
        let origin = bounds.first.map(|index| index as isize);
        let mut region = Self {
            scheme,
            units: scheme.units(),
            origin,
            cells: bounds.cells().map(|count| count as isize),
            active: grid.active(),
            dt_dx: grid.spacing().map(|dx| dt / dx * scheme.units().speed),
            // The pressure floor needs it, in cells that fail again.
            dual_energy: has_first_order_flags && scheme.isothermal.is_none(),
            has_first_order_flags,
            open_faces: open_faces(scheme, grid, origin),
            exits: Exits::of(grid, &bounds),
            has_gravity: false,
            shearing_faces: [None; 2],
        };
        if grid.shear().is_some() {
            let [lower, upper] = [region.column(0), region.column(region.cells[0])];
            region.shearing_faces =
                [(bounds.first[0] == 0).then_some(lower), (bounds.last[0] + 1 == grid.cells()[0]).then_some(upper)];
        }
        region
    }

    /// From the corrector's, the predictor's: with the corrector's ghosts, over half the step.
    #[inline(always)]
    pub fn predictor(&self, grid: &Grid) -> Self {
        let origin = [0, 1, 2].map(|axis| self.origin[axis] - self.ghosts(axis, PLM_GHOSTS));
        Self {
            origin,
            cells: [0, 1, 2].map(|axis| self.cells[axis] + 2 * self.ghosts(axis, PLM_GHOSTS)),
            dt_dx: self.dt_dx.map(|dt_dx| 0.5 * dt_dx),
            open_faces: open_faces(self.scheme, grid, origin),
            ..*self
        }
    }

    /// `count`, or none along a trivial axis.
    #[inline(always)]
    pub fn ghosts(&self, axis: usize, count: usize) -> isize {
        if self.active[axis] { count as isize } else { 0 }
    }

    /// The indices along `axis`, with so many ghosts on each side.
    #[inline(always)]
    pub fn indices(&self, axis: usize, ghosts: usize) -> Range<isize> {
        let ghosts = self.ghosts(axis, ghosts);
        -ghosts..self.cells[axis] + ghosts
    }

    /// The columns of its cells, with so many ghosts before and after them. The most used range is aligned.
    #[inline(always)]
    pub fn columns(&self, before: usize, after: usize) -> Range<usize> {
        let first = 8 + usize::from(self.scheme.layout.magnetic);
        let active = usize::from(self.active[0]);
        first - before * active..first + self.cells[0] as usize + after * active
    }

    /// The column of the cell with this index along x.
    #[inline(always)]
    pub fn column(&self, index: isize) -> usize {
        self.columns(0, 0).start.wrapping_add_signed(index)
    }
}
