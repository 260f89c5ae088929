//! From full spectra and dust tables to the compact rows of a [`Population`](super::Population).

use libm::{log, pow, sqrt};

use super::bins::{BINS, Epoch, bin_edge};
use crate::constants::{C_LIGHT, EV, L_SUN, PLANCK};

/// The wavelength that ionizes H, nm. Spectra jump there.
const LYMAN_LIMIT: f64 = 91.2;
/// The energies at which the cross sections of H and H2 begin, eV.
const THRESHOLDS: [f64; 2] = [13.6, 15.2];

/// erg.
pub(super) fn photon_energy(nanometres: f64) -> f64 {
    PLANCK * C_LIGHT / (1e-7 * nanometres)
}

pub(super) fn mean(sum: f64, weight: f64) -> f64 {
    if weight > 0.0 { sum / weight } else { 0.0 }
}

/// The photoionization cross section of H (Verner et al. 1996), 1e-18 cm².
fn sigma_hi(ev: f64) -> f64 {
    let x = ev / 0.4298;
    5.475e4 * (x - 1.0) * (x - 1.0) * pow(x, -4.0185) * pow(1.0 + sqrt(x / 32.88), -2.963)
}

/// The photoionization cross section of H2 (Baczynski et al. 2015), 1e-18 cm².
fn sigma_h2(ev: f64) -> f64 {
    const FROM_EV: [f64; 11] = [15.2, 15.45, 15.7, 15.95, 16.2, 16.4, 16.65, 16.85, 17.0, 17.2, 17.65];
    const SIGMA: [f64; 12] = [0.0, 0.09, 1.15, 3.0, 5.0, 6.75, 8.0, 9.0, 9.5, 9.8, 10.1, 9.85];
    SIGMA[FROM_EV.partition_point(|&from| from <= ev)] * pow((ev / 18.1).max(1.0), -3.0)
}

/// The integral of `weight` times a function given at `(nm, value)` points of rising wavelength. It is linear between
/// them, but for a step at the Lyman limit if `steps`, and zero beyond.
fn integral(points: &[(f64, f64)], [low, high]: [f64; 2], steps: bool, weight: impl Fn(f64) -> f64) -> f64 {
    let piece = |pair: &[(f64, f64)]| {
        let ((x0, y0), (x1, y1)) = (pair[0], pair[1]);
        let (from, to) = (x0.max(low), x1.min(high));
        if to <= from {
            return 0.0;
        }
        let jumps = steps && x0 < LYMAN_LIMIT && LYMAN_LIMIT <= x1;
        let value =
            |x: f64| if jumps { [y0, y1][usize::from(x > LYMAN_LIMIT)] } else { y0 + (y1 - y0) * (x - x0) / (x1 - x0) };
        // Fine enough for the steps in the cross section of H2.
        let parts = 1 + (2000.0 * log(to / from)) as usize;
        let width = (to - from) / parts as f64;
        (0..parts).map(|part| from + (part as f64 + 0.5) * width).map(|x| value(x) * weight(x) * width).sum()
    };
    points.windows(2).map(piece).sum()
}

/// `spectrum` is in nm, and erg/s/nm per solar mass.
pub fn epoch(age_myr: f64, spectrum: &[(f64, f64)]) -> Epoch {
    let power = |range: [f64; 2]| integral(spectrum, range, true, |_| 1.0) / L_SUN;
    let over_photons = |f: &dyn Fn(f64) -> f64| {
        integral(spectrum, [bin_edge(0), LYMAN_LIMIT], true, |nm| f(photon_energy(nm) / EV) / photon_energy(nm))
    };
    let photons = over_photons(&|_| 1.0);
    // The mean cross sections (Kim et al. 2023, eq. B3), and energies of photoelectrons (eq. B4, without its stray σ_d).
    let [(hi, q_hi), (h2, q_h2)] =
        [(sigma_hi as fn(f64) -> f64, THRESHOLDS[0]), (sigma_h2, THRESHOLDS[1])].map(|(sigma, threshold)| {
            let ionizations = over_photons(&sigma);
            (mean(ionizations, photons), mean(over_photons(&|ev| sigma(ev) * (ev - threshold).max(0.0)), ionizations))
        });
    Epoch {
        age_myr: age_myr as f32,
        totals: [power([0.0, f64::INFINITY]), photons / 1e46, hi, h2, q_hi, q_h2].map(|value| value as f32),
        bins: core::array::from_fn(|bin| power([bin_edge(bin), bin_edge(bin + 1)]) as f32),
    }
}

/// The mean in each bin of a cross section given in nm and cm².
pub fn binned(cross_section: &[(f64, f64)]) -> [f32; BINS] {
    core::array::from_fn(|bin| {
        let [low, high] = [bin_edge(bin), bin_edge(bin + 1)];
        (1e21 * integral(cross_section, [low, high], false, |_| 1.0) / (high - low)) as f32
    })
}
