//! Other estimates of the light near the Sun, with the values that the paper's authors give in their package pyathena.

use std::f64::consts::PI;

use photism_core::constants::{C_LIGHT, EV, PLANCK};
use photism_plot::{Curve, Stroke};

use super::common::{BLACK, GREEN, ORANGE, PINK, SKY, spaced};

/// Mathis, Mezger & Panagia (1983): nm, and `4π J_λ` in erg/s/cm²/µm.
#[rustfmt::skip]
const MATHIS: [[f64; 2]; 17] = [
    [91.2, 0.0107], [100.0, 0.0147], [110.0, 0.0204], [130.0, 0.0205], [143.0, 0.0182], [180.0, 0.0124], [200.0, 0.0104],
    [210.0, 0.00961], [216.0, 0.00917], [230.0, 0.00825], [250.0, 0.00727], [346.0, 0.0130], [435.0, 0.0150], [550.0, 0.0157],
    [700.0, 0.0153], [900.0, 0.0132], [1200.0, 0.00926],
];
/// Habing (1968): nm, and the energy density in 1e-17 erg/cm³/Å.
const HABING: [[f64; 2]; 3] = [[100.0, 4.0], [140.0, 5.0], [220.0, 3.0]];
/// Henry et al. (1980), likewise.
#[rustfmt::skip]
const HENRY: [[f64; 2]; 10] = [
    [119.5, 5.29], [125.0, 6.46], [130.0, 6.53], [135.0, 6.41], [140.0, 5.29], [145.0, 5.40], [150.0, 5.22], [155.0, 5.26],
    [160.0, 5.41], [165.0, 6.26],
];
/// Gondhalekar et al. (1980): nm, and `4π J_λ` in 1e-7 erg/s/cm²/Å.
const GONDHALEKAR: [[f64; 2]; 4] = [[156.5, 13.19], [196.5, 9.89], [236.5, 6.95], [274.0, 5.37]];

/// Hz.
fn frequency(nm: f64) -> f64 {
    C_LIGHT / (1e-7 * nm)
}

/// `λ J_λ` of Draine (1978), whose polynomial is in photons/s/cm²/sr/eV.
fn draine(nm: f64) -> f64 {
    let ev = PLANCK * frequency(nm) / EV;
    ev * ev * EV * (1.658e6 * ev - 2.152e5 * ev.powi(2) + 6.919e3 * ev.powi(3))
}

/// `λ J_λ` of van Dishoeck & Black (1982), whose `2.44e-16 (λ / Å)^2.7` is in photons/s/cm²/Hz.
fn van_dishoeck_black(nm: f64) -> f64 {
    2.44e-16 * (10.0 * nm).powf(2.7) * PLANCK * frequency(nm).powi(2) / (4.0 * PI)
}

/// `λ J_λ`, erg/s/cm²/sr, against nm.
pub fn curves() -> [Curve; 6] {
    let formula = |label: &str, range: [f64; 2], intensity: fn(f64) -> f64| {
        Curve::through(label, spaced(range, 60).into_iter().map(|nm| (nm, intensity(nm))))
    };
    // `unit` turns a value into `4π J_λ` per nm.
    let table = |label: &str, rows: &[[f64; 2]], unit: f64| {
        Curve::through(label, rows.iter().map(|&[nm, value]| (nm, nm * value * unit / (4.0 * PI))))
    };
    [
        formula("Draine (1978)", [91.2, 200.0], draine).looking(BLACK, Stroke::Solid),
        formula("van Dishoeck & Black (1982)", [200.0, 1e3], van_dishoeck_black).looking(BLACK, Stroke::Dotted),
        table("Mathis et al. (1983)", &MATHIS, 1e-3).looking(GREEN, Stroke::Dashed),
        table("Habing (1968)", &HABING, 1e-16 * C_LIGHT).looking(PINK, Stroke::Dotted),
        table("Henry et al. (1980)", &HENRY, 1e-16 * C_LIGHT).looking(ORANGE, Stroke::Dots),
        table("Gondhalekar et al. (1980)", &GONDHALEKAR, 1e-6).looking(SKY, Stroke::Dots),
    ]
}
