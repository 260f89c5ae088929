//! A few results of other programs, to draw and to judge by. All are logarithms to the base 10, in cgs.

/// The temperatures, K, of [`NEBULAR_LINES`] and [`NEBULAR_TOTALS`].
///
/// Those are emissivities over `n_H n_e` from PyNeb 1.1.32 (Luridiana, Morisset & Shaw) with its default atomic data,
/// for the five lowest levels of each ion (two of Ne+). O, N, Ne and S are 5.37e-4, 7.41e-5, 9.33e-5 and 1.45e-5 per H
/// (Asplund et al. 2009). As in the paper, 20% of O, N and Ne and 50% of S are ionized twice, and the rest once.
pub const NEBULAR_TEMPERATURES: [f64; 8] = [3e3, 4e3, 5e3, 6.5e3, 8e3, 1e4, 1.4e4, 2e4];

/// The strongest lines at `n_e` = 1.
#[rustfmt::skip]
pub const NEBULAR_LINES: [(&str, [f64; 8]); 8] = [
    ("[O II] 3726, 3729 Å", [-27.49, -26.15, -25.36, -24.65, -24.20, -23.83, -23.41, -23.11]),
    ("[O III] 4959, 5007 Å", [-27.05, -26.05, -25.46, -24.92, -24.59, -24.30, -23.99, -23.77]),
    ("[N II] 6548, 6583 Å", [-26.31, -25.56, -25.13, -24.74, -24.50, -24.31, -24.10, -23.96]),
    ("[S II] 6716, 6731 Å", [-26.35, -25.63, -25.22, -24.85, -24.62, -24.44, -24.25, -24.13]),
    ("[S III] 9069, 9531 Å", [-26.07, -25.54, -25.24, -24.98, -24.82, -24.69, -24.55, -24.47]),
    ("[O III] 52, 88 µm", [-24.40, -24.45, -24.49, -24.53, -24.56, -24.59, -24.63, -24.68]),
    ("[S III] 19, 33 µm", [-24.36, -24.39, -24.42, -24.47, -24.51, -24.56, -24.63, -24.71]),
    ("[Ne II] 12.8 µm", [-25.04, -25.05, -25.07, -25.10, -25.12, -25.15, -25.20, -25.26]),
];

/// `n_e` itself, and the sum of all lines.
#[rustfmt::skip]
pub const NEBULAR_TOTALS: [(f64, [f64; 8]); 4] = [
    (1e0, [-23.957, -23.962, -23.920, -23.787, -23.618, -23.411, -23.120, -22.881]),
    (1e2, [-24.028, -24.021, -23.967, -23.818, -23.639, -23.426, -23.130, -22.889]),
    (1e4, [-24.621, -24.526, -24.373, -24.110, -23.875, -23.628, -23.306, -23.054]),
    (1e6, [-25.557, -25.394, -25.161, -24.794, -24.480, -24.152, -23.726, -23.397]),
];

/// `N_H`, `T` and `x_H2` at `n_H` = 100 and χ = 1 with the network of Gong, Ostriker & Wolfire (2017), from the
/// example that comes with their program (github.com/munan/pdr). It does not attenuate cosmic rays, so it is cut off
/// where the paper begins to.
#[rustfmt::skip]
pub const GONG_SLAB: [[f64; 3]; 9] = [
    [18.00, 1.802, -4.250], [18.50, 1.802, -4.178], [19.00, 1.800, -3.904], [19.50, 1.799, -1.948], [20.00, 1.819, -0.878],
    [20.25, 1.832, -0.661], [20.50, 1.840, -0.514], [20.75, 1.827, -0.422], [21.00, 1.770, -0.375],
];

/// The columns of [`GRACKLE`]. [`FIRE_2`] lacks the last.
pub const EQUILIBRIUM_COLUMNS: [&str; 5] = ["n_H", "P_over_k", "T", "x_e", "heating"];

/// Equilibria of Grackle 3.4.1 (Smith et al. 2017) at Z = 1 and 0.1, set up as the paper describes: `primordial_chemistry`
/// = 1, `metal_cooling`, the thin background of `CloudyData_UVB=HM2012.h5` at redshift 0, and `photoelectric_heating` = 3
/// with `interstellar_radiation_field` = 1.7. Each is a bisection in energy on the sign of the cooling time, with the
/// chemistry converged. Its heating is the cooling of that state with both sources off.
#[rustfmt::skip]
#[allow(clippy::approx_constant, reason = "data")]
pub const GRACKLE: [[[f64; 5]; 16]; 2] = [
    [
        [-2.00, 2.246, 3.948, -0.042, -25.273], [-1.50, 2.652, 3.899, -0.147, -24.994],
        [-1.00, 3.031, 3.836, -0.313, -24.814], [-0.50, 3.380, 3.742, -0.534, -24.710],
        [-0.25, 3.524, 3.661, -0.663, -24.679], [-0.10, 3.575, 3.576, -0.754, -24.667],
        [0.00, 3.556, 3.467, -0.832, -24.662], [0.08, 3.458, 3.298, -0.920, -24.660],
        [0.16, 3.121, 2.895, -1.079, -24.660], [0.25, 3.140, 2.828, -1.143, -24.655],
        [0.40, 3.186, 2.730, -1.246, -24.649], [0.60, 3.271, 2.621, -1.377, -24.642],
        [1.00, 3.497, 2.454, -1.627, -24.632], [1.50, 3.828, 2.290, -1.926, -24.625],
        [2.00, 4.181, 2.145, -2.221, -24.621], [3.00, 4.892, 1.858, -2.811, -24.617],
    ],
    [
        [-2.00, 2.337, 4.035, -0.034, -25.573], [-1.50, 2.758, 3.997, -0.130, -25.258],
        [-1.00, 3.170, 3.965, -0.282, -25.051], [-0.50, 3.586, 3.936, -0.478, -24.928],
        [0.00, 4.011, 3.904, -0.702, -24.858], [0.50, 4.437, 3.861, -0.947, -24.819],
        [0.80, 4.678, 3.815, -1.106, -24.805], [1.10, 4.882, 3.729, -1.278, -24.795],
        [1.30, 4.976, 3.627, -1.407, -24.791], [1.50, 4.986, 3.442, -1.564, -24.788],
        [1.65, 4.897, 3.207, -1.712, -24.787], [1.80, 4.759, 2.921, -1.876, -24.786],
        [2.00, 4.789, 2.752, -2.029, -24.785], [2.20, 4.849, 2.613, -2.172, -24.784],
        [2.50, 4.994, 2.459, -2.371, -24.783], [3.00, 5.291, 2.257, -2.685, -24.782],
    ],
];

/// Equilibria of FIRE-2 (Hopkins et al. 2018) at Z = 1, interpolated in those of B. Wibking that the paper uses
/// (github.com/BenWibking/cooling-curve-comparison), with his hydrogen mass fraction of 0.76.
#[rustfmt::skip]
pub const FIRE_2: [[f64; 4]; 15] = [
    [-2.00, 2.040, 4.000, -1.127], [-1.85, 2.183, 3.993, -1.683], [-1.75, 2.256, 3.965, -2.098], [-1.65, 1.914, 3.524, -2.920],
    [-1.50, 1.731, 3.191, -3.829], [-1.25, 1.722, 2.931, -5.069], [-1.00, 1.788, 2.748, -6.239], [-0.50, 1.992, 2.452, -8.512],
    [0.00, 2.250, 2.210, -10.735], [0.50, 2.503, 1.963, -12.960], [1.00, 2.730, 1.689, -15.172], [1.50, 3.034, 1.493, -18.044],
    [2.00, 3.406, 1.365, -20.136], [2.50, 3.823, 1.283, -22.219], [3.00, 4.292, 1.251, -24.248],
];

/// The value of such a logarithm.
pub fn raised(logarithm: f64) -> f64 {
    10_f64.powf(logarithm)
}
