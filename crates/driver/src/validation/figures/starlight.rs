//! Figures 20 to 22: a cluster's light, the dust that it meets, and the field near the Sun (the first three appendices).

use std::f64::consts::PI;

use photism_calculators::Table;
use photism_core::Parameters;
use photism_core::constants::{C_LIGHT, KM, L_SUN, M_H, M_SUN, MYR, PC, YEAR};
use photism_core::starlight::{BINS, Band, Disc, Population, bin_edge};
use photism_plot::calculators::{AGE, BANDS, curves};
use photism_plot::{Axis, Chart, Curve, Figure, Panel, Stroke};
use photism_sim::Error;

use super::common::{BLACK, BLUE, GREEN, ORANGE, PAPER, PINK, RED, SKY, column, failure, picture, spaced};
use super::local_field;
use crate::calculators::starlight::by_age;
use crate::validation::check::{Check, KnownDifference};
use crate::validation::section::Section;

const STARS: Population = Population::STANDARD;
/// 1e-3 M☉/yr/kpc², in cgs.
const FORMATION_RATE: f64 = 1e-9 * M_SUN / (YEAR * PC * PC);

/// The paper's star formation near the Sun, in pairs of Myr and [`FORMATION_RATE`]; and the far-ultraviolet emission,
/// L☉/pc², and intensity, erg/s/cm²/sr, that it finds.
type History = (&'static str, &'static [(f64, f64)], f64, f64);

const HISTORIES: [History; 3] = [
    ("history 1", &[(0.0, 4.0), (10.0, 2.0)], 15.6, 3.6e-4),
    ("history 2", &[(0.0, 1.0), (5.0, 4.0), (10.0, 2.0)], 8.1, 1.9e-4),
    ("constant rate", &[(0.0, 2.4)], 10.9, 2.5e-4),
];

const BELOW_ITS_OTHER_VALUES: KnownDifference = KnownDifference {
    bound: 0.1,
    cause: "These figures of the paper are below its others: its Table 3 gives 1160 for LyC, and its constant rate 4540 for LW and PE together.",
};

/// With 10 M☉/pc² of gas.
fn disc(history: &[(f64, f64)]) -> Result<Disc, Error> {
    let history: Vec<_> = history.iter().map(|(myr, rate)| (myr * MYR, rate * FORMATION_RATE)).collect();
    STARS.disc(&history, 10.0 * M_SUN / (PC * PC * Parameters::default().mu_h * M_H)).map_err(failure)
}

/// The value in each bin from `first` on, against its middle in nm.
fn by_bin(label: &str, first: usize, value: impl Fn(usize) -> f64) -> Curve {
    Curve::through(label, (first..BINS).map(|bin| ((bin_edge(bin) * bin_edge(bin + 1)).sqrt(), value(bin))))
}

/// Per logarithm of the wavelength.
fn spectrum(label: &str, first: usize, bins: &[f64; BINS], unit: f64) -> Curve {
    by_bin(label, first, |bin| bins[bin] / (unit * (bin_edge(bin + 1) / bin_edge(bin)).ln()))
}

/// `λ L_λ` in L☉ per M☉: the light of a disc whose stars formed in one short burst.
fn at_age(label: &str, myr: f64) -> Result<Curve, Error> {
    const DURATION: f64 = 1e-3;
    let burst = disc(&[(myr, 1.0), (myr + DURATION, 0.0)])?;
    Ok(spectrum(label, 1, &burst.emission, L_SUN * FORMATION_RATE * DURATION * MYR / M_SUN))
}

fn against_wavelength(y: &str, range: [f64; 2], curves: Vec<Curve>) -> Chart {
    let stripes = [Band::Lw, Band::Optical].map(|band| [band.bins().start, band.bins().end].map(bin_edge)).into();
    Chart { stripes, ..Chart::logarithmic("wavelength [nm]", y, 9.0, curves).across([20.0, 1e3]).upwards(range) }
}

pub(super) fn spectra() -> Result<Section, Error> {
    let dust = [("extinction", 1, Stroke::Solid), ("absorption", 0, Stroke::Dashed)].map(|(label, kind, stroke)| {
        by_bin(label, 1, |bin| 1e-21 * f64::from(STARS.grains[kind][bin])).looking(BLACK, stroke)
    });
    let mut stars = Vec::new();
    for myr in 1..=50 {
        stars.push(at_age(if myr == 1 { "each Myr" } else { "" }, myr.into())?.looking(SKY, Stroke::Thin));
    }
    for (myr, colour) in [1.0, 3.0, 5.0, 10.0, 20.0, 50.0].into_iter().zip([BLUE, RED, GREEN, PINK, ORANGE, BLACK]) {
        stars.push(at_age(&format!("{myr} Myr"), myr)?.looking(colour, Stroke::Solid));
    }
    let (mut field, mut checks) = (Vec::new(), Vec::new());
    let sum = |bins: &[f64; BINS], band: Band| bins[band.bins()].iter().sum::<f64>();
    for ((name, history, emission, intensity), colour) in HISTORIES.into_iter().zip([Some(BLUE), Some(RED), None]) {
        let (disc, first) = (disc(history)?, Band::Lw.bins().start);
        let emitted = sum(&disc.emission, Band::Fuv) * PC * PC / L_SUN;
        checks.extend([
            Check::new(format!("Far-ultraviolet emission, {name} [L☉ pc⁻²]"), emitted, (emission, PAPER), 0.03),
            Check::new("Its intensity [erg s⁻¹ cm⁻² sr⁻¹]", sum(&disc.intensity, Band::Fuv), (intensity, PAPER), 0.04),
        ]);
        if let Some(colour) = colour {
            field.push(spectrum(name, first, &disc.intensity, 1.0).looking(colour, Stroke::Solid));
            field.push(
                spectrum(&format!("{name}, emission / 4π"), first, &disc.emission, 4.0 * PI)
                    .looking(colour, Stroke::Thin),
            );
        }
    }
    field.extend(local_field::curves());
    let steady = disc(&[(0.0, 1.0)])?;
    checks.extend([("LyC", Band::LyC, 1.1e3), ("LW", Band::Lw, 1.1e3), ("PE", Band::Pe, 3.2e3)].map(
        |(name, band, paper)| {
            let ours = sum(&steady.emission, band) / L_SUN / (FORMATION_RATE * MYR / M_SUN);
            Check::new(
                format!("Steady {name} light over the formation rate [L☉ Myr per M☉]"),
                ours,
                (paper, PAPER),
                0.05,
            )
            .differing(BELOW_ITS_OTHER_VALUES)
        },
    ));
    let rows = vec![
        vec![against_wavelength("dust cross section [cm² per H]", [6e-23, 4.5e-21], dust.into())],
        vec![against_wavelength("λ L [L☉ per M☉]", [1e-2, 3e3], stars)],
        vec![against_wavelength("λ J [erg s⁻¹ cm⁻² sr⁻¹]", [6e-5, 1.2e-3], field)],
    ];
    let rows = rows.into_iter().map(|row| row.into_iter().map(Panel::Chart).collect()).collect();
    Ok(Section {
        title: "Figure 20: Dust, a cluster's spectrum, and the local field",
        text: "The built-in dust and stars, in their 56 bins; the Lyman-Werner and optical bands are shaded. Below is the midplane of a disc with \
            10 M☉ pc⁻² of gas. In history 1, stars formed at 4×10⁻³ M☉ yr⁻¹ kpc⁻² in the last 10 Myr, and at half that rate before; in history 2, \
            the last 5 Myr had a quarter of it. The other estimates have the values that the paper's authors give in pyathena. The \
            spectrum of the ultraviolet background is not drawn, since only its rates are built in."
            .into(),
        figures: picture(20, Figure::new("Dust, starlight and the field near the Sun".into(), rows, (1300, 440))),
        checks,
    })
}

/// `photism cluster --cumulative` for a solar mass.
fn cluster(myr: &[f64]) -> Result<Table, Error> {
    by_age(&STARS, &myr.iter().map(|myr| myr * MYR).collect::<Vec<_>>(), 1.0, true)
}

fn scaled(mut curves: Vec<Curve>, factor: f64) -> Vec<Curve> {
    curves.iter_mut().flat_map(|curve| &mut curve.points).for_each(|point| point.1 *= factor);
    curves
}

pub(super) fn output() -> Result<Section, Error> {
    let table = cluster(&spaced([0.1, 100.0], 400))?;
    let one = |name: &str, label: &str, factor: f64, look: (usize, Stroke)| {
        scaled(curves(&table, AGE, "", &[(name, label)]), factor)
            .into_iter()
            .map(move |curve| curve.looking(look.0, look.1))
    };
    let light = |prefix: &str, factor: f64| {
        let mut all = scaled(curves(&table, AGE, prefix, &BANDS), factor);
        all.extend(one(&format!("{prefix}bol"), "all light", factor, (BLACK, Stroke::Solid)));
        all
    };
    let (winds, supernovae) = ((ORANGE, Stroke::Dashed), (SKY, Stroke::DashDotted));
    let energy = |prefix: &str| {
        let mut all = light(prefix, 1.0);
        all.extend(one(&format!("{prefix}wind"), "winds", 1.0, winds));
        all.extend(one(&format!("{prefix}SN"), "supernovae", 1.0, supernovae));
        all
    };
    // The momentum of light is its energy over c.
    let momentum = |prefix: &str, erg: f64, of_winds: &str, unit: f64| {
        let mut all = light(prefix, erg / (C_LIGHT * unit));
        all.extend(one(of_winds, "winds", 1.0 / unit, winds));
        all
    };
    let chart = |y: &str, range: [f64; 2], curves: Vec<Curve>| Chart::logarithmic(AGE.1, y, 9.0, curves).upwards(range);
    let rows = vec![
        vec![
            chart("power [L☉ per M☉]", [1e-2, 3e3], energy("L_")),
            chart("force [km s⁻¹ Myr⁻¹]", [1e-2, 50.0], momentum("L_", L_SUN, "wind_force_dyn", M_SUN * KM / MYR)),
        ],
        vec![
            chart("cumulative energy [erg per M☉]", [1e46, 3e51], energy("E_")).unlabelled(),
            chart("cumulative momentum [km s⁻¹]", [0.1, 300.0], momentum("E_", 1.0, "p_wind", M_SUN * KM)).unlabelled(),
        ],
    ];

    let ultraviolet = |table: &Table| -> Vec<f64> {
        let [lyc, lw, pe] = ["L_LyC", "L_LW", "L_PE"].map(|name| column(table, name));
        (0..lyc.len()).map(|row| lyc[row] + lw[row] + pe[row]).collect()
    };
    let (young, greatest) = (cluster(&[0.0])?, |values: Vec<f64>| values.into_iter().fold(0.0, f64::max));
    let stated = [
        ("Ultraviolet luminosity at birth [L☉ per M☉]", ultraviolet(&young)[0], 760.0, 0.03),
        ("Its greatest value [L☉ per M☉]", greatest(ultraviolet(&table)), 870.0, 0.03),
        ("Bolometric luminosity at birth [L☉ per M☉]", column(&young, "L_bol")[0], 986.0, 0.03),
        ("Its greatest value [L☉ per M☉]", greatest(column(&table, "L_bol")), 1166.0, 0.03),
        ("Energy of winds [erg per M☉]", greatest(column(&table, "E_wind")), 1.6e48, 0.04),
        ("Energy of supernovae [erg per M☉]", greatest(column(&table, "E_SN")), 1.1e49, 0.05),
    ];
    Ok(Section {
        title: "Figure 21: A cluster's energy and momentum",
        text: "What a cluster gives per mass of its stars at each age, and since its birth.".into(),
        figures: picture(21, Figure::of_charts("A cluster's output per mass".into(), rows).sharing_legends()),
        checks: stated.map(|(name, ours, paper, tolerance)| Check::new(name, ours, (paper, PAPER), tolerance)).into(),
    })
}

/// Means over the whole spectra of Starburst99 at 1.01 and 5.01 Myr, integrated apart from Photism with a step at the
/// Lyman limit.
const UNBINNED: [(&str, &str, [f64; 2]); 8] = [
    ("sigma_dust_abs_LyC", "dust absorption, LyC [cm²]", [1.883e-21, 2.120e-21]),
    ("sigma_dust_abs_LW", "dust absorption, LW [cm²]", [1.501e-21, 1.496e-21]),
    ("sigma_dust_abs_PE", "dust absorption, PE [cm²]", [8.683e-22, 8.563e-22]),
    ("sigma_dust_abs_OPT", "dust absorption, OPT [cm²]", [3.728e-22, 3.200e-22]),
    ("hnu_LyC_eV", "photon energy, LyC [eV]", [20.27, 17.09]),
    ("q_HI_eV", "photoelectron from H [eV]", [3.629, 2.321]),
    ("sigma_HI", "photoionization of H [cm²]", [2.939e-18, 3.914e-18]),
    ("sigma_H2", "photoionization of H₂ [cm²]", [4.568e-18, 4.108e-18]),
];

pub(super) fn cross_sections() -> Result<Section, Error> {
    let table = cluster(&(0..=400).map(|i| 0.05 * f64::from(i)).collect::<Vec<_>>())?;
    let curve = |name: &str, label: &str, unit: f64| {
        Curve::through(label, column(&table, AGE.0).into_iter().zip(column(&table, name).into_iter().map(|y| y / unit)))
    };
    let (mut dust, mut energies) = (Vec::new(), Vec::new());
    for (colour, (band, label)) in BANDS.into_iter().enumerate() {
        for (kind, label, stroke) in
            [("abs", label, Stroke::Solid), ("ext", "", Stroke::Dashed), ("pr", "", Stroke::Dotted)]
        {
            dust.push(curve(&format!("sigma_dust_{kind}_{band}"), label, 1e-21).looking(colour, stroke));
        }
        energies.push(curve(&format!("hnu_{band}_eV"), label, 1.0).looking(colour, Stroke::Solid));
    }
    let mut gas = Vec::new();
    for (name, label, look) in [("HI", "H", (BLACK, Stroke::Dashed)), ("H2", "H₂", (ORANGE, Stroke::DashDotted))] {
        energies.push(curve(&format!("q_{name}_eV"), label, 1.0).looking(look.0, look.1));
        gas.push(curve(&format!("sigma_{name}"), label, 1e-18).looking(look.0, look.1));
    }
    let chart = |title: &str, y: &str, greatest: f64, curves: Vec<Curve>| {
        Chart::new(Axis::linear(AGE.1, 0.0, 20.0), Axis::linear(y, 0.0, greatest), curves).titled(title)
    };
    let charts = vec![
        chart("Dust: absorption, pressure (···), extinction (– –)", "cross section [10⁻²¹ cm² per H]", 3.0, dust),
        chart("Photons, and photoelectrons of H and H₂", "mean energy [eV]", 25.0, energies),
        chart("Photoionization", "cross section [10⁻¹⁸ cm²]", 6.0, gas),
    ];

    let (sampled, mut checks) = (cluster(&[1.01, 5.01])?, Vec::new());
    for (name, words, expected) in UNBINNED {
        for ((myr, ours), expected) in [1, 5].into_iter().zip(column(&sampled, name)).zip(expected) {
            checks.push(Check::new(format!("{myr} Myr: {words}"), ours, (expected, "the unbinned spectra"), 0.02));
        }
    }
    Ok(Section {
        title: "Figure 22: Mean cross sections and energies",
        text: "Means over a cluster's photons in each band, against its age. The paper gives only their averages over time, in Table 3, so the \
            expected values are integrals over the original files of Starburst99 and of Draine's dust."
            .into(),
        figures: picture(22, Figure::of_charts("Means over a cluster's spectrum".into(), vec![charts]).sharing_legends()),
        checks,
    })
}
