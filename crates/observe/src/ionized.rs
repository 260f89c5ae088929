//! What ionized hydrogen emits (Draine 2011). The emission measure `n_e n_HII ds` is in pc/cm⁶.

use std::f64::consts::{E, PI};

use photism_core::constants::PC;

/// The extinction of Hα at `z_dust` = 1, cm² per H nucleus (Weingartner & Draine 2001; Draine 2003).
pub(crate) const HALPHA_EXTINCTION: f64 = 3.801e-22;
/// Of free-free emission, Hz: above any plasma frequency, and with `hν` well below `kT` in H II regions.
pub(crate) const FREQUENCIES: [f64; 2] = [1e7, 1e12];
/// rad/m² from `n_e B ds` in 1/cm³, µG and pc.
pub(crate) const FARADAY: f64 = 0.8119;

/// Hα in case B, rayleighs per emission measure.
pub(crate) fn halpha(temperature: f64) -> f64 {
    /// erg/s/cm²/sr.
    const RAYLEIGH: f64 = 2.408e-7;
    let t4 = temperature / 1e4;
    2.82e-26 * PC / RAYLEIGH * t4.powf(-0.942 - 0.031 * t4.ln())
}

/// The free-free optical depth per emission measure.
pub(crate) fn free_free(temperature: f64, frequency: f64) -> f64 {
    let gigahertz = frequency / 1e9;
    let gaunt = ((5.960 - 3_f64.sqrt() / PI * (gigahertz * (temperature / 1e4).powf(-1.5)).ln()).exp() + E).ln();
    0.05468 * temperature.powf(-1.5) * gaunt / (gigahertz * gigahertz)
}
