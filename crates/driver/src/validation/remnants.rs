//! Figure 13 and section 7.4: supernova remnants when they form their shell.

use photism_calculators::words::short;
use photism_core::constants::{M_H, PC, YEAR};

use super::check::{Check, KnownDifference};
use super::jobs::{Job, Outcomes};
use super::section::Section;
use super::size::Size;
use photism_plot::{Axis, Chart, Curve, Figure, Stroke};
use photism_sim::Error;

/// Each quantity's label, the paper's fit `a n^b (Z² + 0.04²)^c` of section 7.4, and the tolerance.
const FITS: [(&str, [f64; 3], f64); 4] = [
    ("age [kyr]", [40.0, -0.56, -0.15], 0.2),
    ("momentum [M☉ km/s]", [2e5, -0.14, -0.087], 0.15),
    ("mass [M☉]", [1.7e3, -0.27, -0.16], 0.3),
    ("radius [pc]", [22.0, -0.43, -0.061], 0.12),
];
/// Hydrogen out of equilibrium, in neutral or in ionized surroundings; or in collisional equilibrium.
const SUITES: [(&str, Stroke); 3] = [("NEI-N", Stroke::Solid), ("NEI-I", Stroke::Dotted), ("CIE", Stroke::Dashed)];
/// From blue for the poorest gas to red for the richest.
const COLOURS: [usize; 5] = [0, 5, 2, 4, 1];

/// CIE again, in surroundings that start ionized at 8000 K. It is run in the thinnest gas, to show what they change.
const CIE_IONIZED: &str = "CIE-I";
const THINNEST: f64 = 0.01;
const POOREST: [f64; 2] = [1e-3, 0.01];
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
fn cells(size: Size) -> usize {
    44 - 4 * size.coarsening()
}

fn fit(quantity: usize, n_h: f64, z: f64) -> f64 {
    let [scale, by_density, by_metals] = FITS[quantity].1;
    scale * n_h.powf(by_density) * (z * z + 0.04 * 0.04).powf(by_metals)
}

/// The radius in pc of a blast of 10⁵¹ erg that loses none (Sedov 1959): 1.15167 (E t² / ρ)^(1/5), for γ = 5/3.
fn sedov_radius(age_kyr: f64, n_h: f64) -> f64 {
    1.15167 * (1e51 * (age_kyr * 1e3 * YEAR).powi(2) / (1.4 * M_H * n_h)).powf(0.2) / PC
}

/// The densities and metallicities.
fn ranges(size: Size) -> [&'static [f64]; 2] {
    if size == Size::Small {
        [&[1.0, 100.0], &[1.0]]
    } else {
        [&[0.01, 0.1, 1.0, 10.0, 100.0], &[1e-3, 0.01, 0.1, 1.0, 10.0]]
    }
}

/// Every pair of a density and a metallicity.
fn surroundings(size: Size) -> impl Iterator<Item = (f64, f64)> {
    let [densities, metals] = ranges(size);
    metals.iter().flat_map(move |&z| densities.iter().map(move |&n_h| (n_h, z)))
}

fn name(suite: &str, n_h: f64, z: f64) -> String {
    format!("remnant_{suite}_n{n_h}_Z{z}")
}

pub(super) fn jobs(size: Size) -> Vec<Job> {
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
        let (cells, side_pc) = (cells(size), (1.3 * fit(3, n_h, z) * 100.0).round() / 100.0);
        Job {
            name: name(suite, n_h, z),
            example: "remnant",
            cells,
            side_pc,
            settings,
            steps: 5.75 * cells as f64,
            cost: 480.0,
        }
    };
    let mut jobs: Vec<Job> =
        SUITES.iter().flat_map(|suite| surroundings(size).map(|(n_h, z)| job(suite.0, n_h, z))).collect();
    if size > Size::Small {
        jobs.extend(POOREST.into_iter().chain([0.1]).map(|z| job(CIE_IONIZED, THINNEST, z)));
    }
    jobs
}

struct Remnants<'a> {
    size: Size,
    outcomes: &'a Outcomes,
}

impl Remnants<'_> {
    /// One of the [`FITS`]' quantities; NaN if no shell has formed.
    fn measured(&self, quantity: usize, suite: &str, n_h: f64, z: f64) -> f64 {
        let outcome = self.outcomes.get(&name(suite, n_h, z));
        let shell = outcome.and_then(|outcome| outcome.summary.findings.get("shell_formation"));
        let key = ["time_kyr", "momentum_Msun_kms", "mass_Msun", "radius_pc"][quantity];
        shell.and_then(|shell| shell[key].as_float()).unwrap_or(f64::NAN)
    }

    /// A quantity's four panels, on one scale. Only the first row has legends.
    fn row(&self, quantity: usize) -> Vec<Chart> {
        let [densities, metals] = ranges(self.size);
        let curve = |label: &str, value: &dyn Fn(f64) -> f64| {
            Curve::through(if quantity == 0 { label } else { "" }, densities.iter().map(|&n_h| (n_h, value(n_h))))
        };
        let ours = |label: &str, suite: &str, z: f64| curve(label, &|n_h| self.measured(quantity, suite, n_h, z));
        let mut columns: [Vec<Curve>; 4] = Default::default();
        for (&z, colour) in metals.iter().zip(COLOURS) {
            let label = format!("Z = {}", short(z));
            columns[0].push(ours(&label, "NEI-N", z).looking(colour, SUITES[0].1));
            columns[1].push(ours(&label, "NEI-I", z).looking(colour, SUITES[1].1));
            // Dashes would be lost on the fits' lines.
            columns[2].push(curve("", &|n_h| fit(quantity, n_h, z)).looking(colour, Stroke::Solid));
            columns[2].push(ours(&label, "CIE", z).looking(colour, Stroke::Dots));
        }
        columns[3].extend(SUITES.map(|(suite, stroke)| ours(suite, suite, 1.0).looking(Curve::BLACK, stroke)));
        let values = columns.iter().flatten().flat_map(|curve| &curve.points).map(|point| point.1);
        let y = Axis::logarithmic(FITS[quantity].0, values, 9.0).padded();
        let chart = |(curves, heading): (Vec<Curve>, &str)| {
            let x = Axis::logarithmic(&format!("{heading}: H nuclei [cm⁻³]"), densities.iter().copied(), 9.0);
            Chart::new(x.padded(), y.clone(), curves)
        };
        columns.into_iter().zip(["(a) NEI-N", "(b) NEI-I", "(c) CIE and its fits", "(d) Z = 1"]).map(chart).collect()
    }

    /// The worst of each quantity and metallicity.
    fn against_fits(&self) -> Vec<Check> {
        let [densities, metals] = ranges(self.size);
        let mut checks = Vec::new();
        for (quantity, (label, _, tolerance)) in FITS.into_iter().enumerate() {
            let check = |n_h: f64, z: f64| {
                let name = format!("CIE, Z = {}: worst {label}, at n = {}", short(z), short(n_h));
                let expected = (fit(quantity, n_h, z), "the paper's fit");
                Check::new(name, self.measured(quantity, "CIE", n_h, z), expected, tolerance)
                    .differing(((quantity, n_h) == (0, THINNEST) && POOREST.contains(&z)).then_some(EARLY))
            };
            checks.extend(metals.iter().filter_map(|&z| Check::worst(densities.iter().map(|&n_h| check(n_h, z)))));
        }
        checks
    }

    /// The paper has no fits out of equilibrium, but a remnant that has kept 70% of its energy is still near Sedov's.
    fn against_sedov(&self, suite: &str) -> Option<Check> {
        Check::worst(surroundings(self.size).map(|(n_h, z)| {
            let name = format!("{suite}: worst radius for its age [pc], at n = {} and Z = {}", short(n_h), short(z));
            let expected = sedov_radius(self.measured(0, suite, n_h, z), n_h);
            Check::new(name, self.measured(3, suite, n_h, z), (expected, "Sedov (1959)"), 0.1)
        }))
    }

    fn momenta(&self, [suite, other]: [&str; 2], n_h: f64, z: f64) -> Check {
        let name = format!("{suite} against {other} at Z = {}: momentum [M☉ km/s], at n = {}", short(z), short(n_h));
        let expected = (self.measured(1, other, n_h, z), "the paper finds them nearly the same");
        Check::new(name, self.measured(1, suite, n_h, z), expected, 0.1)
    }

    fn checks(&self) -> Vec<Check> {
        let [densities, metals] = ranges(self.size);
        let mut checks = self.against_fits();
        checks.extend(SUITES.iter().filter_map(|suite| self.against_sedov(suite.0)));
        for &z in metals.iter().filter(|z| [0.1, 1.0].contains(z)) {
            checks.extend(Check::worst(densities.iter().map(|&n_h| {
                let known = ((n_h, z) == (THINNEST, 0.1)).then_some(UNLIKE_SURROUNDINGS);
                self.momenta(["NEI-I", "CIE"], n_h, z).differing(known)
            })));
        }
        let dense_and_rich = surroundings(self.size).filter(|&(n_h, z)| n_h >= 10.0 && z >= 1.0);
        checks.extend(Check::worst(dense_and_rich.map(|(n_h, z)| self.momenta(["NEI-N", "CIE"], n_h, z))));
        if self.size > Size::Small {
            checks.push(self.momenta(["NEI-I", CIE_IONIZED], THINNEST, 0.1));
            checks.extend(POOREST.map(|z| {
                let name = format!("{CIE_IONIZED} at Z = {}: age [kyr], at n = {}", short(z), short(THINNEST));
                let expected = (fit(0, THINNEST, z), "the paper's fit");
                Check::new(name, self.measured(0, CIE_IONIZED, THINNEST, z), expected, FITS[0].2)
            }));
        }
        checks
    }
}

pub(super) fn sections(size: Size, outcomes: &Outcomes) -> Result<Vec<Section>, Error> {
    let remnants = Remnants { size, outcomes };
    let text = format!(
        "{} remnants of 10⁵¹ erg, when 30% of the energy is radiated, with about {} cells in that radius; the paper has more than 20. \
         Hydrogen is out of equilibrium in neutral (NEI-N) or in ionized surroundings (NEI-I), or in collisional equilibrium (CIE). \
         In column (c), dots are Photism's and lines the paper's fits. CIE-I is CIE in gas that starts ionized at 8000 K.",
        SUITES.len() * surroundings(size).count(),
        (cells(size) as f64 / 1.3).round()
    );
    let rows = (0..FITS.len()).map(|quantity| remnants.row(quantity)).collect();
    Ok(vec![Section {
        title: "Figure 13: Supernova remnants at shell formation",
        text,
        figures: vec![("remnants".into(), Figure::of_charts("Supernova remnants at shell formation".into(), rows))],
        checks: remnants.checks(),
    }])
}
