//! The mass that leaves through the grid's open faces, from the corrector's fluxes.

use photism_mesh::{Boundary, Grid};
use photism_simd::Scalar;

use crate::bounds::Bounds;
use crate::buffers::Line;

/// By axis and side: the index in a box of its cells that touch an open face of the grid, if any do.
#[derive(Clone, Copy)]
pub(crate) struct Exits([[Option<isize>; 2]; 3]);

/// The mass fluxes through the two faces along one axis of a row's cells, each from the row's first cell on.
pub(crate) struct MassFluxes<'a, S> {
    pub by_side: [&'a [S]; 2],
    pub dt_dx: f64,
}

impl Exits {
    pub fn of(grid: &Grid, bounds: &Bounds) -> Self {
        let exit = |axis: usize, side: usize| {
            let cell = [bounds.first, bounds.last][side][axis];
            let is_open = grid.active()[axis] && grid.boundaries(axis)[side] == Boundary::Outflow;
            (is_open && cell == [0, grid.cells()[axis] - 1][side]).then(|| (cell - bounds.first[axis]) as isize)
        };
        Self([0, 1, 2].map(|axis| [exit(axis, 0), exit(axis, 1)]))
    }

    /// Whether the box has any.
    #[inline(always)]
    pub fn exist(&self) -> bool {
        self.0.as_flattened().iter().any(Option::is_some)
    }

    /// Adds to `lost` the density that a row's cells lose through open faces along `axis`. Along y and z, the row has this
    /// `index`.
    #[inline(always)]
    pub fn count(&self, axis: usize, index: isize, fluxes: MassFluxes<impl Scalar>, lost: &mut Line) {
        for (side, outwards) in [(0, -fluxes.dt_dx), (1, fluxes.dt_dx)] {
            let flux = fluxes.by_side[side];
            match self.0[axis][side] {
                Some(cell) if axis == 0 => lost.0[cell as usize] += outwards * flux[cell as usize].as_f64(),
                Some(cell) if cell == index => {
                    lost.0.iter_mut().zip(flux).for_each(|(lost, flux)| *lost += outwards * flux.as_f64())
                }
                _ => {}
            }
        }
    }
}
