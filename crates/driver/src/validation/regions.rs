//! Section 7.5.1: H II regions that their pressure drives, under each kind of time step.

use std::f64::consts::PI;

use photism_core::constants::{K_B, M_H, MYR, PC};

use super::check::{Check, KnownDifference};
use super::jobs::{Job, Outcome, Outcomes, at, between};
use super::section::Section;
use crate::pictures::files;
use photism_io::folder;
use photism_io::history::Course;
use photism_io::stored::Stored;
use photism_plot::{Axis, Chart, Curve, Cut, Figure, Stroke};
use photism_sim::Error;

const METALS: [f64; 2] = [1.0, 0.1];
const END_MYR: f64 = 2.93;
/// Each model's name, its step, and about how many steps it takes with cells of 1.25 pc.
const MODELS: [(&str, &str, f64); 4] = [
    ("A", "time={end='2.93 Myr',step='chemical',chemical_factor=0.1}", 5000.0),
    ("B", "time={end='2.93 Myr',step='chemical',chemical_factor=1}", 800.0),
    ("C", "time.step=cfl", 130.0),
    ("auto", "time.step=auto", 160.0),
];

const ONE_CELL_A_STEP: KnownDifference = KnownDifference {
    bound: -0.2,
    cause: "Model C's front gains at most one cell in a step, so it starts late. The paper finds 3 and 5%, with cells a quarter as long.",
};
const AHEAD_OF_A: KnownDifference = KnownDifference {
    bound: 0.07,
    cause: "While the front is fast, model A itself lags, since one trace a step loses photons. Against steps ten times as short \
        as A's, auto is within 1% there.",
};
/// The fronts have slowed down by then, Myr.
const FAST_FRONT_MYR: f64 = 0.01;

fn cell_pc(full: bool) -> f64 {
    if full { 80.0 / 256.0 } else { 80.0 / 64.0 }
}

/// The paper's octant is 40 pc long. The quick form leaves out gas that the shell never reaches.
fn side_pc(full: bool, z: f64) -> f64 {
    if full {
        40.0
    } else if z == 1.0 {
        22.5
    } else {
        32.5
    }
}

fn name(model: &str, z: f64) -> String {
    format!("region_{model}_Z{z}")
}

pub(super) fn jobs(full: bool) -> Vec<Job> {
    let job = |z: f64, (model, step, steps): (&str, &str, f64)| {
        let side_pc = side_pc(full, z);
        let settings =
            vec![step.into(), format!("gas.z_gas={z}"), format!("gas.z_dust={z}"), "output.snapshots=1".into()];
        let (cells, steps) = ((side_pc / cell_pc(full)) as usize, steps * 1.25 / cell_pc(full));
        Job { name: name(model, z), example: "hii_region", cells, side_pc, settings, steps }
    };
    METALS.into_iter().flat_map(|z| MODELS.map(|model| job(z, model))).collect()
}

/// The front's radius, pc, by Hosokawa & Inutsuka (2006), from the dusty Strömgren radius of Petrosian et al. (1972).
fn front(time_myr: f64, z: f64, temperature: f64) -> f64 {
    // Case B (Draine 2011, equation 14.6).
    let alpha = 2.54e-13 * (temperature / 1e4).powf(-0.8163 - 0.0208 * (temperature / 1e4).ln());
    let (n_h, step) = (100.0, 1e-3 * PC);
    let (mut stromgren, mut photons) = (0.0, 1.24e50);
    while photons > 0.0 {
        photons -=
            (4.0 * PI * (stromgren + 0.5 * step).powi(2) * alpha * n_h * n_h + photons * 1.94e-21 * z * n_h) * step;
        stromgren += step;
    }
    let sound = (2.1 * K_B * temperature / (1.4 * M_H)).sqrt();
    stromgren / PC * (1.0 + 1.75 * (4.0_f64 / 3.0).sqrt() * time_myr * MYR * sound / stromgren).powf(4.0 / 7.0)
}

/// The largest departure of a history's ionized mass from model A's, once that one's front is three cells out.
fn against_a(history: &Course, a: &Course, full: bool, z: f64) -> Option<Check> {
    let rows = history.column("time_Myr").iter().zip(history.column("ionized_mass_Msun"));
    Check::worst(rows.filter(|row| at(a, "front_radius_pc", *row.0) >= 3.0 * cell_pc(full)).map(|(&time, &mass)| {
        let name = format!("Z = {z}, auto: worst ionized mass [M☉], at {time:.4} Myr");
        Check::new(name, 8.0 * mass, (8.0 * at(a, "ionized_mass_Msun", time), "model A"), 0.05)
            .differing((time < FAST_FRONT_MYR).then_some(AHEAD_OF_A))
    }))
}

pub(super) fn section(full: bool, outcomes: &Outcomes) -> Result<Section, Error> {
    let (mut rows, mut profiles, mut checks) = (Vec::new(), [(); 3].map(|()| Vec::new()), Vec::new());
    for (colour, z) in METALS.into_iter().enumerate() {
        let runs: [&Outcome; 4] = MODELS.map(|model| &outcomes[&name(model.0, z)]);
        let histories: Vec<Course> = runs.iter().map(|run| run.history()).collect::<Result<_, _>>()?;
        let stored = Stored::open(&runs[0].folder.join(folder::snapshot(1)))?;
        let centre = stored.case.centre();
        let survey = files::survey(&stored, &Cut::new(&stored.case.grid, None, centre), centre)?;
        let (radii, temperatures): (Vec<f64>, Vec<f64>) = survey.profile("temperature").into_iter().unzip();
        let temperature = between(&radii, &temperatures, 0.7 * at(&histories[0], "front_radius_pc", END_MYR));
        for (curves, name) in profiles.iter_mut().zip(["n_H", "temperature", "2 H₂"]) {
            curves.push(Curve::through(&format!("Z = {z}"), survey.profile(name)).looking(colour, Stroke::Solid));
        }

        for (model, history) in MODELS.iter().zip(&histories) {
            let times = || (10..=29).map(|tenths| 0.1 * f64::from(tenths));
            let [ours, formula] = [
                times().map(|time| at(history, "front_radius_pc", time)).sum::<f64>(),
                times().map(|time| front(time, z, temperature)).sum(),
            ];
            let name = format!("Z = {z}, {}: mean radius of the front from 1 to 2.9 Myr [pc]", model.0);
            let tolerance = match (full, model.0) {
                (true, _) => 0.05,
                (false, "C") => 0.15,
                (false, _) => 0.1,
            };
            let check = Check::new(name, ours / 20.0, (formula / 20.0, "Hosokawa & Inutsuka (2006)"), tolerance);
            checks.push(check.differing((model.0 == "C" && !full).then_some(ONE_CELL_A_STEP)));
        }
        checks.extend(against_a(&histories[3], &histories[0], full, z));

        let chart = |column: &str, label: &str, factor: f64| {
            let curve = |i: usize| {
                let (summary, history) = (&runs[i].summary, &histories[i]);
                let cost = format!("{}: {} steps, {:.1} s", MODELS[i].0, summary.steps, summary.seconds.in_steps());
                let points = history
                    .column("time_Myr")
                    .iter()
                    .zip(history.column(column))
                    .map(|(&time, value)| (time, value * factor));
                let (colour, stroke) =
                    [(Curve::BLACK, Stroke::Solid), (2, Stroke::Dashed), (1, Stroke::Solid), (5, Stroke::Dashed)][i];
                Curve::through(if column == "dt_Myr" { &cost } else { "" }, points.filter(|point| point.0 >= 1e-5))
                    .looking(colour, stroke)
            };
            Chart::logarithmic("time [Myr]", &format!("Z = {z}: {label}"), 6.0, (0..4).map(curve).collect())
        };
        let mut radius = chart("front_radius_pc", "front [pc]", 1.0);
        let formula = (-16..=4)
            .map(|tenths| 10_f64.powf(0.1 * f64::from(tenths)))
            .map(|time| (time, front(time, z, temperature)));
        radius.curves.push(Curve::through("formula", formula).looking(3, Stroke::Dots));
        rows.push(vec![
            radius,
            chart("ionized_mass_Msun", "ionized mass [M☉]", 8.0),
            chart("dt_Myr", "step [Myr]", 1.0),
        ]);
    }
    let profile = |(curves, label): (Vec<Curve>, &str)| Chart {
        x: Axis::linear("radius [pc]", 0.0, 40.0),
        ..Chart::logarithmic("", label, 6.0, curves)
    };
    let profiles =
        profiles.into_iter().zip(["H nuclei [cm⁻³]", "temperature [K]", "molecular fraction"]).map(profile).collect();
    let text = format!(
        "A source of 1.24×10⁵⁰ ionizing photons per second in gas of 100 cm⁻³, with cells of {} pc; the paper's are 0.3125 pc. Models A and B \
         step by 10% and 100% of the chemical time, C by the Courant time, and auto is Photism's default. The formula takes the ionized \
         temperature from model A, and holds the share of photons that dust absorbs fixed.",
        cell_pc(full)
    );
    let figures = vec![
        ("regions".into(), Figure::of_charts("H II regions under four kinds of time step".into(), rows)),
        ("region_profiles".into(), Figure::of_charts("Model A at 2.93 Myr".into(), vec![profiles])),
    ];
    Ok(Section { title: "7.5.1 H II regions", text, figures, checks })
}
