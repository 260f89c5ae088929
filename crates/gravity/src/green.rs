//! The Green's function of Poisson's equation, transformed. It is real, and even along each axis.

use std::f64::consts::PI;
use std::ops::Range;
use std::sync::Arc;

use num_complex::Complex64;
use photism_core::constants::G;
use rayon::prelude::*;
use rustfft::Fft;

use crate::axis::Axis;

/// A cube's own potential at its centre is that of its mass at this distance, in sides.
const WITHIN_CUBE: f64 = 1.0 / 2.38;
/// The same for the logarithmic potential of a square.
const WITHIN_SQUARE: f64 = 0.346;

/// The modified Bessel function `K₀(x) = ∫ exp(-x cosh t) dt`. The trapezoidal rule converges exponentially on it.
fn bessel_k0(x: f64) -> f64 {
    let step = 0.25 / x.sqrt().max(1.0);
    let terms = (1..).map(|i| (-x * (f64::from(i) * step).cosh()).exp());
    let first = (-x).exp();
    step * (0.5 * first + terms.take_while(|&term| term > 1e-17 * first).sum::<f64>())
}

/// The potential of unit density in one cell. `index` is the distance in cells along an open axis, and the mode along a
/// periodic one. With several open axes, cells must be cubes.
fn potential(axes: &[Axis; 3], index: [usize; 3]) -> f64 {
    let mut k_squared = 0.0;
    let mut cells_squared = 0.0;
    let mut side = 0.0;
    for (axis, index) in axes.iter().zip(index) {
        if axis.is_open {
            cells_squared += (index * index) as f64;
            side = axis.spacing;
        } else {
            k_squared += axis.wavenumber_squared(index as f64);
        }
    }
    let cells = cells_squared.sqrt();
    let g_dx_squared = G * side * side;
    match axes.iter().filter(|axis| axis.is_open).count() {
        // The mean density of a periodic box has no potential.
        0 if k_squared == 0.0 => 0.0,
        0 => -4.0 * PI * G / k_squared,
        // A sheet's, and a rippled sheet's.
        1 if k_squared == 0.0 => 2.0 * PI * g_dx_squared * cells,
        1 => {
            let decay = Axis { spacing: side, ..axes[0] }.decay(k_squared);
            -2.0 * PI * g_dx_squared * (-decay * cells).exp() / decay.sinh()
        }
        // A line's, and a rippled line's.
        2 if k_squared == 0.0 => 2.0 * g_dx_squared * cells.max(WITHIN_SQUARE).ln(),
        2 => -2.0 * g_dx_squared * bessel_k0(k_squared.sqrt() * side * cells.max(WITHIN_SQUARE)),
        _ => -g_dx_squared / cells.max(WITHIN_CUBE),
    }
}

/// The `wanted` modes of an even function. Along an open axis they are transformed from its first [`Axis::modes`] values.
fn transform_even(axis: &Axis, fft: &dyn Fft<f64>, wanted: Range<usize>, value: impl Fn(usize) -> f64) -> Vec<f64> {
    if !axis.is_open {
        return wanted.map(value).collect();
    }
    let half: Vec<f64> = (0..axis.modes()).map(value).collect();
    let mut line: Vec<Complex64> = (0..axis.period()).map(|i| half[axis.folded(i)].into()).collect();
    fft.process(&mut line);
    line[wanted].iter().map(|value| value.re).collect()
}

/// By the `own` modes of x, then by the [modes](Axis::modes) of y and of z. Only the lines that `modes_of_y` fold to are
/// filled. It includes the normalization of the transforms. `ffts` are the axes' forward ones.
pub(crate) fn planes(
    axes: &[Axis; 3],
    ffts: &[Arc<dyn Fft<f64>>; 3],
    own: Range<usize>,
    modes_of_y: Range<usize>,
) -> Vec<Vec<Vec<f64>>> {
    let [x, y, z] = axes;
    let normalization = axes.iter().map(|axis| (axis.period() as f64).recip()).product::<f64>();
    let is_wanted = |j: usize| modes_of_y.contains(&j) || modes_of_y.contains(&(y.period() - j));
    let mut planes = vec![vec![Vec::new(); y.modes()]; own.len()];
    for j in (0..y.modes()).filter(|&j| y.is_open || is_wanted(j)) {
        let along_x = |k| transform_even(x, &*ffts[0], own.clone(), |i| normalization * potential(axes, [i, j, k]));
        let lines: Vec<_> = (0..z.modes()).into_par_iter().map(along_x).collect();
        planes.par_iter_mut().enumerate().for_each(|(mode, plane)| {
            plane[j] = transform_even(z, &*ffts[2], 0..z.modes(), |k| lines[k][mode]);
        });
    }
    planes.par_iter_mut().filter(|_| y.is_open).for_each(|plane| {
        for k in 0..z.modes() {
            let transformed = transform_even(y, &*ffts[1], 0..y.modes(), |j| plane[j][k]);
            plane.iter_mut().zip(transformed).for_each(|(line, value)| line[k] = value);
        }
        (0..y.modes()).filter(|&j| !is_wanted(j)).for_each(|j| plane[j] = Vec::new());
    });
    planes
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_bessel_function_has_its_tabulated_values() {
        // Abramowitz & Stegun (1964), table 9.8.
        for (x, exact) in [(0.1, 2.427_069_025), (1.0, 0.421_024_438_2), (10.0, 1.778_006_232e-5)] {
            assert!((super::bessel_k0(x) / exact - 1.0).abs() < 1e-8, "{x}");
        }
        assert_eq!(super::bessel_k0(1e3), 0.0);
    }
}
