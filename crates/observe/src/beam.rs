//! Smoothing by a Gaussian beam.

use std::f64::consts::LN_2;

use rayon::prelude::*;

use crate::view::View;

/// In standard deviations. Beyond it lies less than 1e-6 of the beam.
const REACH: f64 = 5.0;

/// The weights of the pixels around one, along a side of the image.
struct Kernel {
    /// How many lie before the middle one.
    reach: usize,
    weights: Vec<f64>,
    repeats: bool,
}

impl Kernel {
    fn new(view: &View, side: usize, fwhm: f64) -> Self {
        let sigma = fwhm / (8.0 * LN_2).sqrt() / view.pixel_size[side];
        let reach = if view.pixels[side] > 1 { (REACH * sigma) as usize } else { 0 };
        let gaussian =
            |i: usize| if i == reach { 1.0 } else { (-0.5 * (i.abs_diff(reach) as f64 / sigma).powi(2)).exp() };
        let sum: f64 = (0..=2 * reach).map(gaussian).sum();
        Self { reach, weights: (0..=2 * reach).map(|i| gaussian(i) / sum).collect(), repeats: view.repeats[side] }
    }

    /// The pixels, of `count`, that contribute to one, with their weights. Beyond the image the sky is dark, unless it repeats.
    fn around(&self, pixel: usize, count: usize) -> impl Iterator<Item = (usize, f64)> {
        self.weights.iter().enumerate().filter_map(move |(i, &weight)| {
            let other = (pixel + i) as isize - self.reach as isize;
            let is_inside = (0..count as isize).contains(&other);
            let image = if is_inside { other } else { self.repeats.then(|| other.rem_euclid(count as isize))? };
            Some((image as usize, weight))
        })
    }
}

/// Smooths each plane of an image. `fwhm` is in cm.
pub(crate) fn smooth(image: &mut [f32], view: &View, fwhm: f64) {
    let ([columns, rows], [across, up]) = (view.pixels, [0, 1].map(|side| Kernel::new(view, side, fwhm)));
    let mut sharp = vec![0.0; view.count()];
    for plane in image.chunks_mut(view.count()) {
        sharp.copy_from_slice(plane);
        plane.par_chunks_mut(columns).enumerate().for_each(|(row, smooth)| {
            let mut sums = vec![0.0; columns];
            for (other, weight) in up.around(row, rows) {
                sums.iter_mut()
                    .zip(&sharp[other * columns..])
                    .for_each(|(sum, &value)| *sum += weight * f64::from(value));
            }
            for (column, value) in smooth.iter_mut().enumerate() {
                *value = across.around(column, columns).map(|(other, weight)| weight * sums[other]).sum::<f64>() as f32;
            }
        });
    }
}
