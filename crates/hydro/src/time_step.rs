//! The Courant-Friedrichs-Lewy (CFL) condition on the time step (Kim et al. 2023, section 6).

use photism_mesh::Grid;
use photism_simd::{Isa, Kernel, Mask, Real, Scalar, load_columns};

use crate::state::{DENSITY, ENERGY, FRACTIONS, Layout, MOTION, magnetic, primitive, rho_c_max_squared};

/// The largest `(|v| + c) / Δx` over the cells of a block and the grid's active axes, or NaN if a cell has no
/// physical state; `c` is the speed of the fastest wave across the field. The CFL step is the Courant number over this.
/// A shearing box adds its fastest flow.
pub fn crossing_rate(isa: Isa, layout: Layout, grid: &Grid, conserved: &[f64]) -> f64 {
    let spacing = grid.spacing();
    let active = grid.active();
    let per_dx = [0, 1, 2].map(|axis| if active[axis] { spacing[axis].recip() } else { 0.0 });
    let widest = grid.min()[0].abs().max(grid.max()[0].abs());
    let by_shear = grid.shear().map_or(0.0, |shear| shear.flow_at(widest).abs() * per_dx[1]);
    f64::dispatch(isa, CrossingRate { conserved, layout, per_dx }) + by_shear
}

/// The largest Courant number at which the integrator is stable. Its fluxes are not split by direction, so those of
/// the active axes must sum to at most 1.
pub fn largest_courant_number(grid: &Grid) -> f64 {
    1.0 / grid.active().into_iter().filter(|&active| active).count().max(1) as f64
}

struct CrossingRate<'a> {
    conserved: &'a [f64],
    layout: Layout,
    /// `1/Δx`, or 0 along a trivial axis.
    per_dx: [f64; 3],
}

impl Kernel<f64> for CrossingRate<'_> {
    type Output = f64;

    #[inline(always)]
    fn run<R: Real<Scalar = f64>>(self) -> f64 {
        let count = self.conserved.len() / self.layout.variables();
        let mut largest = R::splat(0.0);
        let mut physical = R::Mask::first(R::LANES);
        for first in (0..count).step_by(R::LANES) {
            let e_mag = magnetic(self.layout.field(self.conserved, count, first));
            let w = primitive::<R, FRACTIONS>(&load_columns(&self.conserved[first..], count, count - first), e_mag);
            let c_max = (rho_c_max_squared(w[ENERGY], e_mag) / w[DENSITY]).sqrt();
            physical = physical & c_max.is_finite() & w[ENERGY].above(0.0);
            for axis in 0..3 {
                largest = largest.max((w[MOTION + axis].abs() + c_max) * self.per_dx[axis]);
            }
        }
        if physical.all() { largest.lanes().iter().copied().fold(0.0, f64::max) } else { f64::NAN }
    }
}
