//! The 21 cm line of H I.

use std::f64::consts::PI;

use photism_core::constants::{C_LIGHT, K_B, PLANCK};
use photism_lines::T_CMB;

/// Hz.
pub(crate) const FREQUENCY: f64 = 1.420_405_752e9;
/// 1/s.
const EINSTEIN_A: f64 = 2.8843e-15;
/// `T_0 = hν/k`, K.
const ENERGY: f64 = PLANCK * FREQUENCY / K_B;

/// K, from collisions with H atoms, the Galaxy's radio background, and the scattering of Lyman α (after Kim, Ostriker &
/// Kim 2014).
fn spin_temperature(n_hi: f64, temperature: f64) -> f64 {
    const RADIO_BACKGROUND: f64 = 3.77;
    /// 1/cm³.
    const LYMAN_ALPHA_PHOTONS: f64 = 1e-6;
    let t2 = temperature / 100.0;
    // The rate coefficient of de-excitation, cm³/s.
    let k10 = if temperature < 300.0 {
        1.19e-10 * t2.powf(0.74 - 0.2 * t2.ln())
    } else {
        2.24e-10 * t2.powf(0.207) * (-0.876 / t2).exp()
    };
    let y = (ENERGY * n_hi * k10 / EINSTEIN_A + 5.9e11 * LYMAN_ALPHA_PHOTONS / temperature.sqrt()) / temperature;
    (RADIO_BACKGROUND + y * temperature) / (1.0 + y)
}

/// An atom's `κ = 3c³AT_0 / (32πν³T_s)`, cm³/s, and `κ [J(T_s) - J(T_CMB)]`, K cm³/s.
pub(crate) fn opacity_and_emission(n_hi: f64, temperature: f64) -> [f64; 2] {
    let spin = spin_temperature(n_hi, temperature);
    let opacity = 3.0 * (C_LIGHT / FREQUENCY).powi(3) * EINSTEIN_A * ENERGY / (32.0 * PI * spin);
    // `J(T) = T - T_0/2` to first order in `T_0/T`, as is the opacity.
    [opacity, opacity * (spin - T_CMB)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn collisions_set_the_spin_temperature_of_cold_gas_but_not_of_warm() {
        assert!((spin_temperature(100.0, 100.0) / 100.0 - 1.0).abs() < 1e-3);
        assert!((spin_temperature(0.3, 8000.0) / 4540.0 - 1.0).abs() < 2e-3);
    }
}
