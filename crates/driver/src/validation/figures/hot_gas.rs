//! Figures 3 and 4: the cooling function from warm to hot gas, and the cooling time.

use photism_calculators::sweep::Setting;
use photism_calculators::{Table, columns};
use photism_core::constants::{K_B, YEAR};
use photism_core::{Conditions, Gas};
use photism_plot::calculators::{ELECTRONS, LAMBDA, TEMPERATURE};
use photism_plot::{Chart, Curve, Figure, Stroke};
use photism_sim::Error;

use super::common::{
    BLACK, BLUE, GREEN, ORANGE, PAPER, PINK, RED, SKY, column, conditions, crossing, default_model, failure,
    interpolated, papers_model, picture, setting, spaced,
};
use crate::validation::check::{Check, KnownDifference};
use crate::validation::section::Section;

const RANGE: [f64; 2] = [4e3, 1e8];
/// Where the model passes to collisional ionization equilibrium (CIE), K.
const PASSAGE: [f64; 2] = [2e4, 3.5e4];
const GNAT_FERLAND: &str = "Gnat & Ferland (2012)";
/// Their sum over H, He and metals at Z = 1: K, and erg cm³/s.
const CIE: [(&str, f64, f64); 3] = [("10⁵", 1e5, 5.421e-22), ("10⁶", 1e6, 1.762e-22), ("10⁷", 1e7, 3.345e-23)];
const ON_GRAINS: KnownDifference = KnownDifference {
    bound: 0.06,
    cause: "Recombination on grains keeps the gas neutral for longer. The paper's value is that without it, as the next row shows.",
};
/// Each label with its colour, and the columns that it sums.
const PARTS: [(&str, usize, &[&str]); 6] = [
    ("hydrogen", BLUE, &["Lambda_Lya", "Lambda_H_ionization", "Lambda_HII"]),
    ("He and metals in CIE", RED, &["Lambda_CIE"]),
    ("nebular lines", GREEN, &["Lambda_nebular"]),
    ("C⁺", PINK, &["Lambda_CII"]),
    ("O", ORANGE, &["Lambda_OI"]),
    ("recombination on grains", SKY, &["Lambda_grain_recombination"]),
];

fn temperatures() -> Vec<f64> {
    spaced(RANGE, 500)
}

/// `photism cooling` with hydrogen photoionized at the rate `zeta_hi`, 1/s.
fn cooling(mut outside: Conditions, zeta_hi: f64) -> Result<Table, Error> {
    let calculator = default_model()?;
    outside.lyc_flux = columns::lyc_flux(&calculator.model, zeta_hi).map_err(Error::Failure)?;
    Ok(calculator
        .cooling(&[Setting { zeta_hi, ..setting(format!("Z = {}", outside.z_gas), outside) }], &temperatures())?)
}

/// The paper's two kinds of gas: in the solar neighbourhood, and near a massive star.
fn neutral_and_photoionized(z: f64) -> Result<[Table; 2], Error> {
    Ok([cooling(conditions(1.0, 1.0, [z; 2]), 0.0)?, cooling(conditions(1.0, 100.0, [z; 2]), 1e-8)?])
}

/// Hydrogen, helium and metals all in CIE.
fn pure_cie(z: f64) -> Result<Curve, Error> {
    let model = papers_model(&["hydrogen_cooling=cie"])?.model;
    let point = |kelvin: f64| {
        let rates = model.rates(&Gas::new(kelvin, 0.0, 1.0), &conditions(1.0, 0.0, [z; 2])).map_err(failure)?;
        Ok((kelvin, rates.cool_cie + rates.cool_cie_hydrogen))
    };
    let points = spaced([1e4, RANGE[1]], 401).into_iter().map(point).collect::<Result<Vec<_>, Error>>()?;
    Ok(Curve::through("total in pure CIE", points).looking(BLACK, Stroke::Dotted))
}

fn sum(table: &Table, names: &[&str]) -> Vec<f64> {
    let columns = names.iter().map(|name| column(table, name));
    columns.reduce(|sum, part| sum.iter().zip(part).map(|(a, b)| a + b).collect()).unwrap_or_default()
}

/// Solid for the neutral gas, and dashed for the photoionized.
fn pair(gas: &[Table; 2], labels: [&str; 2], colour: usize, names: &[&str]) -> [Curve; 2] {
    let strokes = [Stroke::Solid, Stroke::Dashed];
    [0, 1].map(|i| Curve::new(labels[i], &temperatures(), &sum(&gas[i], names)).looking(colour, strokes[i]))
}

fn chart(y: &str, range: [f64; 2], curves: Vec<Curve>) -> Chart {
    Chart { stripes: vec![PASSAGE], ..Chart::logarithmic(TEMPERATURE.1, y, 9.0, curves).upwards(range) }
}

fn by_process(gas: &[Table; 2], z: f64) -> Result<Chart, Error> {
    let mut curves = Vec::from(pair(gas, ["total", "total, photoionized"], BLACK, &[LAMBDA.0]));
    curves.push(pure_cie(z)?);
    curves.extend(PARTS.into_iter().flat_map(|(label, colour, names)| pair(gas, [label, ""], colour, names)));
    Ok(chart(LAMBDA.1, [1e-27, 1e-21], curves).titled(&format!("Z = {z}")))
}

pub(super) fn cooling_function() -> Result<Section, Error> {
    let (solar, poor) = (neutral_and_photoionized(1.0)?, neutral_and_photoionized(0.01)?);
    let mut dark = conditions(1.0, 0.0, [1.0, 0.0]);
    dark.xi_cr = 0.0;
    let (collisional, dustless) = (cooling(dark, 0.0)?, cooling(conditions(1.0, 1.0, [1.0, 0.0]), 0.0)?);
    let fraction = |(name, label): (&str, &str), least: f64| {
        let mut curves = Vec::from(pair(&solar, [""; 2], BLACK, &[name]));
        curves.push(Curve::new("", &temperatures(), &column(&collisional, name)).looking(BLACK, Stroke::Dotted));
        chart(label, [least, 2.0], curves).across([RANGE[0], 1e5]).titled("Z = 1")
    };
    let rows = vec![
        vec![by_process(&solar, 1.0)?, by_process(&poor, 0.01)?],
        vec![fraction(ELECTRONS, 1e-3), fraction(("x_HI", "H atoms per H nucleus"), 1e-6)],
    ];

    let lambda = column(&solar[0], LAMBDA.0);
    let half_ionized = |gas: &Table| crossing(&temperatures(), column(gas, "x_HII").into_iter().map(|x| x - 0.5));
    let peak = lambda.iter().copied().fold(0.0, f64::max);
    let mut checks = vec![
        Check::new("Greatest Λ at Z = 1 [erg cm³ s⁻¹]", peak, (5.5e-22, PAPER), 0.02),
        Check::new("T at which half of H is ionized [K]", half_ionized(&solar[0]), (15300.0, PAPER), 0.01)
            .differing(ON_GRAINS),
        Check::new("The same without dust [K]", half_ionized(&dustless), (15300.0, PAPER), 0.01),
    ];
    checks.extend(CIE.map(|(words, kelvin, expected)| {
        let ours = interpolated(&temperatures(), &lambda, kelvin);
        Check::new(format!("Λ at Z = 1 and {words} K [erg cm³ s⁻¹]"), ours, (expected, GNAT_FERLAND), 0.05)
    }));
    Ok(Section {
        title: "Figure 3: The cooling function of warm and hot gas",
        text: "Gas of 1 cm⁻³ in ionization equilibrium. Solid lines are for χ = 1, and dashed ones for photoionized gas with χ = 100 and \
            ζ = 10⁻⁸ s⁻¹. Dotted ones are for collisional ionization equilibrium (CIE) alone. In the shaded range the model passes \
            to CIE for helium and metals, while hydrogen keeps its own rates. The step at its upper edge is where \
            recombination on grains ends."
            .into(),
        figures: picture(3, Figure::of_charts("Cooling of warm and hot gas".into(), rows).sharing_legends()),
        checks,
    })
}

pub(super) fn cooling_time() -> Result<Section, Error> {
    const TIME: &str = "t_cool_yr";
    let (mut curves, mut solar) = (Vec::new(), Vec::new());
    for (colour, z) in [0.01, 0.1, 1.0, 3.0].into_iter().enumerate() {
        let gas = neutral_and_photoionized(z)?;
        curves.extend(pair(&gas, [&format!("Z = {z}"), ""], colour, &[TIME]));
        if z == 1.0 {
            solar = column(&gas[0], TIME);
        }
    }
    let at = |kelvin: f64| interpolated(&temperatures(), &solar, kelvin);
    let mean = (spaced([2e4, 1e5], 50).into_iter().map(|kelvin| at(kelvin).ln()).sum::<f64>() / 50.0).exp();
    // 2.3 particles per H nucleus.
    let at_a_million = 2.3 * K_B * 1e6 / (CIE[1].2 * YEAR);
    let times = chart("density × cooling time [yr cm⁻³]", [5e2, 1e8], curves);
    Ok(Section {
        title: "Figure 4: The cooling time",
        text: "The time P / (n² Λ) of the same gas: solid without ionizing light, and dashed with it. At Z = 1, the paper gives \
            2000 to 3000 yr from 2×10⁴ to 10⁵ K. Just below that range, Lyman α shortens it to 900 yr."
            .into(),
        figures: picture(4, Figure::of_charts("Cooling time".into(), vec![vec![times]])),
        checks: vec![
            Check::new("Geometric mean from 2×10⁴ to 10⁵ K, at Z = 1 and n = 1 [yr]", mean, (2500.0, PAPER), 0.2),
            Check::new("The time at 10⁶ K [yr]", at(1e6), (at_a_million, GNAT_FERLAND), 0.05),
        ],
    })
}
