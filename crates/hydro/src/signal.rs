//! The signal speeds that limit the time step.

use photism_mesh::Grid;
use photism_simd::{Isa, Kernel, Mask, Real, Scalar, load_columns};

use crate::riemann::sound_speed;
use crate::state::{FRACTIONS, MOTION, primitive};

/// The largest `(|v| + c) / Δx` over a block's `count` cells and the grid's active axes, or NaN if a cell has no
/// physical state. The CFL step is the Courant number over this.
pub fn crossing_rate(isa: Isa, grid: &Grid, conserved: &[f64], count: usize) -> f64 {
    let (spacing, active) = (grid.spacing(), grid.active());
    let per_side = [0, 1, 2].map(|axis| if active[axis] { spacing[axis].recip() } else { 0.0 });
    f64::dispatch(isa, CrossingRate { conserved, count, per_side })
}

struct CrossingRate<'a> {
    conserved: &'a [f64],
    count: usize,
    per_side: [f64; 3],
}

impl Kernel<f64> for CrossingRate<'_> {
    type Output = f64;

    #[inline(always)]
    fn run<R: Real<Scalar = f64>>(self) -> f64 {
        let (mut largest, mut sum) = (R::splat(0.0), R::splat(0.0));
        for first in (0..self.count).step_by(R::LANES) {
            let w = primitive::<R, FRACTIONS>(&load_columns(&self.conserved[first..], self.count, self.count - first));
            let sound = sound_speed(&w);
            sum = sum + sound;
            for axis in 0..3 {
                largest = largest.max((w[MOTION + axis].abs() + sound) * self.per_side[axis]);
            }
        }
        if sum.is_finite().all() { largest.lanes().iter().copied().fold(0.0, f64::max) } else { f64::NAN }
    }
}
