//! Section 7.4: supernova remnants when they form their shell.

use photism_calculators::words::short;

use super::check::{Check, KnownDifference};
use super::jobs::{Job, Outcomes};
use super::section::Section;
use photism_plot::{Chart, Curve, Figure, Stroke};
use photism_sim::Error;

/// Each quantity's label, the paper's fit `a n^b (Z² + 0.04²)^c`, and the tolerance.
const FITS: [(&str, [f64; 3], f64); 4] = [
    ("age [kyr]", [40.0, -0.56, -0.15], 0.2),
    ("momentum [M☉ km/s]", [2e5, -0.14, -0.087], 0.15),
    ("mass [M☉]", [1.7e3, -0.27, -0.16], 0.3),
    ("radius [pc]", [22.0, -0.43, -0.061], 0.12),
];
/// Hydrogen in collisional equilibrium; or out of it, in neutral or in ionized surroundings.
const SUITES: [&str; 3] = ["CIE", "NEI-N", "NEI-I"];

/// CIE again, in surroundings that start ionized at 8000 K. It is run in the thinnest gas, to show what they change.
const CIE_IONIZED: &str = "CIE-I";
const THINNEST: f64 = 0.01;
const POOREST: f64 = 1e-3;
const EARLY: KnownDifference = KnownDifference {
    bound: -0.25,
    cause: "The paper does not give the state of the gas around its CIE remnants. Photism's starts in equilibrium, nearly neutral. \
        Started ionized at 8000 K, this remnant meets the fit: see CIE-I below.",
};
const UNLIKE_SURROUNDINGS: KnownDifference = KnownDifference {
    bound: 0.16,
    cause: "The gas around NEI-I is ionized, and that around Photism's CIE nearly neutral. With both ionized, they agree: see CIE-I below.",
};

/// Along a side of the octant, which is 1.3 times the fit's radius.
fn cells(full: bool) -> usize {
    if full { 40 } else { 28 }
}

fn fit(quantity: usize, n_h: f64, z: f64) -> f64 {
    let [scale, by_density, by_metals] = FITS[quantity].1;
    scale * n_h.powf(by_density) * (z * z + 0.04 * 0.04).powf(by_metals)
}

/// The densities and metallicities.
fn ranges(full: bool) -> [&'static [f64]; 2] {
    if full {
        [&[0.01, 0.1, 1.0, 10.0, 100.0], &[1e-3, 0.01, 0.1, 1.0, 10.0]]
    } else {
        [&[0.01, 1.0, 100.0], &[1e-3, 0.1, 1.0, 10.0]]
    }
}

fn name(suite: &str, n_h: f64, z: f64) -> String {
    format!("remnant_{suite}_n{n_h}_Z{z}")
}

pub(super) fn jobs(full: bool) -> Vec<Job> {
    let job = |suite: &str, n_h: f64, z: f64| {
        let state = if suite == CIE_IONIZED { ",T=8000,x_HII=1,x_H2=0" } else { "" };
        let settings = vec![
            format!("gas={{n_H={n_h:e},z_gas={z:e},z_dust={z:e}{state}}}"),
            format!(
                "background={{chi={n_h:e},xi_cr={:e},zeta_HI={:e}}}",
                2e-16 * n_h,
                if suite == "NEI-I" { 1e-10 * n_h } else { 0.0 }
            ),
            format!("model.hydrogen_cooling={}", if suite.starts_with("CIE") { "cie" } else { "nonequilibrium" }),
            format!("time.end={:.4e}kyr", 1.4 * fit(0, n_h, z)),
        ];
        let (cells, side_pc) = (cells(full), (1.3 * fit(3, n_h, z) * 100.0).round() / 100.0);
        Job { name: name(suite, n_h, z), example: "remnant", cells, side_pc, settings, steps: 5.0 * cells as f64 }
    };
    let ([densities, metals], mut jobs) = (ranges(full), Vec::new());
    for (suite, &z) in SUITES.into_iter().flat_map(|suite| metals.iter().map(move |z| (suite, z))) {
        let is_quick = suite == "CIE" || z == 0.1 || (suite, z) == ("NEI-I", 1.0);
        jobs.extend(densities.iter().filter(|_| full || is_quick).map(|&n_h| job(suite, n_h, z)));
    }
    jobs.extend([POOREST, 0.1].map(|z| job(CIE_IONIZED, THINNEST, z)));
    jobs
}

pub(super) fn section(full: bool, outcomes: &Outcomes) -> Result<Section, Error> {
    let [densities, metals] = ranges(full);
    let measured = |quantity: usize, suite: &str, n_h: f64, z: f64| {
        let shell =
            outcomes.get(&name(suite, n_h, z)).and_then(|outcome| outcome.summary.findings.get("shell_formation"));
        let key = ["time_kyr", "momentum_Msun_kms", "mass_Msun", "radius_pc"][quantity];
        shell.and_then(|shell| shell[key].as_float()).unwrap_or(f64::NAN)
    };
    let (mut rows, mut checks) = (vec![Vec::new(), Vec::new()], Vec::new());
    for (quantity, (label, _, tolerance)) in FITS.into_iter().enumerate() {
        let curve = |label: &str, value: &dyn Fn(f64) -> f64| {
            Curve::through(if quantity == 0 { label } else { "" }, densities.iter().map(|&n_h| (n_h, value(n_h))))
        };
        let by_metals = metals.iter().enumerate().flat_map(|(colour, &z)| {
            let ours = curve(&format!("Z = {}", short(z)), &|n_h| measured(quantity, "CIE", n_h, z));
            [curve("", &|n_h| fit(quantity, n_h, z)).looking(colour, Stroke::Solid), ours.looking(colour, Stroke::Dots)]
        });
        let by_suite = SUITES.into_iter().enumerate().map(|(colour, suite)| {
            let ours = curve(&format!("{suite}, Z = 0.1"), &|n_h| measured(quantity, suite, n_h, 0.1));
            ours.looking([Curve::BLACK, 1, 5][colour], if colour == 0 { Stroke::Solid } else { Stroke::Dashed })
        });
        for (row, curves) in rows.iter_mut().zip([by_metals.collect(), by_suite.collect()]) {
            let chart = Chart::logarithmic("H nuclei [cm⁻³]", label, 9.0, curves);
            row.push(Chart { x: chart.x.clone().padded(), ..chart });
        }
        let check = |n_h: f64, z: f64| {
            let name = format!("Z = {}: worst {label}, at n = {}", short(z), short(n_h));
            Check::new(name, measured(quantity, "CIE", n_h, z), (fit(quantity, n_h, z), "the paper's fit"), tolerance)
                .differing(((quantity, n_h, z) == (0, THINNEST, POOREST)).then_some(EARLY))
        };
        checks.extend(metals.iter().filter_map(|&z| Check::worst(densities.iter().map(|&n_h| check(n_h, z)))));
    }
    let momenta = |cie: &str, n_h: f64, z: f64| {
        let name = format!("NEI-I against {cie} at Z = {}: momentum [M☉ km/s], at n = {}", short(z), short(n_h));
        let expected = (measured(1, cie, n_h, z), "the paper finds them nearly the same");
        Check::new(name, measured(1, "NEI-I", n_h, z), expected, 0.1)
    };
    for z in [0.1, 1.0] {
        let check =
            |&n_h: &f64| momenta("CIE", n_h, z).differing(((n_h, z) == (THINNEST, 0.1)).then_some(UNLIKE_SURROUNDINGS));
        checks.extend(Check::worst(densities.iter().map(check)));
    }
    checks.push(momenta(CIE_IONIZED, THINNEST, 0.1));
    checks.push(Check::new(
        format!("{CIE_IONIZED} at Z = {}: age [kyr], at n = {}", short(POOREST), short(THINNEST)),
        measured(0, CIE_IONIZED, THINNEST, POOREST),
        (fit(0, THINNEST, POOREST), "the paper's fit"),
        FITS[0].2,
    ));
    let text = format!(
        "{} remnants of 10⁵¹ erg, when 30% of the energy is radiated, with about {} cells in that radius; the paper has more than 20. Above, \
         dots are Photism's with hydrogen in collisional equilibrium (CIE), and lines the paper's fits. Below, hydrogen is out of \
         equilibrium in neutral (NEI-N) and in ionized surroundings (NEI-I), for which the paper has no fits. CIE-I is CIE in gas \
         that starts ionized at 8000 K.",
        jobs(full).len(),
        (cells(full) as f64 / 1.3).round()
    );
    let figure = Figure::of_charts("Remnants at shell formation".into(), rows);
    Ok(Section { title: "7.4 Supernova remnants", text, figures: vec![("remnants".into(), figure)], checks })
}
