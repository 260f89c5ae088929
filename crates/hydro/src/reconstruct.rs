//! Piecewise linear reconstruction.

use photism_simd::Real;

/// A cell's primitive states at its lower and upper face, with the harmonic-mean slope of van Leer (1974).
#[inline(always)]
pub(crate) fn faces<R: Real, const N: usize>(below: &[R; N], cell: &[R; N], above: &[R; N]) -> [[R; N]; 2] {
    let (mut lower, mut upper) = (*cell, *cell);
    for i in 0..N {
        let (behind, ahead) = (cell[i] - below[i], above[i] - cell[i]);
        let product = behind * ahead;
        let half_slope = (product / (behind + ahead)).only_if(product.above(0.0));
        (lower[i], upper[i]) = (cell[i] - half_slope, cell[i] + half_slope);
    }
    [lower, upper]
}
