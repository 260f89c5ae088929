//! The transform along x.
//!
//! A *brick* has a block's values over its [reach](Axis::reach), or those in one layer, with x running fastest. A *tile* has some
//! modes of x in a beam's rows, as pairs of `f64`: y runs fastest, then z.

use std::ops::Range;
use std::sync::Arc;

use num_complex::Complex64;
use photism_mesh::Keyed;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use crate::axis::{self, Axis};
use crate::pencils::Pencils;

const LENGTHS: &str = "the buffers have the plan's lengths";

pub(crate) fn complex(values: &mut [f64]) -> &mut [Complex64] {
    bytemuck::cast_slice_mut(values)
}

pub(crate) struct Beams {
    x: Axis,
    forward: Arc<dyn RealToComplex<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
    /// The indices of x in each brick of a beam.
    columns: Vec<Range<isize>>,
}

impl Beams {
    pub fn new(pencils: &Pencils) -> Self {
        let x = pencils.axes[0];
        let mut planner = RealFftPlanner::new();
        Self {
            x,
            forward: planner.plan_fft_forward(x.period()),
            inverse: planner.plan_fft_inverse(x.period()),
            columns: pencils.blocks_on(0).map(|block| axis::reach(&pencils.axes, &block)[0].clone()).collect(),
        }
    }

    /// From a beam's bricks to its tiles, both in order. It has so many rows along y and z.
    pub fn forward(&self, [ny, nz]: [usize; 2], bricks: &[Keyed], tiles: &mut [Keyed]) {
        let modes = self.x.modes();
        let mut row = self.forward.make_input_vec();
        let mut scratch = self.forward.make_scratch_vec();
        let mut layer = vec![Complex64::ZERO; ny * modes];
        for k in 0..nz {
            for (j, spectrum) in layer.chunks_mut(modes).enumerate() {
                row[self.x.cells..].fill(0.0);
                for (brick, xs) in bricks.iter().zip(&self.columns) {
                    let values = &brick.values[(k * ny + j) * xs.len()..][..xs.len()];
                    // A ghost cell is empty, like the padding.
                    row[xs.start.max(0) as usize..xs.end as usize]
                        .copy_from_slice(&values[usize::from(xs.start < 0)..]);
                }
                self.forward.process_with_scratch(&mut row, spectrum, &mut scratch).expect(LENGTHS);
            }
            for (mode, rows) in
                tiles.iter_mut().flat_map(|tile| complex(&mut tile.values).chunks_mut(ny * nz)).enumerate()
            {
                let from = layer[mode..].iter().step_by(modes);
                rows[k * ny..][..ny].iter_mut().zip(from).for_each(|(to, from)| *to = *from);
            }
        }
    }

    /// The inverse of [`Beams::forward`], without normalization.
    pub fn inverse(&self, [ny, nz]: [usize; 2], tiles: &mut [Keyed], bricks: &mut [Keyed]) {
        let modes = self.x.modes();
        let mut row = self.inverse.make_output_vec();
        let mut scratch = self.inverse.make_scratch_vec();
        let mut layer = vec![Complex64::ZERO; ny * modes];
        for k in 0..nz {
            for (mode, rows) in tiles.iter_mut().flat_map(|tile| complex(&mut tile.values).chunks(ny * nz)).enumerate()
            {
                let to = layer[mode..].iter_mut().step_by(modes);
                to.zip(&rows[k * ny..][..ny]).for_each(|(to, from)| *to = *from);
            }
            for (j, spectrum) in layer.chunks_mut(modes).enumerate() {
                // These are real but for rounding.
                spectrum[0].im = 0.0;
                if row.len().is_multiple_of(2) {
                    spectrum[modes - 1].im = 0.0;
                }
                self.inverse.process_with_scratch(spectrum, &mut row, &mut scratch).expect(LENGTHS);
                for (brick, xs) in bricks.iter_mut().zip(&self.columns) {
                    let values = &mut brick.values[(k * ny + j) * xs.len()..][..xs.len()];
                    values[0] = row[self.x.place(xs.start)];
                    values[1..].copy_from_slice(&row[(xs.start + 1) as usize..xs.end as usize]);
                }
            }
        }
    }
}
