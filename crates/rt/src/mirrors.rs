//! Where a source is on the grid, and whether it sits on a mirror.

use photism_mesh::{Boundary, Grid};

/// A point in cells from the grid's lower corner, put on a face if only rounding keeps it off.
pub(crate) fn in_cells(grid: &Grid, point: [f64; 3]) -> [f64; 3] {
    [0, 1, 2].map(|axis| {
        let place = (point[axis] - grid.min()[axis]) / grid.spacing()[axis];
        if (place - place.round()).abs() < 1e-9 { place.round() } else { place }
    })
}

/// Whether a source at this `origin`, [in cells](in_cells), sits on a mirror at this end of `axis`.
#[inline]
pub(crate) fn is_on_mirror(grid: &Grid, origin: [f64; 3], axis: usize, upper: bool) -> bool {
    let wall = if upper { grid.cells()[axis] as f64 } else { 0.0 };
    grid.boundaries(axis)[usize::from(upper)] == Boundary::Reflect && origin[axis] == wall
}

/// The share of the light from this `origin` that is not that of [images](crate::boundary).
pub(crate) fn share_of_grid(grid: &Grid, origin: [f64; 3]) -> f64 {
    let faces = (0..3).flat_map(|axis| [false, true].map(|upper| is_on_mirror(grid, origin, axis, upper)));
    0.5_f64.powi(faces.filter(|&is_on_it| is_on_it).count() as i32)
}
