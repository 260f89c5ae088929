//! Figure 1: the excitation of Lyman α.

use photism_calculators::words::short;
use photism_core::{Conditions, Gas};
use photism_plot::calculators::TEMPERATURE;
use photism_plot::{Axis, Chart, Curve, Figure, Stroke};
use photism_sim::Error;

use super::common::{BLACK, BLUE, RED, default_model, failure, picture, spaced};
use crate::validation::check::{Check, KnownDifference};
use crate::validation::section::Section;

const CALCULATED: &str = "Przybilla & Butler (2004)";
/// The temperature, K, and the collision strength from n = 1 to n = 2 in their table 3.
#[rustfmt::skip]
const STRENGTHS: [[f64; 2]; 15] = [
    [5e3, 0.698], [7.5e3, 0.757], [1e4, 0.809], [1.5e4, 0.897], [2e4, 0.978], [2.5e4, 1.06], [3e4, 1.15], [4e4, 1.32],
    [5e4, 1.51], [6e4, 1.68], [8e4, 2.02], [1e5, 2.33], [1.5e5, 2.97], [2e5, 3.50], [2.5e5, 3.95],
];
/// Of the transition, erg.
const ENERGY: f64 = 1.634e-11;
const OVER_THE_FIT: KnownDifference = KnownDifference {
    bound: 1.0 / 3.0,
    cause: "The paper's fit itself lies this far above the calculation. The paper's 25% holds for the difference over the fit.",
};

fn boltzmann(kelvin: f64) -> f64 {
    (-11.84e4 / kelvin).exp()
}

/// The rate coefficient of a collision strength, cm³/s (Kim et al. 2023, section 4).
fn of_strength(kelvin: f64, strength: f64) -> f64 {
    8.63e-6 * strength / (2.0 * kelvin.sqrt()) * boltzmann(kelvin)
}

/// cm³/s (Kim et al. 2023, eq. 42).
fn papers_fit(kelvin: f64) -> f64 {
    5.31e-8 * (kelvin / 1e4).powf(0.15) / (1.0 + (kelvin / 5e4).powf(0.65)) * boltzmann(kelvin)
}

/// cm³/s (Gong et al. 2017, in the footnote to that equation).
fn older_fit(kelvin: f64) -> f64 {
    6.38e-9 * (kelvin / 1e4).powf(1.17) * boltzmann(kelvin)
}

pub(super) fn section() -> Result<Section, Error> {
    let model = default_model()?.model;
    let coefficient = |kelvin: f64| -> Result<(f64, f64), Error> {
        let gas = Gas::new(kelvin, 0.0, 0.5);
        let rates = model.rates(&gas, &Conditions::solar_neighbourhood(1.0)).map_err(failure)?;
        Ok((kelvin, rates.cool_lya / (ENERGY * gas.x_e * gas.x_hi)))
    };
    let temperatures = spaced([5e3, 2.5e5], 120);
    let ours = temperatures.iter().map(|&kelvin| coefficient(kelvin)).collect::<Result<Vec<_>, _>>()?;
    let name = |what: &str, kelvin: f64| format!("{what}, at {} K [cm³ s⁻¹]", short(kelvin));
    let against_the_fit = ours.iter().map(|&(kelvin, ours)| {
        Check::new(
            name("The coefficient farthest from the fit", kelvin),
            ours,
            (papers_fit(kelvin), "the paper's eq. 42"),
            0.001,
        )
    });
    let mut checks = Vec::from_iter(Check::worst(against_the_fit));
    let (mut calculated, mut errors) = (Vec::new(), Vec::new());
    for [kelvin, strength] in STRENGTHS {
        let (ours, expected) = (coefficient(kelvin)?.1, of_strength(kelvin, strength));
        calculated.push((kelvin, expected));
        errors.push((kelvin, 100.0 * (ours / expected - 1.0)));
        if (8e3..=5e4).contains(&kelvin) {
            let check = Check::new(name("The coefficient", kelvin), ours, (expected, CALCULATED), 0.25);
            checks.push(check.differing(OVER_THE_FIT));
        }
    }

    let older = temperatures.iter().map(|&kelvin| (kelvin, older_fit(kelvin)));
    let curves = vec![
        Curve::through("Photism", ours).looking(BLUE, Stroke::Solid),
        Curve::through("Gong et al. (2017)", older).looking(RED, Stroke::Dashed),
        Curve::through(CALCULATED, calculated).looking(BLACK, Stroke::Dots),
    ];
    let rates = Chart::logarithmic(TEMPERATURE.1, "k₁₂ [cm³ s⁻¹]", 13.0, curves).across([4e3, 3e5]);
    let errors = vec![Curve::through("", errors).looking(BLACK, Stroke::Dots)];
    let errors = Chart::new(rates.x.clone(), Axis::linear("error of the fit [%]", -50.0, 50.0), errors);
    let errors = Chart { stripes: vec![[8e3, 5e4]], ..errors };
    Ok(Section {
        title: "Figure 1: The excitation of Lyman α",
        text: "The rate coefficient for electrons, from the model's cooling, beside the quantum calculation that the paper fits. \
            The calculation is judged in the shaded range, where Lyman α matters and the paper claims 25%."
            .into(),
        figures: picture(1, Figure::of_charts("Excitation of Lyman α by electrons".into(), vec![vec![rates, errors]])),
        checks,
    })
}
