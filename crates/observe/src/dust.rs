//! The thermal emission of dust, and its polarization.

use photism_core::constants::{C_LIGHT, K_B, PLANCK};

/// cm² per H nucleus at `z_dust` = 1, for wavelengths from 1 cm down to 50 µm in steps of 0.05 dex. It is the extinction
/// of Weingartner & Draine (2001) and Draine (2003) for R_V = 3.1, of which next to none is scattering here.
const CROSS_SECTIONS: [f64; 47] = [
    1.225e-28, 1.488e-28, 1.803e-28, 2.184e-28, 2.646e-28, 3.204e-28, 3.881e-28, 4.700e-28, 5.693e-28, 6.890e-28,
    8.339e-28, 1.009e-27, 1.220e-27, 1.474e-27, 1.780e-27, 2.149e-27, 2.593e-27, 3.129e-27, 3.774e-27, 4.551e-27,
    5.489e-27, 6.623e-27, 7.987e-27, 9.641e-27, 1.171e-26, 1.432e-26, 1.765e-26, 2.194e-26, 2.750e-26, 3.480e-26,
    4.444e-26, 5.726e-26, 7.446e-26, 9.453e-26, 1.197e-25, 1.521e-25, 1.946e-25, 2.544e-25, 3.162e-25, 3.969e-25,
    5.076e-25, 6.542e-25, 8.488e-25, 1.105e-24, 1.445e-24, 1.896e-24, 2.502e-24,
];
/// Those that the table covers, Hz.
pub(crate) const FREQUENCIES: [f64; 2] = [3e10, 6e12];
/// The intrinsic polarization `p` (Kim, Choi & Flauger 2019).
const POLARIZATION: f64 = 0.2;

/// cm² per H nucleus, interpolated log-log.
pub(crate) fn cross_section(frequency: f64) -> f64 {
    let position = 20.0 * (frequency / C_LIGHT).log10();
    let row = (position as usize).min(CROSS_SECTIONS.len() - 2);
    CROSS_SECTIONS[row] * (CROSS_SECTIONS[row + 1] / CROSS_SECTIONS[row]).powf(position - row as f64)
}

/// Planck's `B_ν`, MJy/sr.
pub(crate) fn black_body(frequency: f64, temperature: f64) -> f64 {
    const MEGAJANSKY: f64 = 1e-17;
    2.0 * PLANCK * frequency.powi(3)
        / (C_LIGHT * C_LIGHT * MEGAJANSKY)
        / (PLANCK * frequency / (K_B * temperature)).exp_m1()
}

/// I, Q and U over the emission of unaligned grains, from the field's unit vector on the sky (Kim, Choi & Flauger 2019).
/// The signs are the IAU's, with angles from north through east.
pub(crate) fn stokes(north: f64, east: f64) -> [f64; 3] {
    [
        1.0 - POLARIZATION * (north * north + east * east - 2.0 / 3.0),
        POLARIZATION * (east * east - north * north),
        -2.0 * POLARIZATION * north * east,
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cross_sections_are_draines_between_the_rows_too() {
        for (microns, exact) in [(1e4, 1.225e-28), (5754.4, 3.084e-28), (1659.59, 2.405e-27), (50.1187, 2.502e-24)] {
            assert!((cross_section(C_LIGHT / (1e-4 * microns)) / exact - 1.0).abs() < 1e-3, "{microns}");
        }
    }
}
