//! Figure 2: the cooling and heating of photoionized gas.

use photism_calculators::words::short;
use photism_core::constants::{EV, K_B};
use photism_core::{Gas, Model};
use photism_plot::calculators::{LAMBDA, TEMPERATURE};
use photism_plot::{Chart, Curve, Figure, Stroke};
use photism_sim::Error;

use super::common::{
    BLACK, BLUE, GREEN, ORANGE, PAPER, PINK, RED, SKY, conditions, crossing, default_model, failure, picture, spaced,
};
use super::other_codes::{NEBULAR_LINES, NEBULAR_TEMPERATURES, NEBULAR_TOTALS, raised};
use crate::validation::check::{Check, KnownDifference};
use crate::validation::section::Section;

const RANGE: [f64; 2] = [3e3, 2e4];
const CHI: f64 = 100.0;
/// The heat of one photoionization, as this figure of the paper has it, erg.
const HEAT: f64 = 3.45 * EV;
const ONE_CRITICAL_DENSITY: KnownDifference = KnownDifference {
    bound: 0.45,
    cause: "The paper's fit quenches all lines by one factor, which is too weak in dense, cool gas.",
};

/// Rates in fully ionized gas over `n_H n_e`, erg cm³/s.
struct Ionized {
    kelvin: f64,
    nebular: f64,
    carbon: f64,
    free_free: f64,
    recombination: f64,
    /// In balance with recombination.
    photoionization: f64,
    /// The photoelectric effect, less recombination on grains.
    grains: f64,
}

impl Ionized {
    fn new(model: &Model, kelvin: f64, n_h: f64, z: f64) -> Result<Self, Error> {
        let rates =
            |z_dust| model.rates(&Gas::new(kelvin, 0.0, 1.0), &conditions(n_h, CHI, [z, z_dust])).map_err(failure);
        let (dusty, alpha) = (rates(z)?, rates(0.0)?.hii_destruction / n_h);
        // The model gives only its sum with free-free emission (after Draine 2011).
        let recombination = (0.684 - 0.0208 * (kelvin / 1e4).ln()) * K_B * kelvin * alpha;
        Ok(Self {
            kelvin,
            nebular: dusty.cool_nebular / n_h,
            carbon: dusty.cool_cii / n_h,
            free_free: dusty.cool_hii / n_h - recombination,
            recombination,
            photoionization: HEAT * alpha,
            grains: (dusty.heat_photoelectric - dusty.cool_grain_recombination) / n_h,
        })
    }

    fn cooling(&self) -> f64 {
        self.nebular + self.carbon + self.free_free + self.recombination
    }

    fn heating(&self) -> f64 {
        self.photoionization + self.grains
    }
}

fn along(model: &Model, temperatures: &[f64], n_h: f64, z: f64) -> Result<Vec<Ionized>, Error> {
    temperatures.iter().map(|&kelvin| Ionized::new(model, kelvin, n_h, z)).collect()
}

fn curve(label: &str, gas: &[Ionized], value: fn(&Ionized) -> f64) -> Curve {
    Curve::through(label, gas.iter().map(|gas| (gas.kelvin, value(gas))))
}

fn heating(thin: &[Ionized]) -> [Curve; 2] {
    [
        curve("heating by ionization", thin, |gas| gas.photoionization).looking(BLACK, Stroke::Dotted),
        curve("with grains, n = 1 cm⁻³", thin, Ionized::heating).looking(BLACK, Stroke::Dashed),
    ]
}

/// The total with PyNeb's lines in place of the fit.
fn line_by_line(model: &Model, label: &str, (n_h, lines): (f64, [f64; 8]), z: f64) -> Result<Curve, Error> {
    let total = |(gas, lines): (Ionized, f64)| (gas.kelvin, gas.cooling() - gas.nebular + z * raised(lines));
    Ok(Curve::through(label, along(model, &NEBULAR_TEMPERATURES, n_h, z)?.into_iter().zip(lines).map(total)))
}

fn chart(title: &str, curves: Vec<Curve>) -> Chart {
    Chart::logarithmic(TEMPERATURE.1, LAMBDA.1, 9.0, curves)
        .across([2.9e3, 2.07e4])
        .upwards([2e-26, 2e-23])
        .titled(title)
}

fn parts(model: &Model, thin: &[Ionized]) -> Result<Vec<Chart>, Error> {
    let mut processes = vec![
        curve("total cooling", thin, Ionized::cooling).looking(BLACK, Stroke::Solid),
        line_by_line(model, "with PyNeb's lines", NEBULAR_TOTALS[0], 1.0)?.looking(BLACK, Stroke::Dots),
        curve("nebular lines", thin, |gas| gas.nebular).looking(RED, Stroke::Solid),
        curve("C⁺", thin, |gas| gas.carbon).looking(GREEN, Stroke::Solid),
        curve("free-free", thin, |gas| gas.free_free).looking(BLUE, Stroke::Dashed),
        curve("recombination", thin, |gas| gas.recombination).looking(BLUE, Stroke::Dotted),
    ];
    processes.extend(heating(thin));
    let line = |((label, values), colour): ((&str, [f64; 8]), usize)| {
        let stroke = if label.ends_with('Å') { Stroke::Solid } else { Stroke::Dashed };
        Curve::new(label, &NEBULAR_TEMPERATURES, &values.map(raised)).looking(colour, stroke)
    };
    let mut lines = vec![curve("all, by the paper's fit", thin, |gas| gas.nebular).looking(RED, Stroke::Solid)];
    lines.extend(NEBULAR_LINES.into_iter().zip([BLUE, GREEN, PINK, ORANGE, SKY, GREEN, SKY, BLACK]).map(line));
    Ok(vec![chart("Processes at Z = 1 and n = 1 cm⁻³", processes), chart("Their nebular lines, from PyNeb", lines)])
}

fn densities(model: &Model, temperatures: &[f64], z: f64) -> Result<Chart, Error> {
    let mut curves = Vec::new();
    for (colour, lines) in NEBULAR_TOTALS.into_iter().enumerate() {
        let (label, gas) = (format!("n = {} cm⁻³", short(lines.0)), along(model, temperatures, lines.0, z)?);
        curves.push(curve(&label, &gas, Ionized::cooling).looking(colour, Stroke::Solid));
        curves.push(line_by_line(model, "", lines, z)?.looking(colour, Stroke::Dots));
    }
    curves.extend(heating(&along(model, temperatures, 1.0, z)?));
    Ok(chart(&format!("Total cooling at Z = {z}"), curves).upwards([2e-25, 2e-23]))
}

pub(super) fn section() -> Result<Section, Error> {
    let (model, temperatures) = (default_model()?.model, spaced(RANGE, 80));
    let thin = along(&model, &temperatures, 1.0, 1.0)?;
    let balance = crossing(&temperatures, thin.iter().map(|gas| gas.cooling() - gas.heating()));
    let mut checks = vec![Check::new("Equilibrium temperature at Z = 1 and n = 1 [K]", balance, (7500.0, PAPER), 0.07)];
    for (n_h, lines) in NEBULAR_TOTALS {
        let all = along(&model, &NEBULAR_TEMPERATURES, n_h, 1.0)?.into_iter().zip(lines);
        let judged = all.filter(|(gas, _)| (6e3..1.5e4).contains(&gas.kelvin)).map(|(gas, lines)| {
            let name =
                format!("n = {}: nebular cooling farthest off, at {} K [erg cm³ s⁻¹]", short(n_h), short(gas.kelvin));
            Check::new(name, gas.nebular, (raised(lines), "PyNeb"), 0.15)
                .differing((n_h > 1e5).then_some(ONE_CRITICAL_DENSITY))
        });
        checks.extend(Check::worst(judged));
    }
    let totals = vec![densities(&model, &temperatures, 1.0)?, densities(&model, &temperatures, 0.1)?.unlabelled()];
    Ok(Section {
        title: "Figure 2: The cooling of photoionized gas",
        text: "Fully ionized gas under χ = 100. Its equilibrium is where cooling meets heating. The model has only a fit to the sum of the \
            nebular lines, and the paper tabulates neither the lines nor its abundances. So the single lines and the dots are from PyNeb, \
            with the paper's ionization and the protosolar abundances of its hot gas. The fit is judged from 6500 to 14,000 K, the temperatures of H II \
            regions; at 3000 K it is from 26% below PyNeb to 85% above."
            .into(),
        figures: picture(2, Figure::of_charts("Photoionized gas".into(), vec![parts(&model, &thin)?, totals])),
        checks,
    })
}
